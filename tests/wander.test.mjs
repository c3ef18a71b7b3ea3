// A short wander. `tests/slow` has a long one.

import { test } from "node:test";

import { wander } from "./support/wander.mjs";

test("wandering throws nothing, loses nothing and leaves nothing stale", (t) => wander(t, { seed: 1, steps: 150, patient: true }));
