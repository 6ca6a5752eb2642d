import assert from "node:assert/strict";
import { it } from "node:test";
import { card, download, follow, inspect, open, press, see, visit } from "./browser.js";
import { BIDS, bid } from "./contests.js";
import { loseAnswer } from "./faults.js";

export function auctionTests(world) {
  it("takes an auction from its creation to a winner", async (test) => {
    const { admin, enrol, command } = world.network;
    const auction = "Oak writing desk";
    const page = await open(test, world, admin.link);
    await follow(page, "Auctions");
    await follow(page, "New auction");
    await page.getByLabel("Name").fill(auction);
    await page.getByLabel("Reserve").fill("1000");
    await press(page, "Create auction");
    await see(page, "No bids yet");

    await bid(page, "12,5");
    await see(page, "Your bid is now 12.50");
    await see(page, "Below the reserve");
    await (await enrol("bob")).call("auction", "bid", { auction, increase: "1100" });
    await (await enrol("eve")).call("auction", "bid", { auction, increase: "640.25" });
    await see(page, "It takes 1,100.01");
    await bid(page, "10");
    await see(page.getByRole("alert"), "A bid can only rise");
    await bid(page, "1250");
    await see(page, "You are in the lead");
    await see(page, "Your bid is now 1,250.00");
    await inspect(page, "auction-open");

    await press(page, "Close auction");
    await press(page, "Close it");
    await see(card(page, "Bids"), "Final");
    await see(page.locator(".tile", { hasText: "Winner" }), "admin@org1");
    const certificate = await download(page, "Download result certificate");
    assert.equal((await command("receipt", "verify", certificate.path)).valid, true);
    assert.equal(JSON.parse(JSON.parse(certificate.text).claim.sealed.outcome.result.Ok).amount, "1250.00");
    await follow(page, "← All auctions");
    await see(page, "1,250.00");
    await inspect(page, "auctions");
  });

  it("counts a bid once when its answer is lost and it is sent again", async (test) => {
    const { admin, url } = world.network;
    await admin.call("auction", "create", { auction: "lamp" });
    const page = await open(test, world, admin.link);
    await visit(page, `${url}#/auctions/lamp`);
    await loseAnswer(page, BIDS);
    await bid(page, "5");
    await see(page.getByRole("alert"), "it will count once");
    await press(page, "Place bid");
    await see(page, "Your bid is now 5.00");
    assert.equal((await admin.query("auction", "standing", { auction: "lamp" })).amount, "5.00");
  });
}
