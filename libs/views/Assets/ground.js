/* exported Ground */

const EQUATOR_METRES = 40_075_017;
const TILE_PIXELS = 256;
const DEEPEST_TILES = 19;

/** What lies under a drawing: the way between its points and real coordinates, its scale and its street tiles. */
class Ground {
  /** @param {DOMStringMap} drawing */
  constructor({ kind, x, y, scale }) {
    this.kind = kind;
    this.left = Number(x);
    this.top = Number(y);
    this.scale = Number(scale);
  }

  /** The fields of a location at a point of the drawing; null on a sketch. */
  locationAt(point) {
    const [x, y] = [this.left + point.x / this.scale, this.top + point.y / this.scale];
    if (this.kind !== "globe") return this.kind === "plane" ? { x, y: -y } : null;
    const lat = Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) * 180 / Math.PI;
    return { lat, lon: (x - Math.floor(x) - 0.5) * 360 };
  }

  /** Null where the location lacks the coordinates that this ground has. */
  pointOf({ lat, lon, x, y }) {
    let flat = [x, -y];
    if (this.kind === "globe") {
      const east = 0.5 + lon / 360;
      flat = [east - Math.round(east - this.left), 0.5 - Math.asinh(Math.tan(lat * Math.PI / 180)) / (2 * Math.PI)];
    }
    if (this.kind === "sketch" || !flat.every(Number.isFinite)) return null;
    return { x: (flat[0] - this.left) * this.scale, y: (flat[1] - this.top) * this.scale };
  }

  /** The same stretch of land in another drawing's units. */
  carry({ x, y, width, height }, to) {
    const ratio = to.scale / this.scale;
    return {
      x: x * ratio + (this.left - to.left) * to.scale,
      y: y * ratio + (this.top - to.top) * to.scale,
      width: width * ratio,
      height: height * ratio,
    };
  }

  /** A round distance of at most a hundred pixels. */
  ruler(view, pixel) {
    const { lat } = this.locationAt({ x: view.x, y: view.y + view.height / 2 });
    const metres = pixel / this.scale * EQUATOR_METRES * Math.cos(lat * Math.PI / 180);
    const power = 10 ** Math.floor(Math.log10(100 * metres));
    const length = power * [5, 2, 1].find(step => step === 1 || step * power <= 100 * metres);
    return { pixels: length / metres, label: length >= 1000 ? `${length / 1000} km` : `${length} m` };
  }

  /** The tiles that cover a view, from an address with {z}, {x} and {y} in it. */
  *tiles(view, pixel, address) {
    const z = Math.max(0, Math.min(DEEPEST_TILES, Math.round(Math.log2(this.scale / pixel / TILE_PIXELS))));
    const [count, size] = [2 ** z, this.scale / 2 ** z];
    const [left, top] = [this.left * this.scale, this.top * this.scale];
    const lastRow = Math.min(count - 1, (top + view.y + view.height) / size);
    for (let row = Math.max(0, Math.floor((top + view.y) / size)); row <= lastRow; row++) {
      for (let column = Math.floor((left + view.x) / size); column * size <= left + view.x + view.width; column++) {
        const href = address.replace("{z}", z).replace("{x}", (column % count + count) % count).replace("{y}", row);
        yield { href, x: column * size - left, y: row * size - top, width: size, height: size };
      }
    }
  }
}
