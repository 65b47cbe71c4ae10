// All that a carer's phone holds, under one name, so that one call clears it.

const NAME = "hhc-carer";

/**
 * @typedef {object} Kept
 * @property {number} version
 * @property {string} [key] The key of their link; none where they signed in with an account.
 * @property {string} [who] Their id and districts, to tell when someone else takes over the phone.
 * @property {string[]} [districts]
 * @property {object[]} visits As last fetched, each with its district.
 * @property {object[]} [seen] As they were when the carer last acknowledged them.
 * @property {string} [seenUntil] The last date that was fetched then.
 * @property {string} [until] The last date that was fetched.
 * @property {object[]} unsent Check-ins that wait for signal, oldest first.
 * @property {object[]} refused Those that the server would not take.
 * @property {number} [fetched] When, by the server's clock.
 * @property {number} ahead Milliseconds that the server's clock is ahead of the phone's.
 * @property {number} offset Milliseconds that the district's clocks are ahead of UTC.
 */

/** @returns {Kept} */
export const read = () => ({
  version: 1, visits: [], unsent: [], refused: [], ahead: 0, offset: 0, ...JSON.parse(localStorage.getItem(NAME)),
});

/**
 * Reads afresh before it writes, since another tab may have written.
 * @param {(kept: Kept) => Partial<Kept>} changes
 */
export function update(changes) {
  const kept = read();
  localStorage.setItem(NAME, JSON.stringify({ ...kept, ...changes(kept) }));
}

export const clear = () => localStorage.removeItem(NAME);

/** @param {Kept} kept */
export const nowFor = kept => Date.now() + kept.ahead;

/** An instant on the district's clocks, such as "2027-03-03T10:05". */
export const localOf = (kept, instant) =>
  new Date(new Date(instant).getTime() + kept.offset).toISOString().slice(0, 16);
