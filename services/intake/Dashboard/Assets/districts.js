import { call, callTagged, expecting, Refusal, segment } from "./api.js";
import { randomId } from "./elements.js";
import { readForm } from "./fields.js";
import { leaveFor } from "./notice.js";
import { forgetChanges, leaveUndoably, restoring } from "./undo.js";

/** Each takes its form, and gives what to do when the form is sent. */
export const districtForms = { district, newDistrict, settings, deleteDistrict };

async function found(id, body, field) {
  await call("PUT", `/v1/districts/${segment(id)}`, { body, headers: expecting() }).catch(error => {
    throw error.status === 412
      ? new Refusal("", 412, [{ field, message: "A district already has this name." }])
      : error;
  });
  await leaveFor(`/districts/${segment(id)}`);
}

function district(form) {
  return () =>
    found(form.querySelector("[data-key=id]").value.trim(), form.querySelector("[type=file]").files[0], "id");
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
    const id = words?.join("-").slice(0, 50) ?? randomId(4);

    // The id of a district that was deleted is not used again, but its name may be.
    return found(id, problem, "name").catch(error =>
      (error.status === 410 ? found(`${id}-${randomId(2)}`, problem, "name") : Promise.reject(error)));
  };
}

/** The step that puts a whole district back, unless anything in it has changed since. */
export const restoringDistrict = before => restoring(document.body.dataset.api, { absences: [], ...before });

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

function deleteDistrict(form) {
  return async () => {
    const { confirm } = readForm(form);
    if (confirm !== form.dataset.id) {
      throw new Refusal("", 400, [{ field: "confirm", message: "What you typed is different." }]);
    }
    await call("DELETE", `${document.body.dataset.api}?${new URLSearchParams({ confirm })}`);
    forgetChanges();
    await leaveFor("/", "The district is deleted.");
  };
}
