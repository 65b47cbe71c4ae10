import { call, callTagged, expecting, Refusal, segment } from "./api.js";
import { randomId } from "./elements.js";
import { readForm } from "./fields.js";
import { leaveFor } from "./notice.js";
import { leaveUndoably } from "./undo.js";

/** Each takes its form, and gives what to do when the form is sent. */
export const districtForms = { district, newDistrict, settings };

async function found(id, body, field) {
  await call("PUT", `/v1/districts/${segment(id)}`, { body, headers: expecting() }).catch(error => {
    throw error.status === 412 ? new Refusal("", 412, [{ field, message: "A district already has this name." }]) : error;
  });
  await leaveFor(`/districts/${segment(id)}`);
}

function district(form) {
  return () => found(form.querySelector("[data-key=id]").value.trim(), form.querySelector("[type=file]").files[0], "id");
}

function requireDays(problem) {
  if (!problem.days) throw new Refusal("", 400, [{ field: "days", message: "Tick at least one." }]);
  return problem;
}

function newDistrict(form) {
  form.querySelector("[data-own-zone]").value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
  return () => {
    const problem = { format: "hhc.problem/1", ...requireDays(readForm(form)), operators: [], patients: [] };
    const words = problem.name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().match(/[a-z0-9]+/g);
    return found(words?.join("-").slice(0, 60) ?? randomId(4), problem, "name");
  };
}

/** The step that puts a whole district back, unless anything in it has changed since. */
export const restoringDistrict = before =>
  ({ method: "PUT", path: document.body.dataset.api, body: { absences: [], ...before }, guard: document.body.dataset.api });

/** Only the fields that were touched are laid over the district as it is by now. */
function settings(form) {
  return async () => {
    const { answer: before, tag } = await callTagged("GET", document.body.dataset.api);
    const body = requireDays(readForm(form, before));
    await call("PUT", document.body.dataset.api, { body, headers: expecting(tag) }).catch(error => {
      throw error.status === 412 ? new Refusal("The district was changed at the same moment. Save again.") : error;
    });
    await leaveUndoably(location.href, "The settings are saved.", [restoringDistrict(before)]);
  };
}
