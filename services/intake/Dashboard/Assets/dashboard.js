import { absenceForms } from "./absences.js";
import { followAddress, located } from "./addresses.js";
import { districtForms } from "./districts.js";
import { letVisitsMove } from "./dragging.js";
import { clearProblem, showProblem } from "./fields.js";
import { findPeople } from "./finder.js";
import { linkForms } from "./links.js";
import { keepLive, refresh, watchIdleness } from "./live.js";
import { addNeed, addShift, followLink, removeNeed, removeShift } from "./needs.js";
import { notifyOfLastPage } from "./notice.js";
import { offerForms } from "./offers.js";
import { loadParts, openLinksInPanel } from "./panel.js";
import { peopleForms } from "./people.js";
import { linkLocationToMap } from "./picking.js";
import { planForms } from "./plans.js";
import { proposalForms } from "./proposals.js";
import { position } from "./regions.js";
import { sheets } from "./sheets.js";
import { tourForms } from "./tours.js";
import { offerUndo, undo } from "./undo.js";
import { visitForms } from "./visits.js";

const FORMS = {
  ...peopleForms, ...planForms, ...absenceForms, ...tourForms, ...districtForms, ...visitForms, ...proposalForms,
  ...linkForms, ...offerForms, sheets,
};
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
  addShift,
  removeShift,
  undo,
};

async function send(form) {
  if (form.hasAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", true);
  clearProblem(form);
  try {
    await located(form);
    if (form.reportValidity()) await senders.get(form)();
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
  loadParts();
  for (const box of document.querySelectorAll("input")) {
    if (box.dataset.ticked) box.checked = sessionStorage.getItem(box.dataset.ticked) !== null;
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

/** Brings now, and the date and the tab that are shown, into view where they are scrolled out of it. */
function scrollToNow() {
  /** @type {NodeListOf<HTMLElement>} */
  const marks = document.querySelectorAll(".hours .now, :is(.dates, .tabs) [aria-current]");
  for (const mark of marks) {
    const box = mark.closest(".lanes, .dates, .tabs");
    box.scrollLeft = mark.getBoundingClientRect().left - box.getBoundingClientRect().left - 0.45 * box.clientWidth;
  }
}

document.addEventListener("keydown", event => {
  const isTyping = /** @type {Element} */ (event.target).closest("input, textarea, select, dialog");
  if (event.key === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey && !event.repeat && !isTyping) undo();
});
document.addEventListener("change", ({ target }) => {
  const { dataset: { ticked }, checked } = /** @type {HTMLInputElement} */ (target);
  if (ticked && checked) sessionStorage.setItem(ticked, "");
  else if (ticked) sessionStorage.removeItem(ticked);
});
document.addEventListener("input", followAddress);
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
position(document);
scrollToNow();
prepare();
linkLocationToMap();
openLinksInPanel();
letVisitsMove();
findPeople();
offerUndo();
notifyOfLastPage();
watchIdleness();
keepLive();
