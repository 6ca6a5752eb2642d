// Against the running network in ORDERLESS_DIR, through the command in ORDERLESS_BIN. `./check` provides both.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { bid } from "../../src/market.ts";
import { Client, generateKey, Identity, Network, publicKey, verifyProof } from "../../src/node/index.ts";

const { ORDERLESS_DIR: dir, ORDERLESS_BIN: binary = "orderless" } = process.env;
const network = Network.parse(readFileSync(`${dir}/network.json`, "utf8"));
const fresh = () => `n${generateKey().slice(0, 12)}`;

interface Standing {
  lot: { final: boolean; winner: string; price: string };
  max: string | null;
}

function enrol(name = fresh()): Client {
  const secret = generateKey();
  const words = ["--json", "identity", "certify", name, publicKey(secret)];
  const identity = new Identity(execFileSync(binary, words, { encoding: "utf8" }), secret);
  return new Client({ network, identity, timeoutMs: 90_000, certain: true });
}

async function finalStanding(client: Client, lot: string): Promise<Standing> {
  for (;;) {
    const standing = (await client.query("market", "standing", { lot })) as Standing;
    if (standing.lot.final) return standing;
    await setTimeout(100);
  }
}

const seller = enrol();
const ann = enrol(`zoë ${fresh()}`);
const bob = enrol();

test("a call on a private ledger is salted, also when it is prepared, and one on an open ledger is not", async () => {
  const lot = fresh();
  const salt = /\}[ \t\n\r]{64}/;
  const text = ({ bytes }: { bytes: Uint8Array }) => new TextDecoder().decode(bytes);
  const listing = await seller.prepare("market", "list", { lot, start: "10" });
  assert.match(text(listing), salt);
  await seller.submit(listing);
  const prepared = await ann.prepare("market", "bid", { lot, max: "25" });
  assert.match(text(prepared), salt);
  assert.doesNotMatch(text(await seller.prepare("auction", "create", { auction: lot })), salt);

  // Its write-set has the operation `Arrive`, so the receipt verifies only if that has the nodes' bytes.
  const { id, proof } = await ann.submit(prepared.bytes);
  assert.equal(id, prepared.id);
  assert.deepEqual(verifyProof(network, proof).arguments, { lot, max: "25" });
  assert.equal(((await ann.query("market", "standing", { lot })) as Standing).max, "25.00");
});

test("the nodes accept and open bids that were sealed here", { timeout: 180_000 }, async () => {
  const lot = `gemälde ${fresh()}`;
  await seller.call("market", "list", { lot, kind: "sealed-second", start: "10", early_close: true });
  await assert.rejects(bid(ann, { lot, max: "9.99" }), { code: "below_start" });
  await assert.rejects(bid(ann, { lot, max: "1,100" }), { code: "bad_arguments" });
  const { proof } = await bid(ann, { lot, max: "1000000000000" });
  assert.deepEqual(Object.keys(Object(verifyProof(network, proof).arguments)), ["lot", "sealed"]);
  await bid(bob, { lot, max: "1100.08" });
  await seller.call("market", "close", { lot });
  const { lot: sold, max } = await finalStanding(ann, lot);
  assert.deepEqual([sold.winner, sold.price, max], [ann.id, "1100.08", "1000000000000.00"]);
  await assert.rejects(bid(ann, { lot, max: "20" }), { code: "closed" });
});

test("a sealed bid above its lock is not sent", async () => {
  const lot = fresh();
  await seller.call("market", "list", { lot, kind: "sealed-first", start: "10", settle: true });
  await assert.rejects(bid(bob, { lot, max: "20" }), { code: "not_covered", message: /bid of 20 / });
});

test("a bid in a last call is ordered", async () => {
  const lot = fresh();
  const closes_at = new Date(Date.now() + 3_600_000).toISOString();
  await seller.call("market", "list", { lot, start: "10", closes_at, soft_close_seconds: 7200 });
  const { proof } = await bid(bob, { lot, max: "30" });
  assert.equal(verifyProof(network, proof).function, "late_bid");
});
