import assert from "node:assert/strict";
import { test } from "node:test";
import { type ClockStorage, forgetFastTicks, Turn, tick } from "../src/clock.ts";

test("the clock takes its microseconds from chance, and never goes back", (context) => {
  const chances = [0.5, 0.25];
  context.mock.method(Date, "now", () => 7);
  context.mock.method(Math, "random", () => chances.shift() ?? 0);
  const clocks = [tick(), tick()];
  context.mock.restoreAll();
  assert.deepEqual(clocks, [7500n, 7501n]);
});

test("clocks rise in the order of the turns, in whatever order they are fixed", async () => {
  const turn = (): Turn => new Turn("ann", "voting", undefined);
  const [first, passed, last] = [turn(), turn(), turn()];
  const ahead = first.tick + 30_000_000n;
  const lastClock = last.fix(0n);
  passed.pass();
  assert.deepEqual([await first.fix(ahead), await lastClock], [ahead + 1n, ahead + 2n]);
  assert.ok((await new Turn("bob", "voting", undefined).fix(0n)) < ahead);
});

test("a page goes on above the clock that an earlier page has kept", async () => {
  const items = new Map<string, string>();
  const storage: ClockStorage = {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => void items.set(key, value),
  };
  const earlier = new Turn("eve", "voting", storage);
  const ahead = earlier.tick + 30_000_000n;
  earlier.pass();
  earlier.keep(ahead);
  earlier.keep(earlier.tick);
  assert.equal(await new Turn("eve", "voting", storage).fix(0n), ahead + 1n);
});

test("a clock that was far too fast is forgotten once endorsers have refused it", (context) => {
  const now = Date.now();
  context.mock.method(Date, "now", () => now + 3_600_000);
  const fast = tick();
  context.mock.restoreAll();
  assert.ok(tick() > fast);
  forgetFastTicks();
  assert.ok(tick() < fast);
});
