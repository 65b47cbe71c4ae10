// Ties a form's location fields to the map beside it, both ways.

/** @type {HTMLFieldSetElement | null} */
const fields = document.querySelector("fieldset[data-location]");
const button = fields?.querySelector("[data-pick]");
/** @type {(name: string) => HTMLInputElement | null} */
const input = name => fields.querySelector(`[data-key$=".${name}"]`);
const COORDINATES = ["lat", "lon", "x", "y"];

function setPicking(on) {
  button?.setAttribute("aria-pressed", on);
  document.getElementById("map").toggleAttribute("data-picking", on && Boolean(button));
}

function mark() {
  const location = Object.fromEntries(COORDINATES.map(name => [name, input(name)?.valueAsNumber]));
  document.querySelector("tour-map")?.mark(location);
}

function nearestPlace({ lat, lon, x, y }) {
  const distanceTo = place => lat === undefined
    ? Math.hypot(place.x - x, place.y - y)
    : Math.hypot(place.lat - lat, (place.lon - lon) * Math.cos(lat * Math.PI / 180));
  return [...fields.querySelectorAll("option[data-location]")]
    .map(option => JSON.parse(option.getAttribute("data-location")))
    .filter(place => Number.isFinite(distanceTo(place)))
    .sort((a, b) => distanceTo(a) - distanceTo(b))[0]?.place;
}

function take({ detail: location }) {
  for (const [name, value] of Object.entries(location)) input(name).value = `${Number(value.toFixed(5))}`;
  if (input("place")) input("place").value = nearestPlace(location) ?? input("place").value;
  fields.dispatchEvent(new Event("input", { bubbles: true }));
}

/** A stray click must not move someone who already has an address, so there picking starts off. */
export function linkLocationToMap() {
  if (!fields) return;
  setPicking(fields.form.dataset.form === "admit");
  button?.addEventListener("click", () => {
    setPicking(button.getAttribute("aria-pressed") === "false");
    document.getElementById("map").scrollIntoView({ block: "nearest" });
  });
  document.addEventListener("pick", take);
  document.addEventListener("refreshed", mark);
  fields.addEventListener("input", mark);
  mark();
}
