import { localOf, nowFor } from "./carer-store.js";
import { clockOf, dayName, daysAfter, make } from "./elements.js";

/** Nobody needs to be told of less. */
const LEAST_MINUTES = 5;

const WORDS = { "under-way": "Arrived", "done": "Done", "no-access": "No access" };
const AFTER = { "arrived": "under-way", "left": "done", "no-access": "no-access" };

/** The dates that the carer has folded or unfolded. */
const unfolded = new Map();

const nameOf = visit => visit.person?.name || visit.patient;
const isSame = (one, other) => one.id === other.id && one.district === other.district;
const isOver = visit => ["done", "no-access"].includes(visit.status);
const dayOf = (date, today) => (date === today ? "Today" : date === daysAfter(today, 1) ? "Tomorrow" : dayName(date));

/** The visit as it will be once its waiting check-ins have arrived. */
const withUnsent = (visit, kept) => kept.unsent.filter(one => isSame(one.visit, visit)).reduce(
  (sofar, { kind, at }) => ({ ...sofar, status: AFTER[kind], [kind]: at, isUnsent: true }), visit);

/** What differs from when the carer last looked. A date that has only just come into view is no news. */
export function newsIn(kept) {
  const today = localOf(kept, nowFor(kept)).slice(0, 10);
  const when = visit => `${dayOf(visit.date, today)} ${clockOf(visit.start)}`;
  const seen = kept.seen ?? kept.visits;
  const lines = kept.visits.filter(visit => visit.date >= today).flatMap(visit => {
    const old = seen.find(one => isSame(one, visit));
    if (!old) return visit.date <= kept.seenUntil ? [`New: ${nameOf(visit)}, ${when(visit)}.`] : [];
    const hasMoved = old.date !== visit.date || Math.abs(old.start - visit.start) >= LEAST_MINUTES;
    return [
      hasMoved && !WORDS[visit.status] && `Moved: ${nameOf(visit)} is now ${when(visit)}, not ${when(old)}.`,
      JSON.stringify(old.person) !== JSON.stringify(visit.person) && `New details or notes for ${nameOf(visit)}.`,
    ];
  });
  const gone = seen.filter(old => old.date >= today && !kept.visits.some(visit => isSame(old, visit)));
  return [...new Set([
    ...kept.refused.map(({ name, kind, at }) => `The office did not get “${WORDS[AFTER[kind]]}” for ${name} at `
      + `${localOf(kept, at).slice(11)}. Please phone them.`),
    ...gone.map(old => `No longer yours: ${nameOf(old)}, ${when(old)}.`),
    ...lines.filter(Boolean),
  ])];
}

/** The phone's own map opens it. Apple's knows no geo: links. */
function wayTo({ location: { lat, lon } = { lat: undefined, lon: undefined }, address }) {
  const place = lat === undefined ? address && encodeURIComponent(address) : `${lat},${lon}`;
  const isApple = /iPhone|iPad|Macintosh/.test(navigator.userAgent);
  return place && (isApple ? `maps://?daddr=${place}` : `geo:${lat ?? 0},${lon ?? 0}?q=${place}`);
}

function cardOf(visit, kept, { isNext, canCheckIn, checkIn }) {
  const { address, phone, notes } = visit.person ?? {};
  const button = (kind, label, className = "") => make("button", {
    type: "button",
    className,
    id: `${kind}-${visit.district}-${visit.id}`,
    ariaLabel: `${label}: ${nameOf(visit)}`,
    onclick: () => checkIn(visit, kind, nameOf(visit)),
  }, label);
  const link = (href, label) =>
    href && make("a", { className: "button", href, ariaLabel: `${label}: ${nameOf(visit)}` }, label);
  const number = phone?.match(/\+?[\d(][\d ().-]{3,}/)?.[0].replace("(0)", "").replace(/[^+\d]/g, "");
  const facts = [
    !/^n\d+$/.test(visit.needId) && visit.needId,
    `${visit.minutes} min`,
    visit.late && !WORDS[visit.status] && `expected ${clockOf(visit.expectedStart)}`,
    visit.arrived && `arrived ${localOf(kept, visit.arrived).slice(11)}`,
    visit.left && `left ${localOf(kept, visit.left).slice(11)}`,
    visit.isUnsent && "not sent yet",
  ];
  const buttons = visit.status === "under-way" ? [button("left", "Left", "primary"), button("no-access", "No access")]
    : visit.status === "no-access" ? [button("arrived", "Got in after all")]
    : visit.status === "done" ? []
    : [button("arrived", "Arrived", isNext ? "primary" : ""), button("no-access", "No access")];
  const isDone = visit.status === "done";
  return make("li", { className: `card ${isNext ? "next" : ""} ${isOver(visit) ? "over" : ""}` },
    make("h3", { tabIndex: -1, id: `visit-${visit.district}-${visit.id}` },
      make("span", {}, clockOf(visit.start)), " ", make("bdi", {}, nameOf(visit)), " ",
      WORDS[visit.status] && make("span",
        { className: `badge ${visit.status === "no-access" ? "bad" : "good"}` }, WORDS[visit.status])),
    make("small", {}, facts.filter(Boolean).join(" · ")),
    !isDone && address && make("p", { dir: "auto" }, address),
    !isDone && phone && make("p", { dir: "auto" }, phone),
    !isDone && notes && make("p", { className: "note", dir: "auto" }, notes),
    !isDone && make("div", { className: "actions" },
      link(wayTo(visit.person ?? {}), "Navigate"), link(number && `tel:${number}`, "Call")),
    canCheckIn && buttons.length > 0 && make("div", { className: "actions" }, ...buttons));
}

/** Today is open, and so is a round of last night that is not finished. */
export function roundsIn(kept, checkIn) {
  const now = localOf(kept, nowFor(kept));
  const today = now.slice(0, 10);
  const hoursTo = visit =>
    (Date.parse(`${visit.date}T00:00Z`) + 60_000 * visit.start - Date.parse(`${now}Z`)) / 3_600_000;
  const visits = kept.visits.map(visit => withUnsent(visit, kept))
    .filter(visit => visit.date >= today || (!isOver(visit) && hoursTo(visit) > -12))
    .sort((one, other) => hoursTo(one) - hoursTo(other));
  const next = visits.find(visit => visit.status === "under-way") ?? visits.find(visit => !isOver(visit));
  return [...new Set([today, ...visits.map(visit => visit.date)])].sort().map(date => {
    const round = visits.filter(visit => visit.date === date);
    const count = round.length === 0 ? "no visits" : `${round.length} ${round.length === 1 ? "visit" : "visits"}`;
    const cards = round.map(visit =>
      cardOf(visit, kept, { isNext: visit === next, canCheckIn: date <= today || hoursTo(visit) < 2, checkIn }));
    const details = make("details", { open: unfolded.get(date) ?? (date <= today || date === next?.date) },
      make("summary", { id: `day-${date}`, onclick: () => unfolded.set(date, !details.open) },
        make("h2", {}, `${dayOf(date, today)}: ${count}`)),
      make("ol", { className: "round" }, ...cards));
    return details;
  });
}
