// In a dated district an absence or an extra visit is first a proposal, which is confirmed exactly as it was shown.

import { call, callTagged, planned, Refusal, segment, tagOf, unlessGone } from "./api.js";
import { dayName } from "./elements.js";
import { readForm } from "./fields.js";
import { leaveFor } from "./notice.js";
import { pageAt } from "./panel.js";
import { leaveUndoably, restoring } from "./undo.js";
import { moveTo, undoing, verdictOn } from "./visits.js";

/** Each takes its form, and gives what to do when the form is sent. */
export const proposalForms = { sick, extraVisit, proposal };

/**
 * @typedef {object} Asked
 * @property {object} body The request for a preview.
 * @property {string} path What it would write.
 * @property {object} [before] What is there now, if anything.
 * @property {string | null} tag Its ETag.
 * @property {string} done What to say afterwards.
 */

/** All that a person is shown of a preview. */
const gistOf = ({ changes, uncovered }) => JSON.stringify([changes, uncovered]);

function show(asked, preview, note) {
  sessionStorage.setItem("proposal", JSON.stringify({ asked, id: preview.id, gist: gistOf(preview) }));
  return leaveFor(pageAt("proposal", { preview: preview.id }), note);
}

/** @param {Asked} asked */
const propose = async (asked, note) => show(asked, await call("POST", "previews", { body: asked.body }), note);

/** @param {{ operator?: string, patient?: string, from: string, to?: string, leaves?: string }} absence */
export async function proposeAbsence(absence) {
  const who = absence.operator ? `operators/${segment(absence.operator)}` : `patients/${segment(absence.patient)}`;
  const path = `${who}/absences/${absence.from}`;
  const { answer: before, tag = null } = await unlessGone(callTagged("GET", path)) ?? {};
  const note = before
    && `This replaces their absence from ${dayName(before.from)} to ${dayName(before.to ?? before.from)}.`;
  await propose({ body: { absence }, path, before, tag, done: "The absence is recorded." }, note);
}

function sick(form) {
  const { operator, until, later } = form.elements;
  const radios = [...form.querySelectorAll("[type=radio]")];
  later.addEventListener("input", () =>
    radios.forEach((radio, index) => (radio.checked = !later.value && index === 0)));
  radios.forEach(radio => radio.addEventListener("input", () => (later.value = "")));
  const { today: from, now: leaves } = form.dataset;
  return () => proposeAbsence({ operator: operator.value, from, leaves, to: later.value || until.value });
}

function extraVisit(form) {
  return async () => {
    const { patient: id, date, id: kind = "one-off", ...need } = readForm(form);
    const path = `patients/${segment(id)}`;
    const { answer: before, tag } = await callTagged("GET", path);
    const { visits } = await call("GET", `visits?${new URLSearchParams({ patient: id, from: date, to: date })}`);
    const others = visits.filter(({ status, need: index }) =>
      status !== "cancelled" && (before.needs[index]?.with ?? before.needs[index]?.after) === undefined);
    const names = [kind, ...before.needs.map((_, index) => `${kind} ${index + 2}`)];
    const name = names.find(one => before.needs.every(known => known.id !== one));
    const patient = {
      ...before,
      visitsPerDay: Math.max(before.visitsPerDay ?? 1, others.length + 1),
      needs: [...before.needs, { ...need, id: name, once: true, starts: date, ends: date }],
    };
    const note = patient.visitsPerDay > (before.visitsPerDay ?? 1)
      && `They have another visit that day, so this allows them ${patient.visitsPerDay} visits a day.`;
    await propose({ body: { patient }, path, before, tag, done: "The one-off visit is added." }, note);
  };
}

/** If the district has moved on, the proposal is made again, and goes ahead only where it comes out the same. */
async function apply({ asked, id, gist }) {
  try {
    return await call("POST", "replan", { body: { preview: id } });
  } catch (error) {
    if (error.status !== 409 && error.status !== 404) throw error;
  }

  const preview = await call("POST", "previews", { body: asked.body });
  if (await tagOf(asked.path) !== asked.tag) {
    throw new Refusal(
      "Someone else has just changed this person’s record. Nothing of yours was saved, so start again.");
  }
  if (gistOf(preview) !== gist) {
    await show(asked, preview, "Things have changed since, so this is a new proposal. Check it, then confirm.");
  }
  return call("POST", "replan", { body: { preview: preview.id } });
}

/** Gives the revision of the move; nothing where it would now break more than was shown. */
async function place(id, { dataset }) {
  const { outcome, rules } = (await verdictOn(id, dataset)).dataset;
  const isAsShown = outcome === "fine"
    || (outcome === "force" && rules.split(" ").every(rule => dataset.rules.split(" ").includes(rule)));
  const body = { ...moveTo(dataset), force: outcome === "force" };
  return isAsShown ? (await call("POST", `visits/${id}/move`, { body })).revision : undefined;
}

function proposal(form) {
  return async () => {
    const kept = JSON.parse(sessionStorage.getItem("proposal"));
    if (kept?.id !== form.dataset.preview) {
      throw new Refusal("This proposal is confirmed already, or was made in another tab.");
    }

    const { revision: from } = await apply(kept);
    sessionStorage.removeItem("proposal");
    /** @type {import("./undo.js").Step[]} */
    const steps = [restoring(kept.asked.path, kept.asked.before)];
    let [to, failed] = [from, 0];
    for (const way of form.querySelectorAll("[data-left] [data-start]:checked")) {
      await planned(to);
      const id = way.closest("[data-left]").dataset.left;
      const revision = await place(id, way).catch(() => undefined);
      if (revision) steps.unshift(undoing(id));
      [to, failed] = [revision ?? to, failed + (revision ? 0 : 1)];
    }
    await planned(to);
    const rest = failed > 0 ? ` ${failed} of your choices no longer fitted, and those visits still need someone.` : "";
    await leaveUndoably(pageAt("calls", { from, to }), kept.asked.done + rest, steps);
  };
}
