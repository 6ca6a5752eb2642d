// A secret election through the running gateway at ORDERLESS_GATEWAY. `./check` provides it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { hexToBytes } from "@noble/hashes/utils.js";
import { signContent } from "../../src/elections/ballot.ts";
import {
  Election,
  makeBallot,
  Network,
  type Overview,
  openAudit,
  Voter,
  voterKey,
} from "../../src/elections.ts";
import { Client, generateKey, Identity, publicKey } from "../../src/node/index.ts";

const {
  ORDERLESS_DIR: dir,
  ORDERLESS_BIN: binary = "orderless",
  ORDERLESS_GATEWAY: gateway = "",
} = process.env;
const network = Network.parse(readFileSync(`${dir}/network.json`, "utf8"));
const secret = generateKey();
const certify = ["--json", "identity", "certify", `o${secret.slice(0, 8)}`, publicKey(secret)];
const identity = new Identity(JSON.parse(execFileSync(binary, certify, { encoding: "utf8" })), secret);
const officer = new Client({ network, identity, timeoutMs: 90_000 });
const code = generateKey().slice(0, 26);
const otherCode = generateKey().slice(0, 26);

const choices = [{ name: "Ann" }, { name: "Bob" }, { name: "Zoë" }];
const questions = [
  { id: "chair", title: "Chair", method: "irv", seats: 1, choices },
  { id: "board", title: "Board", method: "plurality", seats: 2, choices },
];
const answers = { chair: ["Zoë", "Ann"], board: ["Bob"] };

const at = (election: string) => new Election({ gateway, election, network });

async function reached(election: Election, stage: Overview["stage"]) {
  const deadline = AbortSignal.timeout(90_000);
  while (!deadline.aborted) {
    const overview = await election.overview();
    if (overview.stage === stage && overview.terms) return overview.terms;
  }
  throw new Error(`${election.name} is not ${stage}`);
}

async function opened(isSecret: boolean): Promise<Election> {
  const election = `e${generateKey().slice(0, 12)}`;
  const draft = { title: "Wahl „2099“", early_close: true, secret: isSecret, ties: "listed", questions };
  await officer.call("elections", "create", { election, draft });
  const voters = [code, otherCode].map((each) => voterKey(election, each).voter);
  await officer.call("elections", "enrol", { election, voters });
  await officer.call("elections", "open", { election });
  await reached(at(election), "open");
  return at(election);
}

async function noticeOf({ name }: Election) {
  const answer = await fetch(`${gateway.replace(/\/$/, "")}/v1/public/elections/${name}`);
  return (await answer.json()) as { terms: string; terms_certificate: unknown };
}

const election = await opened(true);
const terms = await reached(election, "open");

test("a gateway cannot swap the key or the labels, or pass a secret election off as another kind", async (context) => {
  const real = await noticeOf(election);
  const other = await noticeOf(await opened(true));
  const keysOf = (notice: typeof real) => JSON.parse(notice.terms).trustees.keys;
  const swappedKey = real.terms.replace(keysOf(real), keysOf(other));
  const reordered = real.terms.replace(/"Ann"|"Bob"/g, (name) => (name === '"Ann"' ? '"Bob"' : '"Ann"'));
  const notSecret = real.terms.replace('"secret":true', '"secret":false');

  let lie = {};
  const honest = fetch;
  const asked = context.mock.method(globalThis, "fetch", async (url: string, request: RequestInit) =>
    url.endsWith(election.name) ? Response.json({ ...real, ...lie }) : honest(url, request),
  );
  for (lie of [
    { terms: swappedKey },
    { terms: swappedKey, terms_certificate: other.terms_certificate },
    { terms: swappedKey, terms_certificate: null, secret: false },
    { terms: reordered },
    { terms: notSecret },
    { terms: "{" },
    other,
  ]) {
    const code = lie === other ? "unknown_election" : "bad_terms";
    await assert.rejects(at(election.name).overview(), { code });
  }

  lie = { terms: notSecret, terms_certificate: null };
  await assert.rejects(election.overview(), { code: "bad_terms", message: /gave others before/ });
  const fooled = at(election.name);
  const madeUp = await reached(fooled, "open");
  await assert.rejects(new Voter(fooled, code).prepare(madeUp, answers), { code: "not_secret" });

  lie = { secret: false };
  assert.equal((await at(election.name).overview()).terms?.draft.secret, true);
  assert.ok(asked.mock.calls.every((call) => call.arguments[1]?.method === undefined));
});

test("a voter who is shown another's tracker finds that out with their link", async (context) => {
  const ann = new Voter(election, code);
  const anns = await ann.prepare(terms, answers);
  const { proof } = await ann.cast(anns);
  assert.equal((await election.track(anns.tracker)).fate, "cast");

  // Her very ballot has another tracker under his key, and its proofs do not hold there.
  const bob = new Voter(election, otherCode);
  const key = voterKey(election.name, otherCode);
  const copy = signContent(terms.fingerprint, key, hexToBytes(anns.content), anns.clock);
  assert.notEqual(copy.tracker, anns.tracker);
  await assert.rejects(bob.cast(copy), { code: "bad_ballot" });
  assert.equal((await bob.standing(terms)).latest, null);

  // Nor can a gateway pass her standing or her receipt off as his.
  const bobs = await bob.prepare(terms, answers);
  const honest = fetch;
  const lying = context.mock.method(globalThis, "fetch", async (url: string, request: RequestInit) =>
    url.endsWith("/ballots")
      ? new Response(`{"proof": ${proof}}`)
      : honest(url.replace(bob.key, ann.key), request),
  );
  assert.equal((await ann.standing(terms)).latest?.tracker, anns.tracker);
  assert.equal((await bob.standing(terms)).latest, null);
  await assert.rejects(bob.cast(bobs), { code: "outcome_unknown", message: /for something else/ });
  lying.mock.restore();

  await bob.cast(bobs);
  assert.equal((await bob.standing(terms)).latest?.tracker, bobs.tracker);
});

test("a secret ballot is either audited or cast, and the trustees count it", async () => {
  assert.deepEqual(terms.trustees, { orgs: ["org1", "org2", "org3", "org4"], threshold: 3 });
  const voter = new Voter(election, code);
  assert.throws(() => makeBallot(terms, voterKey(election.name, code), answers, 1), { code: "bad_ballot" });
  await assert.rejects(voter.prepare({ ...terms }, answers), { code: "bad_terms" });

  const audited = await voter.encrypt(terms, answers);
  const text = audited.audit();
  assert.throws(() => audited.sign(), { code: "ballot_used" });
  assert.deepEqual(openAudit(terms, text), { tracker: audited.tracker, answers });
  const otherAnswer = `${text.slice(0, -2)}00`;
  const otherTerms = text.replace(terms.fingerprint, "0".repeat(64));
  for (const altered of [otherAnswer, otherTerms, text.slice(0, -2), `${text}00`, ""]) {
    assert.throws(() => openAudit(terms, altered), { code: "bad_audit" });
  }

  const fresh = await voter.encrypt(terms, answers);
  const { tracker } = await voter.cast(fresh.sign());
  assert.equal(tracker, fresh.tracker);
  assert.throws(() => fresh.audit(), { code: "ballot_used" });
  const { latest, confirmed } = await voter.standing(terms);
  assert.deepEqual([latest?.tracker, confirmed], [tracker, true]);

  await officer.call("elections", "close", { election: election.name });
  await reached(election, "final");
  assert.equal((await election.track(tracker)).fate, "counted");
  assert.equal((await election.track(audited.tracker)).fate, "unknown");
});
