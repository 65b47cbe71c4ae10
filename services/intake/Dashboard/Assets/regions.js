// The server draws every page. To update one, fetch it again and swap the regions marked data-live.

const SCROLLERS = "[tabindex='0']";
const FOCUSABLE = "a, button, select, [tabindex]";
const served = new Map([...document.querySelectorAll("[data-live]")].map(region => [region.id, region.outerHTML]));
let pressed = false;

/** @param {Event} event */
const targetOf = event => /** @type {Element} */ (event.target);

addEventListener("pointerdown", event => (pressed = !targetOf(event).closest("select")), true);
for (const end of ["pointerup", "pointercancel", "contextmenu", "blur"]) addEventListener(end, () => (pressed = false));
addEventListener("input", event => targetOf(event).closest("[data-live='untouched']")?.removeAttribute("data-live"));

/** The policy allows no style attributes, so data-at gives a start, a length and the travel before, in minutes. */
export function position(root) {
  for (const { dataset, style } of root.querySelectorAll("[data-at]")) {
    const [from, length, travel] = dataset.at.split(" ");
    style.cssText = `--from:${from};--length:${length};--travel:${travel ?? 0}`;
  }
}

/** A swap would drop a click or a drag, or shut a list that is open. */
export function isInUse() {
  return pressed || "lifting" in document.body.dataset
    || (CSS.supports("selector(:open)") && document.querySelector("[data-live] select:open") !== null);
}

export function swapFrom(page) {
  for (const old of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(old.id);
    if (!fresh) {
      old.replaceChildren(page.querySelector(".blank") ?? "");
      served.delete(old.id);
    } else if (fresh.outerHTML !== served.get(old.id)) {
      served.set(old.id, fresh.outerHTML);
      swap(old, fresh);
    }
  }
  document.dispatchEvent(new Event("refreshed"));
}

/** Keeps the reader's place: the scrolling, the focus, and what the map shows. */
function swap(old, fresh) {
  const nameOf = element => element.id || [element.tagName, element.className, element.getAttribute("href"),
    element.getAttribute("aria-label") ?? element.getAttribute("aria-labelledby") ?? element.textContent].join();
  const twinOf = (name, selector) => [...fresh.querySelectorAll(selector)].find(element => nameOf(element) === name);
  const scrolled = [...old.querySelectorAll(SCROLLERS)].map(box => [nameOf(box), box.scrollLeft, box.scrollTop]);
  const focused = old.contains(document.activeElement) && nameOf(document.activeElement);
  const [oldMap, top] = [old.querySelector("tour-map"), scrollY];

  fresh.toggleAttribute("data-picking", old.hasAttribute("data-picking"));
  const unfolded = [...old.querySelectorAll("details")].map(details => details.open);
  const left = old.scrollLeft;
  position(fresh);
  old.replaceWith(fresh);
  fresh.scrollLeft = left;
  fresh.querySelectorAll("details").forEach((details, index) => (details.open = unfolded[index] ?? details.open));
  if (oldMap) fresh.querySelector("tour-map")?.continueFrom(oldMap);
  for (const [name, left, down] of scrolled) twinOf(name, SCROLLERS)?.scrollTo(left, down);
  if (focused) twinOf(focused, FOCUSABLE)?.focus({ preventScroll: true });
  scrollTo(scrollX, top);
}
