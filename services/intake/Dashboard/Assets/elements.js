/**
 * An element with properties and children. A child that is text stays text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} [properties]
 * @param {(Node | string | false | undefined)[]} children
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flatMap(child => (child ? [child] : [])));
  return element;
}

/** Minutes after midnight as "09:05". */
export const clockOf = minutes => [Math.floor(Math.round(minutes) / 60) % 24, Math.round(minutes) % 60]
  .map(part => `${part}`.padStart(2, "0")).join(":");

/** A date such as "2027-03-01", some days later. */
export const daysAfter = (date, days) => new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);

/** "Mon 1 Mar". */
export const dayName = date => new Date(date)
  .toLocaleDateString("en-GB", { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" }).replace(",", "");

/** Letters and digits that nobody else will draw. It works without TLS, as crypto.randomUUID does not. */
export const randomId = (bytes = 12) => [...crypto.getRandomValues(new Uint8Array(bytes))]
  .map(byte => byte.toString(16).padStart(2, "0")).join("");
