import { call } from "./api.js";
import { clockOf, dayName } from "./elements.js";
import { clearProblem, showProblem } from "./fields.js";

/** A form's ranked list of carers who could take a patient. */
export class Options {
  #box;
  #hint;
  #request;
  #options = [];

  constructor(form) {
    this.#box = form.querySelector("[data-options]");
    this.#hint = this.#status.textContent;
  }

  /** The { operator, days } that is ticked, if any. */
  get chosen() {
    return this.#options[[...this.#box.querySelectorAll("input")].findIndex(radio => radio.checked)];
  }

  get #status() {
    return this.#box.querySelector("[role=status]");
  }

  clear() {
    this.#request?.abort();
    this.#show([], this.#hint);
  }

  async load(patient, { without = undefined, most = 5 } = {}) {
    this.#request?.abort();
    const { signal } = this.#request = new AbortController();
    this.#box.setAttribute("aria-busy", true);
    this.#status.textContent = "Looking for the best carers…";
    try {
      const answer = await call("POST", `recommendations?limit=${most}`, { body: patient, signal });
      if (signal.aborted) return;
      const options = answer.options.filter(option => option.operator !== without);
      const refusal = answer.refusal
        ? `Nobody can take this patient now. ${answer.refusal.detail}`
        : "Nobody else has room.";
      clearProblem(this.#box.form);
      this.#show(
        options, options.length > 0 ? "Best first, by added travel and a fair load." : refusal, options.length === 0);
    } catch (error) {
      if (signal.aborted) return;
      this.#show([], "No recommendations could be made.");
      showProblem(this.#box.form, error);
    }
  }

  #show(options, status, refused = false) {
    const kept = Math.max(0, options.findIndex(option => this.#wasPicked && option.operator === this.chosen.operator));
    this.#options = options;
    const rows = options.map((option, index) => this.#row(option, index === kept));
    this.#box.querySelector("div").replaceChildren(...rows);
    this.#status.textContent = status;
    this.#status.classList.toggle("bad", refused);
    this.#box.removeAttribute("aria-busy");
    this.#box.dispatchEvent(new Event("change", { bubbles: true }));
  }

  /** A choice other than the best outlasts a change to the form. */
  get #wasPicked() {
    return this.chosen !== undefined && this.chosen !== this.#options[0];
  }

  #row({ operator, others = [], missed = 0, days, visits, addedTravel, utilization }, checked) {
    const row = this.#box.querySelector("template").content.cloneNode(true);
    const minutes = Math.round(addedTravel);
    const nameOf = id => [...this.#box.querySelectorAll("option")].find(known => known.value === id)?.label ?? id;
    const texts = {
      operator: nameOf(operator),
      days: (visits?.map(({ date, start }) => `${dayName(date)} ${clockOf(start)}`) ?? days).join(", ")
        + (others.length > 0 ? `, with ${others.map(nameOf).join(" and ")}` : "")
        + (missed > 0 ? `; misses ${missed} ${missed === 1 ? "visit" : "visits"}` : ""),
      travel: `${minutes < 0 ? "−" : "+"}${Math.abs(minutes)} min`,
      utilization: `${Math.round(100 * utilization)}%`,
    };
    for (const [name, text] of Object.entries(texts)) row.querySelector(`[data-show=${name}]`).textContent = text;
    row.querySelector("input").checked = checked;
    return row;
  }
}
