import { absenceForms } from "./absences.js";
import { clearProblem, showProblem } from "./fields.js";
import { keepLive, refresh } from "./live.js";
import { addNeed, followLink, removeNeed } from "./needs.js";
import { notifyOfLastPage } from "./notice.js";
import { peopleForms } from "./people.js";
import { linkLocationToMap } from "./picking.js";
import { planForms } from "./plans.js";
import { sheets } from "./sheets.js";

const FORMS = { ...peopleForms, ...planForms, ...absenceForms, sheets };
const senders = new WeakMap();

const changed = element => element.dispatchEvent(new Event("input", { bubbles: true }));

/** What a button does, by its data attribute. */
const BUTTONS = {
  print: () => print(),
  closes: button => button.closest("dialog").close(),
  opens: (_, id) => {
    const dialog = document.getElementById(id);
    dialog.showModal();
    dialog.dispatchEvent(new Event("opened"));
  },
  more: (_, most) => {
    document.querySelector("[data-filter]").elements.most.value = most;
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
  for (const form of document.querySelectorAll("[data-form]")) {
    if (!senders.has(form)) senders.set(form, FORMS[form.dataset.form](form));
  }
  for (const time of document.querySelectorAll("time[datetime]")) {
    const at = new Date(time.dateTime);
    const day = at.toDateString() === new Date().toDateString() ? {} : { day: "numeric", month: "short" };
    time.textContent = at.toLocaleString("en-GB", { ...day, hour: "2-digit", minute: "2-digit" });
  }
}

/** Only the browser knows which day it is where the operator works. */
function turnToToday() {
  const today = new Date().toLocaleDateString("en-US", { weekday: "short" });
  const link = [...document.querySelectorAll("[data-today] a:not([aria-current])")].find(day => day.text === today);
  if (link) location.replace(link.href);
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  for (const [name, value] of Object.entries(button?.dataset ?? {})) BUTTONS[name]?.(button, value);
});
document.addEventListener("submit", event => {
  if (event.target.matches("[data-form], [data-filter]")) event.preventDefault();
  if (senders.has(event.target)) send(event.target);
});
document.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);
document.addEventListener("input", followLink, true);
document.addEventListener("refreshed", prepare);
document.querySelector("[data-filter]")?.addEventListener("input", refresh);

// A page brought back by the Back button may be stale, or stuck in a form that was sent.
addEventListener("pageshow", ({ persisted }) => {
  const filters = [...document.querySelectorAll("[data-filter] :is([type=search], select)")];
  if (persisted) location.reload();
  else if (filters.some(field => field.value)) refresh();
});

turnToToday();
prepare();
linkLocationToMap();
notifyOfLastPage();
keepLive();
