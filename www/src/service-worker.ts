/// <reference lib="webworker" />

// Keeps the site for use offline. The page itself comes from the network where there is one, so a reload is all that a
// new deployment needs. Every other file has its hash in its name.

import { PrecacheController, PrecacheRoute, type PrecacheEntry } from "workbox-precaching";
import { registerRoute } from "workbox-routing";
import { CacheFirst } from "workbox-strategies";

declare const self: ServiceWorkerGlobalScope;

const NETWORK_PATIENCE_MS = 3000;
const ON_DEMAND_CACHE = `on-demand-${self.registration.scope}`;

/** The files of PostgreSQL are large, so they are kept only once they are used. */
const isOnDemand = ({ url }: PrecacheEntry) => /\/(postgres\.worker|pglite|initdb)[^/]*$/.test(url);

const files = self.__WB_MANIFEST as PrecacheEntry[];
const addresses = new Set(files.map(({ url }) => new URL(url, self.location.href).href));
const precache = new PrecacheController();
precache.precache(files.filter((file) => !isOnDemand(file)));

async function openPage({ request }: { request: Request }): Promise<Response> {
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, NETWORK_PATIENCE_MS));
  const fetched = fetch(request, { cache: "no-cache" }).catch(() => undefined);
  const response = await Promise.race([fetched, late]);
  if (response && response.status < 400) return response;
  return (await precache.matchPrecache("index.html")) ?? (await fetched) ?? Response.error();
}

async function dropOldFiles() {
  const cache = await caches.open(ON_DEMAND_CACHE);
  for (const request of await cache.keys()) if (!addresses.has(request.url)) await cache.delete(request);
}

const home = new URL(self.registration.scope).pathname;
registerRoute(
  ({ request, url }) => request.mode === "navigate" && [home, `${home}index.html`].includes(url.pathname),
  openPage,
);
registerRoute(new PrecacheRoute(precache));
registerRoute(({ url }) => addresses.has(url.href), new CacheFirst({ cacheName: ON_DEMAND_CACHE }));

self.addEventListener("activate", (event) => event.waitUntil(Promise.all([dropOldFiles(), self.clients.claim()])));

// A page sends the address of its script, and learns whether it is of this deployment.
self.addEventListener("message", ({ data: script, ports: [port] }) => {
  const isOurs = addresses.has(script);
  port?.postMessage(isOurs);
  if (isOurs) void self.skipWaiting();
});
