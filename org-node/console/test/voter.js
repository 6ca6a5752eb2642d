// The voter's page when all goes well.

import assert from "node:assert/strict";
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { it } from "node:test";
import { de } from "../site/public/vote/words/de.js";
import { en } from "../site/public/vote/words/en.js";
import { es } from "../site/public/vote/words/es.js";
import { fr } from "../site/public/vote/words/fr.js";
import { download, HOST, inspect, press, see, tabTo } from "./browser.js";
import { choice, choices, draftElection, firstRound, phone, question, returnTo, told, weigh } from "./voters.js";

const MARKUP = "<img src=x> Eve";

const UNION = {
  title: "Transport Workers’ Union: elections of 2099",
  description: "Choose your president and board, and decide on a change to the rules.",
  contact: "ballots@union.example",
  secret: false,
  closes_at: "2099-03-01T08:00:00Z",
  questions: [
    {
      id: "president",
      title: "President",
      method: "irv",
      seats: 1,
      choices: [{ name: "Ann Okafor", description: "Driver, and a steward for nine years." }, ...choices("Bob", "Cy")],
    },
    { id: "board", title: "Board", method: "plurality", seats: 2, choices: choices("Dee", MARKUP, "Fay") },
    { id: "venue", title: "Where to meet", method: "approval", seats: 1, choices: choices("Leeds", "York") },
    {
      id: "rule",
      title: "Raise the dues",
      method: "motion",
      seats: 1,
      choices: choices("For", "Against"),
      motion: { threshold: "2/3", base: "present", quorum: "25%" },
    },
  ],
};

export function voterTests(world) {
  it("says everything to a voter in four languages", async () => {
    const places = (message) => [...new Set(JSON.stringify(message).match(/\{\w+\}|"one":|"other":/g))].sort();
    const shape = (words) => Object.entries(words).map(([key, message]) => [key, places(message)]);
    for (const words of [fr, de, es]) assert.deepEqual(shape(words), shape(en));
    assert.doesNotMatch(Object.values(en).join(), /\b(token|key|gateway|ledger|signature)s?\b/i);

    const folder = join(import.meta.dirname, "../site/public/vote");
    const modules = (await readdir(folder)).filter((name) => name.endsWith(".js"));
    const source = (await Promise.all(modules.map((name) => readFile(join(folder, name), "utf8")))).join();
    assert.deepEqual(
      Object.keys(en).filter((key) => !source.includes(`"${key}"`)),
      [],
    );
  });

  it("takes a voter from a link to a counted ballot, on plain http and with wrong clocks", async (test) => {
    const election = await draftElection(world.network, "union & co #1", [3, 1], UNION);
    // Here the browser has neither `crypto.subtle` nor a clipboard API.
    const plain = (address) => address.replace("127.0.0.1", HOST);
    const site = { ...world, network: { url: plain(world.network.url) } };
    const [{ code }] = election.voters;
    const [link, unused] = election.voters.map((voter) => plain(voter.link));
    await election.advance("open", "open");

    const page = await phone(test, site, "about:blank", {}, 30);
    const requests = [];
    page.on("request", (request) => requests.push(request));
    await page.goto(link.replace("/vote#", "/vote/#"));
    await see(page, /closes on 1 March 2099 at 0?9:00 CET, but the election officers may close it sooner/);
    await see(page, "This ballot is not secret");
    await see(page, "Your ballot has a weight of 3");
    await see(page, "To pass, it needs at least 2/3 of the votes, including abstentions.");
    assert.ok(requests.every((request) => request.method() === "GET"));
    await weigh(test, requests);
    await inspect(page, "vote-blank");

    await press(page, "Review my ballot");
    await told(page, "Make a choice for “President”");
    const president = question(page, "President");
    await choice(president, "Bob").tap();
    await choice(president, "Ann Okafor").tap();
    await tabTo(page, choice(president, "Cy"));
    await page.keyboard.press("Space");
    await see(page.getByRole("status"), "Cy is now number 3.");
    await tabTo(page, page.getByRole("button", { name: "Move Cy up" }));
    await page.keyboard.press("Enter");
    await page.keyboard.press("Enter");
    await see(page.getByRole("status"), "Cy is now number 1.");
    await choice(president, "Bob").tap();
    await see(page.getByRole("status"), "Bob is no longer in your ranking.");
    const board = question(page, "Board");
    for (const name of ["Fay", MARKUP, "Dee"]) await choice(board, name).tap();
    await see(board, "You can choose no more than 2.");
    await choice(question(page, "Where to meet"), "Abstain").tap();
    await choice(page, "For").tap();
    await inspect(page, "vote-marked");

    await press(page, "Review my ballot");
    await told(page, "These answers have not been cast yet.");
    assert.equal(await page.locator("body > [role=status]").textContent(), "");
    await page.goBack();
    await choice(page, "For").waitFor();
    await page.reload();
    await press(page, "Review my ballot");
    await told(page, "These answers have not been cast yet.");
    await page.goBack();
    await press(page, "Review my ballot");
    assert.deepEqual(await page.getByRole("listitem").allTextContents(), ["Cy", "Ann Okafor", "Fay", MARKUP, "For"]);
    await see(page, "You abstain");
    await see(page, "This ballot is not secret");
    await inspect(page, "vote-review");
    await press(page, "Cast my ballot");
    await told(page, "Your ballot has been cast");
    await inspect(page, "vote-cast");
    // After the salt, each question's number of marks and then their positions.
    const { content } = requests.find((request) => request.method() === "POST").postDataJSON();
    assert.deepEqual([...Buffer.from(content, "hex").subarray(16)], [[2, 2, 0], [2, 1, 2], [0], [1, 0]].flat());

    const tracker = await page.locator(".tracker").textContent();
    const check = await page.getByRole("link", { name: "Check this ballot" }).getAttribute("href");
    const saved = await download(page, "Save");
    assert.ok(saved.text.includes(tracker) && saved.text.includes(check));
    assert.equal(await page.evaluate(() => isSecureContext), false);
    await press(page, "Copy");
    await see(page, "The tracker has been copied.");
    const sent = await Promise.all(requests.map(async (one) => [one.url(), one.postData(), await one.allHeaders()]));
    const lasting = await page.context().storageState();
    assert.ok(!JSON.stringify([sent, lasting, page.url(), saved.text]).includes(code));

    // What was copied finds the ballot.
    await press(page, "Finish and leave my ballot");
    await page.getByLabel("Tracker").focus();
    await page.keyboard.press("Control+V");
    await press(page, "Check");
    await told(page, "This ballot has been received");
    await page.goto(link);
    await told(page, "Your ballot has been cast");

    const second = await phone(test, site, link, { colorScheme: "dark" }, -30);
    await told(second, "You already voted on");
    await see(second, "If that was not you, contact the election officer");
    await press(second, "Change my vote");
    await told(second, "You are changing your vote");
    for (const name of ["Bob", "Dee", "Leeds", "York", "Against"]) await choice(second, name).tap();
    await inspect(second, "vote-changing-dark");
    await press(second, "Review my ballot");
    await see(second, "You could choose 1 more.");
    await press(second, "Cast my ballot");
    await told(second, "Your ballot has been cast");
    await returnTo(page);
    await told(page, "Another ballot has taken the place of this one");

    await election.advance("close", "final");
    const result = await election.result();
    assert.deepEqual(firstRound(result, "president"), { Bob: 3 });
    assert.deepEqual(firstRound(result, "venue"), { Leeds: 3, York: 3 });
    await returnTo(second);
    await told(second, "Your ballot counted");
    const href = await second.getByRole("link", { name: "See the result" }).getAttribute("href");
    assert.equal(href, "result#e=union%20%26%20co%20%231");
    await inspect(second, "vote-counted-dark");
    await second.getByRole("link", { name: "Check this ballot" }).click();
    await told(second, "It was cast on");
    await see(second, "Your ballot counted");
    await second.goto(check);
    await told(second, "This ballot was replaced");
    await second.goto(`${plain(election.address)}&t=${"0".repeat(64)}`);
    await told(second, "No ballot with this tracker is in the final count.");
    await second.goto(unused);
    await told(second, "No ballot was counted for your link.");
  });

  it("speaks the browser's language, remembers another, and previews a draft without casting", async (test) => {
    const page = await phone(test, world, `${world.network.url}vote#preview`, { locale: "de-CH" });
    await told(page, "Es gibt nichts anzuzeigen");
    const preview = JSON.stringify({ election: "union", draft: UNION });
    await page.evaluate((text) => localStorage.setItem("orderless.preview", text), preview);
    const asked = [];
    page.on("request", (request) => request.url().includes("/v1/") && asked.push(request.url()));
    await page.reload();
    await see(page, /1. März 2099 um 0?9:00 MEZ/);
    await see(page, "Wählen Sie bis zu 2 aus.");
    for (const name of ["Cy", "Bob", "Dee", "York", "For"]) await choice(page, name).tap();
    await inspect(page, "vote-preview-de");
    await page.getByLabel("Sprache").selectOption("Français");
    await press(page, "Relire mon bulletin");
    await press(page, "Déposer mon bulletin");
    await told(page, "Rien n’a été déposé");
    await page.reload();
    await told(page, "Aperçu");
    assert.equal(await page.locator("html").getAttribute("lang"), "fr");
    assert.deepEqual(asked, []);
  });
}
