/* global FILES */
// Keeps the carer's page on the phone, so that it opens without signal. It keeps nothing about any visit.
// The server puts the list of files before this text.

const CACHE = "hhc-carer";

/** @type {any} */
const worker = self;

worker.addEventListener("install", event => event.waitUntil(
  caches.open(CACHE).then(cache => cache.addAll(FILES)).then(() => worker.skipWaiting())));

worker.addEventListener("activate", event => event.waitUntil((async () => {
  const cache = await caches.open(CACHE);
  for (const kept of await cache.keys()) {
    if (!FILES.includes(new URL(kept.url).pathname)) await cache.delete(kept);
  }
  await worker.clients.claim();
})()));

worker.addEventListener("fetch", event => {
  const { pathname } = new URL(event.request.url);
  if (FILES.includes(pathname)) event.respondWith(caches.match(pathname).then(kept => kept ?? fetch(event.request)));
});
