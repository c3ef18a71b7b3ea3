// @ts-check
// Eight hours through the browser's own port: whether every sample is accounted for, and the memory used.

import { endure } from "../../tests/support/endurance.mjs";

const HOURS = 8;
const MOST_GROWTH = 1.1;

/**
 * The bytes of the page's and the live worker's wasm memories, and of the page's script heap.
 * @param {import("playwright-core").Page} page
 * @returns {Promise<number[]>}
 */
async function memory(page) {
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("HeapProfiler.collectGarbage");
  const { usedSize } = await devtools.send("Runtime.getHeapUsage");
  /** @type {number[]} */
  const workers = await Promise.all(page.workers().map((worker) => worker.evaluate("wasm_bindgen.initSync().memory.buffer.byteLength")));
  const own = Number(await page.evaluate("import('./page.js').then((page) => page.initSync().memory.buffer.byteLength)"));
  return [own, workers.reduce((sum, bytes) => sum + bytes, 0), usedSize];
}

/** @returns {Promise<void>} */
async function main() {
  /** @type {number[]} */
  const totals = [];
  /** @type {(page: import("playwright-core").Page) => Promise<void>} */
  const after = async (page) => {
    const parts = await memory(page);
    totals.push(parts.reduce((sum, bytes) => sum + bytes, 0));
    const [own, workers, heap] = parts.map((bytes) => (bytes / 1e6).toFixed(1));
    console.log(`Hour ${totals.length}: page ${own} MB, workers ${workers} MB, script heap ${heap} MB`);
  };
  const { samples, lost, gaps } = await endure(null, { speed: 100, stretches: HOURS, stretch_s: 3600, after });
  console.log(`Of ${samples} samples a channel, ${lost} lie in ${gaps} reported gaps and the rest are stored as sent`);
  const growth = totals[HOURS - 1] / totals[0];
  console.log(`Memory after ${HOURS} hours over memory after one: ${growth.toFixed(3)} (target: at most ${MOST_GROWTH})`);
  process.exitCode = Number(growth > MOST_GROWTH);
}

await main();
