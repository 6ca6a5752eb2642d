// The public page of an election's result.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { it } from "node:test";
import { de } from "../site/public/result/words/de.js";
import { en } from "../site/public/result/words/en.js";
import { es } from "../site/public/result/words/es.js";
import { fr } from "../site/public/result/words/fr.js";
import { card, download, inspect, open, press, see } from "./browser.js";
import { castBallot, figuresOf } from "./results.js";
import { choices, draftElection, newVoter } from "./voters.js";

const NAME = "it's a+b & #1";
const MARKUP = "<img src=x onerror=alert(1)>";
const RESULT = /\/v1\/public\/elections\/.*\/result$/;

function question(id, method, seats, ...names) {
  return { id, title: id, method, seats, choices: choices(...names) };
}

function motion(id, terms) {
  return { ...question(id, "motion", 1, "Aye", "Nay"), motion: terms };
}

const DRAFT = {
  title: `Club ${MARKUP}`,
  closes_at: "2099-03-01T17:00:00Z",
  ties: "lot",
  questions: [
    question("Chair", "irv", 1, "Ann", "Bo", MARKUP),
    question("Board", "stv", 2, "Dee", "constructor", "Fay"),
    question("Auditors", "meek", 2, "Dee", "Eve", "Fay"),
    question("Venue", "ranked-pairs", 1, "Leeds", "York", "Hull"),
    question("Colour", "plurality", 1, "Red", "Blue"),
    question("Motto", "approval", 1, "Onward", "Upward"),
    motion("Dues", { threshold: "2/3", base: "present" }),
    motion("Merger", { threshold: "majority", base: "voting", quorum: "95%" }),
  ],
};

/** Those of the voters with the weights 4, 3 and 2. A voter with the weight 1 stays at home. */
const ANSWERS = [
  {
    Chair: ["Ann"],
    Board: ["Dee", "Fay"],
    Auditors: ["Dee", "Eve"],
    Venue: ["Leeds", "York", "Hull"],
    Dues: ["Aye"],
    Merger: ["Aye"],
  },
  {
    Chair: ["Bo"],
    Board: ["Dee", "constructor"],
    Auditors: ["Fay"],
    Venue: ["York", "Hull", "Leeds"],
    Colour: ["Red"],
    Dues: ["Nay"],
  },
  { Chair: [MARKUP, "Bo"], Board: ["Fay"], Auditors: ["Eve"], Venue: ["Hull", "Leeds", "York"] },
];

function addressOf({ url }, election) {
  return `${url}result#e=${encodeURIComponent(election)}`;
}

/** Changes what the gateway answers for the result, and loads the page again. */
async function reloadWith(page, change) {
  const alter = async (route) => route.fulfill({ body: change(await (await route.fetch()).text()) });
  await page.route(RESULT, alter, { times: 1 });
  await page.reload();
}

export function resultTests(world) {
  it("has the result page's messages in four languages", () => {
    const places = (message) => [...new Set(JSON.stringify(message).match(/\{\w+\}|"one":|"other":/g))].sort();
    const shape = (words) => Object.entries(words).map(([key, message]) => [key, places(message)]);
    for (const words of [fr, de, es]) assert.deepEqual(shape(words), shape(en));
  });

  it("shows no figures while voting is open, and then the certified count of every method", async (test) => {
    const { network } = world;
    const election = await draftElection(network, NAME, [4, 3, 2, 1, 5], DRAFT);
    const [first, second, third, , struck] = election.voters;
    const late = newVoter(network, NAME);
    await election.advance("open", "open");
    await election.change("enrol", { voters: [late.key], weights: [3] }, late, "on_roll");
    await election.advance("extend", "open", { closes_at: "2099-03-02T17:00:00Z" });
    const replaced = await castBallot(network, first.link, { Chair: ["Bo"] });
    await Promise.all([
      ...[first, second, third].map(({ link }, index) => castBallot(network, link, ANSWERS[index])),
      castBallot(network, late.link, { Colour: ["Blue"] }),
      castBallot(network, struck.link, ANSWERS[0]),
    ]);
    await election.change("strike", { voters: [struck.key] }, struck, "struck");

    const page = await open(test, world, "about:blank");
    await page.clock.install();
    await page.goto(addressOf(network, NAME));
    await see(page, "Voting is due to close on 2 March 2099 at 18:00 CET.");
    assert.equal(await page.getByText(/Turnout|Ann|Voted/).count(), 0);
    await inspect(page, "result-pending");
    await election.advance("close", "final");
    await page.clock.fastForward("01:00");
    await see(page, /Signed by org\d(, org\d)* and org\d\. This browser checked the signatures/);
    await inspect(page, "result");
    assert.equal(await page.title(), DRAFT.title);

    const chair = card(page, "Chair");
    await see(chair.getByRole("list", { name: "Elected" }), "Bo");
    assert.deepEqual(await figuresOf(chair), { Valid: "9", Abstained: "3", Spoiled: "0", "In all": "12" });
    await see(chair, "These figures are votes, not people");
    await see(chair.getByRole("figure"), `The votes of ${MARKUP} are transferred. Bo has a majority and is elected.`);
    await press(chair, "Round 1");
    await see(chair.getByRole("figure"), `${MARKUP} has the fewest votes and is excluded.`);
    await see(chair.getByRole("figure"), "Majority: 5");

    // Of Dee's 7 votes 3 are surplus, so each moves on at 0.42857.
    const board = card(page, "Board");
    await see(board.getByRole("row", { name: "Fay" }), /^3\.71428\+1\.71428$/);
    await see(board.getByRole("row", { name: "constructor" }), "+1.28571");
    await see(board.getByRole("row", { name: "Lost by rounding" }), "0.00001");
    await see(card(page, "Auditors"), "Eve has the fewest votes and is excluded. Fay is elected, since");
    await see(card(page, "Venue").getByRole("row", { name: /^Hull.*Leeds 5 – 4 1$/ }), "Set aside");
    await see(card(page, "Motto"), "No winner: no ballot marked a choice");
    await see(
      card(page, "Dues"),
      "at least 2/3 of the votes, abstentions included. That is 8 in favour, and it had 4.",
    );
    await see(card(page, "Merger"), "Not carried: too few voted");
    await see(card(page, "Merger"), "That is 13, and the turnout, abstentions included, was 12.");

    // A reader can redo the lot from what the page says.
    const colour = card(page, "Colour");
    const seed = await colour.locator("code").textContent();
    const draw = (name) => createHash("sha256").update(`${seed}\n${name}`).digest("hex");
    await see(
      colour,
      `Red and Blue were tied. Lots were drawn. Elected: ${draw("Red") < draw("Blue") ? "Red" : "Blue"}.`,
    );

    const voters = { Voted: "4", "Did not vote": "1", "On the roll": "5" };
    const ballots = { Counted: "4", Replaced: "1", Struck: "1", Spoiled: "0", "Cast in all": "6" };
    assert.deepEqual(await figuresOf(card(page, "Turnout")), { ...voters, ...ballots });
    const conduct = card(page, "How the election was run");
    await see(conduct, "admin@org1");
    await see(conduct, "An officer closed it early. The deadline was 2 March 2099 at 18:00 CET.");
    await see(conduct, "The deadline was moved later. At first it was 1 March 2099 at 18:00 CET.");
    await see(conduct, "1 voter was added.1 voter was struck.");
    await see(page, "orderless election export 'it'\\''s a+b & #1' recount");

    const { path } = await download(page, "Save the certificate");
    assert.equal((await network.command("receipt", "verify", path)).valid, true);

    // Paper has the chart of every round, and nothing to press.
    await page.emulateMedia({ media: "print" });
    assert.equal(await chair.getByRole("figure").count(), 2);
    assert.equal(await page.getByRole("button").count(), 0);
    await page.emulateMedia({ media: "screen" });

    await page.getByLabel("Language").selectOption("de");
    await see(card(page, "Board").getByRole("row", { name: "Fay" }), "+1,71428");
    await see(card(page, "Dues"), "Abgelehnt");
    await inspect(page, "result-german");
    await page.getByLabel("Sprache").selectOption("en");
    await page.getByLabel("The tracker").fill(` ${replaced.toUpperCase().match(/.{8}/g).join(" ")} `);
    await press(page, "Check");
    await see(page, "This ballot was replaced");
  });

  it("shows nothing of a result that is not the certified one, and says why there is none", async (test) => {
    const { network } = world;
    const [other, cancelled] = await Promise.all(
      ["other", "called off"].map((name) => draftElection(network, name, [1])),
    );
    await other.advance("open", "open");
    await other.advance("close", "final");
    await cancelled.advance("cancel", "cancelled", { reason: MARKUP });
    const others = await (await fetch(`${network.url}v1/public/elections/other/result`)).text();

    const page = await open(test, world, addressOf(network, NAME));
    await see(page, "Certified result");
    const forgeries = {
      "does not pass the check of the organisations’ signatures": (text) => text.replace(/(on_roll\\?":\s*)5/, "$16"),
      "is not of this election’s result": () => others,
      "are not those that the organisations certified": (text) => text.replace("2/3", "1/3"),
    };
    for (const [reason, change] of Object.entries(forgeries)) {
      await reloadWith(page, change);
      await see(page, reason);
      assert.equal(await page.locator(".card").count(), 0);
    }
    await inspect(page, "result-forged");

    await page.route("**/v1/**", (route) => route.fulfill({ status: 502, body: "Bad Gateway" }), { times: 1 });
    await page.reload();
    await see(page, "The result cannot be loaded just now");
    await see(page, "Certified result");

    await page.goto(addressOf(network, "called off"));
    await see(page, `The reason given: ${MARKUP}`);
    await inspect(page, "result-cancelled");
    await page.goto(addressOf(network, "none"));
    await see(page, "This site knows no such election");
    await page.goto(`${network.url}result`);
    await see(page, "This address names no election");
  });
}
