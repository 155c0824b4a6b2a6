// The page's side of the service worker: it installs it, and notices a new deployment.

import { effect, signal } from "@preact/signals";
import { saveNow } from "./autosave";
import { outcome } from "./results";

/** Whether the site has a newer version than this page. */
export const outdated = signal(false);

/** A worker that has this page's script takes over. Any other leaves the old files in place, since the page needs them. */
function greet(worker: ServiceWorker | null | undefined) {
  const channel = new MessageChannel();
  channel.port1.onmessage = ({ data: isOurs }: MessageEvent<boolean>) => {
    outdated.value = !isOurs;
  };
  worker?.postMessage(import.meta.url, [channel.port2]);
}

export async function reloadNewVersion() {
  await saveNow();
  location.reload();
}

async function register() {
  const registered = await navigator.serviceWorker.register("service-worker.js");
  const watch = () => registered.installing?.addEventListener("statechange", () => greet(registered.waiting));
  registered.addEventListener("updatefound", watch);
  watch();
  greet(registered.waiting);
  navigator.serviceWorker.addEventListener("controllerchange", () => greet(navigator.serviceWorker.controller));
  // With no network the check fails, and the next one makes up for it.
  const check = () => registered.update().catch(() => undefined);
  addEventListener("focus", check);
  addEventListener("online", check);
}

export function startOffline() {
  if (!import.meta.env.PROD || !("serviceWorker" in navigator)) return;
  // The first result comes first: the worker's downloads would compete with the engine's.
  const stop = effect(() => {
    if (!outcome.value) return;
    stop();
    register().catch((error: unknown) => console.warn(`The site is not kept for use offline: ${String(error)}`));
  });
}
