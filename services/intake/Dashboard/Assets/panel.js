// A link with data-panel opens its page beside the board. The server draws that page without its frame.

import { make } from "./elements.js";

const panel = /** @type {HTMLDialogElement} */ (document.getElementById("panel"));
let opening;
let opener;

/**
 * Fetches a page without its frame.
 * @param {string} address
 * @param {{ signal?: AbortSignal, filter?: Record<string, string> }} [asking]
 */
export async function partAt(address, { signal, filter } = {}) {
  const headers = { "Hhc-Part": "1", "Hhc-Filter": `${new URLSearchParams(filter)}` };
  const response = await fetch(address, { headers, signal });
  if (!response.ok && response.status !== 404) throw new Error(`The server answered ${response.status}.`);
  return make("template", { innerHTML: await response.text() }).content;
}

/** The address of one of the district's pages. */
export const pageAt = (page, query) =>
  `${document.body.dataset.api.replace("/v1", "")}/${page}?${new URLSearchParams(query)}`;

export async function openPanel(address) {
  opening?.abort();
  const { signal } = opening = new AbortController();
  const part = await partAt(address, { signal }).catch(() => null);
  if (signal.aborted) return;
  if (!part) return location.assign(address);
  panel.lastElementChild.replaceChildren(part);
  if (!panel.open) {
    opener = document.activeElement.id;
    panel.showModal();
  }
  document.dispatchEvent(new Event("refreshed"));
}

export const closePanel = () => panel?.close();

/** Fills the places whose content is slow to work out. */
export function loadParts() {
  for (const place of document.querySelectorAll("[data-load]")) {
    const address = place.getAttribute("data-load");
    place.removeAttribute("data-load");
    partAt(address).then(part => {
      place.replaceChildren(part);
      document.dispatchEvent(new Event("refreshed"));
    }, () => place.replaceChildren());
  }
}

export function openLinksInPanel() {
  if (!panel) return;
  document.addEventListener("click", event => {
    const link = /** @type {Element} */ (event.target).closest("a[data-panel]");
    if (!link || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    openPanel(link.getAttribute("href"));
  });
  panel.addEventListener("mousedown", ({ target, clientX }) => {
    if (target === panel && clientX < panel.getBoundingClientRect().left) panel.close();
  });

  // The board may have been drawn again meanwhile, and the browser then has no link to give the focus back to.
  panel.addEventListener("close", () => {
    if (panel.open) return;
    const isLost = document.activeElement.matches("body, #panel, #panel *");
    panel.lastElementChild.replaceChildren();
    if (opener && isLost) document.getElementById(opener)?.focus();
  });
}
