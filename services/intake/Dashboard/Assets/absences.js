import { call, segment } from "./api.js";
import { readForm } from "./fields.js";
import { leaveFor } from "./notice.js";

/** Each takes its form, and gives what to do when the form is sent. */
export const absenceForms = { absence, withdraw };

/** Someone is "operators/ID" or "patients/ID". */
function pathOf(who, from) {
  const [collection] = who.split("/");
  return `${collection}/${segment(who.slice(collection.length + 1))}/absences/${from}`;
}

function absence(form) {
  const { first: today, next } = form.dataset;
  return async () => {
    const { who, from, ...body } = readForm(form);
    await call("PUT", pathOf(who, from), { body });
    await leaveFor(next + (from > today ? from : today), "The absence is recorded.");
  };
}

function withdraw(form) {
  return async () => {
    await call("DELETE", pathOf(form.dataset.who, form.dataset.from));
    await leaveFor(location.href, "The absence is withdrawn.");
  };
}
