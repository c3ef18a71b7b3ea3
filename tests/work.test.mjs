// A recording's edits, settings and model go with it: into a replay, a table, a study and its archive.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import test from "node:test";

import { openApp, scratch, until } from "./support/app.mjs";
import { rows, sosiego, startBoard } from "./support/cli.mjs";
import { addPerson, part } from "./support/people.mjs";
import { button, connect, download, drag, gaugeValue, keepWorkers, seconds } from "./support/screen.mjs";
import { root } from "./support/site.mjs";

const still = { reducedMotion: "reduce" };
const COLUMNS = ["end_s", "heart_rate_bpm", "rmssd_ms", "breathing_rate_bpm", "stress"];
const table = (file) => rows(readFileSync(file, "utf8"));
const link = (page, name) => page.getByRole("link", { name, exact: true }).click();

function write(name, content) {
  const file = path.join(scratch(), name);
  writeFileSync(file, content);
  return file;
}

/** The file of a model that answers differently from the bundled gauge. */
function ownModel() {
  const heartOnly = JSON.parse(readFileSync(path.join(root, "models/calibrated_heart.json"), "utf8"));
  return write("ours.json", JSON.stringify({ ...heartOnly, name: "<b>Ours" }));
}

/** Asserts that each of the `expected` windows is among those `shown`. */
function assertHolds(shown, expected, tolerance = 1e-4) {
  assert.ok(expected.length > 0);
  for (const wanted of expected) {
    const got = shown.find((row) => Number(row.start_s) === Number(wanted.start_s));
    for (const column of COLUMNS) {
      const same = got[column] === wanted[column] || (got[column] && wanted[column] && Math.abs(got[column] - wanted[column]) <= tolerance);
      assert.ok(same, `${column} at ${wanted.start_s} s is "${got[column]}", not "${wanted[column]}"`);
    }
  }
}

function archivedWindows(archive) {
  const text = execFileSync("unzip", ["-p", archive, "*_windows.tsv"], { encoding: "utf8" });
  const [names, ...lines] = text.trim().split(/\r?\n/).map((line) => line.split("\t"));
  return lines.map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index].replace("n/a", "")])));
}

/** In the page: adds entries to the only stored recording's journal. */
async function amend(entries) {
  const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle("sosiego-recordings");
  const file = await folder.getFileHandle((await Array.fromAsync(folder.keys())).find((name) => name.endsWith(".journal")));
  const text = await (await file.getFile()).text();
  const out = await file.createWritable();
  await out.write([text, ...entries.map((entry) => JSON.stringify(entry))].join("\n"));
  await out.close();
}

test("edits and settings are obeyed by the replay, the table of many files and the study", async (t) => {
  const person = path.join(scratch(), "person.edf");
  sosiego("simulate", person, "--seconds", 215);
  const edits = [{ action: "exclude", start_s: 31, end_s: 59 }];
  const editsFile = write("edits.json", JSON.stringify({ format: "sosiego-edits", version: 1, edits }));
  const expected = rows(sosiego("analyze", person, "--window", 30, "--hop", 30, "--baseline", "100-160", "--edits", editsFile));
  // The excluded window has nothing, and the first has stress, though the baseline comes later.
  assert.deepEqual([expected[1].heart_rate_bpm, expected[0].stress !== ""], ["", true]);

  const { page } = await openApp(t, { ...still, route: "recordings" });
  await page.locator("main input[type=file]").first().setInputFiles(person);
  await page.locator(".recordings li a").waitFor();
  await page.evaluate(amend, [{ edits }, { settings: { window_s: 30, hop_s: 30, baseline: { span: { start_s: 100, end_s: 160 } } } }]);
  const archive = await download(page, "Download archive");
  assertHolds(archivedWindows(archive), expected);

  await t.test("the replay, also after going back", async () => {
    await page.locator(".recordings li a").click();
    await button(page, "Replay").click();
    await gaugeValue(page);
    await button(page, "Pause").click();
    assert.equal(await page.getByLabel("Analysis length").inputValue(), "30");
    for (const time_s of [215, 70]) {
      await page.getByRole("slider", { name: "Position" }).fill(String(time_s));
      const shown = await until(`the windows up to ${time_s} s`, async () => {
        const all = table(await download(page, "Results as CSV"));
        return Math.abs(all.at(-1).end_s - time_s) <= 5 && all;
      });
      assertHolds(shown, expected.filter((row) => row.end_s <= time_s));
    }
    await button(page, "Close").click();
  });

  await t.test("the table of many files, which also tells of a channel that it left out", async () => {
    const volts = write("volts.csv", ["time_s,HR (bpm),EDA (V)", ...Array.from({ length: 560 }, (_, n) => `${n / 8},${60 + Math.sin(n / 40)},${1 + n / 1e3}`)].join("\n"));
    await drag(page, archive, person, volts);
    await button(page, "Analyse all into one table").click();
    await page.getByText(`${expected.length} windows of 30 s, with its own edits and settings.`).waitFor();
    await page.getByText(/is not in µS or ohms/).waitFor();
    const all = table(await download(page, "CSV"));
    assertHolds(all.filter((row) => row.recording.endsWith(".zip")), expected);
    assertHolds(all.filter((row) => row.recording === "person.edf"), rows(sosiego("analyze", person)));
    await button(page.getByRole("dialog"), "Close").click();
  });

  await t.test("the study", async () => {
    const name = path.basename(archive);
    const labels = write("labels.csv", `recording,subject,start_s,end_s,label\n${name},p,30,60,task\n${name},p,90,210,baseline\n${name},p,0,30,task`);
    await link(page, "Study");
    await page.getByLabel("Choose files").setInputFiles([labels, archive]);
    await button(page, "Features").click();
    await page.getByLabel("Window, s").fill("30");
    await page.keyboard.press("Tab");
    await page.getByText("task: 2 windows").waitFor();
    const workbook = await download(page, "xlsx");
    const sheet = execFileSync("unzip", ["-p", workbook, "xl/worksheets/sheet2.xml"], { encoding: "utf8" });
    const [, whole, excluded] = sheet.split("<row").slice(1).map((row) => row.split("<v>").length);
    assert.ok(excluded < whole / 4, `the excluded window has ${excluded} values, and the other ${whole}`);
  });
});

test("the user's model outlasts a reload and a crash, as does the baseline, and is stored with a recording", async (t) => {
  const model = ownModel();
  const board = await startBoard(t, "--speed", 20);
  const { page } = await openApp(t, { ...still, route: "study", port: board.port, before: keepWorkers });
  await page.getByLabel("Load a model").setInputFiles(model);
  await button(page, "Use behind the gauge").click();
  await link(page, "Monitor");
  await connect(page);
  await page.getByText("Your model: <b>Ours").waitFor();
  await page.reload();
  await connect(page);
  await page.getByText("Your model: <b>Ours").waitFor();

  await button(page, "Record").click();
  const stop = page.getByRole("button", { name: "Stop recording" });
  await page.getByLabel("Analysis length").selectOption("30");
  await page.getByText("This model was trained on 60 s").waitFor();
  await gaugeValue(page);
  await page.evaluate(() => globalThis.liveWorker.postMessage("no message of ours"));
  await page.locator("output.baseline").getByText("From before the interruption").waitFor();
  await page.getByText("The recording goes on").waitFor();
  assert.equal(await page.locator(".gauge-model").textContent(), "<b>Ours");
  assert.equal(await page.getByLabel("Analysis length").inputValue(), "30");
  await button(page, "Set baseline again").click();
  await page.locator("output.baseline").getByText(/\d:\d\d/).waitFor();
  const length_s = seconds(await stop.locator(".time").textContent());
  await stop.click();

  // A later choice does not change what was recorded.
  await button(page, "Use the bundled").click();
  await page.locator(".gauge-model").getByText("Bundled").waitFor();
  const archive = await download(page.locator(".kept"), "Download archive");
  const { span } = JSON.parse(execFileSync("unzip", ["-p", archive, "*/settings.json"], { encoding: "utf8" })).baseline;
  assert.ok(span.start_s > 30 && span.end_s <= length_s + 1, `the baseline is ${JSON.stringify(span)} of ${length_s} s`);
  const samples = path.join(scratch(), "samples.csv");
  sosiego("convert", archive, samples);
  const analyze = (...more) => rows(sosiego("analyze", samples, "--window", 30, "--hop", 30, "--baseline", `${span.start_s}-${span.end_s}`, ...more)).slice(-1);
  assertHolds(archivedWindows(archive), analyze("--model", model), 1e-3);
  assert.throws(() => assertHolds(archivedWindows(archive), analyze(), 1e-3), /stress/);
});

test("a plain file is replayed, exported and tabulated with the model that is behind the gauge", async (t) => {
  const [person, other, model] = [path.join(scratch(), "person.edf"), path.join(scratch(), "other.edf"), ownModel()];
  for (const file of [person, other]) sosiego("simulate", file, "--seconds", 150);
  const expected = rows(sosiego("analyze", person, "--model", model));
  assert.notEqual(expected[1].stress, rows(sosiego("analyze", person))[1].stress);
  const { page } = await openApp(t, { ...still, route: "study" });
  await page.getByLabel("Load a model").setInputFiles(model);
  await button(page, "Use behind the gauge").click();
  await link(page, "Monitor");
  await button(page, "Try the demo").waitFor();
  await drag(page, person);
  await gaugeValue(page);
  const shown = await until("two minutes", async () => {
    const all = table(await download(page, "Results as CSV"));
    return all.at(-1).end_s >= 120 && all;
  });
  assertHolds(shown, expected);
  await button(page, "Review").click();
  assertHolds(archivedWindows(await download(page, "Download archive")), expected);

  await drag(page, person, other);
  await button(page, "Analyse all into one table").click();
  await page.getByText("2 windows. Your model: <b>Ours.").first().waitFor();
  assertHolds(table(await download(page.getByRole("dialog"), "CSV")).filter((row) => row.recording === "person.edf"), expected);
});

test("an evaluation is measured with its recording's edits, and tells of a channel that was left out", async (t) => {
  const person = path.join(scratch(), "person.csv");
  sosiego("simulate", person, "--seconds", 200);
  const lines = readFileSync(person, "utf8").trim().split(/\r?\n/);
  const names = lines.findIndex((line) => line.includes("ECG"));
  writeFileSync(person, lines.map((line, n) => (n < names ? line : `${line},${n === names ? "EDA (V)" : 1 + n / 1e5}`)).join("\n"));
  const { page } = await openApp(t, { ...still, route: "people" });
  await addPerson(page, { Name: "Ana", Surname: "Ruiz" });
  await button(page, "New evaluation").click();
  await part(page, "Measurement");
  await page.locator("main input[type=file]").setInputFiles(person);
  await page.getByText('"EDA" is not in µS or ohms').waitFor();

  await page.evaluate(amend, [{ edits: [{ action: "exclude", start_s: 0, end_s: 60 }] }]);
  await button(page, "Measure again").click();
  await button(page, "Measure").click();
  await page.getByText(/Good beats cover only 2:(1[6-9]|20)/).waitFor();
});
