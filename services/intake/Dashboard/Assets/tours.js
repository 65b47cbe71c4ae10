import { call, segment } from "./api.js";
import { readForm } from "./fields.js";
import { leaveUndoably } from "./undo.js";

/** Each takes its form, and gives what to do when the form is sent. */
export const tourForms = { correctTour, withdrawTour };

/** @param {HTMLFormElement} form */
function correctTour(form) {
  return async () => {
    const path = `tours/${segment(form.dataset.tour)}`;
    const body = await call("GET", path);
    await call("PUT", path, { body: { ...body, ...readForm(form) } });
    await leaveUndoably(location.href, "The round is corrected.", [{ method: "PUT", path, body }]);
  };
}

/** @param {HTMLFormElement} form */
function withdrawTour(form) {
  return async () => {
    const path = `tours/${segment(form.dataset.tour)}`;
    const body = await call("GET", path);
    await call("DELETE", path);
    await leaveUndoably(location.href, "The round is withdrawn.", [{ method: "PUT", path, body }]);
  };
}
