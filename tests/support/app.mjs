// Opens the built app in a real Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

import { chromium } from "playwright-core";

import { root, serveSite } from "./site.mjs";

let serving;
const scratches = [];
process.on("exit", () => scratches.forEach((folder) => rmSync(folder, { recursive: true, force: true, maxRetries: 3 })));

/** The address of the site. It is the same for a whole test file, and so is the storage of a profile. */
export const site = () => (serving ??= serveSite());

/** A folder that is removed when the process ends. */
export function scratch() {
  const folder = mkdtempSync(path.join(tmpdir(), "sosiego-"));
  scratches.push(folder);
  return folder;
}

/** A profile whose user has blocked one of Chromium's content settings for every site. */
export function profileBlocking(setting) {
  const profile = scratch();
  mkdirSync(path.join(profile, "Default"));
  const preferences = { profile: { default_content_setting_values: { [setting]: 2 } } };
  writeFileSync(path.join(profile, "Default/Preferences"), JSON.stringify(preferences));
  return profile;
}

/** The path of some real data, or nothing after marking the test as skipped. */
export function shared(test, relative) {
  const found = path.join(process.env.SOSIEGO_SHARED ?? path.join(root, "../shared"), relative);
  if (existsSync(found)) return found;
  assert.ok(!process.env.SOSIEGO_REQUIRE_DATA, `${found} is required but missing`);
  test.skip(`no ${relative}`);
}

/**
 * Opens the app at `route`. With `port`, the path of a pseudo-terminal, the browser sees it as a
 * USB board that the site may use. `profile` reuses an earlier visit's storage, and `before` runs
 * on the context before the page loads. `served` is another site than the built one. When `test` ends the browser is closed, and any uncaught
 * error, panic, breach of the security policy or outside request fails it.
 * @param {import("node:test").TestContext | null} test
 * @param {Record<string, any>} [options]
 */
export async function openApp(test, { route = "", port, served, profile = scratch(), before, args = [], ...options } = {}) {
  const { origin, url } = served ?? (await site());
  const installed = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  const context = await chromium.launchPersistentContext(profile, {
    executablePath: port ? path.join(import.meta.dirname, "chromium-with-port.sh") : installed,
    env: { ...process.env, BOARD_PTY: port ?? "", APP_ORIGIN: origin },
    args: ["--disable-gpu", "--disable-quic", ...args],
    viewport: { width: 1360, height: 900 },
    locale: "en-GB",
    serviceWorkers: "block",
    ...options,
  });
  context.setDefaultTimeout(Number(process.env.SOSIEGO_TEST_TIMEOUT_MS ?? 60_000));
  const faults = [];
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("console", (message) => {
    if (/panicked|Content Security Policy/.test(message.text())) faults.push(message.text());
  });
  context.on("request", (request) => {
    if (/^https?:/.test(request.url()) && !request.url().startsWith(url)) faults.push(`asked for ${request.url()}`);
  });
  test?.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await before?.(context);
  const page = context.pages()[0];
  await page.goto(`${url}#/${route}`);
  await page.getByRole("navigation").first().waitFor();
  return { page, context, profile, url, faults };
}

/** Polls `check` until it gives something, and returns that. */
export async function until(what, check, seconds = 60) {
  for (const deadline = Date.now() + seconds * 1000; Date.now() < deadline; ) {
    const found = await check();
    if (found) return found;
    await new Promise((wake) => setTimeout(wake, 100));
  }
  assert.fail(`gave up waiting for ${what}`);
}
