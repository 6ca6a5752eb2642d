// False evidence and false results, put to the code that the result page's worker runs. It takes a result on trust, so
// this can also play organisations that all certify a lie.

import assert from "node:assert/strict";
import { createHash, sign } from "node:crypto";

// Without its types, which need stricter settings than the tests have.
const { recount } = await import(new URL("../site/generated/recount.js", import.meta.url).href);

/** Hexadecimal with the lowest bit of one byte changed. A negative place counts from the end. */
export function flipped(hex, place) {
  const bytes = Buffer.from(hex, "hex");
  bytes[(bytes.length + place) % bytes.length] ^= 1;
  return bytes.toString("hex");
}

function sha256(data) {
  return createHash("sha256").update(data).digest("hex");
}

/** What a ballot's tracker hashes, or its signature covers. */
function bound(tag, { fingerprint }, { voter, clock }, rest) {
  const hex = fingerprint + voter + clock.toString(16).padStart(16, "0") + rest;
  return Buffer.concat([Buffer.from(tag), Buffer.from(hex, "hex")]);
}

function trackerOf(result, ballot) {
  return sha256(bound("orderless ballot 1\n", result, ballot, ballot.content));
}

/** Makes the result's hash of the ballots fit them as they now are. */
function certifyBallots({ result, evidence }) {
  const lines = evidence.ballots.map((ballot) => {
    const stub = { clock: ballot.clock, tracker: trackerOf(result, ballot), signature: ballot.signature };
    return `${JSON.stringify({ voter: ballot.voter, stub })}\n`;
  });
  result.ballots_sha256 = sha256(lines.join(""));
}

function countedBallot({ evidence, voter }) {
  return evidence.ballots.find((ballot) => ballot.voter === voter.key);
}

/** The voter signs a ballot with a false proof. */
function signFalseProof(all) {
  const ballot = countedBallot(all);
  flip(ballot, "content", -96);
  const signed = bound("orderless cast 1\n", all.result, ballot, trackerOf(all.result, ballot));
  ballot.signature = sign(null, signed, all.voter.secret).toString("hex");
  certifyBallots(all);
}

function flip(holder, key, place) {
  holder[key] = flipped(holder[key], place);
}

/** @type {[part: string, cause: RegExp, forge: (all: any) => unknown][]} Each change, and how the recount must fail. */
const FORGERIES = [
  ["terms", /hash/, (all) => Object.assign(all, { terms: all.terms.replace("Aye", "Yes") })],
  ["roll", /./, (all) => Object.assign(all, { evidence: {} })],
  ["roll", /hash/, ({ evidence }) => Object.assign(evidence.roll[0].entry, { weight: 2 })],
  ["roll", /struck is 1/, ({ result }) => Object.assign(result.roll, { struck: 0 })],
  ["ballots", /hash/, ({ evidence }) => evidence.ballots.pop()],
  ["ballots", /hash/, (all) => flip(countedBallot(all), "content", 0)],
  [
    "ballots",
    /repeated/,
    (all) => {
      all.evidence.ballots.unshift(all.evidence.ballots[0]);
      certifyBallots(all);
    },
  ],
  [
    "proofs",
    /spoiled is 1/,
    (all) => {
      flip(countedBallot(all), "signature", 32);
      certifyBallots(all);
    },
  ],
  ["proofs", /spoiled is 1/, signFalseProof],
  ["turnout", /4 of the opening roll/, ({ result }) => Object.assign(result, { withheld: true, questions: {} })],
  ["shuffles", /2 shuffles/, ({ evidence }) => evidence.shuffles.pop()],
  ["shuffles", /two are by one/, ({ evidence: { shuffles } }) => Object.assign(shuffles[1], { org: shuffles[0].org })],
  ["shuffles", /does not hold/, ({ evidence }) => evidence.shuffles.reverse()],
  ["decryptions", /fewer/, ({ evidence }) => evidence.decryptions.splice(2)],
  ["decryptions", /of one trustee/, ({ evidence: { decryptions } }) => decryptions.fill(decryptions[0])],
  ["decryptions", /another trustee's/, ({ evidence }) => Object.assign(evidence.decryptions[0], { org: "org9" })],
  ["decryptions", /does not hold/, ({ evidence }) => flip(evidence.decryptions[0], "bytes", -32)],
  [
    "totals",
    /add up/,
    ({ result }) => Object.assign(result.questions.colour.rounds[0].totals, { Red: "2", Blue: "0" }),
  ],
  ["totals", /for is 2/, ({ result }) => Object.assign(result.questions.dues.motion, { for: 3 })],
  [
    "totals",
    /first pref/,
    ({ result }) => Object.assign(result.questions.chair.rounds[0].totals, { Ann: "1", Cy: "2" }),
  ],
  ["totals", /blank is 1/, ({ result }) => Object.assign(result.questions.chair.ballots, { blank: 0 })],
  ["totals", /against is/, ({ result }) => Object.assign(result.questions.chair.pairs[0], { against: 9 })],
  ["lot", /coin/, ({ result }) => flip(result, "lot_seed", 0)],
];

/** `genuine` has the `terms`, the `result`, the `evidence`, and a `voter` whose ballot counted. */
export function checkForgeries(genuine) {
  for (const [part, cause, forge] of FORGERIES) {
    const forged = structuredClone(genuine);
    forge(forged);
    const verdict = recount(forged.terms, forged.result, JSON.stringify(forged.evidence), () => {});
    assert.deepEqual([verdict.holds, verdict.part], [false, part], `${forge}: ${verdict.cause}`);
    assert.match(verdict.cause, cause);
  }
}
