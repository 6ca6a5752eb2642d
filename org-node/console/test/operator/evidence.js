// Rejections and forks that nodes have really recorded.

import assert from "node:assert/strict";
import { once } from "node:events";
import { cp, readFile, writeFile } from "node:fs/promises";
import { createServer } from "node:net";
import { dirname, join } from "node:path";
import { it } from "node:test";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { card, download, follow, inspect, leave, open, press, see, visit } from "../browser.js";
import { startNode } from "../network.js";

/** Returns what has a bid endorsed, and then sends it to be committed with a spoilt signature. */
async function carelessBidder({ command, file, folder }) {
  const outfile = join(folder, "client.mjs");
  const contents = ["index", "transport", "wire"].map((name) => `export * from "./${name}.ts";`).join("");
  const resolveDir = join(import.meta.dirname, "../../../clients/js/src");
  await build({ stdin: { contents, resolveDir }, bundle: true, format: "esm", outfile });
  const { Client, Identity, Network, Request, ...tools } = await import(pathToFileURL(outfile).href);
  const secret = tools.generateKey();
  const identity = new Identity(await command("identity", "certify", "careless", tools.publicKey(secret)), secret);
  const transport = (outgoing) => {
    const request = tools.fromMessage(Request, outgoing.body);
    if (request.kind === "Commit") request.value.bundle.transactions[0].signature = "00".repeat(64);
    return tools.fetchTransport({ ...outgoing, body: tools.toMessage(Request, request) });
  };
  const network = Network.parse(await readFile(file, "utf8"));
  const client = new Client({ network, identity, transport, certain: true });
  return () => assert.rejects(client.call("auction", "bid", { auction: "last", increase: "1" }));
}

/** Copies org2's folder. A node that runs on the copy answers its peers, but cannot ask them whether it is stale. */
async function twinOf(network, name, deadEnd) {
  const folder = join(network.folder, name);
  await cp(join(dirname(network.file), "org2"), folder, { recursive: true, filter: (path) => !path.endsWith(".sock") });
  const peers = ["org1", "org3", "org4"].map((org) => `${org} = "127.0.0.1:${deadEnd.address().port}"\n`);
  await writeFile(join(folder, "node.toml"), `org = "org2"\n[peers]\n${peers.join("")}`);
  return join(folder, "node.toml");
}

export function evidenceTests(world) {
  it("shows the rejection of a badly signed transaction, and the fork of a node that ran from two copies", async (test) => {
    const { network } = world;
    const { admin, url } = network;
    const bidBadly = await carelessBidder(network);
    const page = await open(test, world, admin.link);
    await visit(page, `${url}#/explorer/auction?org=org2&show=rejections`);
    await see(page, /^No rejections$/);

    const deadEnd = createServer((socket) => socket.destroy());
    await once(deadEnd.listen(0, "127.0.0.1"), "listening");
    test.after(() => deadEnd.close());
    await network.endNode("org2");
    const twins = [await twinOf(network, "one", deadEnd), await twinOf(network, "other", deadEnd)];
    const rejections = () => admin.get("ledgers/auction/search?org=org2&kind=rejected");
    const forks = async () => (await admin.get("forks")).items;
    // Each copy signs a rejection of its own at the same height. They take turns until a peer has seen both.
    for (let turn = 0; ; turn += 1) {
      assert.ok(turn < 8, "no peer has noticed the fork");
      const stop = await startNode(test, network, "org2", twins[turn % 2]);
      while ((await rejections()).items.length === 0) await bidBadly();
      const patience = AbortSignal.timeout(6000);
      while (!patience.aborted && (await forks()).length === 0) await page.waitForTimeout(200);
      if ((await forks()).length > 0) break;
      await stop();
    }

    const [{ entry, height }] = (await rejections()).items;
    await page.reload();
    await see(page.getByRole("row", { name: entry.id.slice(0, 10) }), entry.refusal.message);
    await inspect(page, "rejections");
    await page.getByLabel("Search for").fill(entry.id);
    await leave(page, () => press(page, "Find"));
    await see(page.getByRole("heading", { level: 1 }), `Block ${height}`);
    await see(page, "Invalid envelope");

    await follow(page, "Network");
    await follow(page, "See the evidence");
    const [fork] = await forks();
    const proof = card(page, `org2 forked auction at block ${fork.height}`);
    for (const { header } of fork.headers) await see(proof, header.root);
    assert.notEqual(fork.headers[0].header.root, fork.headers[1].header.root);
    assert.deepEqual(JSON.parse((await download(page, "Download evidence")).text), fork.headers);
    await inspect(page, "forks");
  });
}
