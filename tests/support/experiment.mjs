// A lab's files, and a participant who answers.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { crc32, deflateSync } from "node:zlib";
import { scratch, until } from "./app.mjs";
import { press } from "./session.mjs";

/** A PNG file in one colour. */
export function picture([red, green, blue], width = 64, height = 48) {
  const chunk = (name, data) => {
    const whole = Buffer.concat([Buffer.alloc(4), Buffer.from(name), data, Buffer.alloc(4)]);
    whole.writeUInt32BE(data.length);
    whole.writeUInt32BE(crc32(whole.subarray(4, -4)), whole.length - 4);
    return whole;
  };
  const header = Buffer.from([0, 0, width >> 8, width, 0, 0, height >> 8, height, 8, 2, 0, 0, 0]);
  const line = Buffer.concat([Buffer.alloc(1), Buffer.alloc(3 * width, Buffer.from([red, green, blue]))]);
  const pixels = deflateSync(Buffer.alloc(height * line.length, line));
  return Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), chunk("IHDR", header), chunk("IDAT", pixels), chunk("IEND", Buffer.alloc(0))]);
}

/** A folder with `count` red pictures under `negative` and as many blue ones under `neutral`. */
export function pictureFolder(count, ...size) {
  const folder = path.join(scratch(), "pictures");
  for (const name of ["negative", "neutral"]) {
    mkdirSync(path.join(folder, name), { recursive: true });
    for (let number = 1; number <= count; number++) {
      writeFileSync(path.join(folder, name, `${number}.png`), picture(name === "negative" ? [230, number, 0] : [0, number, 230], ...size));
    }
  }
  return folder;
}

export const csvFile = (name, text) => ({ name, mimeType: "text/csv", buffer: Buffer.from(text) });

/** For `before`: a participant who goes on at each page, and rates a red picture 2 and any other 6. */
export function obliging(context) {
  return context.addInitScript(() => {
    const { fillText, drawImage } = CanvasRenderingContext2D.prototype;
    let [key, rating] = ["", "6"];
    CanvasRenderingContext2D.prototype.drawImage = function (image, ...rest) {
      drawImage.call(this, image, ...rest);
      if (image instanceof ImageBitmap) rating = this.getImageData(this.canvas.width / 2, this.canvas.height / 2, 1, 1).data[0] > 200 ? "2" : "6";
    };
    CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
      fillText.call(this, text, ...rest);
      if (text.startsWith("Press ")) key = text.startsWith("Press a number") ? rating : " ";
    };
    setInterval(() => key && document.querySelector("#stage") && dispatchEvent(new KeyboardEvent("keydown", { key })), 50);
  });
}

/** Presses Continue until the step with this heading. */
export async function continueTo(page, heading) {
  const step = page.locator(".session-steps [aria-current]");
  while (!(await page.getByRole("heading", { name: heading }).first().isVisible())) {
    const before = await step.textContent();
    if (before === "Consent") await page.getByLabel("I agree to take part").check();
    await press(page, "Continue");
    await until("the next step", async () => (await step.textContent()) !== before);
  }
}

/** Builds a picture-viewing study of two groups in the editor, from the standard protocol. */
export async function buildStudy(page, folder) {
  const phase = (number) => page.getByRole("listitem", { name: `Phase ${number}` });
  await press(page, "Edit");
  await page.getByLabel("Protocol name").fill("Pictures");
  await page.getByLabel("Groups", { exact: true }).fill("control, trained");
  for (const number of [5, 4, 3]) await phase(number).getByLabel("Remove").click();
  await phase(1).getByLabel("Seconds").fill("20");
  await phase(2).getByLabel("Stimulus").selectOption("breathing");
  await phase(2).getByLabel("State").selectOption("wait");
  await phase(2).getByLabel("Seconds").fill("10");
  await phase(2).getByText("Instructions, ratings and groups").click();
  await phase(2).getByLabel("Only for these groups").fill("trained");
  await press(page, "Add a block of trials");
  await phase(3).getByLabel("Name", { exact: true }).fill("viewing");
  await phase(3).getByLabel("Add a folder").setInputFiles(folder);
  await phase(3).getByText(/^neutral × /).waitFor();
  await phase(3).getByLabel("Most in a row").fill("3");
  await press(phase(3), "+ Valence");
  await phase(3).getByText("Instructions, ratings and groups").click();
  await phase(3).getByLabel("Instructions before it").fill("Look at each picture.");
  await page.getByText("Questionnaires and survey").click();
  await page.getByLabel("Add a questionnaire").setInputFiles(csvFile("state.csv", "text,reversed,min,max\nJumpy,no,1,4\nSettled,yes,,\n"));
  await page.getByLabel("When").selectOption("both");
  await page.getByLabel("End with the survey").uncheck();
  return phase(3);
}

/** Runs the next participant of that study on the simulator, whose body answers `planted` most, to the results. */
export async function runParticipant(page, code, planted) {
  const answer = async (...values) => {
    for (const [place, name] of ["Jumpy", "Settled"].entries()) await page.getByRole("group", { name }).getByLabel(String(values[place])).check();
  };
  await page.getByLabel("Participant code").fill(code);
  await continueTo(page, "Some questions");
  await answer(1, 3);
  await continueTo(page, "Signal check");
  if (planted) await page.getByLabel("answer most to").selectOption({ label: planted });
  await press(page, "The signal is good: continue");
  await press(page, "Start the session");
  await page.getByRole("heading", { name: "Some questions" }).waitFor({ timeout: 600_000 });
  await answer(4, 2);
  await press(page, "Continue");
  await press(page, "Finish");
  await page.getByRole("heading", { name: "Trials by condition" }).waitFor();
}

/** A pseudo-terminal that stands for a trigger box. `heard` gives each byte with the second at which it came. */
export async function triggerBox(t) {
  const script = "import os, time, tty\nmain, other = os.openpty()\ntty.setraw(other)\nprint(os.ttyname(other), flush=True)\nwhile True: print(os.read(main, 1)[0], time.monotonic(), flush=True)";
  const box = spawn("python3", ["-c", script], { stdio: ["ignore", "pipe", "inherit"] });
  t?.after(() => box.kill());
  const [port] = await once(box.stdout, "data");
  let said = "";
  box.stdout.on("data", (text) => (said += text));
  return { stop: () => box.kill(), port: String(port).trim(), heard: () => said.trim().split("\n").map((line) => line.split(" ").map(Number)) };
}
