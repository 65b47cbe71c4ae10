// Looks up an address as it is entered, and fills in the position that it stands for.

import { call } from "./api.js";
import { make } from "./elements.js";

const RESTING_MILLISECONDS = 600;

/** @type {WeakMap<Element, { timer: number, request: AbortController, run: () => any, done?: any }>} */
const lookups = new WeakMap();

/** @param {HTMLElement} box @returns {HTMLInputElement[]} */
const positionOf = box => ["lat", "lon"].map(name =>
  box.closest("form").querySelector(`[data-key="${box.dataset.locates}.${name}"]`));

function setPosition(box, { lat, lon }) {
  const [north, east] = positionOf(box);
  [north.value, east.value] = [lat, lon];
  east.dispatchEvent(new Event("input", { bubbles: true }));
}

async function lookUp(box, signal) {
  const [input, status] = [box.querySelector("input"), box.lastElementChild];
  const say = (...lines) => status.replaceChildren(...lines);
  const found = (candidate, remark) => {
    setPosition(box, candidate.location);
    say(make("small", {}, `Found on the map: ${candidate.address}. ${remark ?? ""}`));
  };
  const choose = candidate => {
    input.value = candidate.address;
    found(candidate);
    input.focus();
  };
  try {
    const path = `${document.body.dataset.api ?? "/v1/districts/new"}/addresses`;
    const answer = await call("POST", path, { body: { address: input.value }, signal });
    if (signal.aborted) return;
    if (answer.found) return found(answer.found, answer.remark);

    // The old position must not pass for the new address.
    setPosition(box, { lat: "", lon: "" });
    say(make("small", {}, answer.remark ?? "It is not on the map."), ...answer.candidates.map(candidate =>
      make("button", { type: "button", onclick: () => choose(candidate) }, candidate.address)));
  } catch (error) {
    if (signal.aborted) return;
    const cause = error.status >= 400 && error.status < 500
      ? "Addresses cannot be looked up here"
      : "The lookup failed";
    say(make("small", {}, `${cause}, so check the position below.`));
  }
}

/** @param {Event} event */
export function followAddress({ target }) {
  /** @type {HTMLElement | null} */
  const box = /** @type {Element} */ (target).closest("[data-locates]");
  if (!box || positionOf(box).includes(null)) return;
  clearTimeout(lookups.get(box)?.timer);
  lookups.get(box)?.request.abort();
  box.lastElementChild.replaceChildren();
  const request = new AbortController();
  const run = () => (lookups.get(box).done ??= box.querySelector("input").value.trim() && lookUp(box, request.signal));
  lookups.set(box, { request, run, timer: setTimeout(run, RESTING_MILLISECONDS) });
}

/** Settles once every address of a form has been looked up. */
export const located = form =>
  Promise.all([...form.querySelectorAll("[data-locates]")].map(box => lookups.get(box)?.run()));
