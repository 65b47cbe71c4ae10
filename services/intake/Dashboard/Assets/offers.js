import { call, planned } from "./api.js";
import { leaveFor } from "./notice.js";

/** Each takes its form, and gives what to do when the form is sent. */
export const offerForms = { send };

/** An offer's form holds the whole request that accepts it. */
function send(form) {
  const { path, body, next, done } = form.dataset;
  return async () => {
    const { revision, pending } = await call("POST", path, { body: JSON.parse(body) });
    if (!path.startsWith("/")) await planned(revision);
    await leaveFor(pending ? location.href : next, pending ? "It is recorded, and will be completed shortly." : done);
  };
}
