// A Chromium that the driver has not tamed: its tabs can really be hidden, and it can be killed.

import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { chromium } from "playwright-core";

import { scratch, site, until } from "./app.mjs";

const FLAGS = [
  "--headless",
  // The script that gives it a port runs it as root of a private namespace.
  "--no-sandbox",
  "--remote-debugging-port=0",
  "--lang=en-GB",
  "--force-prefers-reduced-motion",
  "--no-first-run",
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export async function openPlainly(test, port) {
  const [{ origin, url }, profile] = [await site(), scratch()];
  const child = spawn(path.join(import.meta.dirname, "chromium-with-port.sh"), [...FLAGS, `--user-data-dir=${profile}`, url], {
    env: { ...process.env, BOARD_PTY: port, APP_ORIGIN: origin },
    stdio: ["ignore", "ignore", "pipe"],
    detached: true,
  });
  const exited = once(child, "exit");
  const kill = async () => {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
    await exited;
  };
  test.after(kill);
  let log = "";
  child.stderr.on("data", (text) => (log += text));
  const [endpoint] = await until("Chromium to start", () => log.match(/ws:\/\/\S+(?=\s)/));
  let driver;
  const attach = async () => {
    driver = await chromium.connectOverCDP(endpoint);
    return until("the app's tab", () => driver.contexts()[0].pages().find((page) => page.url().startsWith(url)));
  };
  /** A driven tab always counts as shown, so the driver lets go while another tab covers it. */
  const cover = async (ms) => {
    await driver.close();
    await fetch(`http://${new URL(endpoint).host}/json/new`, { method: "PUT" });
    await sleep(ms);
    return attach();
  };
  return { page: await attach(), cover, profile, kill };
}
