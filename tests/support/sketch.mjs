// An Arduino sketch on a pseudo-terminal: it prints whatever it is told to, at whatever rate.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { symlinkSync } from "node:fs";
import path from "node:path";

import { scratch } from "./app.mjs";

// Node cannot open a pseudo-terminal. What nobody reads is dropped, as by a real port.
const RELAY = `
import contextlib, os, tty
master, slave = os.openpty()
tty.setraw(slave)
os.set_blocking(master, False)
print(os.ttyname(slave), flush=True)
while data := os.read(0, 4096):
    with contextlib.suppress(BlockingIOError):
        os.write(master, data)
`;

/** Ten-bit codes of a heart that beats 72 times a minute. */
export function ecgCode(time_s) {
  const since = (time_s % (60 / 72)) - 0.3;
  const wave = (at, width, height) => height * Math.exp(-(((since - at) / width) ** 2));
  return Math.round(400 + wave(-0.16, 0.03, 25) + wave(0, 0.014, 330) + wave(0.035, 0.014, -60) + wave(0.25, 0.06, 70) + 3 * Math.sin(time_s * 91));
}

/** `print(rate_hz, line)` sets what it prints from now on; `line` is given the time and the count of lines. */
export async function startSketch(test) {
  const relay = spawn("python3", ["-c", RELAY], { stdio: ["pipe", "pipe", "inherit"] });
  const port = path.join(scratch(), "port");
  symlinkSync(String((await once(relay.stdout, "data"))[0]).trim(), port);
  let timer;
  test.after(() => (clearInterval(timer), relay.kill()));
  const print = (rate_hz, line) => {
    const from = performance.now();
    let count = 0;
    clearInterval(timer);
    timer = setInterval(() => {
      let text = "";
      for (; count < ((performance.now() - from) / 1000) * rate_hz; count++) text += `${line(count / rate_hz, count)}\r\n`;
      relay.stdin.write(text);
    }, 10);
  };
  return { port, print };
}
