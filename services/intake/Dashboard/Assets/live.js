import { textsOf } from "./fields.js";
import { isInUse, swapFrom } from "./regions.js";

const RETRY_MILLISECONDS = 2000;
const POLL_MILLISECONDS = 3000;
const PATIENCE_MILLISECONDS = 25_000; // The server sends a heartbeat every ten seconds.
const CLOCK_MILLISECONDS = 45_000; // A dated page shows the time, so it is drawn again even if nothing happens.
const LEAST_REST_MILLISECONDS = 150;

const isDated = "dated" in document.body.dataset;
const pause = milliseconds => new Promise(resolve => setTimeout(resolve, milliseconds));
let [wanted, running] = [false, false];
let lastHeard = new Date();
let lastDrawn = Date.now();
let stream;
let timer;

function report(state) {
  if (state === "signed out" && "idles" in document.body.dataset) return location.reload();
  const banner = document.getElementById("connection");
  if (state === "live") lastHeard = new Date();
  const since = lastHeard.toLocaleTimeString([], { hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
  const text = {
    "live": "",
    "lost": `Connection lost. This is how things stood at ${since}. Trying again…`,
    "signed out": `You are signed out. This is how things stood at ${since}. Reload to sign in.`,
  }[state];
  if (banner.textContent !== text) banner.textContent = text;
}

/** Draws the page again. Calls during a fetch fold into one more, after a rest as long as the last one took. */
export async function refresh() {
  wanted = true;
  if (running) return;
  running = true;
  while (wanted) {
    wanted = false;
    const started = performance.now();
    const state = await fetchAndSwap().catch(() => "lost");
    if (state !== "live" || stream?.readyState !== EventSource.CLOSED) report(state);
    wanted ||= state === "lost" && !document.hidden;
    await pause(state === "lost" ? RETRY_MILLISECONDS : Math.min(RETRY_MILLISECONDS,
      Math.max(LEAST_REST_MILLISECONDS, performance.now() - started)));
  }
  running = false;
}

async function fetchAndSwap() {
  /** @type {HTMLFormElement | null} */
  const filter = document.querySelector("[data-filter]");
  const response = await fetch(location.href, {
    headers: filter ? { "Hhc-Filter": `${new URLSearchParams(textsOf(filter))}` } : {},
    signal: AbortSignal.timeout(PATIENCE_MILLISECONDS),
  });
  if (response.status === 401) return "signed out";
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!page.getElementById("connection")) return "lost";
  while (isInUse()) await pause(LEAST_REST_MILLISECONDS);
  swapFrom(page);
  lastDrawn = Date.now();
  return "live";
}

function after(milliseconds, action) {
  clearTimeout(timer);
  timer = setTimeout(action, milliseconds);
}

/** A failed stream does not tell why; a plain request does. */
async function lose() {
  stream.close();
  after(RETRY_MILLISECONDS, () => listen({ stale: true }));
  const signal = AbortSignal.timeout(RETRY_MILLISECONDS / 2);
  const answer = await fetch(`${document.body.dataset.api}/status`, { signal }).catch(() => null);
  if (answer?.status === 410 && !document.querySelector("form[aria-busy]")) location.reload();
  else if (stream.readyState !== EventSource.OPEN) report(answer?.status === 401 ? "signed out" : "lost");
}

function listen({ stale }) {
  stream?.close();
  stream = new EventSource(`${document.body.dataset.api}/events`);
  stream.addEventListener("error", lose);
  after(PATIENCE_MILLISECONDS, lose);
  const hear = news => {
    after(PATIENCE_MILLISECONDS, lose);
    if (news) refresh();
    else if (!running) report("live");
  };

  // The first status repeats what the page already shows, unless something happened in between.
  stream.addEventListener("status", ({ data }) => {
    const { revision, planVersion, toursLearned, trouble } = JSON.parse(data);
    const status = [revision, planVersion, toursLearned, trouble?.cause].join();
    hear(stale || status !== document.getElementById("state").dataset.status);
    stale = true;
  });
  stream.addEventListener("visits", () => hear(true));
  stream.addEventListener("heartbeat", () => hear(isDated && Date.now() - lastDrawn > CLOCK_MILLISECONDS));
}

function poll() {
  after(POLL_MILLISECONDS, () => {
    refresh();
    poll();
  });
}

/** Hidden tabs let go of their stream, since a browser has only six connections for a site. */
export function keepLive() {
  if (!document.querySelector("[data-live]")) return;
  const follow = stale => {
    stream?.close();
    clearTimeout(timer);
    if (document.hidden) return;
    if (document.body.dataset.api) return listen({ stale });
    if (stale) refresh();
    poll();
  };
  document.addEventListener("visibilitychange", () => follow(true));
  addEventListener("offline", () => stream && lose());

  // A check-in changes no status, so one that came while the page loaded would be missed.
  follow(isDated);
}

/** Where sessions end when idle, tells the server that someone is there, and leaves the page once it has ended. */
export function watchIdleness() {
  if (!("idles" in document.body.dataset)) return;
  let told = Date.now();
  const ask = (path, method) =>
    fetch(path, { method }).then(({ status }) => status === 401 && report("signed out"), () => {});
  for (const type of ["keydown", "pointerdown", "wheel"]) {
    addEventListener(type, () => {
      if (Date.now() - told < CLOCK_MILLISECONDS) return;
      told = Date.now();
      ask("/v1/me/activity", "POST");
    }, { passive: true });
  }
  setInterval(() => ask("/v1/me", "GET"), CLOCK_MILLISECONDS);
}
