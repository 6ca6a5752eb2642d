import assert from "node:assert/strict";
import { createPrivateKey } from "node:crypto";
import { once } from "node:events";
import https from "node:https";
import type { AddressInfo } from "node:net";
import { test } from "node:test";
import { publicKey } from "../src/crypto.ts";
import { pinnedAgent } from "../src/node/transport.ts";
import { type Outgoing, urlOf } from "../src/transport.ts";

const SEED = "07".repeat(32);
/** Self-signed with that seed, as a node's is with its key. */
const CERTIFICATE = `-----BEGIN CERTIFICATE-----
MIIBPjCB8aADAgECAhQG0khSVvTFFSAAnxo7yd3OP6aSUjAFBgMrZXAwFDESMBAG
A1UEAwwJb3JkZXJsZXNzMCAXDTI2MTIyMTEwMTczNloYDzIxMjYxMTI3MTAxNzM2
WjAUMRIwEAYDVQQDDAlvcmRlcmxlc3MwKjAFBgMrZXADIQDqSmxj4pxSCr71UHsT
LsX5lUd2rr6+e5JCHuppFEbSLKNTMFEwHQYDVR0OBBYEFExezkAjoDQe4qz/zE0X
FUqFTwLlMB8GA1UdIwQYMBaAFExezkAjoDQe4qz/zE0XFUqFTwLlMA8GA1UdEwEB
/wQFMAMBAf8wBQYDK2VwA0EAXA6kVd/2id5jSyN59IZxyb+CUsC9Y/+EVtObGDI6
58WEfbmydj2KOOyBc70Ka/5pMjEDqpjr9sWp3j67yyKkCw==
-----END CERTIFICATE-----`;

test("a request goes only to the server that holds the pinned key", async (context) => {
  const der = Buffer.from(`302e020100300506032b657004220420${SEED}`, "hex");
  const key = createPrivateKey({ key: der, format: "der", type: "pkcs8" }).export({
    format: "pem",
    type: "pkcs8",
  });
  let served = 0;
  const server = https.createServer({ key, cert: CERTIFICATE }, (_, response) => response.end(`${++served}`));
  context.after(() => server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const get = (seed: string) => once(https.get(url, { agent: pinnedAgent(publicKey(seed)) }), "response");
  await assert.rejects(get("08".repeat(32)), /does not hold the node key/);
  assert.equal((await get(SEED))[0].statusCode, 200);
  assert.equal(served, 1);
});

test("only loopback addresses are plain", () => {
  const scheme = (address: string) => urlOf({ member: { address } } as Outgoing).protocol;
  assert.deepEqual(["127.0.0.1:1", "[::1]:1", "localhost:1"].map(scheme), ["http:", "http:", "http:"]);
  assert.deepEqual(["192.0.2.1:1", "127.0.0.1.example.org:1"].map(scheme), ["https:", "https:"]);
});
