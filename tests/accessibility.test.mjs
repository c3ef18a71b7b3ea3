// Every screen passes axe-core and fits its window: wide, light and in English; narrow, dark and in Spanish.

import assert from "node:assert/strict";
import test from "node:test";

import axe from "axe-core";

import { openApp } from "./support/app.mjs";
import { tour } from "./support/tour.mjs";

async function faultsOf(page) {
  // A canvas takes its new size at the next frame.
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
  const { violations } = await page.evaluate("axe.run({ preload: false, resultTypes: ['violations'] })");
  const faults = violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 120)} (${nodes.length})`);
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth);
  return overflow > 0 ? [...faults, `${overflow} px too wide`] : faults;
}

test("no screen has a violation, or is wider than its window", async (t) => {
  const { page } = await openApp(t, { reducedMotion: "reduce" });
  await page.evaluate(axe.source);
  const look = async (colorScheme, width) => {
    await page.locator(".top button[lang]").dispatchEvent("click");
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
  };
  const faults = [];
  await tour(page, async (name) => {
    faults.push(...(await faultsOf(page)).map((fault) => `${name}, wide: ${fault}`));
    await look("dark", 390);
    faults.push(...(await faultsOf(page)).map((fault) => `${name}, narrow: ${fault}`));
    await look("light", 1360);
  });
  assert.deepEqual(faults, []);
});
