// Finding one's way in the explorer.

import assert from "node:assert/strict";
import { it } from "node:test";
import { absent, card, download, follow, inspect, leave, open, press, see, visit } from "../browser.js";

async function find(page, text) {
  await page.getByLabel("Search for").fill(text);
  await leave(page, () => press(page, "Find"));
}

function back(page) {
  return leave(page, () => page.locator("a.back").click());
}

export function findingTests(world) {
  it("shows a chain whatever the arguments of its calls", async (test) => {
    const { admin, url } = world.network;
    const deep = `${"[".repeat(20_000)}${"]".repeat(20_000)}`;
    for (const amount of ["9007199254740993", "1e999", deep]) {
      const headers = { Authorization: `Bearer ${admin.token}` };
      await fetch(`${url}v1/ledgers/bank/calls/withdraw`, { method: "POST", headers, body: `{"amount":${amount}}` });
    }
    const page = await open(test, world, admin.link);
    await visit(page, `${url}#/explorer/bank`);
    await see(page, '{"amount":[[[');
    await see(page, "1e999");
    const row = page.getByRole("row", { name: "9007199254740993" });
    await see(row, "Refused");
    await inspect(page, "explorer-odd");
    await leave(page, () => row.getByRole("link").last().click());
    await see(card(page, "Ordered call"), '"amount": 9007199254740993');
    await see(card(page, "How it was ordered"), "9007199254740993");
    await leave(page, () => card(page, "Ordered call").getByRole("link").click());
    assert.match((await download(page, "Export CSV")).text, /:9007199254740993}/);
  });

  it("shows a call's true neighbours beside a large block", async (test) => {
    const { admin, url } = world.network;
    const create = (auction) => admin.call("auction", "create", { auction });
    let large;
    for (let round = 0; !large; round += 1) {
      assert.ok(round < 10, "no block has over 20 entries");
      await Promise.all(Array.from({ length: 60 }, (_, number) => create(`lot ${round}.${number}`)));
      large = (await admin.get("ledgers/auction/blocks?org=org1&limit=60")).items.find(({ size }) => size > 22);
    }
    await create("last");
    const page = await open(test, world, admin.link);
    await visit(page, `${url}#/explorer/auction?org=org1`);
    await see(page, "last");
    const [call] = (await admin.get(`ledgers/auction/blocks/${large.height + 1}?org=org1`)).entries;
    const before = (await admin.get(`ledgers/auction/blocks/${large.height}?org=org1`)).entries.slice(-2);
    await visit(page, `${url}#/explorer/auction/transactions/${call.id}?org=org1`);
    await see(page, "Order run");
    const shown = await page.locator(".orders section").first().locator(".small").allTextContents();
    const expected = [...before, call].map((entry) => entry.arguments.auction);
    assert.deepEqual(shown.slice(0, 3), expected);
  });

  it("finds by short id, block hash, client and function, and says how far it looked", async (test) => {
    const { admin, enrol, url } = world.network;
    const zoe = await enrol("Zoë <b>");
    const { tx } = await zoe.call("auction", "bid", { auction: "last", increase: "1" });
    await zoe.call("voting", "create", { election: "hers", choices: ["a", "b"] });
    const page = await open(test, world, admin.link);
    await visit(page, `${url}#/explorer/auction?org=org3`);
    await see(page, tx.slice(0, 10));
    await visit(page, `${url}#/explorer/bank?org=org3`);
    await find(page, tx.slice(0, 10).toUpperCase());
    await see(card(page, "Transaction"), tx);
    await see(card(page, "Transaction"), "at org3");
    await leave(page, () => page.goBack());
    assert.equal(page.url(), `${url}#/explorer/bank?org=org3`);

    const { hash } = await admin.get("ledgers/auction/blocks/2?org=org3");
    for (const digits of [hash, hash.slice(0, 10)]) {
      await find(page, digits);
      await see(card(page, "Header"), hash);
      await back(page);
    }
    await find(page, "zoë <b>");
    await see(page.getByRole("row", { name: "hers" }), "Zoë <b>@org1");
    await see(page.getByRole("row", { name: tx.slice(0, 10) }), "bid");
    await absent(page, "Not yet");
    await inspect(page, "search");
    await find(page, "nobody");
    await see(page, "Nothing found in the blocks that were searched");
    await see(card(page, "How far it looked"), "Nothing, since it is private");

    await find(page, "auction.create");
    await see(card(page, "How far it looked"), "Back to block");
    await absent(page, "Not yet");
    await press(page, "Look further in auction");
    const links = page.locator("a[href*=transactions]");
    await links.nth(39).waitFor();
    assert.equal(new Set(await links.allTextContents()).size, 40);
    await leave(page, () => links.last().click());
    await back(page);
    await links.nth(39).waitFor();

    await page.route("**/bank/search?*", (route) => route.abort(), { times: 1 });
    await find(page, "withdraw");
    await see(page, "Nothing found in the blocks that were searched");
    await press(page, "Try again in bank");
    await see(page, "9007199254740993");
  });

  it("goes back to the organisation and the page that were left", async (test) => {
    const { admin, url } = world.network;
    const page = await open(test, world, admin.link);
    const list = `${url}#/explorer/auction?org=org2&before=3`;
    await visit(page, list);
    await leave(page, () => page.locator("a[href*=transactions]").first().click());
    await see(page, "at org2");
    await page.reload();
    await leave(page, () => card(page, "Ordered call").getByRole("link").click());
    await see(page, "signed by org2");
    await back(page);
    assert.equal(page.url(), list);
    await follow(page, "Fork evidence");
    await back(page);
    await see(page, /Blocks 1 to 2 of \d+ at org2/);
  });
}
