// The manual's commands run as they are written, and its links lead somewhere.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { accessSync, constants, existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import test, { before } from "node:test";

import { scratch } from "./support/app.mjs";
import { binary, sosiego } from "./support/cli.mjs";
import { root } from "./support/site.mjs";

const pages = ["README.md", ...readdirSync(path.join(root, "docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`)];
const read = (page) => readFileSync(path.join(root, page), "utf8");
const folder = scratch();
const shell = { cwd: folder, env: { ...process.env, PATH: `${path.dirname(binary)}:${process.env.PATH}` } };

/** The files that the manual supposes its reader to have. Its commands make the rest. */
before(() => {
  const labels = ["recording,subject,start_s,end_s,label"];
  mkdirSync(path.join(folder, "recordings"));
  for (const person of [1, 2, 3, 4]) {
    sosiego("simulate", path.join(folder, `recordings/p0${person}.edf`), "--seed", person, "--seconds", 1080);
    labels.push(`recordings/p0${person}.edf,p0${person},0,360,baseline`, `recordings/p0${person}.edf,p0${person},360,720,stress`);
  }
  sosiego("simulate", path.join(folder, "rec.edf"));
  writeFileSync(path.join(folder, "labels.csv"), labels.join("\n"));
});

/** A command that goes on until it is stopped has worked once it prints where it can be found. */
async function startAndStop(command) {
  const site = command.includes("serve") ? ` --site "${root}/dist" --port 0` : "";
  const running = spawn("bash", ["-c", `exec ${command}${site}`], { ...shell, stdio: ["pipe", "pipe", "inherit"] });
  const [first] = await Promise.race([once(running.stdout, "data"), once(running, "exit")]);
  running.kill();
  assert.match(String(first), /^(\/dev\/|http:)/, command);
}

for (const page of pages) {
  test(page, async () => {
    const text = read(page);
    for (const [, command] of text.matchAll(/^ {4}(sosiego .*?)(?: +#.*)?$/gm)) {
      if (/--pty|sosiego serve/.test(command)) await startAndStop(command);
      else execFileSync("bash", ["-o", "pipefail", "-c", command], { ...shell, stdio: ["ignore", "ignore", "pipe"] });
    }
    // A command that is only named in passing must at least exist, with its options.
    for (const [, name, rest] of text.matchAll(/`sosiego ([a-z]+)([^`]*)`/g)) {
      const help = sosiego(name, "--help");
      for (const [option] of rest.matchAll(/--[a-z-]+/g)) assert.ok(help.includes(option), `${name} ${option}`);
    }
    for (const [, script, names] of text.matchAll(/(?:^ {4}|`)(scripts\/[a-z-]+)((?: [a-z_]+)*)(?![\w/.-])/gm)) {
      accessSync(path.join(root, script), constants.X_OK);
      const exists = (name) => ["py", "mjs"].some((kind) => existsSync(path.join(root, `scripts/benchmarks/${name}.${kind}`)));
      if (script === "scripts/bench") assert.ok(names.split(" ").filter(Boolean).every(exists), names);
    }
    for (const [, file, anchor] of text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file ? path.join(path.dirname(page), file) : page;
      const slug = ([, title]) => title.toLowerCase().replace(/[^\p{L}\d -]/gu, "").replaceAll(" ", "-");
      assert.ok(existsSync(path.join(root, target)), `${page} links to ${target}`);
      assert.ok(!anchor || [...read(target).matchAll(/^#+ (.*)$/gm)].map(slug).includes(anchor), `${page} links to ${target}#${anchor}`);
    }
  });
}
