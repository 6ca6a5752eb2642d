// An election's roll: from a spreadsheet with odd columns to the links, through a lost answer.

import assert from "node:assert/strict";
import { it } from "node:test";
import { absent, card, download, inspect, open, PHONE, press, see, visit } from "./browser.js";

const QUESTION = {
  id: "chair",
  title: "Chair",
  method: "plurality",
  seats: 1,
  choices: [{ name: "A" }, { name: "B" }],
};
const DRAFT = { title: "Members", early_close: true, secret: false, ties: "listed", questions: [QUESTION] };

/** Lets the next request to a route through, and keeps its answer from the page. */
function loseAnswer(page, route) {
  return page.route(route, (caught) => caught.fetch().then(() => caught.abort()), { times: 1 });
}

export function rollTests(world) {
  it("loads a roll, changes its voters and hands out their links", async (test) => {
    const { admin, url } = world.network;
    await admin.call("elections", "create", { election: "members", draft: DRAFT });
    const page = await open(test, world, admin.link, { viewport: PHONE });
    await visit(page, `${url}#/elections/members/roll`);
    await see(page, "No voters here");

    const rows = Array.from({ length: 24 }, (_, index) => `M${index};Member ${index};m${index}@example.org`);
    const lines = ["Our members", "Card;Nom;Courriel", "007;<img src=x>;zoë@example.org", ...rows, "m3;;", "9;;ask Jo"];
    const file = { name: "members.csv", mimeType: "text/csv", buffer: Buffer.from(lines.join("\r\n"), "latin1") };
    await page.getByLabel("Spreadsheet").setInputFiles(file);
    await see(page, "2 bad rows");
    await page.getByLabel("Member number or other id").selectOption("1: Card");
    await see(page, 'Line 28: "m3" is the same person as "M3"');
    await see(page, 'Line 29: "ask Jo" is not an email address');
    await inspect(page, "roll-preview");
    // The later route comes first: the answer is lost, and the repeat meets a load that is still under way.
    const busy = { status: 409, json: { code: "roll_busy" } };
    await page.route(/\/roll\?voter=1$/, (caught) => caught.fulfill(busy), { times: 1 });
    await loseAnswer(page, /\/roll\?voter=1$/);
    await press(page, "Add 25 voters");
    await see(page, "25 voters added");
    await see(page, "25 voters on org1's part");

    await admin.call("elections", "open", { election: "members" });
    await page.reload();
    await press(page, "Next");
    await press(page, "Change M23");
    await press(page, "Strike from the roll");
    await see(page, "any ballot cast with it will not count");
    await press(page, "Strike");
    await see(page, "24 voters on org1's part of the roll, and 1 struck");
    await press(page, "Close");

    await page.getByLabel("Search").fill("ZOË");
    await press(page, "Change 007");
    await inspect(page, "roll-change");
    await loseAnswer(page, /\/roll\/reissue$/);
    await press(page, "Give a new link");
    await press(page, "Replace the link");
    const link = await page.getByRole("dialog").locator("code").textContent();
    await press(page, "Close");

    await card(page, "Add one voter").getByLabel("Email address").fill("late@example.org");
    await press(page, "Add the voter");
    await see(page, "late@example.org is on the roll");
    await inspect(page, "roll");
    const { text } = await download(page, "Download the links");
    assert.ok(text.includes(`\n007,${link},<img src=x>,zoë@example.org,1\n`), text);
    const { roll } = await admin.query("elections", "election", { election: "members" });
    assert.deepEqual(roll, { voters: 25, weight: 25, added_late: 1, struck: 1, reissued: 1, reweighed: 0 });

    await press(page, "Erase the links");
    await press(page, "Erase");
    await absent(page, "Download the links");
  });
}
