// @ts-check
// Takes the README's picture from the built app.

import path from "node:path";

import { openApp } from "../../tests/support/app.mjs";
import { button, gaugeValue } from "../../tests/support/screen.mjs";
import { root } from "../../tests/support/site.mjs";

/** Where the demo's person is calming down again, in seconds. */
const MOMENT_S = 470;

const { page, context } = await openApp(null, { viewport: { width: 1360, height: 890 } });
await button(page, "Try the demo").click();
await gaugeValue(page);
await page.getByRole("slider", { name: "Position" }).fill(String(MOMENT_S));
await page.getByRole("slider", { name: "Position" }).blur();
await page.waitForTimeout(8000);
await page.screenshot({ path: path.join(root, "docs/images/monitor.png") });
await context.close();
