// @ts-check
// Starts the page, or says why it cannot start.

import { keepOffline, updated } from "./update.js";

/** @type {string} */
const glue = new URL("../page.js", import.meta.url).href;

try {
  if (await updated()) {
    location.reload();
  } else {
    /** @type {{ default: () => Promise<unknown> }} */
    const page = await import(glue);
    await page.default();
    // Without it, as in a private window, the app only needs its host.
    keepOffline().catch(() => {});
  }
} catch (error) {
  document.body.textContent = navigator.language.startsWith("es")
    ? "Sosiego no pudo arrancar. Recarga la página en una versión reciente de Chrome, Edge, Firefox o Safari."
    : "Sosiego could not start. Reload the page in a recent Chrome, Edge, Firefox or Safari.";
  throw error;
}
