// @ts-check
// What the page costs: the demo's start and the monitor's frames.

import { openApp } from "../../tests/support/app.mjs";
import { button, gaugeValue } from "../../tests/support/screen.mjs";

const WATCH_MS = 20_000;

/**
 * Counts frames and long tasks. It runs in the page.
 * @param {number} forMs
 * @returns {Promise<{ perSecond: number, longTasksMs: number[] }>}
 */
function watchFrames(forMs) {
  /** @type {number[]} */
  const longTasksMs = [];
  const observer = new PerformanceObserver((list) => longTasksMs.push(...list.getEntries().map((task) => task.duration)));
  observer.observe({ type: "longtask" });
  const start = performance.now();
  let frames = 0;
  return new Promise((done) => {
    requestAnimationFrame(function count(now) {
      frames += 1;
      if (now - start < forMs) return void requestAnimationFrame(count);
      observer.disconnect();
      done({ perSecond: (1000 * frames) / (now - start), longTasksMs });
    });
  });
}

/**
 * @param {string} name
 * @param {import("playwright-core").Page} page
 * @param {number} forMs
 * @returns {Promise<void>}
 */
async function reportFrames(name, page, forMs) {
  const { perSecond, longTasksMs } = await page.evaluate(watchFrames, forMs);
  const longest = longTasksMs.length ? `, the longest ${Math.max(...longTasksMs).toFixed(0)} ms` : "";
  console.log(`${name}: ${perSecond.toFixed(1)} frames a second, ${longTasksMs.length} tasks over 50 ms${longest}`);
}

/** @returns {Promise<void>} */
async function main() {
  const { page, context } = await openApp(null);
  await button(page, "Try the demo").waitFor();

  const clicked = performance.now();
  await button(page, "Try the demo").click();
  await gaugeValue(page);
  console.log(`Demo: the gauge has a value ${((performance.now() - clicked) / 1000).toFixed(2)} s after the click`);

  await reportFrames("Monitor at rest", page, WATCH_MS);
  await page.getByRole("slider", { name: "Position" }).fill("300");
  await reportFrames("Monitor under stress", page, WATCH_MS);
  await page.goto("about:blank");
  await reportFrames("An empty page, for comparison", page, WATCH_MS / 4);
  await context.close();
}

await main();
