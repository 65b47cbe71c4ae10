// Changes of one visit. Each expects the visit as the page showed it, so that nobody overwrites a colleague unseen.

import { call, expecting, planned, Refusal } from "./api.js";
import { clockOf, make, randomId } from "./elements.js";
import { minutesOf, readForm } from "./fields.js";
import { refresh } from "./live.js";
import { leaveFor, notify } from "./notice.js";
import { closePanel, openPanel, pageAt, partAt } from "./panel.js";
import { remember } from "./undo.js";

/** @typedef {{ id: string, tag: string, name: string }} Shown A visit as the page shows it. */
/** @typedef {{ date?: string, operator?: string, start?: number | string }} Place What is left out is chosen. */

const CHANGED = "This visit was changed a moment ago, and now stands as above. Your change was not made. "
  + "Make it again if it is still right.";

/** Each takes its form, and gives what to do when the form is sent. */
export const visitForms = { changeVisit, moveVisit, checkIn };

/** @returns {Shown} */
function shownIn(form) {
  const { subject: id, tag, name } = form.closest("[data-subject]").dataset;
  return { id, tag, name };
}

export const undoing = id => ({ method: "POST", path: `visits/${id}/undo`, guard: `visits/${id}` });

/** @param {Place} place */
export function moveTo({ date, operator, start }) {
  return { date, operator, start: start === undefined ? undefined : Number(start) };
}

/**
 * What a move would do, as the server words it. Its data say where exactly the visit goes, and the outcome.
 * @param {string} id
 * @param {Place} place
 * @param {AbortSignal} [signal]
 */
export async function verdictOn(id, place, signal) {
  const asked = Object.entries({ id, ...moveTo(place) }).filter(([, value]) => value !== undefined);
  const verdict = (await partAt(pageAt("move", asked), { signal })).querySelector(".verdict");
  if (!(verdict instanceof HTMLElement)) throw new Refusal("The move could not be checked. Try again.");
  return verdict;
}

/**
 * Opens a visit with a move filled in.
 * @param {string} id
 * @param {Place} [place]
 * @param {string} [warning]
 * @param {string} [tag] The visit's ETag as the person last saw it.
 */
export async function openMove(id, place, warning, tag) {
  await openPanel(pageAt("visit", { id }));
  const sheet = document.querySelector("#panel [data-subject]");
  if (tag && tag !== sheet?.getAttribute("data-tag")) warning = CHANGED;
  const note = make("p", { className: "note", role: "alert", tabIndex: -1 }, warning);
  const form = sheet?.querySelector("[data-form=moveVisit]");
  if (form && place) fill(form, place);
  if (!warning) return;
  sheet?.firstElementChild.after(note);
  note.focus();
}

/**
 * @param {Shown} visit
 * @param {string} verb
 * @param {object} body
 * @param {string} done How the sentence about it ends.
 */
async function change({ id, tag, name }, verb, body, done) {
  let outcome;
  try {
    outcome = await call("POST", `visits/${id}/${verb}`, { body, headers: expecting(tag) });
  } catch (error) {
    if (error.status !== 412) throw error;
    return openMove(id, body.date && body, CHANGED);
  }

  const { revision, changes } = outcome;
  await planned(revision);
  const text = `The visit to ${name} ${done}.`;
  const offers = {
    ...await remember(text, [undoing(id)]),
    calls: changes.length > 0 ? pageAt("calls", { from: revision, to: revision }) : undefined,
  };
  await settle(text, offers);
}

async function settle(text, offers) {
  if (document.querySelector("main > [data-subject]")) await leaveFor(location.href, text, offers);
  closePanel();
  notify(text, offers);
  refresh();
}

/**
 * Makes exactly the move that a verdict describes.
 * @param {Shown} visit
 * @param {HTMLElement} verdict
 */
export const move = (visit, { dataset }) =>
  change(visit, "move", { ...moveTo(dataset), force: dataset.outcome === "force" }, `is now ${dataset.slot}`);

function changeVisit(form) {
  const { verb, done, date, operator, start } = form.dataset;

  // A visit whose time has come is taken for begun, unless the coordinator says otherwise by cancelling it.
  const body = verb === "move" ? moveTo({ date, operator, start }) : { force: verb === "cancel" };
  return () => change(shownIn(form), verb, body, done);
}

/** @param {any} form @param {Place} place */
function fill(form, { date, operator, start }) {
  const { elements } = form;
  elements.date.value = date ?? elements.date.value;
  elements.operator.value = operator ?? elements.operator.value;
  elements.start.value = start === undefined ? "" : clockOf(+start);
  Object.assign(elements.start.dataset, { exact: start, shown: elements.start.value });
  form.dispatchEvent(new Event("input"));
}

function moveVisit(form) {
  const [place, button] = [form.querySelector("[data-verdict]"), form.querySelector(".primary")];
  const { date, operator, start } = form.elements;
  let request;
  let pending;

  async function check() {
    request?.abort();
    const { signal } = request = new AbortController();
    place.replaceChildren(form.checkValidity() ? make("small", {}, "Checking…") : "");
    if (!form.checkValidity()) return null;
    const time = start.value && start.value === start.dataset.shown ? start.dataset.exact : minutesOf(start.value);
    const wanted = { date: date.value, operator: operator.value, start: time };
    const verdict = await verdictOn(shownIn(form).id, wanted, signal).catch(() => null);
    if (signal.aborted) return null;
    place.replaceChildren(verdict ?? "The move could not be checked.");
    button.textContent = verdict?.dataset.outcome === "force" ? "Move anyway" : "Move";
    if (document.activeElement.matches("[data-way]")) button.scrollIntoView({ block: "nearest" });
    return verdict;
  }

  form.addEventListener("input", () => (pending = check()));
  form.addEventListener("click", ({ target }) =>
    target.closest("[data-way]") && fill(form, target.closest("[data-way]").dataset));
  return async () => {
    // Rules are only overridden by someone who has seen them.
    const seen = place.firstElementChild;
    const verdict = await (pending ?? check()) ?? await (pending = check());
    if (!verdict) throw new Refusal("The move could not be checked. Try again.");
    if (verdict.dataset.outcome === "never") throw new Refusal("Choose another date, carer or time.");
    if (verdict.dataset.outcome === "fine" || verdict === seen) await move(shownIn(form), verdict);
  };
}

function checkIn(form) {
  const attempt = randomId();
  return async () => {
    const { arrived, left, noAccess } = readForm(form);
    const { id, name } = shownIn(form);
    const start = Number(form.dataset.start);

    // A time belongs to whichever day puts it nearest to the visit's start.
    const minutes = time => minutesOf(time) + 1440 * Math.max(0, Math.round((start - minutesOf(time)) / 1440));
    if (arrived && left && minutes(left) < minutes(arrived)) {
      throw new Refusal("", 400, [{ field: "left", message: "Must be after the arrival." }]);
    }
    const events = noAccess ? [["no-access", arrived]] : [["left", left], ["arrived", arrived]];
    for (const [kind, time] of events.filter(([, time]) => time)) {
      const at = new Date(Date.parse(form.dataset.midnight) + 60_000 * minutes(time)).toISOString();
      await call("POST", `visits/${id}/events`, { body: { id: `${attempt}-${kind}`, kind, at } }).catch(error => {
        throw error.status === 400 ? new Refusal("That time has not come yet.") : error;
      });
    }
    await settle(`The visit to ${name} is recorded.`);
  };
}
