// A long wander. SOSIEGO_SEED and SOSIEGO_STEPS choose another.

import { test } from "node:test";

import { wander } from "../support/wander.mjs";

const walk = { seed: Number(process.env.SOSIEGO_SEED ?? 2), steps: Number(process.env.SOSIEGO_STEPS ?? 1500) };

test("a long wander throws nothing, loses nothing and leaves nothing stale", (t) => wander(t, walk));
