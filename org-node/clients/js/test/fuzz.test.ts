// Feeds the parsers mutations of the test vectors. FUZZ_SECONDS makes it go on for that long.

import assert from "node:assert/strict";
import { test } from "node:test";
import { hexToBytes } from "@noble/hashes/utils.js";
import { Malformed } from "../src/bcs.ts";
import { OrderlessError } from "../src/errors.ts";
import { parseJson, stringifyJson } from "../src/json.ts";
import { load } from "../src/prepared.ts";
import { tidy } from "../src/spelling.ts";
import { Network, NetworkError, ProofError, verifyProof } from "../src/verify.ts";
import { fromMessage, Response, toMessage } from "../src/wire.ts";
import { cases, type Loose, latest, vectors } from "./vectors.ts";

const ROUNDS = 100;
const SECONDS = Number(process.env.FUZZ_SECONDS ?? 0);
const ODD_VALUES = [null, true, -1, 0, 1, 1.5, 65536, 2n ** 64n, "", "00", "\ud800", "__proto__", [], {}];

let state = 1;

/** A seeded xorshift, so that a failure comes back. */
function below(bound: number): number {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return (state >>> 0) % bound;
}

const pick = <T>(items: T[]) => items[below(items.length)] as T;

/** Overwrites, drops or adds a few bytes. */
function mutateBytes(original: Uint8Array): Uint8Array {
  const bytes = [...original];
  for (let edits = 1 + below(3); edits > 0; edits--) {
    const added = Array.from({ length: below(3) }, () => pick([0, 1, 0x80, 0xff, below(256), pick(bytes)]));
    bytes.splice(below(bytes.length + 1), pick([added.length, below(9)]), ...added);
  }
  return Uint8Array.from(bytes);
}

/** Replaces, drops or repeats one value somewhere inside. */
function mutateValue(value: Loose): Loose {
  const keys = typeof value === "object" && value !== null ? Object.keys(value) : [];
  if (keys.length === 0 || below(12) === 0) return pick(ODD_VALUES);
  const key = pick(keys);
  const entries = Object.entries(value).flatMap((entry) => {
    if (entry[0] !== key) return [entry];
    if (below(8) === 0) return pick([[], [entry, entry]]);
    return [[key, mutateValue(entry[1])]];
  });
  return Array.isArray(value) ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
}

function mutateFile(file: Loose): string {
  if (below(4) > 0) return stringifyJson(mutateValue(file));
  return new TextDecoder().decode(mutateBytes(new TextEncoder().encode(stringifyJson(file))));
}

/** The result, or nothing if it was refused in the way that the parser promises. */
function unless<T>(refusal: new (...any: never[]) => Error, input: unknown, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    assert.ok(error instanceof refusal, `${error} for ${input}`);
    return undefined;
  }
}

const responses = cases("messages").filter(({ type }) => type === "Response");
const prepared = cases("prepared");
const networks = [vectors("network"), ...vectors("format2").networks.map(({ network }: Loose) => network)];
const proofs = [
  ...cases("proofs").map(({ proof }) => ({ proof, network: latest })),
  ...vectors("format2").networks.map(({ proof, network }: Loose) => ({
    proof,
    network: Network.parse(stringifyJson(network)),
  })),
].map((one) => ({ ...one, truth: verifyProof(one.network, stringifyJson(one.proof)) }));

function readResponse() {
  const bytes = mutateBytes(hexToBytes(pick(responses).bytes));
  const response = unless(Malformed, bytes, () => fromMessage(Response, bytes));
  if (response) assert.deepEqual(toMessage(Response, response), bytes);
}

function readPrepared() {
  const bytes = mutateBytes(hexToBytes(pick(prepared).bytes));
  unless(OrderlessError, bytes, () => load(latest.id, bytes));
}

function readNetwork() {
  const file = mutateFile(pick(networks));
  const network = unless(NetworkError, file, () => Network.parse(file));
  if (network)
    assert.deepEqual(parseJson(network.toString()), parseJson(Network.parse(`${network}`).toString()));
}

function readProof() {
  const { proof, network, truth } = pick(proofs);
  const file = mutateFile(proof);
  const proven = unless(ProofError, file, () => verifyProof(network, file));
  if (!proven) return;
  for (const field of ["id", "ledger", "client", "arguments", "result", "terms"] as const) {
    assert.deepEqual(proven[field], truth[field], file);
  }
  assert.ok(
    proven.counted.every((id) => truth.counted.includes(id)),
    file,
  );
}

function readName() {
  const name = new TextDecoder().decode(mutateBytes(new TextEncoder().encode("Zoe\u0308\u200b\u1112\u1161")));
  assert.equal(tidy(tidy(name)), tidy(name));
}

test("a mutated input is refused with the parser's own error, or proves nothing new", (context) => {
  const readers = [readResponse, readPrepared, readNetwork, readProof, readName];
  const end = Date.now() + SECONDS * 1000;
  let rounds = 0;
  while (rounds < ROUNDS || Date.now() < end) {
    for (const read of readers) read();
    rounds++;
  }
  context.diagnostic(`${rounds * readers.length} inputs`);
});
