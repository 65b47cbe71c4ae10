import { call, segment } from "./api.js";
import { readForm } from "./fields.js";
import { leaveFor } from "./notice.js";

/** Each takes its form, and gives what to do when the form is sent. */
export const tourForms = { correctTour, withdrawTour };

/** @param {HTMLFormElement} form */
function correctTour(form) {
  return async () => {
    const path = `tours/${segment(form.dataset.tour)}`;
    await call("PUT", path, { body: { ...await call("GET", path), ...readForm(form) } });
    await leaveFor(location.href, "The tour is corrected.");
  };
}

/** @param {HTMLFormElement} form */
function withdrawTour(form) {
  return async () => {
    await call("DELETE", `tours/${segment(form.dataset.tour)}`);
    await leaveFor(location.href, "The tour is withdrawn.");
  };
}
