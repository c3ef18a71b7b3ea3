// Walks through every screen and panel, empty and then filled, on simulated data.

import path from "node:path";

import { scratch } from "./app.mjs";
import { sosiego } from "./cli.mjs";
import { addPerson, observe, part } from "./people.mjs";
import { ROUTES, button, gaugeValue } from "./screen.mjs";

/** Where the demo's person is calming down again, in seconds. */
const CALMING_S = 470;

/**
 * @param {import("playwright-core").Page} page
 * @param {(name: string) => Promise<void>} stop Runs at each sight.
 */
export async function tour(page, stop) {
  const go = async (route) => {
    await page.evaluate((route) => (location.hash = `#/${route}`), route);
    await page.waitForFunction((route) => (document.querySelector("nav [aria-current]")?.hash ?? "#/") === `#/${route}`, route);
    await page.getByRole("heading", { level: 1 }).first().waitFor();
  };
  const review = async (tab, sign, ...options) => {
    const file = path.join(scratch(), "simulated.edf");
    sosiego("simulate", file, ...options);
    await go("");
    await page.locator("main input[type=file]").first().setInputFiles(file);
    await button(page, "Review").click();
    await button(page, tab).click();
    await page.locator(sign).first().waitFor();
  };
  for (const route of ROUTES.filter((route) => route !== "monitor")) {
    await go(route);
    await stop(route ? `${route}-empty` : "home");
  }

  await go("");
  await button(page, "Try the demo").click();
  await gaugeValue(page);
  await page.getByRole("slider", { name: "Position" }).fill(String(CALMING_S));
  await page.getByRole("slider", { name: "Position" }).blur();
  await page.getByText(/^7:5\d/).first().waitFor();
  await stop("monitor");
  for (const route of ["analysis", "breathe"]) {
    await go(route);
    await stop(route);
  }

  await review("Beats and HRV", ".support");
  await stop("beats");
  await button(page, "Timeline").click();
  await stop("timeline");
  await review("Skin", ".skin-results", "--finger");
  await stop("skin");
  await review("Fatigue", ".lamp", "--demo", "simulated-fatigue");
  await stop("fatigue");
  await review("Blocks", "[data-metric=kappa]", "--demo", "simulated-blocks");
  await stop("blocks");

  await go("study");
  await button(page, "Try with simulated people").click();
  await page.getByText("Simulated: says nothing about people").waitFor();
  await stop("study");
  await button(page, "Statistics").click();
  await page.locator(".design summary").click();
  await stop("statistics");
  await button(page, "Models").click();
  await button(page, "Train and validate").waitFor();
  await stop("models");

  await go("people");
  await addPerson(page, { Name: "Test", Surname: "Record" });
  await button(page, "New evaluation").click();
  await observe(page, [1, 2, 2]);
  for (const name of ["Observation", "Questionnaire", "Measurement", "Scales"]) {
    await part(page, name);
    await stop(name.toLowerCase());
  }
  await page.locator(".back").click();
  await button(page, "New evaluation").waitFor();
  await stop("person");

  await go("session");
  await page.getByLabel("Participant code").fill("P01");
  await button(page, "Continue").click();
  await page.getByLabel("I agree to take part").check();
  await stop("consent");
}
