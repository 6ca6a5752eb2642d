// A secret election on the officer's pages, and its count on the result page.

import assert from "node:assert/strict";
import { it } from "node:test";
import { absent, card, follow, inspect, open, press, see, visit } from "./browser.js";
import { loseAnswer } from "./faults.js";
import { checkForgeries, flipped } from "./forgeries.js";
import { choice, paste, pointedAt, routes, save } from "./officers.js";
import { castBallot, figuresOf } from "./results.js";
import { alter, choices, draftElection } from "./voters.js";

const NAME = "secret club";
const EVIDENCE = /\/evidence$/;
const CHECK = "Check the count in this browser";

const QUESTIONS = [
  { id: "chair", title: "Chair", method: "ranked-pairs", seats: 1, choices: choices("Ann", "Bo", "Cy") },
  {
    id: "dues",
    title: "Dues",
    method: "motion",
    seats: 1,
    choices: choices("Aye", "Nay"),
    motion: { threshold: "majority", base: "voting" },
  },
  { id: "colour", title: "Colour", method: "plurality", seats: 1, choices: choices("Red", "Blue") },
];

const ANSWERS = [
  { chair: ["Ann", "Bo"], dues: ["Aye"], colour: ["Red"] },
  { chair: ["Ann"], dues: ["Aye"], colour: ["Blue"] },
  { chair: ["Cy", "Bo", "Ann"], dues: ["Nay"] },
  {},
];

function resultAddress({ url }, election) {
  return `${url}result#e=${encodeURIComponent(election)}`;
}

async function officerAt(test, world, election, tab = "") {
  const page = await open(test, world, world.network.admin.link);
  await visit(page, `${world.network.url}#/elections/${encodeURIComponent(election)}${tab}`);
  return page;
}

export function secretTests(world) {
  it("says what a secret election cannot be, limits its roll, and withholds a result of too few", async (test) => {
    const { network } = world;
    const { voters } = await draftElection(network, "shares", [1, 2, 40]);
    const page = await officerAt(test, world, "shares", "/edit");
    await see(page, "Ballots are not secret");
    await page.getByLabel("Ballots are secret").check();
    await see(page, "No officer can read a ballot");
    await absent(page, "Ballots are not secret");

    await page.getByLabel("Voting method").selectOption("irv");
    await paste(choice(page, 2), Array.from({ length: 30 }, (_, index) => `Member ${100 + index}`).join("\n"));
    await see(page.locator(".note.bad"), "30");
    await press(page, "Save draft");
    await pointedAt(page.getByLabel("Voting method"), "Voters on the roll have weights");
    await press(page, "Discard changes");
    await press(page, "Discard them");
    await see(page, "Ballots are not secret");
    await page.getByLabel("Ballots are secret").check();
    await page.getByText("More terms of secrecy").click();
    await page.getByLabel("Trustees needed to decrypt").fill("5");
    await page.getByLabel("Least turnout").fill("two");
    await page.getByLabel("Changes to the roll").fill("0");
    await press(page, "Save draft");
    await pointedAt(page.getByLabel("Least turnout"), "Write a whole number");
    await page.getByLabel("Least turnout").fill("9");
    await press(page, "Save draft");
    await pointedAt(page.getByLabel("Trustees needed to decrypt"), "from 2 to 4");
    await inspect(page, "election-editor-secret");
    await page.getByLabel("Trustees needed to decrypt").fill("");
    await save(page);

    await press(page, "Open election");
    await press(page, "Open it");
    await see(page.getByRole("alert"), /only 3 are on the roll/i);
    await follow(page, "Edit the questions");
    await page.getByLabel("Least turnout").fill("2");
    await save(page);
    const { secrecy } = (await routes(network).get("/shares")).draft;
    assert.deepEqual([secrecy.least_turnout, secrecy.free_changes], [2, 0]);

    await press(page, "Open election");
    await see(page.getByRole("dialog"), "Their weights become fixed too");
    await see(page.getByRole("dialog"), "All 4 organisations are up. Decrypting will take 3 of them.");
    await see(page.getByRole("dialog"), "If one is down while the key is made, it takes 2 of the other 3.");
    await see(page.getByRole("dialog").locator(".notice"), "weight");
    await loseAnswer(page, /\/open$/);
    await press(page, "Open it");
    await see(card(page, "Trustees"), "Decrypting takes any 3 of the 4 trustees together.");
    await see(card(page, "Rules"), "2 voters");

    await follow(page, "Roll");
    await see(page, "0 of 0 allowed changes used.");
    await see(page, "orderless election allow-changes shares TOTAL --org ORG");
    assert.equal(await page.getByLabel("Weight").count(), 0);
    await page.getByLabel("Member number").fill("1234");
    await press(page, "Add the voter");
    await see(page.getByRole("alert"), "allow");
    await inspect(page, "roll-secret");

    await castBallot(network, voters[2].link, { chair: ["Bob"] });
    await follow(page, "Overview");
    await see(page, "1 ballot came in");
    await press(page, "Close election");
    await see(page.getByRole("dialog"), "If you close it now, nothing is decrypted");
    await press(page, "Close it");
    await see(card(page, "Result"), "The result is withheld");
    await see(page, "1 was valid, but never decrypted");
    await inspect(page, "election-withheld");

    await page.goto(resultAddress(network, "shares"));
    await see(page, "The result is withheld");
    assert.equal((await figuresOf(card(page, "Turnout")))["Not decrypted"], "1");
    assert.equal(await page.getByText("Bob", { exact: true }).count(), 0);
    await press(page, CHECK);
    await see(page, "The least turnout was not reached");
    await inspect(page, "result-withheld");
  });

  it("checks a secret count in the browser, and says loudly when its evidence is false", async (test) => {
    const { network } = world;
    const draft = { secret: true, ties: "lot", questions: QUESTIONS };
    const election = await draftElection(network, NAME, [1, 1, 1, 1, 1, 1], draft);
    const struck = election.voters[4];
    await election.advance("open", "open");
    await Promise.all(
      [...ANSWERS, ANSWERS[2]].map((answers, index) => castBallot(network, election.voters[index].link, answers)),
    );
    await election.change("strike", { voters: [struck.key] }, struck, "struck");
    await election.advance("close", "final");

    const page = await open(test, world, resultAddress(network, NAME));
    await see(page, "org1, org2, org3 and org4. Decrypting took any 3 of them.");
    await see(card(page, "Colour"), "The trustees drew the seed together");
    await see(page, "This browser has not checked the count.");
    await page.route(EVIDENCE, (route) => route.abort(), { times: 1 });
    await press(page, CHECK);
    await see(page, "The count was not checked: the data did not arrive");
    const answer = page.waitForResponse(EVIDENCE);
    await press(page, CHECK);
    const evidence = await (await answer).json();
    await see(page, "4 ballots are each signed with a different link on the roll");
    await see(page, "Each of the 3 shuffles is proven");
    await see(page, "That the winners, verdicts, ties and any later rounds follow");
    await inspect(page, "result-secret");
    await page.getByLabel("Language").selectOption("fr");
    await see(page, "Ce navigateur a vérifié ce qui suit");
    await page.getByLabel("Langue").selectOption("en");

    const [first, ...others] = evidence.shuffles;
    const forged = { ...evidence, shuffles: [{ ...first, bytes: flipped(first.bytes, -32) }, ...others] };
    await page.route(EVIDENCE, (route) => route.fulfill({ json: forged }), { times: 1 });
    await page.reload();
    await press(page, CHECK);
    await see(page.getByRole("alert"), "The shuffles are not proven");
    await absent(page, "Certified result");
    await inspect(page, "result-secret-false");

    const refusals = { invalid_export: "the count fails its own check", too_large: "too large for a browser" };
    for (const [code, words] of Object.entries(refusals)) {
      await page.route(EVIDENCE, (route) => route.fulfill({ status: 409, json: { code } }), { times: 1 });
      await page.reload();
      await press(page, CHECK);
      await see(page, words);
    }
    await see(page, "belenios-tool election verify");

    // The certificate that fixed the ballots has good signatures, and no count.
    const headers = { Authorization: `Bearer ${network.admin.token}` };
    const address = `${network.url}v1/ledgers/elections/certificate?scope=${encodeURIComponent(NAME)}`;
    const interim = await (await fetch(address, { headers })).json();
    await alter(page, "**/v1/public/elections/*/result", (certified) => ({ ...certified, certificate: interim }));
    await page.reload();
    await see(page, "The organisations signed a certificate, but it holds no count.");

    const { terms } = await (await fetch(`${network.url}v1/public/elections/${encodeURIComponent(NAME)}`)).json();
    checkForgeries({ terms, result: await election.result(), evidence, voter: election.voters[0] });
  });
}

/** Opens an election that needs all four trustees. Returns what checks the officer's pages once org4 is down. */
export async function needingOrg4(test, world) {
  const { network } = world;
  const draft = { secret: true, secrecy: { threshold: 4 } };
  const [counting] = await Promise.all([
    draftElection(network, "uncounted", [1], draft),
    draftElection(network, "unkeyed", [1], draft),
    draftElection(network, "usual", [1], { secret: true }),
  ]);
  await counting.advance("open", "open");
  await castBallot(network, counting.voters[0].link, { chair: ["Bob"] });

  return async () => {
    const page = await officerAt(test, world, "usual");
    await press(page, "Open election");
    await see(page.getByRole("dialog"), "org4 is down");
    await see(page.getByRole("dialog"), "decrypting takes 2 of the other 3, and not 3 of 4");
    await press(page, "Not yet");

    await visit(page, `${network.url}#/elections/unkeyed`);
    await press(page, "Open election");
    await see(page.getByRole("dialog"), "The key cannot be made until 4 organisations are up");
    await press(page, "Open it");
    await see(card(page, "Making the key"), /^Waiting for org4$/);
    await page.reload();
    await see(card(page, "Making the key").getByRole("row", { name: "org4" }), "Has not done this step yet");
    await inspect(page, "election-keying");
    await follow(page, "Voting");
    await see(page.getByRole("row", { name: "unkeyed" }), "Making its key");

    // No real node lies, so the gateway's account of one is made up.
    const leftOut = { attempt: 2, left_out: [{ org: "org4", reason: "lied" }], waiting_for: [] };
    const progress = await network.admin.query("elections", "progress", { election: "unkeyed" });
    await page.route(/unkeyed\/progress$/, (route) => route.fulfill({ json: { ...progress, ...leftOut } }));
    await follow(page, "unkeyed");
    await see(page.getByRole("row", { name: "org4" }), "Left out: it sent something false");
    await see(page, "This is attempt 2.");
    await page.getByText("Cancel the election").click();
    await page.getByLabel("Reason").fill("A node is down");
    await press(page, "Cancel election");
    await press(page, "Cancel it for good");
    await see(page, "This election was cancelled");

    await visit(page, `${network.url}#/elections/uncounted`);
    await press(page, "Close election");
    await press(page, "Close it");
    await see(card(page, "Counting"), "3 of the 4 parts that it takes are in");
    await page.reload();
    await see(card(page, "Counting"), /^Waiting for org4$/);
    assert.equal(await page.getByText("Bob", { exact: true }).count(), 0);
    await inspect(page, "election-counting");
  };
}
