import { partAt } from "./panel.js";

/** The box in the header that finds any person. What is typed goes in a header, and never in an address. */
export function findPeople() {
  /** @type {HTMLElement | null} */
  const finder = document.querySelector("[data-finds]");
  if (!finder) return;
  const [input, found] = [finder.querySelector("input"), finder.querySelector("div")];
  let request;
  let pending;

  async function find() {
    request?.abort();
    const { signal } = request = new AbortController();
    const part = input.value.trim()
      && await partAt(finder.dataset.finds, { signal, filter: { find: input.value } }).catch(() => "No answer came.");
    if (signal.aborted) return;
    found.replaceChildren(part);
    found.hidden = !part;
  }

  for (const type of ["input", "click"]) input.addEventListener(type, () => (pending = find()));
  finder.addEventListener("keydown", async event => {
    const stops = [input, ...found.querySelectorAll("a")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.findIndex(stop => stop === event.target) + step]?.focus();
    } else if (event.key === "Escape") {
      input.focus();
      found.hidden = true;
    } else if (event.key === "Enter" && event.target === input) {
      await pending;
      found.querySelector("a")?.click();
    }
  });
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, ({ target }) => (found.hidden ||= !finder.contains(/** @type {Node} */ (target))));
  }
}
