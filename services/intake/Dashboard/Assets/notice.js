import { make } from "./elements.js";

const SHOWN_MILLISECONDS = 12_000;
let timer;

/** @typedef {{ undo?: boolean, calls?: string }} Offers What to offer: to undo it, or the page of whom to phone. */

/**
 * Says that something was done. It stays for as long as the pointer or the focus is on it.
 * @param {string} text
 * @param {Offers} [offers]
 */
export function notify(text, { undo, calls } = {}) {
  const notice = document.getElementById("notice");
  const more = /** @type {HTMLElement} */ (notice.nextElementSibling);
  const button = make("button", { type: "button", className: "plain" }, "Undo");
  button.dataset.undo = "";
  notice.textContent = text;
  more.replaceChildren(calls ? make("a", { href: calls }, "Whom to phone") : "", undo ? button : "");
  more.hidden = !undo && !calls;
  clearInterval(timer);
  timer = setInterval(() => notice.parentElement.matches(":hover, :focus-within") || notify(""), SHOWN_MILLISECONDS);
  if (!text) clearInterval(timer);
}

/**
 * Goes to a page that then says it. Never settles, so that the form stays busy until it is gone.
 * @param {string} address
 * @param {string} [text]
 * @param {Offers} [offers]
 */
export function leaveFor(address, text, offers) {
  if (text) sessionStorage.setItem("notice", JSON.stringify([text, offers]));
  if (new URL(address, location.href).href === location.href) location.reload();
  else location.assign(address);
  return new Promise(() => {});
}

export function notifyOfLastPage() {
  const kept = sessionStorage.getItem("notice");
  sessionStorage.removeItem("notice");
  if (kept?.startsWith("[")) notify(JSON.parse(kept)[0], JSON.parse(kept)[1] ?? undefined);
}
