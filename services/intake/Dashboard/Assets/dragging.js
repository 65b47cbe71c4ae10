// Moves a visit by pointer or by keys. While it is held, the server says what a drop there would do.
// On a touch screen a drag scrolls, so there a visit is moved from its panel.

import { clockOf, daysAfter, dayName, make } from "./elements.js";
import { notify } from "./notice.js";
import { move, openMove, verdictOn } from "./visits.js";

const STEP_MINUTES = 5;
const LEAST_PIXELS = 6;
const EDGE_PIXELS = 36;
const REST_MILLISECONDS = 120;

const tip = document.getElementById("drop-tip");

/** @param {EventTarget} target @param {string} selector @returns {HTMLElement | null} */
const closest = (target, selector) => (target instanceof Element ? target.closest(selector) : null);

/** A track's first minute, and its pixels for each. */
function scaleOf(track) {
  const { first, at } = track.closest(".lanes").dataset;
  const { left, width } = track.getBoundingClientRect();
  return { first: +first, last: +first + +at.split(" ")[1], left, pixels: width / +at.split(" ")[1] };
}

/** A visit in the hand. */
class Lift {
  #ghost;
  #timer;
  #request;
  #verdict;

  /** @type {HTMLElement | null} */
  target = null;

  /** @type {import("./visits.js").Place | null} */
  place = null;

  /** @param {HTMLElement} chip */
  constructor(chip) {
    const { visit: id, tag, name } = chip.dataset;
    this.chip = chip;
    this.visit = { id, tag, name };
    this.#ghost = make("div", { className: "visit ghost", ariaHidden: "true" });
    chip.classList.add("lifted");
    document.body.dataset.lifting = "";
  }

  /** Holds it over a target, at a time if that is a track, and on another date if one is given. */
  hold(target, start, date = target?.dataset.date) {
    const place = target && { date, operator: target.dataset.operator, start };
    if (JSON.stringify(place) === JSON.stringify(this.place)) return;
    this.target?.classList.remove("over");
    [this.target, this.place, this.#verdict] = [target, place, undefined];
    clearTimeout(this.#timer);
    this.#request?.abort();
    this.#ghost.remove();
    if (!target) return tip.replaceChildren();

    target.classList.add("over");
    if (start !== undefined) {
      this.#ghost.replaceChildren(make("b", {}, this.visit.name), make("span", {}, clockOf(start)));
      this.#ghost.style.setProperty("--from", `${start - scaleOf(target).first}`);
      this.#ghost.style.setProperty("--length", this.chip.dataset.minutes);
      target.append(this.#ghost);
    }
    const words = [target.dataset.label, date !== target.dataset.date && dayName(date), start >= 0 && clockOf(start)];
    this.#show(make("div", { className: "verdict" }, `${words.filter(Boolean).join(", ")}: checking…`));
    this.#timer = setTimeout(() => this.#ask(), REST_MILLISECONDS);
  }

  get shown() {
    return this.#ghost.isConnected ? this.#ghost : this.target;
  }

  #ask() {
    const { signal } = this.#request = new AbortController();
    this.#verdict = verdictOn(this.visit.id, this.place, signal).catch(() => null);
    this.#verdict.then(verdict => signal.aborted || !verdict || this.#show(verdict));
  }

  #show(content) {
    tip.replaceChildren(content);
    const { left, top, bottom } = this.shown.getBoundingClientRect();
    const below = bottom + 8 + tip.offsetHeight < innerHeight;
    tip.style.left = `${Math.max(8, Math.min(left, innerWidth - tip.offsetWidth - 24))}px`;
    tip.style.top = `${Math.max(8, below ? bottom + 8 : top - 8 - tip.offsetHeight)}px`;
  }

  end() {
    this.hold(null);
    this.chip.classList.remove("lifted");
    delete document.body.dataset.lifting;
  }

  /** A move that fits is made. Any other opens in the panel, where rules can be overridden on purpose. */
  async drop() {
    const { place, visit, chip } = this;
    try {
      const home = closest(chip, "[data-drop]");
      const isUnmoved = this.target === home && place?.date === home?.dataset.date
        && (place?.start === undefined || Math.abs(+place.start - +chip.dataset.start) < 1);
      if (!place || isUnmoved) return;
      clearTimeout(this.#timer);
      if (!this.#verdict) this.#ask();
      const verdict = await this.#verdict;
      if (verdict?.dataset.outcome === "fine") await move(visit, verdict);
      else await openMove(visit.id, place, undefined, visit.tag);
    } catch (error) {
      await openMove(visit.id, place, `The visit was not moved. ${error.status === 409 ? "" : error.message}`);
    } finally {
      this.end();
    }
  }
}

/** @type {Lift | null} */
let lift = null;

function letGo(isDropped) {
  const held = lift;
  lift = null;
  if (isDropped) held?.drop();
  else held?.end();
}

const isFree = () => !("lifting" in document.body.dataset);

/** @param {PointerEvent} press */
function drag(press) {
  const chip = closest(press.target, "[data-visit]");
  if (!chip || press.button !== 0 || press.pointerType === "touch" || !isFree()) return;
  const home = closest(chip, ".track");
  const gesture = new AbortController();
  const { signal } = gesture;
  let [pointer, isDragged] = [press, false];

  // The time changes by as much as the pointer has moved along the day.
  const minuteAt = (track, x) => scaleOf(track).first + (x - scaleOf(track).left) / scaleOf(track).pixels;
  const grip = home ? minuteAt(home, press.clientX) - +chip.dataset.start : 0;

  function follow() {
    if (signal.aborted || !lift) return;
    const { clientX: x, clientY: y } = pointer;
    const under = document.elementFromPoint(x, y);
    const target = closest(under, "[data-drop]");
    const minute = target?.matches(".track") ? Math.max(0, minuteAt(target, x) - grip) : undefined;
    const keepsTime = Math.abs(minute - +chip.dataset.start) < STEP_MINUTES;
    lift.hold(target, keepsTime ? +chip.dataset.start : minute && Math.round(minute / STEP_MINUTES) * STEP_MINUTES);

    const lanes = closest(under, ".lanes");
    if (lanes) {
      const box = lanes.getBoundingClientRect();
      const push = (at, low, high) => (at < low + EDGE_PIXELS ? -12 : at > high - EDGE_PIXELS ? 12 : 0);
      const names = lanes.querySelector(".who, th").getBoundingClientRect().right - EDGE_PIXELS;
      lanes.scrollBy(push(x, names, box.right), push(y, box.top, Math.min(box.bottom, innerHeight)));
    }
    requestAnimationFrame(follow);
  }

  addEventListener("pointermove", event => {
    pointer = event;
    if (isDragged || Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < LEAST_PIXELS) return;
    [isDragged, lift] = [true, new Lift(chip)];
    follow();
  }, { signal });
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, () => {
      follow();
      gesture.abort();
      if (!isDragged) return;
      letGo(type === "pointerup");

      // The click that follows a drag must not open anything.
      const swallow = click => click.preventDefault();
      addEventListener("click", swallow, true);
      setTimeout(() => removeEventListener("click", swallow, true));
    }, { signal });
  }
}

/** The target one step away: on a day, another carer's track; in a week or a calendar, the cell beside it. */
function beside(target, across, down) {
  const all = [...target.closest(".lanes, .calendar").querySelectorAll("[data-drop]")];
  if (target.matches("li")) return all[all.indexOf(target) + across + 7 * down];
  const line = all.filter(other => (down ? other.dataset.date === target.dataset.date
    : other.dataset.operator === target.dataset.operator));
  return line[line.indexOf(target) + across + down];
}

/** @param {KeyboardEvent} event */
function steer(event) {
  const chip = closest(event.target, "[data-drop] [data-visit]");
  if (!lift) {
    if (event.key !== " " || !chip || !isFree()) return;
    event.preventDefault();
    const home = closest(chip, "[data-drop]");
    lift = new Lift(chip);
    lift.hold(home, home.matches(".track") ? +chip.dataset.start : undefined);
    chip.addEventListener("blur", () => letGo(false), { once: true });
    return notify("Arrow keys move it. Enter drops it, and Escape puts it back.");
  }

  if (event.key === "Tab") return;
  event.preventDefault();
  if (["Escape", "Enter", " "].includes(event.key)) {
    notify("");
    return letGo(event.key !== "Escape");
  }

  const { target, place } = lift;
  const across = { ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0;
  const down = { ArrowUp: -1, ArrowDown: 1 }[event.key] ?? 0;
  const days = { PageUp: -1, PageDown: 1 }[event.key] ?? 0;
  if (!target?.closest(".lanes, .calendar") || !(across || down || days)) return;
  if (target.matches(".track")) {
    const step = STEP_MINUTES * (event.shiftKey ? 6 : 1);
    const round = across > 0 ? Math.floor : Math.ceil;
    const start = across ? round(+place.start / STEP_MINUTES) * STEP_MINUTES + across * step : +place.start;
    const { first, last } = scaleOf(target);
    lift.hold(beside(target, 0, down) ?? target, Math.min(last, Math.max(first, start)), daysAfter(place.date, days));
  } else {
    lift.hold(beside(target, across, down) ?? target);
  }
  lift.shown.scrollIntoView({ block: "nearest", inline: "nearest" });
}

export function letVisitsMove() {
  if (!tip) return;
  document.addEventListener("pointerdown", drag);
  document.addEventListener("keydown", steer);
}
