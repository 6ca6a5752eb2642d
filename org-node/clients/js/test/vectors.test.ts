import assert from "node:assert/strict";
import { test } from "node:test";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import { Malformed } from "../src/bcs.ts";
import { isValid, pack, unpack } from "../src/bundle.ts";
import { type Codec, decode, encode, list, text as textCodec, tuple, u8 } from "../src/codec.ts";
import { Amendment, Config, configHash, FrozenConfig } from "../src/config.ts";
import { hashOf, isSound, verifies, ZERO_HASH } from "../src/crypto.ts";
import * as formats from "../src/formats.ts";
import { Identity } from "../src/identity.ts";
import { parseCarried, parseJson, parseResult, stringifyJson } from "../src/json.ts";
import { amendmentId } from "../src/network.ts";
import { load, store } from "../src/prepared.ts";
import { Network, NetworkError, ProofError, verifyProof } from "../src/verify.ts";
import { fromMessage, Request, Response, sessionToken, toMessage } from "../src/wire.ts";
import { alterations, cases, first, type Loose, latest, text, vectors } from "./vectors.ts";

const { id } = latest;

test("each signed thing has its bytes and its hash", () => {
  assert.equal(id, vectors("formats").network);
  const types: Record<string, [Codec<Loose>, ((value: Loose) => string)?]> = {
    Config: [FrozenConfig, (config) => configHash(ZERO_HASH, { ...config, format: 1 })],
    Amendment: [Amendment, (amendment) => amendmentId(id, amendment)],
    Certificate: [formats.Certificate, (certificate) => formats.certificateId(id, certificate)],
    Body: [formats.Body, (body) => formats.transactionId(id, encode(formats.Body, body))],
    Bundle: [formats.Bundle],
    OrderedCall: [formats.OrderedCall, (call) => formats.callId(id, call.body)],
    Outcome: [formats.Outcome, (outcome) => formats.outcomeHash(id, outcome)],
    Header: [formats.Header, (header) => hashOf("header", id, formats.Header, header)],
    Receipt: [formats.Receipt],
    Seal: [tuple(textCodec, textCodec), ([ledger, scope]) => formats.sealId(id, ledger, scope)],
  };
  const ofAdministrators = ["Revocation", "Module"];
  for (const { type, json, bytes, hash } of cases("formats").filter(
    ({ type }) => !ofAdministrators.includes(type),
  )) {
    const [codec, hasher] = types[type] ?? assert.fail(`no check for ${type}`);
    const value = codec.parse(json);
    assert.equal(bytesToHex(encode(codec, value)), bytes, type);
    assert.deepEqual(decode(codec, hexToBytes(bytes)), value);
    assert.deepEqual(codec.parse(codec.print(value)), value);
    assert.throws(() => decode(codec, hexToBytes(`${bytes}00`)), Malformed);
    assert.throws(() => decode(codec, hexToBytes(bytes.slice(0, -2))), Malformed);
    if (hasher) assert.equal(hasher(value), hash, type);
  }
});

test("every request of a client and its response has its message", () => {
  const forNodes = {
    Request: [
      "Status",
      "Certificates",
      "Blocks",
      "Mirror",
      "Heads",
      "Explore",
      "Forks",
      "Log",
      "Announce",
      "Engine",
    ],
    Response: ["Status", "Certificates", "Blocks", "Headers", "Explored", "Forks", "Log"],
  };
  for (const { type, json, bytes } of cases("messages")) {
    const codec: Codec<Loose> = type === "Request" ? Request : Response;
    const kind = typeof json === "string" ? json : Object.keys(json)[0];
    if (forNodes[type as keyof typeof forNodes].includes(kind ?? "")) {
      assert.throws(() => fromMessage(codec, hexToBytes(bytes)), Malformed);
      continue;
    }
    assert.equal(bytesToHex(toMessage(codec, codec.parse(json))), bytes, kind);
    assert.deepEqual(fromMessage(codec, hexToBytes(bytes)), codec.parse(json));
    assert.throws(() => fromMessage(codec, hexToBytes(`02${bytes.slice(2)}`)), /format 2/);
  }
});

test("a session proof has its token, and an identity hides its key", () => {
  const { certificate, secret, audience, expires, token } = vectors("session");
  const identity = new Identity(certificate, secret);
  assert.equal(sessionToken(id, identity, audience, BigInt(expires)), token);
  assert.ok(!stringifyJson(identity).includes(secret));
  assert.throws(() => new Identity(certificate, "11".repeat(32)), /another key/);
  assert.throws(() => new Identity("{}", secret), /not a certificate/);
});

test("signatures get the verdicts of ZIP 215", () => {
  for (const { name, key, digest, signature, valid, sound } of cases("signatures")) {
    assert.deepEqual([verifies(key, digest, signature), isSound(key)], [valid, sound], name);
  }
});

test("a prepared call is read and written as by the Rust client", () => {
  for (const { id: expected, bytes } of cases("prepared")) {
    const again = store(id, load(id, hexToBytes(bytes)));
    assert.deepEqual([again.id, bytesToHex(again.bytes)], [expected, bytes]);
    assert.throws(() => load(ZERO_HASH, hexToBytes(bytes)), /belongs to network/);
  }
});

test("transactions stay valid when they are taken out of a bundle, unless they are altered", () => {
  const bundle = formats.Bundle.parse(cases("formats").find(({ type }) => type === "Bundle").json);
  const transactions = unpack(id, pack(unpack(id, bundle).reverse()));
  assert.equal(transactions.length, 2);
  for (const good of transactions) {
    const [one = assert.fail(), other = assert.fail()] = good.endorsements;
    const altered = [
      [one],
      [one, one],
      [one, { ...other, org: 3 }],
      [one, { ...other, index: other.index + 1 }],
    ];
    assert.ok(isValid(latest, "notes", good) && !isValid(latest, "more", good));
    assert.ok(!isValid(latest, "notes", { ...good, signature: one.signature }));
    assert.ok(altered.every((endorsements) => !isValid(latest, "notes", { ...good, endorsements })));
  }
});

test("proofs verify under the first and the latest network file, and fail if altered", () => {
  for (const { name, id: expected, signers, proof } of cases("proofs")) {
    // The key with which org1 signed after its rotation is not in the first file.
    const isRotated = proof.amendments.length > 0;
    if (isRotated) assert.throws(() => verifyProof(first, stringifyJson(proof)), /newer network file/);
    for (const network of isRotated ? [latest] : [first, latest]) {
      const proven = verifyProof(network, `\uFEFF${stringifyJson(proof)}`);
      assert.deepEqual([proven.id, proven.signers], [expected, signers], name);
    }
    const [one] = proof.receipts;
    const receipts = [[one], [one, one]];
    const others = [...receipts.map((receipts) => ({ ...proof, receipts })), { ...proof, extra: 1 }];
    for (const altered of [...alterations(proof), ...others].map((file) => stringifyJson(file))) {
      assert.throws(() => verifyProof(latest, altered), ProofError, `${name}: ${altered}`);
    }
  }
});

test("a configuration of format 2 and an upgrade have their bytes and their hashes", () => {
  const { config, upgrade } = vectors("format2");
  const genesis = Config.parse(config.json);
  assert.equal(bytesToHex(encode(Config, genesis)), config.bytes);
  assert.equal(configHash(ZERO_HASH, genesis), config.hash);
  const amendment = Amendment.parse(upgrade.json);
  assert.equal(bytesToHex(encode(Amendment, amendment)), upgrade.bytes);
  assert.equal(amendmentId(id, amendment), upgrade.hash);
});

test("a network follows a change of owner, a pause and its end", () => {
  const file = vectors("format2").networks[1].network;
  const network = Network.parse(stringifyJson(file));
  const after = (kind: string) =>
    network.config(network.amendments.findIndex(({ change }) => change.kind === kind) + 1);
  assert.equal(after("set-owner")?.ledgers[0]?.owner, "bob@org2");
  assert.deepEqual(after("pause")?.paused, [network.current.ledgers[0]?.name]);
  assert.deepEqual(after("resume")?.paused, []);
});

test("a first configuration of format 2 has no member named ledger, and pauses only its ledgers", () => {
  const genesis = vectors("format2").config.json;
  const parse = (changes: object) =>
    Network.parse(stringifyJson({ format: 2, genesis: { ...genesis, ...changes }, amendments: [] }));
  const [member, ...others] = genesis.members;
  assert.throws(() => parse({ members: [{ ...member, name: "ledger" }, ...others] }), /can be named/);
  assert.throws(() => parse({ paused: ["other"] }), /does not exist/);
});

for (const name of ["raise", "rank"]) {
  test(`the operation ${name} has its bytes, and belongs to format 2 alone`, () => {
    const { [name]: vector, config } = vectors("format2");
    const writeSet = formats.WriteSet.parse(vector.json);
    assert.equal(bytesToHex(encode(formats.WriteSet, writeSet)), vector.bytes);
    assert.deepEqual(decode(formats.WriteSet, hexToBytes(vector.bytes)), writeSet);
    assert.ok(formats.lacksOperation(first.current, writeSet));
    assert.ok(!formats.lacksOperation(Config.parse(config.json), writeSet));
  });
}

test("the operation Arrive is the tenth, has no content, and belongs to format 2 alone", () => {
  const operations = [{ path: [], action: "Arrive" }];
  const writeSet = formats.WriteSet.parse({ scope: "", operations, events: [], output: "" });
  assert.equal(bytesToHex(encode(formats.WriteSet, writeSet)), "000100090000");
  assert.deepEqual(decode(formats.WriteSet, hexToBytes("000100090000")), writeSet);
  assert.ok(formats.lacksOperation(first.current, writeSet));
});

test("proofs verify in a new network and in an upgraded one, and fail if altered", () => {
  for (const { name, id: expected, network: file, proof } of vectors("format2").networks) {
    const network = Network.parse(stringifyJson(file));
    assert.equal(network.current.format, 2);
    assert.deepEqual(parseJson(network.toString()), file);
    const atFirst = Network.parse(stringifyJson({ ...file, amendments: [] }));
    for (const known of [atFirst, network])
      assert.equal(verifyProof(known, stringifyJson(proof)).id, expected);
    for (const altered of [...alterations(proof), { ...proof, format: 1 }]) {
      assert.throws(() => verifyProof(atFirst, stringifyJson(altered)), ProofError, name);
    }
  }
});

test("a proof shows what was signed, with large numbers exact", () => {
  const show = (name: string) =>
    verifyProof(latest, stringifyJson(cases("proofs").find((one) => one.name === name).proof));
  const { client, arguments: given, scope, result } = show("committed");
  assert.deepEqual(
    [client, given, scope, result],
    ["ann@example.com@org1", { número: 2 }, "säle", { large: 2n ** 64n - 1n }],
  );
  assert.deepEqual(show("refuse").refusal, { code: "on_purpose", message: "" });
  assert.deepEqual([show("sealed").size, show("sealed").counted], [6, [show("committed").id]]);
});

test("files that are something else are refused with the cause", () => {
  for (const [file, cause] of [
    ["", /not JSON/],
    ["[".repeat(100_000), /not JSON/],
    ['{"format": 3, "new": true}', /format 3/],
    ['{"format": 1, "format": 2}', /not JSON/],
    [text("network"), /unknown field "genesis"/],
  ] as const) {
    assert.throws(() => verifyProof(latest, file), { name: "ProofError", message: cause });
  }
  assert.equal(latest.toString(), text("network"));
  const unapproved = vectors("network");
  unapproved.amendments[0].approvals.pop();
  assert.throws(() => Network.parse(stringifyJson(unapproved)), NetworkError);
});

test("only the one canonical spelling of a value is read", () => {
  for (const bytes of ["8000", "ffffffff0f", "ffffffffff01"])
    assert.throws(() => decode(list(u8), hexToBytes(bytes)), Malformed);
  assert.throws(() => decode(textCodec, hexToBytes("02c080")), Malformed);
  assert.throws(() => encode(textCodec, "\ud800"), Malformed);
});

test("any text can be a key of a result", () => {
  const result = parseCarried('{"__proto__": 3, "isLosslessNumber": 1, "large": 9007199254740993}') as object;
  assert.deepEqual(Object.entries(result), [
    ["__proto__", 3],
    ["isLosslessNumber", 1],
    ["large", 9007199254740993n],
  ]);
  assert.equal(stringifyJson(result), '{"__proto__":3,"isLosslessNumber":1,"large":9007199254740993}');
});

test("a result may repeat a key, though a file may not, and reading a call's result never fails", () => {
  const repeated = '{"sum": 1, "sum": 9007199254740993}';
  for (const read of [parseCarried, parseResult])
    assert.deepEqual(read(repeated), { sum: 9007199254740993n });
  assert.throws(() => parseJson(repeated), /comes twice/);
  assert.doesNotThrow(() => parseResult(`${"[".repeat(100_000)}9007199254740993${"]".repeat(100_000)}`));
});
