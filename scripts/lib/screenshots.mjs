// @ts-check
// Takes the manual's pictures from the built app. Given a folder, it puts every screen there instead,
// wide and light, and narrow and dark.

import path from "node:path";

import { openApp } from "../../tests/support/app.mjs";
import { root } from "../../tests/support/site.mjs";
import { tour } from "../../tests/support/tour.mjs";

const IN_THE_MANUAL = ["monitor"];
const WIDE = { width: 1360, height: 890 };
/** Time for the robot's world to follow the gauge. */
const SETTLE_MS = 6000;

/** @type {string | undefined} */
const folder = process.argv[2];
const { page, context } = await openApp(null, { viewport: WIDE, reducedMotion: folder ? "reduce" : "no-preference" });
await tour(page, async (name) => {
  if (folder) {
    await page.screenshot({ path: path.join(folder, `${name}-wide.png`), fullPage: true });
    await page.emulateMedia({ colorScheme: "dark" });
    await page.setViewportSize({ ...WIDE, width: 390 });
    await page.screenshot({ path: path.join(folder, `${name}-narrow.png`), fullPage: true });
    await page.emulateMedia({ colorScheme: "light" });
    await page.setViewportSize(WIDE);
  } else if (IN_THE_MANUAL.includes(name)) {
    await page.waitForTimeout(SETTLE_MS);
    await page.screenshot({ path: path.join(root, `docs/images/${name}.png`) });
  }
});
await context.close();
