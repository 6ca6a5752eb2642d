// The market as a seller meets it.

import assert from "node:assert/strict";
import { it } from "node:test";
import { card, download, follow, inspect, open, press, see, visit } from "./browser.js";
import { loseAnswer } from "./faults.js";
import { bidUpTo, tile, trader } from "./lots.js";

export function sellingTests(world) {
  const selling = async (test, seller) => {
    const page = await open(test, world, seller.link);
    await visit(page, `${world.network.url}#/selling`);
    return page;
  };

  it("lists a lot, keeps the draft after a refusal, strikes a mistaken bid and closes early", async (test) => {
    const lot = "Walnut bureau";
    const seller = await trader(test, world, "sally", lot);
    const page = await selling(test, seller);
    await follow(page, "List a lot");
    await page.getByLabel("Title").fill(lot);
    await page.getByLabel("Starting price").fill("12,50");
    await page.getByLabel("Reserve").fill("5");
    await page.getByLabel("Closes").fill("tomorrow 6pm");
    await see(page, "at 18:00 (Europe/Berlin)");
    await page.getByLabel("I may close the bidding early").check();
    await press(page, "List lot");
    await see(page.getByRole("alert"), "Reserve: it cannot be below the start of 12.50");
    await inspect(page, "new-lot");
    await page.reload();
    await page.getByLabel("Reserve").fill("20");
    await loseAnswer(page, "**/calls/list?*");
    await press(page, "List lot");
    await press(page, "Send it again");
    await see(card(page, "Terms"), "20.00, which bidders are not told");
    await see(card(page, "Terms"), "18:00:00");

    const clumsy = await trader(test, world, "clumsy", lot);
    await clumsy.does("bid", { max: "1000000000" });
    await (await trader(test, world, "steady", lot)).does("bid", { max: "30" });
    await see(tile(page, "Price now"), "31.00");
    await page.getByText("Strike a bidder's bids", { exact: true }).click();
    await page.getByLabel("Bidder", { exact: true }).selectOption("clumsy@org1");
    await page.getByLabel("Reason for the strike").fill("<b>Mistyped</b>");
    await press(page, "Strike bids");
    await press(page, "Strike them");
    await see(tile(page, "Leading for now"), "steady@org1");
    await see(card(page, "History"), "Between a struck bid and its strike, no price is shown");
    await page.getByLabel("Bidder", { exact: true }).selectOption("steady@org1");
    await inspect(page, "lot-seller");

    const struck = await clumsy.device();
    await see(struck, "The seller struck your bids");
    await see(card(struck, "History"), "<b>Mistyped</b>");
    await bidUpTo(struck, "100");
    await see(struck, "Your maximum is 100.00");
    // After a second strike and a lower bid from elsewhere, the same amount is a new bid.
    await seller.does("strike", { bidder: "clumsy@org1" });
    await see(struck, "The seller struck your bids");
    await clumsy.does("bid", { max: "40" });
    await see(struck, "Your maximum is 40.00");
    await bidUpTo(struck, "100");
    await see(struck, "Your maximum is 100.00");
    await press(page, "Close early");
    await press(page, "Close it");
    await see(page, "Sold to clumsy@org1 for 31.00");
  });

  it("lists a sale from a spreadsheet once, though the answer is lost, and exports its accounts", async (test) => {
    const page = await selling(test, await trader(test, world, "house", ""));
    await follow(page, "List a sale from a spreadsheet");
    const choose = (rows) => {
      const buffer = Buffer.from(`Lot no;Title;From;Reserve\r\n${rows.join("\r\n")}`);
      return page.getByLabel("Spreadsheet").setInputFiles({ name: "sale.csv", mimeType: "text/csv", buffer });
    };
    const rows = Array.from({ length: 30 }, (_, index) => `${index + 1};=Chair <i>${index + 1}</i>;1.100,08;`);
    await page.getByLabel("Name of the sale").fill("Winter");
    await page.getByLabel("Prefix").fill("W");
    await page.getByLabel("Closes").fill("in 3 days");
    await choose([...rows, "31;Table;12,50;5"]);
    await see(page.getByRole("alert"), "Starting price: say which column");
    await page.getByLabel("Starting price").selectOption("3: From");
    await see(page.getByRole("alert"), "Line 32, Reserve:");
    await inspect(page, "new-sale-fault");

    await choose([...rows, "31;Table;12,50;50"]);
    await see(card(page, "Preview").getByRole("row", { name: "W1 " }), "1,100.08");
    await inspect(page, "new-sale");
    await loseAnswer(page, "**/sales?*");
    await press(page, "List 31 lots");
    await see(page, "The sale is not confirmed");
    await press(page, "List 31 lots");
    await see(page, "The sale is listed: 31 lots");

    await follow(page, "See my lots");
    await press(page, "Show more");
    await see(page, "=Chair <i>1</i>");
    assert.equal(await page.locator("tbody tr").count(), 31);
    await inspect(page, "selling");
    const { text } = await download(page, "Export the accounts as CSV");
    assert.equal(text.trim().split("\r\n").length, 32);
    assert.match(text, /'=Chair/);
  });

  it("shows the private market in the explorer, among the contracts and in the API", async (test) => {
    const { admin, url } = world.network;
    const page = await open(test, world, admin.link);
    await see(page, "In agreement");
    await inspect(page, "network-market");
    await visit(page, `${url}#/explorer/market`);
    await see(page, "This is private");
    await visit(page, `${url}#/contracts/market/list`);
    await see(page, "Lists a lot, with the caller as its seller");
    await inspect(page, "contracts-market");
    await visit(page, `${url}#/api/market`);
    await see(page, "/v1/ledgers/market/calls/bid");
    await inspect(page, "api-market");
  });

  it("cancels a lot, and frees what was locked for it", async (test) => {
    const lot = "withdrawn";
    const seller = await trader(test, world, "walter", lot);
    const bidder = await trader(test, world, "hopeful", lot, "80");
    await seller.does("list", { start: "10", settle: true });
    await bidder.does("lock", { amount: "50" });
    const page = await seller.device();
    await page.getByText("Cancel this lot", { exact: true }).click();
    await page.getByLabel("Reason for cancelling").fill("It is a copy");
    await press(page, "Cancel lot");
    await press(page, "Cancel the lot");
    await see(page, "The seller cancelled this lot");
    const told = await bidder.device();
    await see(told, "The reason: It is a copy");
    await see(card(told, "Your money"), "80.00");

    // As the lot reads while the bank is paused.
    await told.route("**/queries/standing?*", async (route) => {
      const standing = await bidder.standing();
      await route.fulfill({ json: { ...standing, lot: { ...standing.lot, settlement: "pending" } } });
    });
    await see(told, "The money is not settled yet");
    await see(card(told, "Your money"), "50.00");
    await told.unrouteAll({ behavior: "wait" });
  });
}
