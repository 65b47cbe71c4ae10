import { call, expecting, Refusal, segment } from "./api.js";
import { textsOf } from "./fields.js";
import { leaveFor } from "./notice.js";

const ROWS_SHOWN = 300;

const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });

function show(panel, { changes, unchanged, tours, warnings }) {
  const count = test => changes.filter(test).length;
  const more = changes.length > ROWS_SHOWN ? ` The first ${ROWS_SHOWN} changes are listed.` : "";
  panel.querySelector("p").textContent = `People: ${count(one => !one.before)} new, `
    + `${count(one => one.before && one.after)} changed, ${count(one => !one.after)} leaving, ${unchanged} unchanged. `
    + `Past tours: ${tours}.${more}`;
  panel.querySelector("ul").replaceChildren(...warnings.map(warning => make("li", warning)));
  panel.querySelector("table").hidden = changes.length === 0;
  panel.querySelector("tbody").replaceChildren(...changes.slice(0, ROWS_SHOWN).map(one => {
    const row = make("tr");
    const who = one.name ? `${one.name} (${one.kind} ${one.id})` : `${one.kind} ${one.id}`;
    row.append(make("td", who), make("td", one.before ?? "New"), make("td", one.after ?? "Leaves the district"));
    return row;
  }));
}

/** The first press shows what the files would do; the second does exactly that. */
export function sheets(form) {
  const [panel, button] = [form.querySelector("[data-preview]"), form.querySelector(".actions button")];
  let [confirm, edits] = [null, 0];
  const offer = value => {
    confirm = value;
    panel.hidden = !value;
    button.textContent = value ? "Apply" : "Preview";
  };
  form.addEventListener("input", () => {
    edits++;
    offer(null);
  });

  return async () => {
    const name = form.querySelector("[data-key=district]");
    const api = name ? `/v1/districts/${segment(name.value.trim())}` : document.body.dataset.api;
    const query = new URLSearchParams(textsOf(form).filter(([, value]) => value));
    const body = new FormData();
    for (const file of form.querySelector("[type=file]").files) body.append("file", file);

    if (confirm) {
      query.set("confirm", confirm);
      await call("POST", `${api}/sheets?${query}`, { body, headers: name ? expecting() : {} }).catch(error => {
        if (error.status === 409 || error.status === 412) offer(null);
        throw error;
      });
      await leaveFor(api.replace("/v1", ""), "The spreadsheets are applied.");
    }

    const asked = edits;
    const preview = await call("POST", `${api}/sheets/preview?${query}`, { body });
    if (name && !preview.creates) {
      throw new Refusal("", 412, [{ field: "district", message: "A district already has this name." }]);
    }
    if (asked !== edits) return;
    show(panel, preview);
    offer(preview.confirm);
    panel.querySelector("p").focus();
  };
}
