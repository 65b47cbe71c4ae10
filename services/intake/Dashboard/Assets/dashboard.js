import { absenceForms } from "./absences.js";
import { clearProblem, showProblem } from "./fields.js";
import { keepLive, refresh } from "./live.js";
import { addNeed, followLink, removeNeed } from "./needs.js";
import { notifyOfLastPage } from "./notice.js";
import { peopleForms } from "./people.js";
import { linkLocationToMap } from "./picking.js";
import { planForms } from "./plans.js";
import { sheets } from "./sheets.js";
import { tourForms } from "./tours.js";

const FORMS = { ...peopleForms, ...planForms, ...absenceForms, ...tourForms, sheets };
const senders = new WeakMap();

const changed = element => element.dispatchEvent(new Event("input", { bubbles: true }));

/** What a button does, by its data attribute. */
const BUTTONS = {
  print: () => print(),
  closes: button => button.closest("dialog").close(),
  opens: (_, id) => {
    const dialog = /** @type {HTMLDialogElement} */ (document.getElementById(id));
    dialog.showModal();
    dialog.dispatchEvent(new Event("opened"));
  },
  more: (_, most) => {
    /** @type {HTMLInputElement} */ (document.querySelector("[data-filter] [name=most]")).value = most;
    refresh();
  },
  earlier: button => {
    const stop = button.closest("li");
    stop.after(stop.previousElementSibling ?? "");
    changed(stop);
  },
  addNeed,
  removeNeed,
};

async function send(form) {
  if (form.hasAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", true);
  clearProblem(form);
  try {
    await senders.get(form)();
  } catch (error) {
    showProblem(form, error);
    form.querySelector(".problem").scrollIntoView({ block: "nearest" });
  } finally {
    form.removeAttribute("aria-busy");
  }
}

/** Runs at the start, and again for whatever a refresh brings. */
function prepare() {
  for (const form of document.forms) {
    if (form.dataset.form && !senders.has(form)) senders.set(form, FORMS[form.dataset.form](form));
  }
  for (const time of document.querySelectorAll("time")) {
    if (!time.dateTime) continue;
    const at = new Date(time.dateTime);
    /** @type {Intl.DateTimeFormatOptions} */
    const day = at.toDateString() === new Date().toDateString() ? {} : { day: "numeric", month: "short" };
    time.textContent = at.toLocaleString("en-GB", { ...day, hour: "2-digit", minute: "2-digit" });
  }
}

/** Only the browser knows which day it is where the operator works. */
function turnToToday() {
  const today = new Date().toLocaleDateString("en-US", { weekday: "short" });
  const link = [...document.links]
    .find(day => day.matches("[data-today] a:not([aria-current])") && day.textContent === today);
  if (link) location.replace(link.href);
}

document.addEventListener("click", ({ target }) => {
  const button = /** @type {Element} */ (target).closest("button");
  for (const [name, value] of Object.entries(button?.dataset ?? {})) BUTTONS[name]?.(button, value);
});
document.addEventListener("submit", event => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (form.matches("[data-form], [data-filter]")) event.preventDefault();
  if (senders.has(form)) send(form);
});
document.addEventListener("invalid", ({ target }) => {
  /** @type {Element} */ (target).closest("details")?.setAttribute("open", "");
}, true);
document.addEventListener("input", followLink, true);
document.addEventListener("refreshed", prepare);
document.querySelector("[data-filter]")?.addEventListener("input", refresh);

// A page brought back by the Back button may be stale, or stuck in a form that was sent.
addEventListener("pageshow", ({ persisted }) => {
  /** @type {NodeListOf<HTMLInputElement | HTMLSelectElement>} */
  const filters = document.querySelectorAll("[data-filter] :is([type=search], select)");
  if (persisted) location.reload();
  else if ([...filters].some(field => field.value)) refresh();
});

turnToToday();
prepare();
linkLocationToMap();
notifyOfLastPage();
keepLive();
