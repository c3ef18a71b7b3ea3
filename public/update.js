// @ts-check
// Installs the service worker, and lets a newer version in only as the page starts.

const SCRIPT = new URL("../service-worker.js", import.meta.url).href;
/** A worker that does not answer must not keep the page from starting. */
const PATIENCE_MS = 3000;
const NUDGE_MS = 1000;

/**
 * Whether a version that was waiting has taken over, so that the page must load again.
 * @returns {Promise<boolean>}
 */
export async function updated() {
  const workers = navigator.serviceWorker;
  const waiting = workers?.controller && (await workers.getRegistration().catch(() => null))?.waiting;
  if (!waiting) return false;
  const alone = await new Promise((settle) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => settle(data);
    waiting.postMessage("am I alone", [port2]);
    setTimeout(settle, PATIENCE_MS, false);
  });
  if (!alone) return false;
  // From here on this page must not start: its version may be replaced at any moment.
  await new Promise((changed) => {
    workers.addEventListener("controllerchange", changed);
    waiting.addEventListener("statechange", (event) => waiting.state === "redundant" && changed(event));
    waiting.postMessage("take over");
    // Chromium may miss the moment when the older one is idle, and looks again only as a page or a
    // worker loads. This file makes a worker that does nothing.
    setInterval(() => new Worker(import.meta.url, { type: "module" }), NUDGE_MS);
  });
  return true;
}

/**
 * Keeps the app for offline use, and tells the page when a newer version has been fetched.
 * @returns {Promise<void>}
 */
export async function keepOffline() {
  const registration = await navigator.serviceWorker?.register(SCRIPT, { updateViaCache: "none" });
  if (!registration) return;
  const tell = () => registration.waiting && registration.active && dispatchEvent(new Event("sosiego-update"));
  const watch = () => registration.installing?.addEventListener("statechange", tell);
  registration.addEventListener("updatefound", watch);
  watch();
  tell();
  await registration.update().catch(async () => {
    // Something else is now served at this address, as happens with a local port.
    if ((await fetch(SCRIPT, { cache: "no-store" })).status === 404) await registration.unregister();
  });
}
