// A device whose clock is wrong, against the running network in ORDERLESS_DIR.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { type TestContext, test } from "node:test";
import { Client, generateKey, Identity, Network, publicKey, type Transport } from "../../src/node/index.ts";
import { nodeTransport } from "../../src/node/transport.ts";
import { fetchTransport } from "../../src/transport.ts";
import { fromMessage, Request } from "../../src/wire.ts";

const HOUR_MS = 3_600_000;
const { ORDERLESS_DIR: dir, ORDERLESS_BIN: binary = "orderless" } = process.env;
const network = Network.parse(readFileSync(`${dir}/network.json`, "utf8"));
const secret = generateKey();
const election = `time-${publicKey(secret).slice(0, 12)}`;
const words = ["--json", "identity", "certify", election, publicKey(secret)];
const identity = new Identity(execFileSync(binary, words, { encoding: "utf8" }), secret);
const trueNow = Date.now;

const connect = (transport: Transport) => new Client({ network, identity, transport, timeoutMs: 90_000 });

function setClock(context: TestContext, hours: number): void {
  context.mock.restoreAll();
  context.mock.method(Date, "now", () => trueNow() + Math.round(hours * HOUR_MS));
}

let ballots = 0;

/** Votes otherwise than the last time, and checks that this ballot counts, and bears the true time. */
async function vote(client: Client): Promise<void> {
  ballots += 1;
  const choice = ballots % 2 === 0 ? "a" : "b";
  const before = trueNow();
  await client.call("voting", "vote", { election, choice });
  const { counts } = (await client.query("voting", "tally", { election })) as {
    counts: Record<string, number>;
  };
  assert.equal(counts[choice], 1);
  const clock = Number(await client.query("voting", "ballot_clock", { election })) / 1000;
  assert.ok(clock > before - 60_000 && clock < trueNow() + 60_000, `${clock - before} ms off`);
}

test("a device's clock stops no call and changes no order, whenever it is set", async (context) => {
  const sent: string[] = [];
  const counting: Transport = (request) => {
    sent.push(fromMessage(Request, request.body).kind);
    return nodeTransport(request);
  };
  const running = connect(counting);
  await running.call("voting", "create", { election, choices: ["a", "b"] });
  await vote(running);
  assert.ok(!sent.includes("Amendments"));

  for (const hours of [-5, 0.1, 30, 0]) {
    setClock(context, hours);
    await vote(running);
    await vote(connect(fetchTransport));
  }
});

test("neither a liar, nor only a quorum in reach, nor the first release keeps a clock wrong", async (context) => {
  const telling =
    (hours: number): Transport =>
    async (request) => {
      const answer = await nodeTransport(request);
      return request.member.id === 1
        ? { ...answer, time: `${(trueNow() + hours * HOUR_MS) * 1000}` }
        : answer;
    };
  const halved: Transport = (request) =>
    request.member.id > 2 ? Promise.reject(new Error("it is down")) : nodeTransport(request);
  const dated: Transport = async (request) => ({ ...(await nodeTransport(request)), time: undefined });
  for (const hours of [-5, 0, 5]) {
    setClock(context, hours);
    for (const transport of [telling(hours), telling(100), telling(-100), halved, dated]) {
      await vote(connect(transport));
    }
  }
});
