// Skin conductance and the pulse: on the monitor, and scored and edited in a review.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import test from "node:test";

import { openApp, scratch, until } from "./support/app.mjs";
import { rows, sosiego } from "./support/cli.mjs";
import { button, download } from "./support/screen.mjs";

test("the demo shows the skin live, and the pulse in place of an ECG", async (t) => {
  const { page } = await openApp(t, { reducedMotion: "reduce" });
  await page.getByRole("button", { name: /^Skin and pulse/ }).click();
  await page.getByRole("img", { name: "Pulse, in place of an ECG" }).waitFor();
  await page.getByRole("img", { name: "Skin conductance (µS)" }).waitFor();
  await page.locator(".vitals div").filter({ hasText: /Skin level\s*\d+\.\d\d µS/ }).waitFor();
  await page.locator(".vitals div").filter({ hasText: /Pulse rate\s*\d+ \/min/ }).waitFor();
  await page.getByText("What moved it").waitFor();
});

test("responses are scored as by the command line, and edits reach the archive and the windows", async (t) => {
  const person = path.join(scratch(), "fingers.edf");
  sosiego("simulate", person, "--finger", "--seconds", 200);
  const found = rows(sosiego("eda", person));
  const { page } = await openApp(t, { reducedMotion: "reduce" });
  await page.locator("main input[type=file]").first().setInputFiles(person);
  await button(page, "Review").click();
  await button(page, "Skin").click();
  const count = page.locator(".skin-results .vitals b").first();
  const counts = (expected) => until(`${expected} responses`, async () => (await count.textContent()) === String(expected));
  const says = (words) => page.locator(".skin .place").filter({ hasText: words }).waitFor();
  const type = async (label, value) => {
    await page.getByLabel(label, { exact: true }).fill(String(value));
    await page.keyboard.press("Tab");
  };
  await counts(found.length);
  await type("Threshold (µS)", 0.4);
  await counts(rows(sosiego("eda", person, "--threshold", 0.4)).length);
  await type("Threshold (µS)", 9);
  await page.getByText("No responses reach the threshold").waitFor();
  await type("Threshold (µS)", 0.05);
  await counts(found.length);

  const editor = page.getByRole("application", { name: "Response editor" });
  await editor.press("n");
  await says(`${Number(found[0].amplitude_us).toFixed(3)} µS`);
  await editor.press("Delete");
  await counts(found.length - 1);
  await editor.press("Control+z");
  await counts(found.length);
  await editor.press("Control+y");
  await counts(found.length - 1);
  await editor.press("n");
  // With no response before it, the next is measured from its trough.
  await says(`${Number(found[1].trough_amplitude_us).toFixed(3)} µS`);
  await type("End (s)", Number(found[1].peak_s) + 0.5);
  await button(page, "Adjust").click();
  await says("Placed by hand");

  // An exclusion made in the other panel joins the same list, and neither panel loses the other's.
  await button(page, "Beats and HRV").click();
  await page.getByRole("img", { name: "Pulse and beats, in place of an ECG" }).waitFor();
  await page.getByText("The beats come from a pulse wave").waitFor();
  const beats = page.getByRole("application", { name: "Beat and breath editor" });
  for (const key of ["-", "ArrowRight", "x", ...Array(18).fill("ArrowRight"), "x"]) await beats.press(key);
  await page.getByText("Edits: 1").waitFor();
  // The first minute has lost too much to be the baseline.
  await page.locator(".baseline").filter({ hasText: /^0:0[1-9] – 1:0/ }).waitFor();

  const archive = await download(page, "Download archive");
  const edits = await download(page, "Download edits");
  assert.deepEqual(JSON.parse(readFileSync(edits, "utf8")).edits.map((edit) => edit.action), ["remove_response", "adjust_response", "exclude"]);
  const windows = rows(readFileSync(await download(page, "Windows"), "utf8"));
  for (const table of [windows, rows(sosiego("analyze", archive)), rows(sosiego("analyze", person, "--edits", edits))]) {
    assert.deepEqual(table.map((window) => window.problem), ["excluded by hand", "", ""]);
  }
  await button(page, "Skin").click();
  const kept = rows(sosiego("eda", archive));
  await counts(kept.length);
  assert.ok(kept.length < found.length && kept.some((response) => response.by_hand === "1"));
  const saved = rows(readFileSync(await download(page, "Responses as CSV"), "utf8"));
  assert.deepEqual(saved.map((response) => response.onset_s), kept.map((response) => response.onset_s));
  assert.equal(readFileSync(await download(page, "Download workbook"), "latin1").slice(0, 2), "PK");
});
