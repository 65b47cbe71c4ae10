import { call, callTagged, expecting, Refusal, segment, unlessGone } from "./api.js";
import { readForm } from "./fields.js";
import { proposeAbsence } from "./proposals.js";
import { leaveUndoably, restoring } from "./undo.js";

/** Each takes its form, and gives what to do when the form is sent. */
export const absenceForms = { absence, withdraw };

/** Someone is "operators/ID" or "patients/ID". */
function pathOf(who, from) {
  const [collection] = who.split("/");
  return `${collection}/${segment(who.slice(collection.length + 1))}/absences/${from}`;
}

/** The ETags of absences that a refusal has shown, by path. They are newer than those in the list. */
const shown = new Map();

/** @param {{ from: string, to?: string, leaves?: string, returns?: string }} absence */
function inWords({ from, to = from, leaves, returns }) {
  return `from ${from}${leaves ? ` at ${leaves}` : ""} to ${to}${returns ? ` at ${returns}` : ""}`;
}

/**
 * Writes over the absence that the coordinator has seen. If it is another by now, says how it stands.
 * Gives the steps that undo it.
 */
async function change(method, who, from, body) {
  const path = pathOf(who, from);
  const listed = [...document.forms].find(({ dataset }) => dataset.who === who && dataset.from === from);
  try {
    const before = await unlessGone(call("GET", path));
    await call(method, path, { body, headers: expecting(shown.has(path) ? shown.get(path) : listed?.dataset.tag) });
    return [restoring(path, before)];
  } catch (error) {
    if (error.status !== 412) throw error;
    const now = await unlessGone(callTagged("GET", path));
    shown.set(path, now ? now.tag : undefined);
    throw new Refusal(now
      ? `This absence is now recorded ${inWords(now.answer)}. Nothing was changed. Send this again to go ahead.`
      : "Someone else has withdrawn this absence. Send this again to record it anew.", 412);
  }
}

function absence(form) {
  const { first: today, next } = form.dataset;
  return async () => {
    const { who, from, ...body } = readForm(form);
    const [, kind, id] = who.match(/^(\w+)s\/(.*)/s);
    if ("dated" in document.body.dataset) await proposeAbsence({ [kind]: id, from, ...body });
    const steps = await change("PUT", who, from, body);
    await leaveUndoably(next + (from > today ? from : today), "The absence is recorded.", steps);
  };
}

function withdraw(form) {
  return async () => {
    const steps = await change("DELETE", form.dataset.who, form.dataset.from);
    await leaveUndoably(location.href, "The absence is withdrawn.", steps);
  };
}
