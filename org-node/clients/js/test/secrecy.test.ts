import assert from "node:assert/strict";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { ED25519_TORSION_SUBGROUP, ed25519 } from "@noble/curves/ed25519.js";
import { bytesToHex, concatBytes, hexToBytes } from "@noble/hashes/utils.js";
import { BASE, curvePoint, pointFrom } from "../src/secrecy/group.ts";
import {
  type Count,
  checkBallot,
  checkCount,
  keyedElection,
  openAudit,
  prepareBallot,
  rankingOf,
  uuidFrom,
  warmUp,
} from "../src/secrecy/index.ts";
import { proveKnowledge } from "../src/secrecy/prove.ts";
import { signatureStart } from "../src/secrecy/statement.ts";
import type { Loose } from "./vectors.ts";

const FOLDER = "../../../ledger/secrecy/vectors";
const BAD_PROOF = { code: "bad_proof" };
const held: Loose[] = JSON.parse(readFileSync(`${FOLDER}/rust.json`, "utf8"));
const [weighted, mixed] = held;

function countOf({ setup, ballots, trustees, shuffles, partialDecryptions, outcomes }: Loose): Count {
  const election = keyedElection(setup);
  const sums = outcomes.filter((_: Loose, index: number) => !setup.questions[index].isRanked);
  return {
    trustees: hexToBytes(trustees),
    ballots: ballots.map(({ voter, bytes, weight }: Loose) => ({
      answers: checkBallot(election, voter, hexToBytes(bytes)),
      weight: BigInt(weight),
    })),
    shuffles: shuffles.map(hexToBytes),
    partialDecryptions: partialDecryptions.map(hexToBytes),
    totals: sums.map((totals: number[]) => totals.map(BigInt)),
  };
}

/** The bytes with the point or scalar at `offset` changed to another of its kind. */
function altered(bytes: Uint8Array, offset: number, isPoint: boolean): Uint8Array {
  const word = bytes.slice(offset, offset + 32);
  const other = isPoint
    ? pointFrom(word).add(BASE).toBytes()
    : word.map((byte, index) => byte ^ Number(index === 0));
  return concatBytes(bytes.subarray(0, offset), other, bytes.subarray(offset + 32));
}

test("an election and its ballots have the bytes that they have in Rust", () => {
  for (const { hash, setup, fingerprint, ballots } of held) {
    const election = keyedElection(setup);
    assert.deepEqual([uuidFrom(hash), election.fingerprint], [setup.uuid, fingerprint]);
    for (const { voter, answers, bytes, audit } of ballots) {
      assert.deepEqual(openAudit(election, hexToBytes(audit)), { voter, answers, bytes: hexToBytes(bytes) });
    }
  }
});

test("a new ballot is valid, and its audit makes it again", () => {
  const made = held.map(({ setup, ballots: [{ secret, voter, answers, bytes: earlier }] }) => {
    const election = keyedElection(setup);
    const ballot = prepareBallot(election, secret, answers);
    assert.deepEqual(openAudit(election, ballot.audit()), { voter, answers, bytes: ballot.bytes });
    assert.notEqual(bytesToHex(ballot.bytes.subarray(0, 32)), earlier.slice(0, 64));
    return { voter, answers, bytes: bytesToHex(ballot.bytes), audit: bytesToHex(ballot.audit()) };
  });
  // Rust's tests check these.
  const path = `${FOLDER}/javascript.json`;
  if (process.env.ORDERLESS_WRITE_VECTORS && !existsSync(path))
    writeFileSync(path, `${JSON.stringify(made, null, 2)}\n`);
});

test("a ballot is cast or audited, never both", () => {
  const election = keyedElection(weighted.setup);
  const { secret, voter } = weighted.ballots[0];
  warmUp(election);
  const audited = prepareBallot(election, secret, [[1]]);
  const audit = audited.audit();
  assert.throws(() => audited.cast(), { code: "ballot_used" });
  assert.throws(() => openAudit(election, audit.with(-1, 2)), BAD_PROOF);
  assert.throws(() => openAudit(election, audit.subarray(0, -1)), BAD_PROOF);
  const cast = prepareBallot(election, secret, [[1]]);
  checkBallot(election, voter, cast.cast());
  assert.throws(() => cast.audit(), { code: "ballot_used" });
});

test("answers must fit their questions", () => {
  const election = keyedElection(mixed.setup);
  for (const answers of [[[]], [[0, 0], []], [[3], []], [[], [-1]], [[], [0.5]], [[], [0, 1, 0]]]) {
    assert.throws(() => prepareBallot(election, mixed.ballots[0].secret, answers), { code: "bad_ballot" });
  }
});

test("a ballot holds for no other voter, key or order of labels", () => {
  const { setup, ballots } = weighted;
  const [{ voter, bytes }, { voter: other }] = ballots;
  const questions = [{ ...setup.questions[0], choices: setup.questions[0].choices.toReversed() }];
  assert.throws(() => checkBallot(keyedElection(setup), other, hexToBytes(bytes)), BAD_PROOF);
  for (const change of [{ key: other }, { questions }]) {
    assert.throws(
      () => checkBallot(keyedElection({ ...setup, ...change }), voter, hexToBytes(bytes)),
      BAD_PROOF,
    );
  }
});

test("each proof of a ballot is checked, and not only its signature", () => {
  const election = keyedElection(mixed.setup);
  const { secret, voter, bytes } = mixed.ballots[0];
  const { scalar, point } = ed25519.utils.getExtendedPublicKey(hexToBytes(secret));
  const signAndCheck = (unsigned: Uint8Array) => {
    const signature = proveKnowledge(signatureStart(election, point, unsigned), scalar, 7n);
    checkBallot(election, voter, concatBytes(unsigned, signature));
  };
  const unsigned = hexToBytes(bytes).subarray(0, -64);
  signAndCheck(unsigned);
  // The ranking's proof, the first and last choice's, the overall proof and the blank proof.
  for (const word of [3, 11, 21, 23, 31]) {
    assert.throws(() => signAndCheck(altered(unsigned, 32 * word, false)), /the proof .* does not hold/);
  }
});

test("small-order, mixed-order and non-canonical points are refused", () => {
  const small = ED25519_TORSION_SUBGROUP.flatMap((hex) => curvePoint(hexToBytes(hex)) ?? []).filter(
    (each) => !each.is0(),
  );
  assert.equal(small.length, 7);
  const outside = small.flatMap((point) => [point.toBytes(), point.add(BASE).toBytes()]);
  const identities = [`01${"00".repeat(30)}80`, `ee${"ff".repeat(30)}7f`].map(hexToBytes);
  for (const bytes of [...outside, ...identities]) assert.throws(() => pointFrom(bytes), BAD_PROOF);
  assert.throws(() => keyedElection({ ...weighted.setup, key: `01${"00".repeat(31)}` }), BAD_PROOF);
});

test("a weighted count is accepted only as it was made", () => {
  const election = keyedElection(weighted.setup);
  const count = countOf(weighted);
  assert.deepEqual(count.totals, [[3n, 0n, 0n, 0n, 0n, 1_000_001n]]);
  assert.deepEqual(checkCount(election, count), []);
  const [first, ...others] = count.partialDecryptions as [Uint8Array, Uint8Array, Uint8Array];
  const changes: Partial<Count>[] = [
    { totals: [[3n, 1n, 0n, 0n, 0n, 1_000_000n]] },
    { totals: [[3n]] },
    { ballots: count.ballots.slice(1) },
    { ballots: count.ballots.map((ballot) => ({ ...ballot, weight: 1n })) },
    { trustees: hexToBytes(mixed.trustees) },
    { partialDecryptions: others },
    { partialDecryptions: [others[0], ...others] },
    { partialDecryptions: [first.with(1, 0), ...others] },
  ];
  for (const change of changes) assert.throws(() => checkCount(election, { ...count, ...change }), BAD_PROOF);
  const wrongFactor = { ...count, partialDecryptions: [altered(first, 2, true), ...others] };
  assert.throws(() => checkCount(election, wrongFactor), /proof of a partial decryption/);
  const lowThreshold = { ...count, trustees: count.trustees.with(1, 2) };
  assert.throws(() => checkCount(election, lowThreshold), /keys are not the election's/);
});

test("shuffled rankings are accepted only with their proofs", () => {
  const election = keyedElection(mixed.setup);
  const count = countOf(mixed);
  const [ranks] = checkCount(election, count);
  assert.deepEqual(ranks, mixed.outcomes[0]);
  const rankings = ranks?.map((each) => rankingOf(mixed.setup.questions[0], each));
  assert.deepEqual(rankings?.sort(), [[], [1, 2, 0], [2, 0]]);
  const [first, ...others] = count.shuffles as [Uint8Array];
  assert.throws(() => checkCount(election, { ...count, shuffles: others }), /proof of a shuffle/);
  // An output, and then a response in each of the proof's equations.
  for (const word of [1, 20, 21, 22, 23, 26, 29]) {
    const shuffles = [altered(first, 32 * word, word < 20)];
    assert.throws(() => checkCount(election, { ...count, shuffles }), /proof of a shuffle/);
  }
});

test("a malformed ranking is spoiled", () => {
  const question = { title: "", choices: ["a", "b", "c", "d"], marks: 3, isRanked: true };
  assert.deepEqual(rankingOf(question, [2, 0, 3, 1]), [3, 0, 2]);
  for (const ranks of ["1100", "1300", "2000", "1234", "120"]) {
    assert.equal(rankingOf(question, [...ranks].map(Number)), undefined);
  }
});
