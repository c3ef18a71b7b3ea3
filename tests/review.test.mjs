// Editing beats and breaths, and the HRV that follows.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import path from "node:path";
import test from "node:test";

import { openApp, scratch, until } from "./support/app.mjs";
import { rows, sosiego } from "./support/cli.mjs";
import { button, download } from "./support/screen.mjs";

async function openEditor(page, file) {
  await page.locator("main input[type=file]").first().setInputFiles(file);
  await button(page, "Review").click();
  await button(page, "Beats and HRV").click();
  await page.locator(".support").waitFor();
}

test("edits by keyboard and mouse change HRV as they do in the command line, and are kept", async (t) => {
  const person = path.join(scratch(), "person.edf");
  sosiego("simulate", person, "--seconds", 200);
  const beats = rows(sosiego("beats", person)).map((beat) => Number(beat.time_s));
  const { page, url } = await openApp(t, { reducedMotion: "reduce" });
  await openEditor(page, person);
  const says = (selector, words) => page.locator(selector).filter({ hasText: words }).waitFor();
  const shows = (hrv) => {
    const rmssd = page.locator("[data-index=rmssd_ms]");
    return until("the command line's RMSSD", async () => (await rmssd.textContent()) === hrv.rmssd_ms.toFixed(1));
  };
  const press = async (...keys) => {
    await page.getByRole("application").focus();
    for (const key of keys) await page.keyboard.press(key);
  };
  await shows(JSON.parse(sosiego("hrv", person, "--json")));

  await press(...Array(6).fill("ArrowRight"));
  await says(".place", `Beat at ${Math.floor(beats[5])}.`);
  await press("Delete", "ArrowLeft", "ArrowLeft");
  await says(".support", "Corrected beats: 1 (added 1");
  await button(page, "Next doubtful beat").click();
  await says(".place", "A beat seems to be missing here");
  await press("a");
  await says(".support", "Corrected beats: 0");
  await press("Control+z");
  await says(".support", "Corrected beats: 1");
  await press("Control+y", "Shift+ArrowRight", "ArrowDown", "Delete");
  await says(".tally", "Edits: 4");

  await button(page, "Exclude").click();
  const lane = page.locator(".editor canvas").first();
  await lane.hover({ position: { x: 800, y: 80 } });
  await page.mouse.down();
  await lane.hover({ position: { x: 1000, y: 80 } });
  await page.mouse.up();
  await says(".support", "Gaps: 1");

  const edits = await download(page, "Download edits");
  const made = JSON.parse(readFileSync(edits, "utf8")).edits;
  assert.deepEqual(made.map((edit) => `${edit.action} ${edit.mark ?? ""}`), ["remove beat", "add beat", "move beat", "remove breath", "exclude "]);
  assert.ok(Math.abs(made[1].time_s - beats[5]) < 0.003, "the added beat lands on its R peak");
  const edited = JSON.parse(sosiego("hrv", person, "--json", "--edits", edits));
  await shows(edited);
  const [table] = rows(readFileSync(await download(page, "Download HRV"), "utf8"));
  for (const key of ["sdnn_ms", "lf_ms2", "lomb_hf_ms2", "sample_entropy", "rsa_ms"]) {
    assert.ok(Math.abs(Number(table[key]) / edited[key] - 1) < 1e-4, key);
  }
  assert.equal(table.correction, "lipponen-tarvainen");
  await says("[data-index=welch_vlf_ms2]", "needs 300 s");

  await page.goto("about:blank");
  await page.goto(url);
  await openEditor(page, person);
  await says(".tally", "Edits: 5");
  await shows(edited);
});

/** In the page: a picture's size, and the share of its pixels that have a colour, as axes and text do not. */
async function look(base64) {
  const picture = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]));
  const { width, height } = picture;
  const context = new OffscreenCanvas(width, height).getContext("2d");
  context.drawImage(picture, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  let coloured = 0;
  for (let at = 0; at < data.length; at += 4) coloured += Math.abs(data[at] - data[at + 2]) > 60;
  return { width, height, coloured: coloured / (width * height) };
}

test("the tachogram, Poincaré plot, mean beat and mean breath are drawn, and saved as PNG or labelled SVG", async (t) => {
  const person = path.join(scratch(), "person.edf");
  sosiego("simulate", person, "--seconds", 200);
  const { page } = await openApp(t, { reducedMotion: "reduce" });
  await openEditor(page, person);
  for (const name of ["tachogram", "poincare", "mean-beat", "mean-breath"]) {
    const file = await download(page.locator(`.${name}`), /: PNG$/);
    assert.equal(path.basename(file), `${name}.png`);
    const { width, height, coloured } = await page.evaluate(look, readFileSync(file, "base64"));
    assert.deepEqual([width, height], [2700, 1140]);
    assert.ok(coloured > 0.001 && coloured < 0.5, `${name}: ${coloured}`);
    assert.match(readFileSync(await download(page.locator(`.${name}`), /: SVG$/), "utf8"), / · simulated/);
  }
});
