// Opens, imports and exports files through the page.

import assert from "node:assert/strict";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import test from "node:test";

import { openApp, scratch, shared } from "./support/app.mjs";
import { rows, sosiego } from "./support/cli.mjs";
import { download, drag } from "./support/screen.mjs";

const STILL = { reducedMotion: "reduce" };

async function pick(page, button, files) {
  const chooser = page.waitForEvent("filechooser");
  await page.getByRole("button", { name: button, exact: true }).click();
  await (await chooser).setFiles(files);
}

test("files open in the monitor, and what they leave open is asked", async (t) => {
  const data = shared(t, "data");
  if (!data) return;
  const { page } = await openApp(t, STILL);
  const home = () => page.evaluate(() => (location.hash = "#/"));

  await pick(page, "Open a file", path.join(data, "drivedb/drive17b.hea"));
  const dialog = page.getByRole("dialog");
  await dialog.getByText("It needs drive17b.dat").waitFor();
  await dialog.getByRole("button", { name: "Cancel" }).click();
  await pick(page, "Open a file", path.join(data, "drivedb/drive17b.dat"));
  await dialog.getByLabel("Choose the file").setInputFiles(path.join(data, "drivedb/drive17b.hea"));
  await page.waitForURL(/monitor/);

  await home();
  await pick(page, "Open a file", path.join(data, "../formats/chords/ecg_sample.csv"));
  await dialog.getByRole("columnheader", { name: "Channel1" }).waitFor();
  await dialog.getByLabel("Sampling rate").fill("250");
  await dialog.getByRole("button", { name: "Open" }).click();
  await dialog.getByLabel("ECG").selectOption("Channel1");
  await dialog.getByRole("button", { name: "Open" }).click();
  await page.waitForURL(/monitor/);
  await page.getByText("ecg_sample.csv").first().waitFor();
});

/** Seventy seconds of spikes at 250 Hz and 72 a minute, as rows that `row` makes of their time and value. */
function spikes(file, names, row) {
  const at = (n) => row(n / 250, (Math.exp(-((((n / 250) % (60 / 72) - 0.3) / 0.015) ** 2)) + 0.005 * Math.sin(1.7 * n)).toFixed(4));
  writeFileSync(file, [names, ...Array.from({ length: 17_500 }, (_, n) => at(n))].join("\n"));
  return file;
}

test("a question shows the beats, and its answer serves the files of that shape", async (t) => {
  const folder = path.join(scratch(), "class");
  mkdirSync(folder);
  const [first] = ["a", "b"].map((name) => spikes(path.join(folder, `${name}.csv`), "ch1,resp", (s, ecg) => `${ecg},${Math.sin(s * 1.5).toFixed(3)}`));
  spikes(path.join(folder, "c.csv"), "ECG", (_, ecg) => ecg);
  const { page } = await openApp(t, STILL);
  const dialog = page.getByRole("dialog");
  const press = (name) => dialog.getByRole("button", { name, exact: true }).click();

  await pick(page, "Open a folder", folder);
  await press("Analyse all into one table");
  await dialog.getByLabel("Sampling rate").fill("250");
  await dialog.getByText("come 72 times a minute").waitFor();
  await press("Use for all like it");
  await dialog.getByLabel("ECG").selectOption("ch1");
  await press("Use for all like it");
  await dialog.getByRole("heading", { name: "c.csv" }).waitFor();
  await press("Skip");
  await dialog.getByText("2 of 3 are in the table.").waitFor();
  assert.equal(await dialog.getByText("Read as you answered for a file like it: 250 Hz").count(), 2);
  const table = rows(readFileSync(await download(page, "CSV"), "utf8"));
  assert.deepEqual(table.map((window) => Math.round(Number(window.heart_rate_bpm))), [72, 72]);

  await page.reload();
  await pick(page, "Open a file", first);
  await dialog.getByText("you answered: 250 Hz").waitFor();
  await press("Answer again");
  await dialog.getByLabel("Sampling rate").fill("500");
  await press("Open");
  await dialog.getByLabel("The other numbered channels are EEG").check();
  await press("Open");
  await dialog.waitFor({ state: "hidden" });
  await page.evaluate(() => (location.hash = "#/"));
  await pick(page, "Open a file", first);
  await dialog.getByText("you answered: 500 Hz").waitFor();
});

test("OpenBCI's numbered channels reach the EEG analysis", async (t) => {
  const folder = shared(t, "formats/openbci");
  if (!folder) return;
  const { page } = await openApp(t, STILL);
  await pick(page, "Open a file", path.join(folder, "OpenBCI_GUI-v6-blinks-jawClench-alpha.txt"));
  await page.getByLabel("The other numbered channels are EEG").check();
  await page.getByRole("dialog").getByRole("button", { name: "Open" }).click();
  await page.getByRole("button", { name: "Blocks", exact: true }).waitFor();
});

test("a cut-off zip opens with a warning of what is missing", async (t) => {
  const data = shared(t, "data/stress-predict");
  if (!data) return;
  const cut = path.join(scratch(), "S02.zip");
  writeFileSync(cut, readFileSync(path.join(data, "S02.zip")).subarray(0, 200_000));
  const { page } = await openApp(t, STILL);
  await pick(page, "Open a file", cut);
  await page.getByText("S02.zip is cut off: the end of BVP.csv").first().waitFor();
});

test("a dropped file's words stay text", async (t) => {
  const { page } = await openApp(t, STILL);
  await page.evaluate(() => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File(["tiempo;<img src=x>\n0;1\n4;2\n8;3\n"], "<b>.csv"));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
  });
  const dialog = page.getByRole("dialog");
  await dialog.getByRole("button", { name: "Milliseconds" }).click();
  await dialog.getByText("Which is which?").waitFor();
  assert.equal(await dialog.getByRole("heading").textContent(), "<b>.csv");
  assert.deepEqual(await dialog.getByLabel("ECG").getByRole("option").allTextContents(), ["None", "<img src=x>"]);
});

test("a folder goes into one table, past a bad file, as on the command line", async (t) => {
  const data = shared(t, "data/bidmc");
  if (!data) return;
  const folder = path.join(scratch(), "study");
  mkdirSync(folder);
  for (const name of ["bidmc01.hea", "bidmc01.dat", "bidmc02.hea", "bidmc02.dat", "README.md"]) {
    copyFileSync(path.join(data, name), path.join(folder, name));
  }
  writeFileSync(path.join(folder, "bad.edf"), Buffer.alloc(300, 1));
  const { page } = await openApp(t, STILL);
  await pick(page, "Open a folder", folder);
  await page.getByRole("button", { name: "Analyse all into one table" }).click();
  await page.getByText("2 of 3 are in the table.").waitFor();
  await page.getByText("bad.edf: This is not a recording").waitFor();
  const table = rows(readFileSync(await download(page, "CSV"), "utf8"));
  const rates = (windows) => windows.map((window) => window.heart_rate_bpm);
  const second = table.filter((window) => window.recording === "study/bidmc02.hea");
  assert.deepEqual(rates(second), rates(rows(sosiego("analyze", path.join(folder, "bidmc02.hea")))));
});

test("a dragged folder gives the recordings of its own folders too", async (t) => {
  const folder = path.join(scratch(), "study");
  mkdirSync(path.join(folder, "día 2"), { recursive: true });
  for (const name of ["first.edf", "día 2/second.edf"]) sosiego("simulate", path.join(folder, name), "--seconds", "70");
  const { page } = await openApp(t, STILL);
  await drag(page, folder);
  await page.getByRole("button", { name: "Analyse all into one table" }).click();
  const table = rows(readFileSync(await download(page, "CSV"), "utf8"));
  assert.deepEqual(table.map((window) => window.recording).sort(), ["study/día 2/second.edf", "study/first.edf"]);
});

test("an archive is imported and downloaded with the same samples, and exports its results", async (t) => {
  const original = path.join(scratch(), "visit.zip");
  sosiego("simulate", original, "--seconds", 130);
  const { page } = await openApp(t, { ...STILL, route: "recordings" });
  await pick(page, "Import", original);
  const again = await download(page, "Download archive");
  const info = (file) => JSON.parse(sosiego("info", file, "--json"));
  assert.deepEqual(info(again), info(original));

  const bytes = readFileSync(original);
  bytes[bytes.indexOf("report.html") + 200] ^= 0xff;
  writeFileSync(original, bytes);
  await page.evaluate(() => (location.hash = "#/"));
  await pick(page, "Open a file", original);
  await page.getByText("report.html is damaged").waitFor();
  const windows = await download(page.getByRole("group", { name: "Results as CSV" }), "Windows");
  const rates = (csv) => rows(csv).map((window) => window.heart_rate_bpm);
  assert.equal(rates(readFileSync(windows, "utf8"))[0], rates(sosiego("analyze", original))[0]);
  const edf = await download(page, "EDF+");
  assert.equal(info(edf).duration_s, info(original).duration_s);
});

test("a replay names the channel that it passes over", async (t) => {
  const file = shared(t, "cases/off-channel-first.edf");
  if (!file) return;
  const { page } = await openApp(t, STILL);
  await pick(page, "Open a file", file);
  await page.waitForURL(/monitor/);
  await page.getByText("is used in its place").waitFor();
});
