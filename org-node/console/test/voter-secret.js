// The voter's page in a secret election.

import assert from "node:assert/strict";
import { it } from "node:test";
import { decodeQR } from "qr/decode.js";
import { HOST, inspect, press, see } from "./browser.js";
import {
  alter,
  BALLOTS,
  choice,
  choices,
  draftElection,
  firstRound,
  phone,
  returnTo,
  review,
  told,
  vote,
  weigh,
} from "./voters.js";

const NOTICE = "**/v1/public/elections/*";

const QUESTIONS = [
  { id: "chair", title: "Chair", method: "irv", seats: 1, choices: choices("Ann", "Bob", "Cyril") },
  { id: "venue", title: "Venue", method: "plurality", seats: 1, choices: choices("Leeds", "York") },
];

function trackerOn(page) {
  return page.locator(".tracker").textContent();
}

function storedOn(page) {
  return page.evaluate(() => JSON.stringify([sessionStorage, localStorage, history.state]));
}

/** Reads the QR code as it is drawn. */
async function scan(page) {
  const draw = (code) => {
    const width = code.viewBox.baseVal.width * 4;
    const pen = new OffscreenCanvas(width, width).getContext("2d");
    pen.fillStyle = getComputedStyle(code).backgroundColor;
    pen.fillRect(0, 0, width, width);
    pen.fillStyle = getComputedStyle(code).fill;
    pen.scale(4, 4);
    pen.fill(new Path2D(code.firstChild.getAttribute("d")));
    return { width, pixels: pen.getImageData(0, 0, width, width).data.join() };
  };
  const { width, pixels } = await page.getByRole("img", { name: "QR code" }).evaluate(draw);
  return decodeQR({ width, height: width, data: Uint8Array.from(pixels.split(",")) });
}

export function secretVoterTests(world) {
  it("encrypts a secret ballot, lets its voter audit it, and casts a fresh one", async (test) => {
    const draft = { secret: true, questions: QUESTIONS };
    const election = await draftElection(world.network, "secret & co", [1, 1], draft);
    await election.advance("open", "open");
    const plain = (address) => address.replace("127.0.0.1", HOST);
    const site = { ...world, network: { url: plain(world.network.url) } };
    const page = await phone(test, site, "about:blank", { colorScheme: "dark" });
    const requests = [];
    page.on("request", (request) => requests.push(request));
    await page.goto(plain(election.voters[0].link));
    await see(page, "decrypting it would take any 3 of org1, org2, org3 and org4 together.");
    await weigh(test, requests);
    await page.getByText("What secrecy does not cover").tap();
    await see(page, "Whether you voted, and when, is not hidden.");
    await inspect(page, "vote-secret-dark");

    await choice(page, "Cyril").tap();
    await choice(page, "Ann").tap();
    await review(page, "York");
    await told(page, "These answers have not been cast yet.");
    const audited = await trackerOn(page);
    await page.getByText("Optional: test the encryption first").tap();
    await see(page, "An audit shows these answers to whoever gets it.");
    await inspect(page, "vote-secret-review-dark");
    await press(page, "Audit this ballot");
    await told(page, "It has not been cast, and will not be.");
    await inspect(page, "vote-audit-link-dark");
    const [link, text] = await page.locator(".handover").allTextContents();
    assert.equal(link, `${plain(election.address)}&audit=${text}`);
    assert.equal(await scan(page), link);
    // Its version and the voter come before the ballot's randomness.
    const randomness = text.split(".")[3].slice(66, 130);
    assert.ok(!(await storedOn(page)).includes(randomness));

    const other = await phone(test, site, "about:blank");
    other.on("request", (request) => requests.push(request));
    await other.goto(link);
    await told(other, "What the audited ballot holds");
    assert.equal(await trackerOn(other), audited);
    assert.deepEqual(await other.getByRole("listitem").allTextContents(), ["Cyril", "Ann", "York"]);
    await inspect(other, "vote-audit");
    await other.goto(plain(election.address));
    await other.getByLabel("The audit’s link or text").fill(`${text.slice(0, -2)}00`);
    await press(other, "Show the audit");
    await told(other, "This audit does not hold");

    await press(page, "Continue with a fresh ballot");
    await told(page, "These answers have not been cast yet.");
    const tracker = await trackerOn(page);
    assert.notEqual(tracker, audited);
    assert.match(await storedOn(page), /Cyril/);
    await page.route(BALLOTS, (route) => route.abort(), { times: 1 });
    await press(page, "Cast my ballot");
    await told(page, "Your ballot is not confirmed yet");
    assert.doesNotMatch(await storedOn(page), /Cyril|York|chosen/);
    await page.reload();
    await press(page, "Send it again");
    await told(page, "Your ballot has been cast");
    assert.equal(await trackerOn(page), tracker);
    assert.doesNotMatch(await storedOn(page), /Cyril|York|chosen/);
    const sent = requests.map((request) => `${request.url().split("#")[0]} ${request.postData()}`).join();
    assert.doesNotMatch(sent, new RegExp(`Cyril|York|${randomness}|${audited}`));
    assert.equal(new Set(requests.map((request) => request.postData()).filter(Boolean)).size, 1);

    await election.advance("close", "final");
    const result = await election.result();
    assert.deepEqual([firstRound(result, "chair"), firstRound(result, "venue")], [{ Cyril: 1 }, { York: 1 }]);
    await returnTo(page);
    await told(page, "Your ballot counted");
  });

  it("sends nothing under altered terms, and says when too few voted for a count", async (test) => {
    const draft = { secret: true, secrecy: { threshold: 4, least_turnout: 2 } };
    const election = await draftElection(world.network, "too few", [1, 1], draft);
    await election.advance("open", "open");
    const [{ link }, unused] = election.voters;
    const page = await phone(test, world, "about:blank");
    const posts = [];
    page.on("request", (request) => request.method() === "POST" && posts.push(request));
    const reloadWith = async (change) => {
      await alter(page, NOTICE, (notice) => ({ ...notice, ...change(notice.terms) }));
      await page.reload();
    };

    // So few nodes make a key too soon to be caught at it.
    await alter(page, NOTICE, (notice) => ({ ...notice, stage: "keying", terms: null, terms_certificate: null }));
    await page.goto(link);
    await told(page, "are setting up the encryption");
    const { key } = unused;
    const substituted = (terms) => ({ terms: terms.replace(/("keys":"\w{8})\w{64}/, `$1${key}`) });
    const reordered = (terms) => ({ terms: terms.replace(/"Ann"(.*)"Bob"/, '"Bob"$1"Ann"') });
    for (const change of [substituted, reordered, () => ({ terms_certificate: null, secret: false })]) {
      await reloadWith(change);
      await told(page, "could not confirm that it was given this election’s real ballot");
      assert.equal(await page.getByRole("radio").count(), 0);
    }
    await inspect(page, "vote-bad-terms");

    const notSecret = (terms) => ({ terms: terms.replace('"secret":true', '"secret":false'), terms_certificate: null });
    await reloadWith(notSecret);
    await see(page, "If you were told that it would be secret, do not vote here");
    await reloadWith(() => ({ secret: false }));
    await see(page, "decrypting it would take org1, org2, org3 and org4 together.");
    await review(page, "Ann");
    await told(page, "These answers have not been cast yet.");
    await reloadWith(notSecret);
    await told(page, "could not confirm that it was given this election’s real ballot");
    assert.deepEqual(posts, []);

    await page.reload();
    await press(page, "Change my answers");
    await vote(page, "Bob");
    await told(page, "Your ballot has been cast");
    await election.advance("close", "final");
    await reloadWith(() => ({ stage: "closed" }));
    await told(page, "Once the result is final, come back");
    await returnTo(page);
    await told(page, "This ballot was received, but not counted");
    await page.getByRole("link", { name: "Check this ballot" }).click();
    await told(page, "It was cast on");
    await see(page, "so no ballots were counted.");
    await alter(page, NOTICE, (notice) => ({ ...notice, stage: "closed" }));
    await page.goto(unused.link);
    await told(page, "several organisations must work together to count secret ballots");
  });
}
