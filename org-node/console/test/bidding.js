// The market as its bidders meet it.

import assert from "node:assert/strict";
import { it } from "node:test";
import { absent, card, download, follow, hold, inspect, leave, PICTURES, press, see } from "./browser.js";
import { BIDS, phone } from "./contests.js";
import { loseAnswer, strand } from "./faults.js";
import { bidUpTo, LOCKS, tile, trader, until } from "./lots.js";

const MINUTE_MS = 60_000;

/** The arguments of each bid that a page sends. */
function recordBids(page) {
  const bids = [];
  page.on("request", (request) => request.url().includes("/calls/bid") && bids.push(request.postDataJSON()));
  return bids;
}

export function biddingTests(world) {
  it("binds nobody to more than they typed in a bidding war with lost and slow answers", async (test) => {
    const lot = "war";
    const { command } = world.network;
    const seller = await trader(test, world, "wanda", lot);
    const ann = await trader(test, world, "warring ann", lot, "5000");
    const bob = await trader(test, world, "warring bob", lot, "5000");
    const pages = await Promise.all([ann, ann, bob].map((person) => phone(test, world, person, "auctions")));
    const [annsPhone, annsTablet, bobsPhone] = pages;
    const sent = pages.map(recordBids);
    const isBoundTo = async (person, max) => assert.equal((await person.standing()).max, max);
    const closes_at = new Date(Date.now() + MINUTE_MS).toISOString();
    await seller.does("list", { start: "200", currency: "EUR", settle: true, soft_close_seconds: 25, closes_at });
    await bob.does("lock", { amount: "2000" });
    await Promise.all(pages.map((page) => follow(page, lot)));

    // The answer to a lock is lost, and then that to a bid.
    await loseAnswer(annsPhone, LOCKS);
    await annsPhone.getByText("Lock more than you bid", { exact: true }).click();
    await annsPhone.getByLabel("Lock in all").fill("1 500");
    await press(annsPhone, "Lock");
    await see(annsPhone.getByRole("dialog"), "Other bidders can see what you lock");
    await press(annsPhone, "Lock it");
    await see(card(annsPhone, "Your money").locator("dl"), "1,500.00");
    await loseAnswer(annsPhone, BIDS);
    await bidUpTo(annsPhone, "300,50");
    await see(annsPhone, "Your bid of 300.50 EUR was placed");
    await isBoundTo(ann, "300.50");

    // A mistyped bid is held up on its way, and arrives after the page has given it up.
    const deliver = await strand(bobsPhone, BIDS);
    await bidUpTo(bobsPhone, "1900");
    await see(bobsPhone, "Your bid of 1,900.00 EUR did not go through");
    assert.equal(await deliver(), 409);
    await bidUpTo(bobsPhone, "900");
    await see(annsTablet, "You have been outbid");
    await isBoundTo(bob, "900.00");

    // One device is slow, so its bidder types the same on the other.
    const release = await hold(annsPhone, BIDS);
    await bidUpTo(annsPhone, "1,100.08");
    await bidUpTo(annsTablet, "1.100,08");
    await see(annsTablet, "Your maximum is 1,100.08 EUR");
    await release();
    await absent(annsPhone, "Waiting for the organisations");
    await isBoundTo(ann, "1100.08");

    await see(bobsPhone, "Last call");
    const deadline = () => annsTablet.getByRole("timer").getAttribute("data-until");
    const before = await deadline();
    await loseAnswer(bobsPhone, BIDS);
    await bidUpTo(bobsPhone, "1 200");
    await see(bobsPhone, "Your bid of 1,200.00 EUR was placed");
    await until(deadline, (moved) => Number(moved) > Number(before));

    // The last word is still on its way at the close.
    const releaseLast = await hold(annsPhone, BIDS);
    await bidUpTo(annsPhone, "1400");
    await see(bobsPhone, "The lot is yours for 1,125.08 EUR");
    await releaseLast();
    await see(annsPhone, "Your bid of 1,400.00 EUR came too late");
    await see(annsPhone, "You bid up to 1,100.08 EUR. You pay nothing.");
    await see(bobsPhone, "The seller has been paid");
    await isBoundTo(bob, "1200.00");
    const typed = [["300.50", "1100.08", "1400.00"], ["1100.08"], ["1900.00", "900.00", "1200.00"]];
    assert.deepEqual(
      sent.map((bids) => bids.map(({ max }) => max)),
      typed,
    );
    const balances = () => Promise.all([seller, ann, bob].map((person) => person.balance()));
    await until(balances, (amounts) => amounts.join() === "1125.08,5000.00,3874.92");

    // A tablet has the receipts of the phone's bids too, also of one in the last call.
    const bobsTablet = await bob.device();
    for (const [page, place] of [
      [annsTablet, -1],
      [bobsTablet, 0],
    ]) {
      const receipt = await download(page.locator(".receipts li").nth(place), "Download receipt");
      assert.equal((await command("receipt", "verify", receipt.path)).valid, true);
      assert.match(receipt.text, place === 0 ? /1200\.00/ : /300\.50/);
    }
    const certificate = await download(annsTablet, "Download result certificate");
    assert.equal((await command("receipt", "verify", certificate.path)).valid, true);
    assert.match(certificate.text, /1125\.08/);
    await inspect(bobsPhone, "lot-won");
    await inspect(annsPhone, "lot-lost");
  });

  it("shows how it read a bid, asks before a huge one, and locks only with consent", async (test) => {
    const lot = "clock";
    const seller = await trader(test, world, "clara", lot);
    const dan = await trader(test, world, "careful dan", lot, "2000");
    await seller.does("list", { title: "Mantel clock", start: "10", buy_now: "1500", currency: "€", settle: true });
    const page = await dan.device();
    await page.evaluate(() => {
      const time = Date.now() + 3 * 86_400_000;
      Date.now = () => time;
    });
    await bidUpTo(page, "9");
    await see(page.getByRole("alert"), "The least that you can bid is 10.00");
    await bidUpTo(page, "1,100");
    await see(page.getByRole("alert"), "Choose what you mean");
    await inspect(page, "lot-ambiguous");
    await see(page.getByRole("timer"), "6 days 23 h");
    await press(page, "1,100.00");
    await see(page, "Read as 1,100.00 €");
    await press(page, "Place bid");
    await see(page.getByRole("dialog"), "110 times");
    await inspect(page, "lot-huge");
    await press(page, "No, change it");
    await bidUpTo(page, "12,50");
    await see(page.getByRole("dialog"), "Lock 12.50?");
    await press(page, "Cancel");
    const { max, locked } = await dan.standing();
    assert.deepEqual([max, locked], [null, "0.00"]);

    await press(page, "Place bid");
    await inspect(page, "lot-lock");
    await page.getByLabel("Lock 20.00 in all instead").check();
    await press(page, "Lock and bid");
    await see(page, "Your maximum is 12.50 €");
    assert.equal((await dan.standing()).locked, "20.00");
    await follow(page, "← All auctions");
    await follow(page, "My bids");
    await see(page.getByRole("row", { name: "Mantel clock" }), "Leading");
    await inspect(page, "my-bids");

    await follow(page, "Mantel clock");
    await loseAnswer(page, "**/calls/buy?*");
    await press(page, "Buy now for 1,500.00");
    await press(page, "Buy it");
    await see(page, "The lot is yours for 1,500.00 €");
    await absent(page, /Waiting for the organisations|is not confirmed/);
    await until(dan.balance, (amount) => amount === "500.00");
  });

  it("locks nothing for a bid on a lot that has not opened", async (test) => {
    const lot = "preview";
    const seller = await trader(test, world, "paula", lot);
    const opens_at = new Date(Date.now() + 120 * MINUTE_MS).toISOString();
    await seller.does("list", { start: "10", settle: true, opens_at });
    const page = await (await trader(test, world, "early eve", lot, "50")).device();
    await see(tile(page, "Opens in"), "1 h 5");
    await bidUpTo(page, "20");
    await see(page.getByRole("alert"), "Bidding has not opened yet");
  });

  it("explains a tie while it is open and once it is decided", async (test) => {
    const lot = "twins";
    const seller = await trader(test, world, "tina", lot);
    const first = await trader(test, world, "zoe the first", lot);
    const second = await trader(test, world, "abe the second", lot);
    await seller.does("list", { start: "10", early_close: true });
    await first.does("bid", { max: "50" });
    const [ahead, behind] = await Promise.all([first.device(), second.device()]);
    await bidUpTo(behind, "50");
    await see(behind, "You are tied, and behind for now");
    await see(ahead, "You are tied, and ahead for now");
    await inspect(behind, "lot-tied");
    await seller.does("close");
    await see(behind, "You lost a tie");
    await see(ahead, "Another bid was as high, and yours came first");
    assert.match((await download(behind, "Download result certificate")).text, /the earlier of the equal bids/);
  });

  it("explains a reserve that is not met, and never shows it", async (test) => {
    const lot = "reserved";
    const seller = await trader(test, world, "rita", lot);
    await seller.does("list", { start: "10", reserve: "777", early_close: true });
    const page = await (await trader(test, world, "short sam", lot)).device();
    await bidUpTo(page, "60");
    await see(page, "You are in the lead, but the reserve is not met");
    await seller.does("close");
    await see(page, "Not sold: the reserve was not met");
    await see(tile(page, "Winner"), "Nobody");
    assert.doesNotMatch(await page.locator("main").innerText(), /777/);
    await inspect(page, "lot-unsold");
    await follow(page, "← All auctions");
    await follow(page, "Ended");
    await see(page.locator(".lot", { hasText: lot }), "Unsold");
    await inspect(page, "lots-ended");
  });

  it("encrypts a sealed bid in the browser, and explains one that is void", async (test) => {
    const lot = "gemälde/1";
    const seller = await trader(test, world, "selma", lot);
    const zoë = await trader(test, world, "zoë", lot, "1000");
    const rival = await trader(test, world, "sealed rival", lot, "1000");
    await seller.does("list", { kind: "sealed-second", start: "100", settle: true, early_close: true });
    const page = await zoë.device();
    const sent = recordBids(page);
    await see(page, /It takes \d of these organisations to open it: org1, org2, org3, org4/);
    await bidUpTo(page, "900");
    await press(page, "Lock and bid");
    await see(page, "Your sealed bid is in");
    await loseAnswer(page, BIDS);
    await bidUpTo(page, "640,25");
    await see(page, "Your bid of 640.25 was placed");
    await see(card(page, "Your receipts"), "640.25");
    await see(card(page, "Your receipts"), "900.00, replaced");
    await inspect(page, "lot-sealed");
    assert.deepEqual(sent.map(Object.keys), [
      ["lot", "sealed"],
      ["lot", "sealed"],
    ]);

    // Only a program of the bidder's own would send a bid above its lock.
    const { sealBid } = await import("../site/generated/sealing.js");
    await rival.does("lock", { amount: "200" });
    const sealing = await rival.query("market", "sealing", { lot });
    await rival.does("bid", { sealed: sealBid(sealing, "sealed rival@org1", "950") });
    await seller.does("close");
    await see(page, "The lot is yours for 100.00");
    assert.equal((await zoë.standing()).max, "640.25");
    await see(await rival.device(), "Your sealed bid was void");
  });

  it("lists lots by closing time with their pictures, narrows them to a sale, and keeps text as text", async (test) => {
    const seller = await trader(test, world, "carl", "");
    const title = '<img src=x onerror=alert(1)> Vase "Ming"';
    const lots = [
      { lot: "late", title: "Oak chest, 18th century", start: "1200", minutes: 3000 },
      { lot: "soon", title, start: "12.5", minutes: 30, picture: `${PICTURES}vase.svg`, description: title },
      { lot: "other", title: "Brass lamp", start: "40", minutes: 100, sale: "Autumn" },
    ];
    const listing = ({ minutes, ...lot }) => {
      const closes_at = new Date(Date.now() + minutes * MINUTE_MS).toISOString();
      return { sale: "Spring", currency: "GBP", closes_at, ...lot };
    };
    await seller.call("market", "list_many", { lots: lots.map(listing) });
    test.after(() => seller.does("cancel", { lot: "soon" }));
    const page = await phone(test, world, await world.network.enrol("browsing bea"), "people");
    const referrers = [];
    await page.route(`${PICTURES}*`, async (route) => {
      referrers.push(await route.request().headerValue("referer"));
      const body = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 3 2"><circle cx="1.5" cy="1" r=".8"/></svg>';
      await route.fulfill({ contentType: "image/svg+xml", body });
    });
    await follow(page, "Auctions");
    await see(page, "Brass lamp");
    await page.waitForFunction(() => document.querySelector("main")?.querySelector("img")?.naturalWidth > 0);
    assert.deepEqual(new Set(referrers), new Set([null]));
    await inspect(page, "lots");
    await page.getByLabel("Sale").fill("Spring");
    await leave(page, () => press(page, "Show"));
    await see(page, "Oak chest");
    assert.deepEqual(await page.locator(".lot h2").allInnerTexts(), [title, "Oak chest, 18th century"]);
    await follow(page, title);
    await see(card(page, "About this lot"), title);
    await inspect(page, "lot-open");
  });
}
