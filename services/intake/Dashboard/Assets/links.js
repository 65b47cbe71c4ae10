// A carer's link holds a key of their own after its #, which browsers never send to a server.

import { call, unlessGone } from "./api.js";
import { leaveFor } from "./notice.js";

/** Each takes its form, and gives what to do when the form is sent. */
export const linkForms = { carerLink, endCarerLink };

export const endLink = name => unlessGone(call("DELETE", `/v1/keys/${name}`));

function carerLink(form) {
  const { keyName, district, operator } = form.dataset;
  return async () => {
    const made =
      await call("PUT", `/v1/keys/${keyName}`, { body: { access: "carer", districts: [district], operator } });
    const { key } = made.key ? made : await call("POST", `/v1/keys/${keyName}/rotate`, { body: { graceSeconds: 0 } });
    const link = `${location.origin}/carer#${key}`;
    const { size, path } = await call("POST", "/qr", { body: { link } });
    form.querySelector("svg").setAttribute("viewBox", `-4 -4 ${size + 8} ${size + 8}`);
    form.querySelector("path").setAttribute("d", path);
    form.querySelector(".qr").hidden = false;
    form.querySelector("button").textContent = "Make a new link";
    form.querySelector("input").value = link;
    form.querySelector("input").select();
  };
}

function endCarerLink(form) {
  return async () => {
    await endLink(form.dataset.keyName);
    await leaveFor(location.href, "The link is ended. The phone clears itself when it next has signal.");
  };
}
