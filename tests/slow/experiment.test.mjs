// A study is built in the editor and run on the simulator, and its report says what was planted.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import test from "node:test";
import { openApp } from "../support/app.mjs";
import { rows, sosiego } from "../support/cli.mjs";
import { buildStudy, obliging, pictureFolder, runParticipant } from "../support/experiment.mjs";
import { download } from "../support/screen.mjs";
import { hurry, press, useSimulator } from "../support/session.mjs";

for (const planted of ["negative", undefined]) {
  test(`two participants see 60 pictures, with ${planted ?? "no"} effect planted`, async (t) => {
    const before = (context) => Promise.all([obliging(context), hurry(20)(context)]);
    const { page } = await openApp(t, { route: "session", reducedMotion: "reduce", viewport: { width: 640, height: 400 }, before });
    await buildStudy(page, pictureFolder(30));
    await useSimulator(page);
    const archives = [];
    for (const code of ["P01", "P02"]) {
      await runParticipant(page, code, planted);
      archives.push(await download(page, "Download archive"));
      await press(page, "New session");
    }
    const report = archives[0].replace(/zip$/, "html");
    const all = rows(sosiego("phases", ...archives, "--table", "comparisons", "--contrast", "neutral,negative", "--outcome", "hr_change_mean_bpm,skin_magnitude_us", "--report", report));
    const tests = all.filter((row) => row.test === "person");
    tests.forEach((row) => t.diagnostic(`${row.within} ${row.measure}: ${row.difference} [${row.difference_low}, ${row.difference_high}], n ${row.n}, Holm's p ${row.p_holm}`));
    assert.equal(tests.length, 4);
    assert.match(readFileSync(report, "utf8"), /The trials of P02/);
    // The person is drawn by lot, so the limits leave room for chance.
    for (const row of tests) {
      if (planted) assert.ok(row.measure.startsWith("hr") ? row.difference < 0 : row.difference > 0 && row.p < 0.001, row.measure);
      else assert.ok(row.p > 0.0005, row.measure);
    }
  });
}
