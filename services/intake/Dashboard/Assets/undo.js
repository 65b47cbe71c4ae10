// Each change leaves the calls that take it back. They are kept in this tab alone, until it closes or signs out.
// A call expects the ETag that the change left, so it never takes back what a colleague has done since.

import { call, expecting, planned, tagOf } from "./api.js";
import { refresh } from "./live.js";
import { leaveFor, notify } from "./notice.js";

const MOST_KEPT = 20;

/**
 * @typedef {object} Step
 * @property {string} method
 * @property {string} path
 * @property {object} [body]
 * @property {string} [guard] The path of what must still be as the change left it.
 * @property {string | null} [tag] Its ETag then; null where it was gone.
 */

const key = () => `undo ${document.body.dataset.api}`;
const kept = () => JSON.parse(sessionStorage.getItem(key()) ?? "[]");
let isBusy = false;

/** False where the newest is too large to keep. */
function keep(changes) {
  try {
    sessionStorage.setItem(key(), JSON.stringify(changes.slice(-MOST_KEPT)));
    return true;
  } catch {
    return changes.length > 1 && keep(changes.slice(-1));
  } finally {
    offerUndo();
  }
}

export function offerUndo() {
  const [button, last] = [document.getElementById("undo"), kept().at(-1)];
  if (button) Object.assign(button, { hidden: !last, title: last?.text ?? "" });
  else sessionStorage.clear();
}

export const forgetChanges = () => keep([]);

/**
 * Notes how to take back what has just been done, and gives what a notice should offer.
 * @param {string} text
 * @param {Step[]} steps
 */
export async function remember(text, steps) {
  try {
    for (const step of steps.filter(step => step.guard)) step.tag = await tagOf(step.guard);
  } catch {
    return {};
  }

  // The service can take back only the last change of each visit.
  const visits = steps.map(step => step.path).filter(path => path.endsWith("/undo"));
  const earlier = kept().map(one => ({ ...one, steps: one.steps.filter(step => !visits.includes(step.path)) }));
  return { undo: keep([...earlier.filter(one => one.steps.length > 0), { text, steps }]) };
}

/**
 * Notes the same, and goes to a page that says what was done.
 * @param {string} address
 * @param {string} text
 * @param {Step[]} steps
 */
export const leaveUndoably = async (address, text, steps) => leaveFor(address, text, await remember(text, steps));

/** The step that makes a person, an absence or a tour what it was; where it was not, removes it. */
export const restoring = (path, before) => ({ method: before ? "PUT" : "DELETE", path, body: before, guard: path });

export async function undo() {
  const changes = kept();
  const change = changes.pop();
  if (!change || isBusy) return;
  isBusy = true;
  const revisions = [];

  // Undoing an admission takes away the very page that it led to.
  const isGone = change.steps.some(({ method, path }) => method === "DELETE" && !path.includes("/absences/"));
  try {
    for (const { method, path, body, tag } of [...change.steps]) {
      const { revision } = await call(method, path, { body, headers: tag === undefined ? {} : expecting(tag) });
      change.steps.shift();
      revisions.push(revision);
      await planned(revision);
    }
    keep(changes);
    const district = document.body.dataset.api.replace("/v1", "");
    const offers = "dated" in document.body.dataset
      ? { calls: `${district}/calls?from=${revisions[0]}&to=${revisions.at(-1)}` }
      : {};
    const text = `Undone: “${change.text.replace(/\.$/, "")}”`;
    const isOnBoard = document.querySelector("#board, #week") !== null;
    const next = document.getElementById("calls") || isGone ? district : location.href;
    if (!isOnBoard) await leaveFor(next, text, offers);
    notify(text, offers);
    refresh();
  } catch (error) {
    const isForGood = error.status >= 400 && error.status < 500 && ![401, 429].includes(error.status);
    keep(isForGood ? changes : [...changes, change]);
    const cause = error.status === 412
      ? "It has been changed again since."
      : error.faults?.[0]?.message ?? error.message;
    notify(`${revisions.length > 0 ? "Only partly" : "Not"} undone. ${cause}`, { undo: !isForGood });
  } finally {
    isBusy = false;
  }
}
