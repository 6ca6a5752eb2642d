import assert from "node:assert/strict";
import { test } from "node:test";
import { tick } from "../src/identity.ts";

test("the clock takes its microseconds from chance, and never goes back", (context) => {
  const chances = [0.5, 0.25];
  context.mock.method(Date, "now", () => 7);
  context.mock.method(Math, "random", () => chances.shift() ?? 0);
  const clocks = [tick(), tick()];
  context.mock.restoreAll();
  assert.deepEqual(clocks, [7500n, 7501n]);
});
