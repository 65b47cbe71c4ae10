/* global Ground, Viewport */

const REACH_PIXELS = 14;

function shape(name, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.append(...children);
  return element;
}

function dot({ x, y }, kind = "") {
  return shape("path", { d: `M${x} ${y}h.2`, class: kind });
}

function pointsOf(path) {
  return [...path.getAttribute("d").matchAll(/(-?\d+) (-?\d+)/g)].map(([, x, y]) => ({ x: Number(x), y: Number(y) }));
}

/**
 * The map of tours: choose a day and an operator, pan, zoom, select a patient.
 * Inside an element with data-picking, a click raises "pick" with a location instead of selecting.
 */
class TourMap extends HTMLElement {
  #svg;
  #ground;
  #viewport;
  #day = "";
  #numbers = [];
  #picked = [];
  #chosen = null;

  connectedCallback() {
    if (this.#svg) return;
    this.#svg = this.querySelector(".drawing");
    this.#ground = new Ground(this.dataset);
    this.#viewport = new Viewport(this.querySelector(".map-frame"), this.#svg, {
      changed: () => this.#drawGround(),
      clicked: point => this.#click(point),
    });
    this.addEventListener("click", ({ target }) => {
      if (target instanceof Element) this.#press(target.closest("button")?.dataset ?? {});
    });
    this.#operators?.addEventListener("change", () => this.#show({ fit: true }));
    const credit = document.body.dataset.tilesCredit;
    if (credit && this.#tiles) {
      const streets = this.querySelector(".map-credit");
      const textContent = [...new Set([credit, streets?.textContent ?? credit])].join(" · ");
      streets?.remove();
      this.#svg.after(Object.assign(document.createElement("p"), { className: "map-credit", textContent }));
    }
    this.#show({ fit: false });
  }

  /** Takes over the choices and the view of the map that this one replaces. */
  continueFrom(old) {
    const offered = [...this.#operators?.options ?? []].find(option => option.value === old.#operators?.value);
    if (offered) offered.selected = true;
    this.#day = old.#day;
    this.#show({ fit: false });
    if (old.#viewport.moved && this.#ground.kind === old.#ground.kind) {
      this.#viewport.box = old.#ground.carry(old.#viewport.box, this.#ground);
    }
    const link = old.#chosen?.dataset.link;
    if (link) this.#choose(this.#all(".patients path").find(patient => patient.dataset.link === link));
  }

  /** Marks a location, such as that of a patient being admitted. */
  mark(location) {
    const point = this.#ground.pointOf(location);
    this.#picked = point ? [dot(point, "chosen"), dot(point, "picked")] : [];
    this.#drawMarks();
  }

  /** Shows one operator's tours, or with "" everyone's. */
  showOperator(id) {
    if (!this.#operators) return;
    this.#operators.value = id;
    this.#show({ fit: false });
  }

  get #operators() {
    return this.querySelector("select");
  }

  get #tiles() {
    return this.#ground.kind === "globe" && document.body.dataset.tiles;
  }

  #all(selector) {
    return [...this.#svg.querySelectorAll(selector)];
  }

  /** @param {DOMStringMap} button */
  #press({ day, zoom, index }) {
    if (index !== undefined) {
      [...this.#operators.options].find(option => option.dataset.index === index).selected = true;
      this.#show({ fit: true });
    } else if (day !== undefined) {
      this.#day = day;
      this.#show({ fit: false });
    } else if (zoom === "fit") {
      this.#show({ fit: true });
    } else if (zoom) {
      this.#viewport.zoom(zoom === "in" ? 1.6 : 1 / 1.6);
    }
  }

  #show({ fit }) {
    const operator = this.#operators?.selectedOptions[0]?.dataset.index;
    const wanted = new RegExp(`(^| )${operator ?? "\\d+"}:${this.#day}`);
    for (const mark of this.#all("[data-tours]")) mark.classList.toggle("off", !wanted.test(mark.dataset.tours));
    for (const home of this.#all("[data-home]")) {
      home.classList.toggle("off", operator !== undefined && home.dataset.home !== operator);
    }
    for (const button of this.querySelectorAll("[data-day]")) {
      button.setAttribute("aria-pressed", `${button.getAttribute("data-day") === this.#day}`);
    }

    const tours = this.#all(".tours g:not(.off)");
    const operators = new Set(tours.map(tour => tour.dataset.tours.split(":")[0]));
    this.classList.toggle("by-day", operators.size === 1 && (operator !== undefined || !this.#operators));
    this.#svg.classList.toggle("packed", tours.length > 600);
    this.#svg.classList.toggle("busy", tours.length > 60);
    this.#numbers = tours.length === 1 ? this.#number(tours[0]) : [];
    this.#drawMarks();
    if (fit) this.#fit(operator === undefined ? [] : tours);
  }

  /** Stops at one address share a mark, which carries the first one's number. */
  #number(tour) {
    const stops = tour.dataset.numbers?.split(" ");
    return pointsOf(tour.firstElementChild).slice(1).flatMap((point, index) => {
      const label = shape("text", { y: 4 }, stops?.[index] ?? index + 1);
      return [shape("g", { transform: `translate(${point.x} ${point.y})` }, label), dot(point)];
    }).reverse();
  }

  #fit(tours) {
    const points = tours.flatMap(tour => pointsOf(tour.firstElementChild));
    if (points.length === 0) {
      this.#viewport.box = this.#viewport.home;
      return;
    }
    const [xs, ys] = [points.map(point => point.x), points.map(point => point.y)];
    const [x, y] = [Math.min(...xs), Math.min(...ys)];
    const [width, height] = [Math.max(...xs) - x, Math.max(...ys) - y];
    const pad = Math.max(width, height, 2000) * 0.08;
    this.#viewport.box = { x: x - pad, y: y - pad, width: width + 2 * pad, height: height + 2 * pad };
  }

  #click(point) {
    if (this.closest("[data-picking]")) {
      const location = this.#ground.locationAt(point);
      if (location) this.dispatchEvent(new CustomEvent("pick", { detail: location, bubbles: true }));
      return;
    }
    let [nearest, reach] = [null, REACH_PIXELS * this.#viewport.pixel];
    for (const patient of this.#all(".patients path")) {
      const [{ x, y }] = pointsOf(patient);
      const distance = Math.hypot(x - point.x, y - point.y);
      if (distance < reach) [nearest, reach] = [patient, distance];
    }
    this.#choose(nearest);
  }

  #choose(patient) {
    this.#chosen = patient;
    const lines = [];
    if (patient) {
      const { link, note, tours } = patient.dataset;
      const name = document.createElement(link ? "a" : "bdi");
      if (link) name.setAttribute("href", link);
      name.textContent = patient.textContent;
      lines.push(name, Object.assign(document.createElement("small"), { textContent: note }));
      const operator = tours?.split(":")[0];
      if (operator && this.#operators) {
        lines.push(Object.assign(document.createElement("button"), { textContent: "Show this carer’s rounds" }));
        lines.at(-1).dataset.index = operator;
      }
    }
    this.querySelector(".map-selection").replaceChildren(...lines);
    this.#drawMarks();
  }

  #drawMarks() {
    const chosen = this.#chosen ? [dot(pointsOf(this.#chosen)[0], "chosen")] : [];
    this.#svg.querySelector(".marks").replaceChildren(...chosen, ...this.#numbers, ...this.#picked);
  }

  #drawGround() {
    if (!this.#svg.clientWidth) return;
    const { pixel, visible } = this.#viewport;
    this.#svg.querySelector(".marks").style.setProperty("--pixel", pixel);
    if (this.#ground.kind !== "globe") return;
    const { pixels, label } = this.#ground.ruler(visible, pixel);
    /** @type {HTMLElement} */
    const ruler = this.querySelector(".map-scale");
    ruler.textContent = label;
    ruler.style.width = `${pixels}px`;
    if (!this.#tiles) return;
    const drawn = new Map(this.#all(".tiles image").map(image => [image.dataset.key, image]));
    const tiles = [...this.#ground.tiles(visible, pixel, this.#tiles)];
    this.#svg.querySelector(".tiles").replaceChildren(...tiles.map(tile => {
      const key = `${tile.href} ${tile.x}`;
      return drawn.get(key) ?? shape("image", { ...tile, "data-key": key });
    }));
  }
}

customElements.define("tour-map", TourMap);
