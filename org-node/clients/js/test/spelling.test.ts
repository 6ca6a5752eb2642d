import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { tidy } from "../src/spelling.ts";

const { cases, digest }: { cases: [string, string][]; digest: string } = JSON.parse(
  readFileSync("../../../ledger/spelling/vectors.json", "utf8"),
);

test("each spelling has the tidy form that it has in Rust", () => {
  for (const [written, tidied] of cases) assert.equal(tidy(written), tidied);
});

test("the tidy form does not follow the engine's Unicode", () => {
  const hash = createHash("sha256");
  for (const [first, last] of [
    [0, 0xd7ff],
    [0xe000, 0x2ffff],
    [0xe0000, 0xe1000],
  ] as const) {
    for (let code = first; code <= last; code++) hash.update(tidy(`a${String.fromCodePoint(code)}\u0323`));
  }
  assert.equal(hash.digest("hex"), digest);
});
