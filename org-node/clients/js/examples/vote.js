// Holds an election on a running `orderless dev`, with a key that never leaves this process.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { Client, generateKey, Identity, Network, publicKey, verifyProof } from "@orderless/client";

const network = Network.parse(
  readFileSync(`${process.env.ORDERLESS_DIR ?? ".orderless"}/network.json`, "utf8"),
);

// The organisation sees only the public key.
const secret = generateKey();
const certify = ["identity", "certify", "zoe", publicKey(secret), "--json"];
const certificate = execFileSync(process.env.ORDERLESS_BIN ?? "orderless", certify, { encoding: "utf8" });
const client = new Client({ network, identity: new Identity(certificate, secret) });

const election = `lunch-${Date.now()}`;
await client.call("voting", "create", { election, choices: ["soup", "salad"] });
const ballot = await client.call("voting", "vote", { election, choice: "soup" });
await client.call("voting", "close", { election });

const { result, summary, counted } = verifyProof(
  network,
  await client.resultCertificate("voting", election, [ballot.id]),
);
console.log(summary.join("\n"));
console.log(result, counted.includes(ballot.id) ? "my ballot was counted" : "my ballot does not count");
