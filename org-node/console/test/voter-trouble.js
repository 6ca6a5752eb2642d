// The voter's page when a link, the connection or the timing is wrong.

import assert from "node:assert/strict";
import { it } from "node:test";
import { hold, inspect, press, see } from "./browser.js";
import { loseAnswer, strand } from "./faults.js";
import {
  alter,
  BALLOTS,
  choice,
  draftElection,
  firstRound,
  newVoter,
  phone,
  returnTo,
  review,
  told,
  vote,
} from "./voters.js";

const UNTIL_UNROUTED = { times: undefined };
const UNCONFIRMED = "Your ballot is not confirmed yet";

/** Answers the next request to a route in the gateway's place, as it does when it cannot take one. */
function refuse(page, pattern, status, code, headers = {}) {
  const problem = {
    status,
    headers,
    contentType: "application/problem+json",
    body: JSON.stringify({ code, detail: code }),
  };
  return page.route(pattern, (route) => route.fulfill(problem), { times: 1 });
}

async function resend(page, outcome) {
  await Promise.all([page.waitForRequest(BALLOTS), press(page, "Send it again")]);
  await told(page, outcome);
}

export function voterTroubleTests(world) {
  it("tells a voter that a ballot is cast, or is not, only when it knows", async (test) => {
    const election = await draftElection(world.network, "lost answers", [1, 10, 100, 1000, 10_000]);
    const [ann, bob, cy, dee, eve] = election.voters;
    await election.advance("open", "open");

    const page = await phone(test, world, ann.link, {}, -5);
    await refuse(page, BALLOTS, 429, "busy", { "Retry-After": "3600" });
    await vote(page, "Ann");
    await told(page, "Your ballot has not been castThe voting service is busy");
    await inspect(page, "vote-busy");
    const bodies = [];
    page.on("request", (request) => request.method() === "POST" && bodies.push(request.postData()));
    await loseAnswer(page, BALLOTS);
    await press(page, "Cast my ballot");
    await told(page, UNCONFIRMED);
    await inspect(page, "vote-unconfirmed");
    await page.reload();
    await told(page, UNCONFIRMED);
    assert.equal(bodies.length, 1);
    // This refusal says nothing of the request whose answer was lost.
    await refuse(page, BALLOTS, 503, "unavailable");
    await resend(page, "is not available at the moment");
    await see(page, UNCONFIRMED);
    // Two receipts make a valid proof, but a close could still miss the ballot.
    let annsAnswer;
    await alter(page, BALLOTS, (answer) => {
      annsAnswer = answer;
      return { ...answer, proof: { ...answer.proof, receipts: answer.proof.receipts.slice(0, 2) } };
    });
    await resend(page, UNCONFIRMED);
    await resend(page, "Your ballot has been cast");
    assert.equal(new Set(bodies).size, 1);

    // Others use the same tab. One's ballot is still on its way when the next opens a link.
    await page.goto(bob.link);
    await page.route(BALLOTS, (route) => route.fulfill({ json: annsAnswer }), { times: 1 });
    await vote(page, "Bob");
    await told(page, UNCONFIRMED);
    const release = await hold(page, BALLOTS);
    const answered = page.waitForResponse(BALLOTS);
    await resend(page, "Sending your ballot");
    await page.goto(cy.link);
    await choice(page, "Bob").waitFor();
    assert.equal(await page.getByRole("radio", { checked: true }).count(), 0);
    await Promise.all([answered, release()]);
    await choice(page, "Ann").tap();
    await page.evaluate(() => history.back());
    await see(page, "Open the personal link in your email");
    await page.goto(bob.link);
    await told(page, "Your ballot has been cast");

    // A ballot that its voter did not sign neither counts as having voted, nor moves the clock.
    const forged = { clock: 2 ** 52, tracker: annsAnswer.tracker, signature: JSON.parse(bodies[0]).signature };
    await alter(page, "**/voters/*", (standing) => ({ ...standing, latest: forged, fate: "cast" }));
    await page.goto(cy.link);
    await press(page, "Review my ballot");
    await told(page, "Check your answers");

    // Ann's ballot, as it would be told of if a single organisation held it.
    const annsOther = await phone(test, world, "about:blank");
    await alter(annsOther, "**/voters/*", (standing) => ({ ...standing, confirmed: false }), UNTIL_UNROUTED);
    await annsOther.goto(ann.link);
    await told(annsOther, "A ballot was sent, but is not confirmed");
    await press(annsOther, "Vote again");
    await annsOther.unrouteAll({ behavior: "wait" });
    await vote(annsOther, "Ann");
    await told(annsOther, "Your ballot has been cast");

    const arrives = await phone(test, world, dee.link);
    await loseAnswer(arrives, BALLOTS);
    await vote(arrives, "Ann");
    await told(arrives, UNCONFIRMED);
    const strays = await phone(test, world, eve.link);
    const deliver = await strand(strays, BALLOTS);
    await vote(strays, "Bob");
    await told(strays, UNCONFIRMED);

    const changes = await phone(test, world, bob.link);
    await press(changes, "Change my vote");
    await review(changes, "Ann");

    await election.advance("close", "final");
    await press(changes, "Cast my ballot");
    await told(changes, "Voting had closed, so your earlier ballot counted");
    await press(page, "Cast my ballot");
    await told(page, "The answers that you last marked on this page were not cast.");
    await inspect(page, "vote-too-late");
    assert.equal(await deliver(), 409);
    await returnTo(strays);
    await told(strays, "The ballot last sent from this page is not in the final count.");
    // The count of so few ballots is over too soon to be caught.
    await alter(arrives, "**/elections/*", (overview) => ({ ...overview, stage: "closed" }), UNTIL_UNROUTED);
    await arrives.reload();
    await told(arrives, "we cannot tell yet whether it arrived in time");
    await arrives.unrouteAll({ behavior: "wait" });
    await returnTo(arrives);
    await told(arrives, "Your ballot counted");
    assert.deepEqual(firstRound(await election.result(), "chair"), { Ann: 1001, Bob: 10 });
  });

  it("tells a voter why a link opens no ballot", async (test) => {
    const { network } = world;
    const later = await draftElection(network, "later", [1], { opens_at: "2099-01-01T17:00:00Z" });
    const page = await phone(test, world, later.voters[0].link, { locale: "en-US", timezoneId: "America/New_York" });
    await told(page, "This election is still being prepared.");
    await later.advance("open", "scheduled");
    await returnTo(page);
    await told(page, "It opens on January 1, 2099");
    await see(page, /12:00\sPM EST/);

    const election = await draftElection(network, "links", [1, 1, 1], { contact: "Jo, 0113 496 0000" });
    const [struck, replaced, typist] = election.voters;
    await election.advance("open", "open");
    for (const [address, text] of [
      [`${network.url}vote#e`, "This link is not complete"],
      [struck.link.replace("links", "lynx"), "We cannot find this election"],
      [newVoter(network, "links").link, "We do not recognise this link"],
      [`${election.address}&t=12ab`, "This tracker is incomplete or mistyped"],
      [struck.link.slice(0, -3), "This link is not complete"],
    ]) {
      await page.goto(address);
      await told(page, text);
    }
    await see(page, "For help, contact: Jo, 0113 496 0000");
    await inspect(page, "vote-damaged");

    await page.route("**/v1/**", (route) => route.abort(), { times: 1 });
    await page.goto(struck.link);
    await told(page, "The voting service did not answer.");
    await press(page, "Try again");
    await review(page, "Ann");
    await election.change("strike", { voters: [struck.key] }, struck, "struck");
    await press(page, "Cast my ballot");
    await told(page, "This link has been taken off the list of voters");

    await page.goto(replaced.link);
    await vote(page, "Bob");
    await told(page, "Your ballot has been cast");
    const keys = { voter: replaced.key, new_voter: newVoter(network, "links").key };
    await election.change("reissue", keys, replaced, "reissued");
    await page.getByRole("link", { name: "Check this ballot" }).click();
    await told(page, "This ballot does not count");
    await page.goBack();
    await told(page, "This link has been replaced by a new one");

    await page.goto(election.address);
    for (const [code, text] of [
      ["1234", "That does not look like a code."],
      ["z".repeat(26), "We do not recognise this code"],
    ]) {
      await page.getByLabel("Your code").fill(code);
      await press(page, "Open my ballot");
      await told(page, text);
    }
    await page.getByLabel("Your code").fill(typist.code.toUpperCase().replace(/..../g, "$& ").replaceAll("0", "O"));
    await press(page, "Open my ballot");
    await review(page, "Abstain");
    assert.ok(!page.url().includes(typist.code));
    await election.advance("cancel", "cancelled", { reason: "A name was missing." });
    await press(page, "Cast my ballot");
    await told(page, "This election has been cancelled");
    await see(page, "The reason given: A name was missing.");
    await inspect(page, "vote-cancelled");
  });
}
