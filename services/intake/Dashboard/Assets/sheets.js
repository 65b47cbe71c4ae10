import { call, expecting, Refusal, segment } from "./api.js";
import { restoringDistrict } from "./districts.js";
import { make } from "./elements.js";
import { textsOf } from "./fields.js";
import { leaveFor } from "./notice.js";
import { leaveUndoably } from "./undo.js";

const ROWS_SHOWN = 300;

const rowOf = (...texts) => make("tr", {}, ...texts.map(text => make("td", {}, text)));

/** The template's headings that are not plain words already. */
const MEANINGS = {
  lat: "latitude", lon: "longitude", point: "latitude and longitude", visits: "visits a week",
  minutes: "minutes of each visit", skill: "skill level", capacity: "minutes of work a day", operator: "carer",
};

const meaningOf = key => MEANINGS[key] ?? key.replace(/(?<=[a-z])[A-Z]/g, letter => ` ${letter.toLowerCase()}`);

function show(panel, { changes, unchanged, tours, warnings, columns }) {
  const count = test => changes.filter(test).length;
  const more = changes.length > ROWS_SHOWN ? ` The first ${ROWS_SHOWN} changes are listed.` : "";
  panel.querySelector("p").textContent = `People: ${count(one => !one.before)} new, `
    + `${count(one => one.before && one.after)} changed, ${count(one => !one.after)} leaving, ${unchanged} unchanged. `
    + `Past rounds: ${tours}.${more}`;
  panel.querySelector("ul").replaceChildren(...warnings.map(warning => make("li", {}, warning)));
  panel.querySelector("[data-columns] tbody").replaceChildren(
    ...columns.map(({ sheet, letter, heading, readAs, first }) =>
    rowOf(sheet, `${letter}: ${heading}`,
      readAs ? meaningOf(readAs) : make("em", { className: "bad" }, "Not read"), first)));
  panel.querySelector("[data-people]").hidden = changes.length === 0;
  panel.querySelector("[data-people] tbody").replaceChildren(...changes.slice(0, ROWS_SHOWN).map(one => {
    const who = one.name ? `${one.name} (${one.kind} ${one.id})` : `${one.kind} ${one.id}`;
    return rowOf(who, one.before ?? "New", one.after ?? "Leaves the district");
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
      const before = !name && await call("GET", api);
      await call("POST", `${api}/sheets?${query}`, { body, headers: name ? expecting() : {} }).catch(error => {
        if (error.status === 409 || error.status === 412) offer(null);
        throw error;
      });
      const [next, text] = [api.replace("/v1", ""), "The spreadsheets are applied."];
      await (before ? leaveUndoably(next, text, [restoringDistrict(before)]) : leaveFor(next, text));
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
