// @ts-check
// Two hundred large pictures: how near their plan they come, what memory they take, and how well their
// triggers, timed at the far end of a pseudo-terminal, align.

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";

import { openApp, scratch } from "../../tests/support/app.mjs";
import { rows, sosiego } from "../../tests/support/cli.mjs";
import { continueTo, pictureFolder, triggerBox } from "../../tests/support/experiment.mjs";
import { download } from "../../tests/support/screen.mjs";
import { loadFile, press } from "../../tests/support/session.mjs";

const PICTURES = 200;
const FRAME_MS = 1000 / 60;
const DRIFT = 1.0002;

/**
 * The memory of the browser that uses a profile, with shared pages counted once.
 * @param {string} profile
 * @returns {number}
 */
function megabytes(profile) {
  let kilobytes = 0;
  for (const process of readdirSync("/proc").filter((name) => /^\d+$/.test(name))) {
    try {
      if (!readFileSync(`/proc/${process}/cmdline`, "utf8").includes(profile)) continue;
      kilobytes += Number(/^Pss: +(\d+)/m.exec(readFileSync(`/proc/${process}/smaps_rollup`, "utf8"))?.[1] ?? 0);
    } catch {
      // It has ended meanwhile.
    }
  }
  return kilobytes / 1024;
}

/**
 * @param {number[]} values
 * @param {number} limit
 * @returns {string}
 */
function spread(values, limit) {
  const sorted = values.map(Math.abs).sort((a, b) => a - b);
  const within = sorted.filter((value) => value <= limit).length;
  return `${within} of ${sorted.length} within ${limit.toFixed(1)} ms, median ${sorted[sorted.length >> 1].toFixed(2)}, largest ${sorted[sorted.length - 1].toFixed(2)}`;
}

/** @returns {Promise<void>} */
async function main() {
  const box = await triggerBox(null);
  const { page, context, profile } = await openApp(null, { route: "session", port: box.port });
  const stimulus = { kind: "trials", fixation_s: 0.2, stimulus_s: 0.4, pause_s: [0.2, 0.4] };
  const protocol = { name: "Timing", skip_survey: true, triggers: { serial: true, photodiode: true }, phases: [{ state: "other", stimulus }] };
  await loadFile(page, JSON.stringify({ format: "sosiego-protocol", version: 2, ...protocol }));
  await page.getByText("must have from 1 to").waitFor();
  await press(page, "Edit");
  await page.getByLabel("Add a folder").setInputFiles(pictureFolder(PICTURES / 2, 1920, 1080));
  await page.getByText(`neutral × ${PICTURES / 2}`).waitFor({ timeout: 300_000 });
  await page.getByLabel("Participant code").fill("P01");
  await press(page, "Run without a source");
  await continueTo(page, "Triggers");
  await press(page, "Use the last one");
  await press(page, "Start the session");
  /** @type {string[]} */
  const memory = [];
  for (let look = 0; look < 6; look++) {
    await page.waitForTimeout(28_000);
    memory.push(megabytes(profile).toFixed(0));
  }
  await press(page, "Finish");
  const archive = await download(page, "Download archive");
  await context.close();
  box.stop();

  const pulses = box.heard().filter(([code]) => code);
  const timesS = pulses.map(([, time]) => 5 + DRIFT * (time - pulses[0][1]));
  const line = new Array(Math.ceil(2000 * (timesS[timesS.length - 1] + 5))).fill(0);
  timesS.forEach((time, place) => line.fill(pulses[place][0], Math.round(2000 * time), Math.round(2000 * time) + 40));
  const [recorded, joined] = ["recorder.csv", "joined.zip"].map((name) => path.join(scratch(), name));
  writeFileSync(recorded, ["time_s,Trigger", ...line.map((code, sample) => `${sample / 2000},${code}`)].join("\n"));
  const [fit] = rows(sosiego("align", archive, recorded, joined));
  /** @type {Record<string, any>[]} */
  const events = rows(execFileSync("unzip", ["-p", joined, "*_events.tsv"], { encoding: "utf8" }).replaceAll("\t", ","));
  const trials = events.filter((row) => row.kind === "trial");

  console.log(`Pictures against their plan: ${spread(trials.map((row) => 1000 * (row.shown_s - row.planned_s)), FRAME_MS)}`);
  console.log(`The browser's memory every 28 s: ${memory.join(", ")} MB`);
  console.log(`Triggers against their pulses: ${fit.found} of ${fit.sent} found, drift ${fit.drift_ppm} ppm`);
  console.log(`  ${spread(trials.map((row, place) => 1000 * (row.trigger_s - timesS[place + 1])), 2)}`);
  console.log(`From a frame to its byte: ${spread(trials.map((row) => 1000 * (row.trigger_s - row.shown_s)), 2)}`);
}

await main();
