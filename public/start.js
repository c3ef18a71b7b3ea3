// @ts-check
// Starts the page, or says why it cannot start.

/** @type {string} */
const glue = new URL("../page.js", import.meta.url).href;

try {
  /** @type {{ default: () => Promise<unknown> }} */
  const page = await import(glue);
  await page.default();
} catch (error) {
  document.body.textContent = navigator.language.startsWith("es")
    ? "Sosiego no pudo arrancar. Recarga la página en una versión reciente de Chrome, Edge, Firefox o Safari."
    : "Sosiego could not start. Reload the page in a recent Chrome, Edge, Firefox or Safari.";
  throw error;
}
