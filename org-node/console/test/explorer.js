import assert from "node:assert/strict";
import { it } from "node:test";
import { card, download, follow, inspect, leave, open, press, see, visit } from "./browser.js";

export function explorerTests(world) {
  it("finds an ordered call, and shows each organisation's receive order beside its outcome", async (test) => {
    const { admin } = world.network;
    const lots = ["north", "south", "west"];
    const [, { tx }] = await Promise.all(lots.map((auction) => admin.call("auction", "create", { auction })));
    const page = await open(test, world, admin.link);
    await follow(page, "Explorer");
    await page.getByLabel("Search for").fill("0".repeat(64));
    await leave(page, () => press(page, "Find"));
    await see(page, "Nothing found");
    await page.getByLabel("Search for").fill(tx);
    await press(page, "Find");
    await see(card(page, "Outcome"), "Executed");
    const orders = card(page, "How it was ordered");
    await see(orders, "Order run");
    const titles = await orders.getByRole("heading", { level: 3 }).allTextContents();
    assert.deepEqual(titles, ["Order run", ...[1, 2, 3, 4].map((org) => `org${org} received`)]);
    assert.equal(await orders.locator("[aria-current]", { hasText: "south" }).count(), 5);
    await inspect(page, "ordered-call");

    await leave(page, () => card(page, "Ordered call").getByRole("link").click());
    await see(card(page, "Header"), "Merkle root");
    assert.ok((await download(page, "Export CSV")).text.includes(`"${tx}","ordered","executed","admin@org1","create"`));
    await inspect(page, "block");
  });

  it("follows a chain as it grows, and pages back to its first block", async (test) => {
    const { admin, url } = world.network;
    await admin.call("auction", "create", { auction: "clock" });
    const page = await open(test, world, admin.link);
    await visit(page, `${url}#/explorer/auction?org=org3`);
    await see(page, /at org3/);
    for (let bids = 0; bids < 15; bids += 1) await admin.call("auction", "bid", { auction: "clock", increase: "1" });
    const { tx } = await admin.call("auction", "close", { auction: "clock" });
    await see(page, tx.slice(0, 10));
    await see(page.getByRole("row", { name: "seal" }), "The organisations");
    await inspect(page, "explorer");
    await follow(page, "Blocks");
    await see(page, "Previous");
    await visit(page, `${url}#/explorer/auction?org=org3&show=blocks&before=3`);
    await see(page, "Blocks 1 to 2");
    assert.equal(await page.getByRole("link", { name: "Older" }).count(), 0);
    await follow(page, "1");
    await see(page, "this is the first block");
  });

  it("shows a call by a ledger as such, with the addressee of its event", async (test) => {
    const tx = "c".repeat(64);
    const events = [{ name: "paid", data: {}, to: "<b>ann</b>@org1" }];
    const call = { id: tx, client: "tickets@ledger", function: "pay", arguments: {}, places: [], events };
    const entry = { ...call, kind: "nested", verdict: "executed" };
    const json = { tx, status: "executed", block: { org: "org1", height: 1 }, entry };
    const page = await open(test, world, world.network.admin.link);
    await page.route(`**/v1/ledgers/bank/transactions/${tx}`, (route) => route.fulfill({ json }));
    await visit(page, `${world.network.url}#/explorer/bank/transactions/${tx}`);
    await see(card(page, "Call by a ledger"), "tickets@ledger");
    await see(card(page, "Outcome"), "Addressed to <b>ann</b>@org1");
  });
}
