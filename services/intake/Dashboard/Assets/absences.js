import { call, callTagged, expecting, Refusal, segment } from "./api.js";
import { readForm } from "./fields.js";
import { leaveFor } from "./notice.js";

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

/** Writes over the absence that the coordinator has seen. If it is another by now, says how it stands. */
async function change(method, who, from, body) {
  const path = pathOf(who, from);
  const listed = [...document.forms].find(({ dataset }) => dataset.who === who && dataset.from === from);
  try {
    await call(method, path, { body, headers: expecting(shown.has(path) ? shown.get(path) : listed?.dataset.tag) });
  } catch (error) {
    if (error.status !== 412) throw error;
    const now = await callTagged("GET", path).catch(failed => {
      if (failed.status !== 404) throw failed;
    });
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
    await change("PUT", who, from, body);
    await leaveFor(next + (from > today ? from : today), "The absence is recorded.");
  };
}

function withdraw(form) {
  return async () => {
    await change("DELETE", form.dataset.who, form.dataset.from);
    await leaveFor(location.href, "The absence is withdrawn.");
  };
}
