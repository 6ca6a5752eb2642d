// A voter's link and ballot, against the example that the contract's tests read too.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { concatBytes, hexToBytes } from "@noble/hashes/utils.js";
import { encodeAnswers, isSigned, signContent } from "../src/elections/ballot.ts";
import { type Answers, makeBallot, readLink, readTerms, voterKey } from "../src/elections.ts";

const vector = JSON.parse(readFileSync("../../../contracts/elections/vectors.json", "utf8"));
const terms = readTerms(vector.terms);
const key = voterKey(vector.election, vector.code);
const answers: Answers = { chair: ["Zoë", "Ann"], board: ["C", "A"], rule: [] };

test("a ballot has the contract's bytes", () => {
  assert.equal(terms.fingerprint, vector.fingerprint);
  const content = concatBytes(hexToBytes(vector.salt), encodeAnswers(terms.draft.questions, answers));
  const ballot = signContent(terms.fingerprint, key, content, vector.ballot.clock);
  assert.deepEqual(ballot, { ...vector.ballot, tracker: vector.tracker });
  assert.ok(isSigned(terms.fingerprint, ballot));
  for (const changed of [
    { clock: ballot.clock + 1 },
    { clock: 2 ** 60 },
    { tracker: "?" },
    { signature: "" },
  ]) {
    assert.ok(!isSigned(terms.fingerprint, { ...ballot, ...changed }));
  }
});

test("the same answers never get the same tracker", () => {
  assert.notEqual(makeBallot(terms, key, answers, 1).tracker, makeBallot(terms, key, answers, 1).tracker);
});

test("answers that do not fit are refused with their question", () => {
  const refuses = (given: Answers, message: RegExp) =>
    assert.throws(() => makeBallot(terms, key, given, 1), { code: "bad_ballot", message });
  refuses({ chair: [], board: [] }, /"rule" needs a list/);
  refuses({ ...answers, rules: [] }, /no question "rules"/);
  refuses({ ...answers, rule: ["Ja", "Nein"] }, /"rule" takes at most 1/);
  refuses({ ...answers, chair: ["Ann", "Ann"] }, /"chair" names a choice twice/);
  refuses({ ...answers, chair: ["Zoe"] }, /"chair" has no choice "Zoe"/);
});

test("secret terms are not read without their certificate", () => {
  assert.throws(() => readTerms(vector.terms.replace('"secret":false', '"secret":true')), {
    code: "bad_terms",
  });
});

test("a link is read as it is sent, typed or cut off", () => {
  const { election, code, tracker } = vector;
  const page = `https://example.org/union/vote#e=${encodeURIComponent(election)}`;
  assert.deepEqual(readLink(`${page}&k=${code}`), { election, code, isDamaged: false });
  assert.equal(readLink(`${page}&k=OI23–4567%2089AB-cdef-ghjk-mnpq-rs`)?.code, code);
  assert.deepEqual(readLink(`${page}&t=${tracker}`), { election, tracker, isDamaged: false });
  assert.deepEqual(readLink(page), { election, isDamaged: false });
  const audit = `orderless-audit-1.${vector.fingerprint}.17.01ff`;
  assert.deepEqual(readLink(`${page}&audit=${audit}`), { election, audit, isDamaged: false });
  for (const rest of [
    `&audit=${audit.slice(0, -1)}`,
    "&k",
    `&k=${code.slice(1)}`,
    `&k=u${code.slice(1)}`,
    "&t=%",
  ]) {
    assert.deepEqual(readLink(`${page}${rest}`), { election, isDamaged: true });
  }
  for (const address of ["", "https://example.org/vote", "#e=", "#e=f%C3", `#k=${code}`]) {
    assert.equal(readLink(address), undefined);
  }
});
