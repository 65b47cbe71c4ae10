const PLAN_SECONDS = 10;

/** The API's refusal, or its silence. Faults are { field, message }. */
export class Refusal extends Error {
  constructor(message, status = 0, faults = []) {
    super(message);
    this.status = status;
    this.faults = faults;
  }
}

/** An id as part of an address. Browsers would read dots alone as a step to another route. */
export function segment(id) {
  if (/^\.{0,2}$/.test(id)) throw new Refusal("", 400, [{ field: "id", message: "Must be more than dots or spaces." }]);
  return encodeURIComponent(id);
}

/** @typedef {{ body?: any, headers?: Record<string, string>, signal?: AbortSignal }} Sending */

/**
 * The headers of a write that must find what was shown.
 * @param {string} [tag] The ETag of that; none where there was nothing.
 * @returns {Record<string, string>}
 */
export const expecting = tag => (tag ? { "If-Match": tag } : { "If-None-Match": "*" });

/**
 * Calls a route of the page's district, or with a leading slash any other.
 * @param {string} method
 * @param {string} path
 * @param {Sending} [sending]
 */
export async function call(method, path, sending) {
  return (await callTagged(method, path, sending)).answer;
}

/**
 * The same, with the answer's ETag.
 * @param {string} method
 * @param {string} path
 * @param {Sending} [sending]
 */
export async function callTagged(method, path, { body, headers, signal } = {}) {
  let response;
  try {
    response = await fetch(path.startsWith("/") ? path : `${document.body.dataset.api}/${path}`, {
      method,
      signal,
      cache: "no-store",
      headers: { ...(body && !(body instanceof FormData) && { "Content-Type": "application/json" }), ...headers },
      body: body instanceof Blob || body instanceof FormData ? body : JSON.stringify(body),
    });
  } catch (error) {
    if (signal?.aborted) throw error;
    throw new Refusal("The server did not answer. What you entered is still here, and it is safe to try again.");
  }

  const answer = await response.json().catch(() => ({}));
  if (response.ok) return { answer, tag: response.headers.get("ETag") };
  if (response.status === 401) throw new Refusal("You are signed out. Sign in from another tab, then try again.", 401);
  const faults = Array.isArray(answer.errors) ? answer.errors : [];
  throw new Refusal(
    answer.detail ?? answer.title ?? `The server answered ${response.status}.`, response.status, faults);
}

/** Undefined in place of a 404. */
export const unlessGone = calling => calling.catch(error => {
  if (error.status !== 404) throw error;
});

/** The ETag of what is at a path now; null where nothing is. */
export const tagOf = async path => (await unlessGone(callTagged("GET", path)))?.tag ?? null;

/** In a dated district, waits a while for the plan that covers a revision. */
export const planned = revision => "dated" in document.body.dataset
  && call("GET", `visits?limit=1&revision=${revision}&wait=${PLAN_SECONDS}`).catch(() => {});

/** Adds a patient or an operator, and never replaces one who has the same id. */
export async function create(collection, person, query = "") {
  try {
    await call("PUT", `${collection}/${segment(person.id)}${query}`, { body: person, headers: expecting() });
  } catch (error) {
    throw error.status === 412
      ? new Refusal("", 412, [{ field: "id", message: "Someone already has this id." }])
      : error;
  }
}
