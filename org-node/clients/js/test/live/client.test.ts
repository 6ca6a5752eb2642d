// Against the running network in ORDERLESS_DIR, through the command in ORDERLESS_BIN. `./check` provides both.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import https from "node:https";
import { test } from "node:test";
import { unpack } from "../../src/bundle.ts";
import { Client as BrowserClient } from "../../src/index.ts";
import {
  Client,
  type ClientOptions,
  generateKey,
  Identity,
  Network,
  publicKey,
  type Transport,
  verifyProof,
} from "../../src/node/index.ts";
import { nodeTransport, pinnedAgent } from "../../src/node/transport.ts";
import { fromMessage, Request, Response, toMessage } from "../../src/wire.ts";

const { ORDERLESS_DIR: dir, ORDERLESS_BIN: binary = "orderless" } = process.env;
const orderless = (...words: string[]) =>
  JSON.parse(execFileSync(binary, ["--json", ...words], { encoding: "utf8" }));
const network = Network.parse(readFileSync(`${dir}/network.json`, "utf8"));
const fresh = () => `n${generateKey().slice(0, 12)}`;

function enrol(name = fresh()): Identity {
  const secret = generateKey();
  return new Identity(orderless("identity", "certify", name, publicKey(secret)), secret);
}

const identity = enrol();
const connect = (options: Partial<ClientOptions> = {}) =>
  new Client({ network, identity, timeoutMs: 90_000, ...options });

/** Changes the answers of the first organisation. */
function lying(change: (response: Response) => void): Transport {
  return async (request) => {
    const answer = await nodeTransport(request);
    if (request.member.id !== 1 || answer.status !== 200) return answer;
    const response = fromMessage(Response, answer.body);
    change(response);
    return { ...answer, body: toMessage(Response, response) };
  };
}

const silence: Transport = ({ signal }) =>
  new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));

async function auction(client = connect()) {
  const lot = { auction: fresh() };
  await client.call("auction", "create", lot);
  return {
    client,
    lot,
    bid: { ...lot, increase: "1" },
    highest: async () => ((await client.query("auction", "highest", lot)) as { amount: string }).amount,
  };
}

function assertBothVerify(proof: string): void {
  writeFileSync(`${dir}/proof.json`, proof);
  const { valid, result } = orderless("receipt", "verify", `${dir}/proof.json`);
  assert.deepEqual([valid, result], [true, verifyProof(network, proof).result]);
}

test("an election goes from creation to a result that both implementations verify, over fetch", async () => {
  const [client, election] = [new BrowserClient({ network, identity, timeoutMs: 90_000 }), fresh()];
  assertBothVerify((await client.call("voting", "create", { election, choices: ["é", "__proto__"] })).proof);
  const held = await client.prepare("voting", "vote", { election, choice: "é" });
  const votes = await Promise.all(
    ["é", "__proto__"].map((choice) => client.call("voting", "vote", { election, choice })),
  );
  const ids = votes.map(({ id }) => id);
  assertBothVerify(votes[1]?.proof ?? "");
  const counts = JSON.parse('{"é": 0, "__proto__": 1}');
  assert.deepEqual(await client.query("voting", "tally", { election }, { agreed: true }), {
    counts,
    spoiled: 0,
    final: false,
  });
  await assert.rejects(client.resultCertificate("voting", election), { code: "not_sealed" });

  const closed = await client.call("voting", "close", { election });
  assert.deepEqual((closed.result as { counts: unknown }).counts, counts);
  const certificate = await client.resultCertificate("voting", election, ids);
  for (const proof of [closed.proof, certificate]) assertBothVerify(proof);
  const { counted, uncounted, terms } = verifyProof(network, certificate);
  assert.deepEqual([counted, uncounted], [[ids[1]], [{ id: ids[0], fate: "replaced" }]]);
  assert.equal(terms?.creator, identity.client);
  assertBothVerify(await client.anchor(certificate));
  await assert.rejects(client.anchor(certificate.replace('"final\\":true', '"final\\":false')), {
    code: "not_anchored",
  });
  await assert.rejects(client.submit(held), { code: "late", id: held.id });
  await assert.rejects(client.resultCertificate("voting", election, [held.id]), { code: "not_counted" });
  await assert.rejects(client.call("voting", "vote", { election, choice: "é" }), { code: "closed" });
});

test("of two withdrawals one passes, with the deposits that the client finds", async () => {
  for (const amount of ["30", "70"])
    orderless("call", "bank", "deposit", "--as", "admin", `account=${identity.client}`, `amount=${amount}`);
  orderless("status", "--wait", "90");
  const client = connect({
    transport: lying(
      (response) =>
        response.kind === "Answers" &&
        response.value.results.fill({ kind: "Ok", value: `["${"07".repeat(32)}"]` }),
    ),
  });
  const both = await Promise.allSettled(
    ["50", "60"].map((amount) => client.call("bank", "withdraw", { amount })),
  );
  const [passed] = both.flatMap((one) => (one.status === "fulfilled" ? one.value : []));
  assert.deepEqual(
    both.flatMap((one) => (one.status === "rejected" ? one.reason.code : [])),
    ["insufficient_funds"],
  );
  assertBothVerify(passed?.proof ?? "");
  assert.equal((await client.lookup("bank", passed?.id ?? "")).status, "executed");
});

/** Makes all organisations say that `auction.create` attaches what these queries list, and notes the ordered calls. */
function attaching(queries: string, sent: Set<string>): Transport {
  return async (request) => {
    const asked = fromMessage(Request, request.body);
    for (const { body } of asked.kind === "Order" ? asked.value.calls : [])
      sent.add(`${body.ledger}.${body.function} ${unpack(network.id, body.attachments).length}`);
    const answer = await nodeTransport(request);
    if (asked.kind !== "Schema" || answer.status !== 200) return answer;
    const response = fromMessage(Response, answer.body);
    for (const one of response.kind === "Schema" ? response.value.schema.functions : [])
      if (one.name === "create") one.attach = queries;
    return { ...answer, body: toMessage(Response, response) };
  };
}

test("a call carries another ledger's last bundle, and earlier ones go ahead", async () => {
  const buyer = enrol();
  orderless("call", "bank", "deposit", "--as", "admin", `account=${buyer.client}`, "amount=5");
  const sent = new Set<string>();
  const create = (queries: string) =>
    connect({ identity: buyer, transport: attaching(queries, sent) }).call("auction", "create", {
      auction: fresh(),
    });
  await assert.rejects(create("till.deposits"), {
    code: "unknown_ledger",
    message: /^auction.create attaches what till.deposits lists, but there is no ledger/,
  });
  await assert.rejects(create("bank.withdraw"), { code: "unknown_function", message: /is not a query$/ });
  await create("bank.unagreed_deposits,bank.unagreed_deposits");
  assert.deepEqual([...sent], ["bank.@attach 1", "auction.create 1"]);
});

test("a search for attachments does not wait long for word of amendments", async () => {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const transport: Transport = async (request) => {
    if (fromMessage(Request, request.body).kind === "Amendments") await released;
    return nodeTransport(request);
  };
  const withdrawal = connect({ identity: enrol(), transport }).call("bank", "withdraw", { amount: "1" });
  await assert.rejects(withdrawal.finally(release), { code: "insufficient_funds" });
});

test("a prepared call counts once, and can be looked up", async () => {
  const { client, bid, highest } = await auction();
  const { id, bytes } = await client.prepare("auction", "bid", bid);
  assert.deepEqual(await client.lookup("auction", id), { status: "unknown" });
  const [, again] = await Promise.all([client.submit(bytes), connect({ certain: true }).submit(bytes)]);
  assert.deepEqual([verifyProof(network, again.proof).signers.length, await highest()], [3, "1.00"]);
  assert.equal((await client.lookup("auction", id)).status, "committed");
});

test("no lie of one organisation fails a call or gets into its proof", async () => {
  const { client, lot, bid } = await auction();
  const refusal = { kind: "Refused", value: { code: "closed", message: "a lie" } } as const;
  const lies: ((response: Response) => unknown)[] = [
    (any) => Object.assign(any, { kind: "Done" }),
    (any) => any.kind === "Endorsed" && any.value.results.fill(refusal),
    (any) =>
      any.kind === "Endorsed" && any.value.results.fill({ kind: "WriteSet", value: new Uint8Array(4) }),
    (any) => any.kind === "Endorsed" && Object.assign(any.value, { epoch: 99 }),
    (any) => any.kind === "Recorded" && any.value.receipts.pop(),
    (any) =>
      any.kind === "Recorded" &&
      any.value.receipts.map(({ signed }) => Object.assign(signed.header, { height: 0n })),
    (any) =>
      any.kind === "Recorded" && any.value.results.fill({ kind: "Rejected", value: { kind: "malformed" } }),
    (any) => any.kind === "Schema" && any.value.schema.functions.splice(0),
  ];
  // A client of its own would not know yet that the auction exists everywhere.
  orderless("status", "--wait", "90");
  const after = [];
  for (const lie of lies)
    after.push(
      verifyProof(network, (await connect({ transport: lying(lie) }).call("auction", "bid", bid)).proof).id,
    );
  assert.equal(
    ((await client.query("auction", "highest", lot, { after })) as { amount: string }).amount,
    "8.00",
  );
});

test("a bid finds the organisations that hold an opened auction, and an unknown id is refused", async () => {
  const { result } = await connect().call("auction", "open", { title: fresh() });
  const { auction } = result as { auction: string };
  orderless("status", "--wait", "90");
  const lacking = new Set<number>();
  const transport: Transport = async (request) => {
    const answer = await nodeTransport(request);
    if (fromMessage(Request, request.body).kind !== "Endorse" || answer.status !== 200) return answer;
    if (lacking.size < 2) lacking.add(request.member.id);
    const response = fromMessage(Response, answer.body);
    if (lacking.has(request.member.id) && response.kind === "Endorsed") {
      response.value.results.fill({ kind: "Refused", value: { code: "not_published", message: "not here" } });
    }
    return { ...answer, body: toMessage(Response, response) };
  };
  await connect({ transport }).call("auction", "bid", { auction, increase: "1" });
  const unknown = { auction: `id-${"0".repeat(64)}`, increase: "1" };
  await assert.rejects(connect().call("auction", "bid", unknown), { code: "not_published" });
  assertBothVerify((await connect().call("auction", "close", { auction })).proof);
});

test("calls commit past silent and overloaded organisations", async () => {
  const overloaded = new Set<number>();
  const transport: Transport = async (request) => {
    const isEndorse = fromMessage(Request, request.body).kind === "Endorse";
    if (isEndorse && request.member.id <= 2) return silence(request);
    if (!isEndorse || overloaded.has(request.member.id)) return nodeTransport(request);
    overloaded.add(request.member.id);
    return { status: 429, retryAfter: "1", body: new Uint8Array() };
  };
  const { client, bid, highest } = await auction(connect({ transport }));
  await client.call("auction", "bid", bid);
  assert.equal(await highest(), "1.00");
});

test("a liar cannot hide a transaction while the others are busy", async () => {
  const { client, bid } = await auction();
  const { id } = await client.call("auction", "bid", bid);
  orderless("status", "--wait", "90");
  const hide = lying((any) => any.kind === "Recorded" && any.value.results.fill({ kind: "Unknown" }));
  const busy = new Set([2, 3, 4]);
  const transport: Transport = async (request) => {
    if (!busy.delete(request.member.id)) return hide(request);
    return { status: 429, retryAfter: "1", body: new Uint8Array() };
  };
  assert.notEqual((await connect({ transport }).lookup("auction", id)).status, "unknown");
});

test("a time-out says whether the call may still count", async () => {
  const { client, bid } = await auction();
  const hasty = connect({ timeoutMs: 200, transport: silence });
  await assert.rejects(hasty.call("auction", "bid", bid), {
    code: "unavailable",
    message: /org1: no answer/,
  });
  const ordered = await client.prepare("auction", "create", { auction: fresh() });
  await assert.rejects(hasty.submit(ordered), {
    code: "outcome_unknown",
    id: ordered.id,
    message: /no quorum.*may still run/,
  });
  const signed = await client.prepare("auction", "bid", bid);
  await assert.rejects(hasty.submit(signed), { code: "outcome_unknown", id: signed.id });
});

test("mistakes are refused with what exists", async () => {
  const client = connect();
  await assert.rejects(client.call("vting", "vote"), { code: "unknown_ledger", message: /voting/ });
  await assert.rejects(client.call("voting", "vot"), { code: "unknown_function", message: /tally/ });
  await assert.rejects(client.call("voting", "vote", { choise: "a" }), {
    code: "bad_arguments",
    message: /choice/,
  });
  await assert.rejects(client.query("voting", "tally", {}, { org: "org9" }), {
    code: "unknown_org",
    message: /org4/,
  });
  assert.ok(
    (await client.functions("bank")).some(({ name, kind }) => name === "withdraw" && kind === "ordered"),
  );
  const forged = new Identity({ ...identity.certificate, key: publicKey("07".repeat(32)) }, "07".repeat(32));
  await assert.rejects(connect({ identity: forged }).functions("bank"), { code: "denied" });
});

test("a client follows a change of policy", async () => {
  const { client, bid } = await auction();
  orderless("admin", "apply", "set-policy", "auction", "--quorum", "3");
  orderless("status", "--wait", "90");
  const { proof } = await client.call("auction", "bid", bid);
  assert.equal(verifyProof(network, proof).signers.length, 3);
  assertBothVerify(proof);
});

test("a client that has missed an amendment looks for deposits in the new epoch", async () => {
  const payer = enrol();
  orderless("call", "bank", "deposit", "--as", "admin", `account=${payer.client}`, "amount=50");
  orderless("status", "--wait", "90");
  // This stands for former members, which gossip has not reached.
  const transport: Transport = async (request) => {
    const asked = fromMessage(Request, request.body);
    const answer = await nodeTransport(request);
    if (asked.kind !== "Query" || asked.value.epoch > 0 || answer.status !== 200) return answer;
    const response = fromMessage(Response, answer.body);
    if (response.kind === "Answers") response.value.results.fill({ kind: "Ok", value: "[]" });
    return { ...answer, body: toMessage(Response, response) };
  };
  const behind = connect({ identity: payer, transport });
  assert.equal(behind.network.current.epoch, 0);
  const { id } = await behind.call("bank", "withdraw", { amount: "50" });
  assert.equal((await behind.lookup("bank", id)).status, "executed");
});

test("a real node's TLS is accepted under its own key and no other", async () => {
  const [{ address, key, admin_key } = assert.fail()] = network.current.members;
  const get = (pinned: string) =>
    once(https.get(`https://${address}/healthz`, { agent: pinnedAgent(pinned) }), "response");
  assert.equal((await get(key))[0].resume().statusCode, 200);
  await assert.rejects(get(admin_key), /does not hold the node key/);
});

test("a certain ballot supersedes a certain one from a device with a fast clock", async () => {
  const election = fresh();
  const name = fresh();
  const voter = enrol(name);
  await connect().call("voting", "create", { election, choices: ["a", "b"] });
  // Another process, so that this one learns of its clock only from the organisations.
  const secret = generateKey();
  const certificate = orderless("identity", "certify", name, publicKey(secret));
  const otherDevice = `
    import { Client, Identity, Network } from "${new URL("../../src/node/index.js", import.meta.url)}";
    const [network, certificate, secret, election] = process.argv.slice(1);
    const now = Date.now;
    Date.now = () => now() + 240_000;
    const identity = new Identity(certificate, secret);
    const client = new Client({ network: Network.parse(network), identity, certain: true, timeoutMs: 90_000 });
    await client.call("voting", "vote", { election, choice: "a" });
    process.exit();`;
  const given = [readFileSync(`${dir}/network.json`, "utf8"), JSON.stringify(certificate), secret, election];
  execFileSync(process.execPath, ["--input-type", "module", "-e", otherDevice, ...given]);

  const client = connect({ identity: voter, certain: true });
  await client.call("voting", "vote", { election, choice: "b" });
  const { counts } = (await client.query("voting", "tally", { election })) as { counts: object };
  assert.deepEqual(counts, { a: 0, b: 1 });
});

test("a name on a roll is tidied, unless a client has that very spelling", async () => {
  const client = connect();
  const [election, young, old] = [fresh(), `${fresh()}e\u0308`, `${fresh()}e\u0308`];
  const secret = generateKey();
  const certificate = orderless("identity", "certify", old, publicKey(secret), "--exact");
  const veteran = connect({ identity: new Identity(certificate, secret) });
  await auction(veteran);
  await client.call("voting", "create", {
    election,
    choices: ["\u00e9"],
    roll: [`${young}@org1`, `${old}@org1`],
  });
  for (const voter of [connect({ identity: enrol(young.normalize()) }), veteran]) {
    await voter.call("voting", "vote", { election, choice: "e\u0301" });
  }
  const { result } = await client.call("voting", "close", { election });
  assert.deepEqual((result as { counts: unknown }).counts, { "\u00e9": 2 });
});

test("a transfer checks its payee, and spends more deposits than one call carries", async () => {
  const payer = enrol();
  const client = connect({ identity: payer, timeoutMs: 300_000 });
  const file = `${dir}/deposits.csv`;
  writeFileSync(file, `who,amount\n${"admin,1\n".repeat(1100)}`);
  orderless("import", "bank", "deposit", file, "--as-column=who", `account=${payer.client}`, "--timeout=300");

  const astray = { to: "bob@org9", amount: "1100" };
  await assert.rejects(client.checkPayee("bank", "transfer", astray), { code: "unknown_org" });
  const payment = { to: `${fresh()}@org2`, amount: "1100" };
  assert.match((await client.checkPayee("bank", "transfer", payment)) ?? "", /has never been seen/);
  await client.call("bank", "transfer", payment);
  assert.equal(await client.checkPayee("bank", "transfer", payment), undefined);
  await assert.rejects(client.call("bank", "transfer", astray), { code: "unknown_org" });
});
