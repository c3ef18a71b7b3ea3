// @ts-check
// What one window costs in the page's worker and in the command line, on the same samples.
//
// Each analyses ten simulated minutes twice: into 541 windows, and into one. The difference is the
// windows' own cost, handing them over included. The fastest of several runs counts.

import { readFileSync } from "node:fs";
import path from "node:path";

import { openApp, scratch } from "../../tests/support/app.mjs";
import { sosiego } from "../../tests/support/cli.mjs";

const SECONDS = 600;
const RUNS = 15;
const TARGET = 2;

/** @typedef {{ windows: number, ms: number }} Run */

/**
 * Milliseconds a window.
 * @param {(window_s: number) => Run | Promise<Run>} analyse
 * @returns {Promise<number>}
 */
async function cost(analyse) {
  const fastest = [Infinity, Infinity];
  const counts = [];
  for (let run = 0; run < RUNS; run++) {
    for (const [index, window_s] of [60, SECONDS].entries()) {
      const { windows, ms } = await analyse(window_s);
      fastest[index] = Math.min(fastest[index], ms);
      counts[index] = windows;
    }
  }
  return (fastest[0] - fastest[1]) / (counts[0] - counts[1]);
}

/**
 * @param {string} file
 * @param {number} window_s
 * @returns {Run}
 */
function native(file, window_s) {
  const start = performance.now();
  const table = sosiego("analyze", file, "--hop", 1, "--window", window_s);
  return { ms: performance.now() - start, windows: table.trim().split("\n").length - 1 };
}

/**
 * Runs in the page: starts a worker, and gives the function that asks it for an analysis.
 * @param {string} base64
 * @returns {Promise<(window_s: number) => Promise<Run>>}
 */
async function startWorker(base64) {
  const blob = new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]);
  const worker = new Worker("worker_loader.js");
  const answer = () =>
    new Promise((resolve) => (worker.onmessage = ({ data }) => data.Progress || resolve(data)));
  await answer();
  return async (window_s) => {
    const origin = { Files: { files: [["person.edf", blob]], name: "person.edf", options: {} } };
    const job = { Timeline: { Analyse: { origin, method: { settings: { window_s }, models: [] } } } };
    const start = performance.now();
    worker.postMessage({ Job: { id: 1, job } });
    const reply = await answer();
    if (!reply.Done?.answer.Ok) throw new Error(`the worker said ${JSON.stringify(reply)}`);
    return { ms: performance.now() - start, windows: reply.Done.answer.Ok.windows.length };
  };
}

/** @returns {Promise<void>} */
async function main() {
  const file = path.join(scratch(), "person.edf");
  sosiego("simulate", file, "--seconds", SECONDS);
  process.env.RAYON_NUM_THREADS = "1";
  const nativeMs = await cost((window_s) => native(file, window_s));

  const { page, context } = await openApp(null, { route: "analysis", reducedMotion: "reduce" });
  const ask = await page.evaluateHandle(startWorker, readFileSync(file, "base64"));
  const wasmMs = await cost((window_s) => ask.evaluate((ask, window_s) => ask(window_s), window_s));
  await context.close();

  console.log("One 60 s window of an ECG and three thermistors, with every spectrum and model");
  console.log(`  native  ${nativeMs.toFixed(2)} ms`);
  console.log(`  wasm    ${wasmMs.toFixed(2)} ms, ${(wasmMs / nativeMs).toFixed(2)} times as much (target ${TARGET} at most)`);
  process.exitCode = Number(wasmMs > TARGET * nativeMs);
}

await main();
