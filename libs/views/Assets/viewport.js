/* exported Viewport */

const DRAG_PIXELS = 4;
const KEY_MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEY_ZOOMS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 };

/** Pans and zooms an SVG by its view box, with mouse, touch and keys. */
class Viewport {
  #svg;
  #changed;
  #pointers = new Map();
  #travelled = 0;

  constructor(frame, svg, { changed, clicked }) {
    this.#svg = svg;
    this.#changed = changed;
    this.home = this.box;
    svg.addEventListener("pointerdown", event => this.#press(event));
    svg.addEventListener("pointermove", event => this.#drag(event));
    svg.addEventListener("lostpointercapture", event => this.#pointers.delete(event.pointerId));
    svg.addEventListener("click", event => this.#travelled < DRAG_PIXELS && clicked(this.pointAt(event)));
    svg.addEventListener("dblclick", event => this.zoom(2, this.pointAt(event)));
    frame.addEventListener("keydown", event => this.#key(event));
    // The wheel scrolls the page until the map is clicked, so that the map never traps a reader.
    svg.addEventListener("wheel", event => {
      if (event.ctrlKey || frame.contains(document.activeElement)) {
        event.preventDefault();
        const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
        this.zoom(1.002 ** -Math.max(-200, Math.min(200, pixels)), this.pointAt(event));
      }
    }, { passive: false });
    new ResizeObserver(changed).observe(svg);
  }

  get box() {
    const { x, y, width, height } = this.#svg.viewBox.baseVal;
    return { x, y, width, height };
  }

  set box({ x, y, width, height }) {
    this.#svg.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    this.#changed();
  }

  get moved() {
    return JSON.stringify(this.box) !== JSON.stringify(this.home);
  }

  /** The length of a screen pixel in the drawing. */
  get pixel() {
    const { width, height } = this.box;
    return Math.max(width / (this.#svg.clientWidth || 1), height / (this.#svg.clientHeight || 1));
  }

  /** All that shows, which is more than the box where their shapes differ. */
  get visible() {
    const box = this.box;
    const [width, height] = [this.#svg.clientWidth * this.pixel, this.#svg.clientHeight * this.pixel];
    return { x: box.x + (box.width - width) / 2, y: box.y + (box.height - height) / 2, width, height };
  }

  pointAt({ clientX, clientY }) {
    return new DOMPoint(clientX, clientY).matrixTransform(this.#svg.getScreenCTM().inverse());
  }

  zoom(wanted, about) {
    const { x, y, width, height } = this.box;
    const span = Math.max(width, height);
    const factor = span / Math.max(50, Math.min(4e6, span / wanted));
    const fixed = about ?? { x: x + width / 2, y: y + height / 2 };
    this.box = {
      x: fixed.x - (fixed.x - x) / factor,
      y: fixed.y - (fixed.y - y) / factor,
      width: width / factor,
      height: height / factor,
    };
  }

  #pan(right, down) {
    const box = this.box;
    this.box = { ...box, x: box.x + right * this.pixel, y: box.y + down * this.pixel };
  }

  #press(event) {
    if (event.button === 0) {
      this.#svg.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, event);
      this.#travelled = 0;
    }
  }

  #drag(event) {
    const last = this.#pointers.get(event.pointerId);
    if (!last) return;
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    const other = [...this.#pointers.values()].find(pointer => pointer !== last);
    this.#pointers.set(event.pointerId, event);
    this.#travelled += apart(event, last);
    if (other) this.zoom(apart(event, other) / (apart(last, other) || 1), this.pointAt(other));
    else this.#pan(last.clientX - event.clientX, last.clientY - event.clientY);
  }

  #key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in KEY_MOVES) this.#pan(...KEY_MOVES[event.key].map(step => step * 60));
    else if (event.key in KEY_ZOOMS) this.zoom(KEY_ZOOMS[event.key]);
    else return;
    event.preventDefault();
  }
}
