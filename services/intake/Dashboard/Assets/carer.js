// The carer's page. A check-in is kept on the phone with its true time first, and sent whenever there is signal.

import { clear, localOf, nowFor, read, update } from "./carer-store.js";
import { newsIn, roundsIn } from "./carer-view.js";
import { dayName, daysAfter, make, randomId } from "./elements.js";

const POLL_MILLISECONDS = 30_000;
const PATIENCE_MILLISECONDS = 15_000;
const SLIP_MILLISECONDS = 700;
const DAYS_AHEAD = 7;

const byId = id => document.getElementById(id);

/** Thrown where the key or the session no longer opens a carer's visits. */
class Stranger extends Error {}

/** Counts sign-outs and new links, so that an answer to an earlier request is never stored. */
let era = 0;
let [isRunning, isWanted, hasSignal, isKnown] = [false, false, true, false];
let [lastPress, lost, drawn] = [0, 0, ""];

async function ask(path, body) {
  const [{ key }, asked] = [read(), era];
  const response = await fetch(`/v1/${path}`, {
    method: body ? "POST" : "GET",
    body: JSON.stringify(body),
    cache: "no-store",
    credentials: key ? "omit" : "same-origin",
    headers: { ...(key && { Authorization: `Bearer ${key}` }), ...(body && { "Content-Type": "application/json" }) },
    signal: AbortSignal.timeout(PATIENCE_MILLISECONDS),
  });
  const answer = await response.json();
  if (asked !== era || key !== read().key) throw new Error("Someone else has the page now.");
  if (response.status === 401) throw new Stranger();
  if (response.status >= 500 || [408, 429].includes(response.status)) throw new Error("The server is busy.");
  return { answer, ok: response.ok, date: Date.parse(response.headers.get("Date")) };
}

async function meet() {
  const { answer: me, date } = await ask("me");
  if (me.role !== "carer") throw new Stranger();
  const [who, { key, who: before }] = [JSON.stringify([me.operator, me.districts]), read()];
  if (before && before !== who) clear();

  // The header counts whole seconds, so a phone that is about right is trusted.
  const ahead = Math.abs(date - Date.now()) > 60_000 ? date - Date.now() : 0;
  update(() => ({ key, who, ahead, districts: me.districts ?? [] }));
}

async function send() {
  for (let next; (next = read().unsent[0]);) {
    const { id, kind, at, visit } = next;
    const { ok, answer } =
      await ask(`districts/${encodeURIComponent(visit.district)}/visits/${visit.id}/events`, { id, kind, at });
    const { status, arrived, left } = answer.visit ?? {};
    update(kept => ({
      unsent: kept.unsent.filter(one => one.id !== id),
      refused: ok ? kept.refused : [...kept.refused, { name: "a visit", ...next }],
      visits: kept.visits.map(one =>
        (ok && one.id === visit.id && one.district === visit.district ? { ...one, status, arrived, left } : one)),
    }));
  }
}

async function fetchVisits() {
  const visits = [];
  let { offset } = read();

  // The district's date is not known before the first answer, and is within a day of the one in Greenwich.
  const greenwich = new Date(nowFor(read())).toISOString().slice(0, 10);
  const until = daysAfter(greenwich, DAYS_AHEAD);
  for (const district of read().districts) {
    const query = new URLSearchParams({ from: daysAfter(greenwich, -1), to: until, details: "true" });
    const { answer, ok, date } = await ask(`districts/${encodeURIComponent(district)}/visits?${query}`);
    if (!ok) continue;
    offset = Math.round((Date.parse(`${answer.now}Z`) - date) / 900_000) * 900_000;
    visits.push(...answer.visits.filter(visit => visit.start >= 0).map(visit => ({ ...visit, district })));
  }
  update(kept => ({ visits, until, offset, fetched: nowFor(kept) }));

  // Small shifts add up, so what was seen keeps its times until there is something to tell.
  const kept = read();
  if (newsIn(kept).length > 0) return;
  const seen = visits.map(visit =>
    kept.seen?.find(old => old.id === visit.id && old.district === visit.district) ?? visit);
  update(() => ({ seen, seenUntil: until }));
}

/** An account's session simply runs out, so its check-ins wait for the next sign-in. They name nobody. */
function forget() {
  const { key, who, unsent } = read();
  clear();
  lost = key ? unsent.length : 0;
  if (!key && unsent.length > 0) update(() => ({ who, unsent: unsent.map(one => ({ ...one, name: undefined })) }));
}

async function sync() {
  isWanted = true;
  if (isRunning) return;
  isRunning = true;
  while (isWanted) {
    isWanted = false;
    try {
      await meet();
      await send();
      await fetchVisits();
      hasSignal = true;
    } catch (error) {
      hasSignal = error instanceof Stranger;
      if (error instanceof Stranger) forget();
    }
    isKnown = true;
    draw();
  }
  isRunning = false;
}

function checkIn({ id, district }, kind, name) {
  // "Left" appears where "Arrived" was, and must not take the second half of a double tap.
  if (performance.now() - lastPress < SLIP_MILLISECONDS && lastPress > 0) return;
  lastPress = performance.now();
  const at = new Date(nowFor(read())).toISOString();
  update(({ unsent }) => ({ unsent: [...unsent, { id: randomId(), kind, at, name, visit: { id, district } }] }));
  draw();
  byId(`visit-${district}-${id}`)?.focus({ preventScroll: true });
  sync();
}

function signalIn(kept) {
  const count = kept.unsent.length;
  const waiting = count > 0 ? ` ${count} ${count === 1 ? "check-in waits" : "check-ins wait"} to be sent.` : "";
  if (lost > 0) return `Your link has ended, and ${lost} of your check-ins had not been sent. Please tell the office.`;
  if (!kept.fetched) return hasSignal ? (isKnown ? waiting : "Loading…")
    : "No signal. Your visits will load when there is.";
  const local = localOf(kept, kept.fetched);
  return hasSignal ? ""
    : `No signal. These visits are as of ${dayName(local.slice(0, 10))} ${local.slice(11)}.${waiting}`;
}

function draw() {
  const kept = read();
  const [news, signal] = [kept.fetched ? newsIn(kept) : [], signalIn(kept)];
  if (byId("signal").textContent !== signal) byId("signal").textContent = signal;
  byId("stranger").hidden = Boolean(kept.fetched) || !isKnown || !hasSignal;
  byId("sign-out").hidden = !kept.fetched && !kept.key;
  byId("news").hidden = news.length === 0;
  byId("news").querySelector("ul").replaceChildren(...news.map(line => make("li", {}, line)));

  // Drawing the same again would drop a tap, and a screen reader's place.
  const rounds = kept.fetched ? roundsIn(kept, checkIn) : [];
  const html = rounds.map(round => round.innerHTML).join("");
  if (html === drawn) return;
  const focused = document.activeElement?.id;
  const isFirst = !drawn;
  drawn = html;
  byId("rounds").replaceChildren(...rounds);
  if (isFirst && news.length === 0) document.querySelector(".next")?.scrollIntoView({ block: "nearest" });
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

async function signOut() {
  const { key } = read();
  era++;
  clear();
  [isKnown, hasSignal] = [true, true];
  if (!key) localStorage.setItem("hhc-leaving", "");
  draw();
  await finishLeaving();
}

/** Ending an account's session needs signal, and until then its cookie must not sign the phone in again. */
async function finishLeaving() {
  if (localStorage.getItem("hhc-leaving") === null) return true;
  const answer = await fetch("/logout", { method: "POST", redirect: "manual" }).catch(() => null);
  if (answer?.type === "opaqueredirect") localStorage.removeItem("hhc-leaving");
  return answer?.type === "opaqueredirect";
}

async function wake() {
  if (location.hash.length > 1) {
    era++;
    lost = 0;
    update(() => ({ key: location.hash.slice(1).replace(/[^\w.~-]/g, "") }));
    history.replaceState(null, "", location.pathname);
  }
  draw();
  if (!document.hidden && await finishLeaving()) await sync();
}

const unsent = /** @type {HTMLDialogElement} */ (byId("unsent"));
unsent.addEventListener("close", () => unsent.returnValue === "leave" && signOut());
byId("sign-out").addEventListener("click", () => {
  unsent.returnValue = "";
  if (read().unsent.length > 0) unsent.showModal();
  else signOut();
});
byId("news").querySelector("button").addEventListener("click", () => {
  update(({ visits, until }) => ({ seen: visits, seenUntil: until, refused: [] }));
  draw();
});
for (const type of ["online", "hashchange"]) addEventListener(type, wake);
addEventListener("storage", draw);
document.addEventListener("visibilitychange", wake);
setInterval(wake, POLL_MILLISECONDS);
navigator.serviceWorker?.register("/carer-worker.js", { scope: "/carer" }).catch(() => {});
wake();
