import assert from "node:assert/strict";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { it } from "node:test";
import { absent, card, download, follow, HOST, inspect, open, PHONE, press, see, tabTo, visit } from "./browser.js";
import { loseAnswer, strand } from "./faults.js";
import { choice, paste, pointedAt, routes, save } from "./officers.js";
import { startProxy } from "./unions/proxy.js";

const MARKUP = "<img src=x onerror=alert(1)>";
/** Without a query, so these do not match a preview. */
const CREATE = /\/v1\/elections$/;
const REVISE = /\/revise$/;

function question(page, number) {
  return page.getByRole("region", { name: `Question ${number}` });
}

/** Another tab of the same browser. */
async function secondTab(page, person, address) {
  const tab = await page.context().newPage();
  tab.on("pageerror", assert.ifError);
  await tab.goto(person.link);
  await see(tab, "Signed in as");
  await visit(tab, address);
  return tab;
}

/** Puts voters on a roll, and returns their links. */
async function enrolVoters({ folder, command }, election, count) {
  const sheet = join(folder, `${election}.csv`);
  const links = join(folder, `${election}-links.csv`);
  const rows = Array.from({ length: count }, (_, index) => `member${index}@example.org`);
  await writeFile(sheet, ["email", ...rows].join("\n"));
  await command("election", "roll", election, sheet, "--as", "admin", "--links", links);
  return (await readFile(links, "utf8")).match(/http[^\s",]+/g);
}

export function officerTests(world) {
  it("helps an officer write an election, and loses nothing that is typed", async (test) => {
    const { admin, url } = world.network;
    const first = await open(test, world, admin.link);
    await follow(first, "Voting");
    await follow(first, "New election");
    await press(first, "Save draft");
    await pointedAt(first.getByLabel("Title"), "Give the election a title");
    await first.getByLabel("Title").fill("Société Board 2099");
    await first.getByLabel("Voting opens").fill("20 February 2099 9am");
    await first.getByLabel("Voting closes").fill("2099-03-01 6:00 PM UTC");
    await see(first, /1 March 2099 at 19:00 \(Europe\/Berlin\)/);

    await first.getByLabel("Question or post").fill("Rule 12");
    await choice(first, 1).fill("Yes, No");
    await first.locator(".choices .note.wait").waitFor();
    await first.getByLabel("Voting method").selectOption("motion");
    await first.getByLabel("Share needed").fill("2/3");
    await first.getByLabel("Quorum").fill("25%");
    await press(first, "Add a question");
    await first.keyboard.type("Board");
    await question(first, 2).getByLabel("Voting method").selectOption("stv");
    await first.getByLabel("Seats", { exact: true }).fill("9");
    await paste(choice(first, 1), `Ana Silva\t"Treasurer.\nShe says ""yes""."\r\n${MARKUP}\r\n\r\nana silva\r\nCy\r\n`);
    await first.locator(".choices .note.wait").waitFor();
    await press(first, "Move question 2 up");
    await inspect(first, "election-editor");

    // The typing outlasts its tab.
    const page = await secondTab(first, admin, `${url}#/voting`);
    await first.close();
    await follow(page, "Go on with it");
    await page.reload();
    await press(page, "Save draft");
    await pointedAt(page.getByLabel("Seats", { exact: true }), "4");
    await page.getByLabel("Seats", { exact: true }).fill("2");
    await choice(page, 1).press("Enter");
    await press(page, "Save draft");
    await press(page, "Go back");
    await pointedAt(choice(page, 4), "Ana Silva");
    await press(page, "Remove choice 4");

    const [ballot] = await Promise.all([page.waitForEvent("popup"), press(page, "Preview ballot")]);
    await see(ballot, "Société Board 2099");
    await ballot.close();
    await loseAnswer(page, CREATE);
    await save(page);
    await see(page, "Nobody is on the roll yet");
    await inspect(page, "election-draft");
    const { draft } = await routes(world.network).get("/societe-board-2099");
    const [board, rule] = draft.questions;
    assert.equal(draft.secret, true);
    assert.equal(draft.closes_at, "2099-03-01T18:00:00Z");
    assert.deepEqual([board.method, board.seats], ["stv", 2]);
    assert.deepEqual(
      board.choices.map(({ name }) => name),
      ["Ana Silva", MARKUP, "Cy"],
    );
    assert.equal(board.choices[0].description, 'Treasurer.\nShe says "yes".');
    assert.deepEqual(rule.motion, { threshold: "2/3", base: "voting", quorum: "25%" });

    // Saving what was loaded changes nothing.
    await follow(page, "Edit the questions");
    await save(page);
    assert.deepEqual((await routes(world.network).get("/societe-board-2099")).draft, draft);
  });

  it("serves an officer under a proxy's sub-path, on plain http", async (test) => {
    const proxy = await startProxy(HOST);
    test.after(proxy.stop);
    proxy.passTo(world.network.url);
    const behind = { ...world, network: { url: proxy.url } };
    const page = await open(test, behind, `${proxy.url}#token=${world.network.admin.token}`, { viewport: PHONE });
    assert.equal(await page.evaluate(() => window.isSecureContext), false);
    await follow(page, "Voting");
    await follow(page, "New election");
    await page.getByLabel("Title").fill("The club");
    await page.getByLabel("Short name").fill("societe-board-2099");
    await page.getByLabel("Question or post").fill("Dissolve it?");
    await page.getByLabel("Voting method").selectOption("motion");
    await page.getByLabel("An officer may close it early").check();
    await press(page, "Save draft");
    await pointedAt(page.getByLabel("Short name"), "There is already an election");
    await page.getByLabel("Short name").fill("100% & more?");
    await page.getByLabel("Title").fill("Behind a proxy");
    await save(page);
    const [ballot] = await Promise.all([page.waitForEvent("popup"), press(page, "Preview ballot")]);
    await see(ballot, "Behind a proxy");
    await ballot.close();

    await press(page, "Copy the result's address");
    await see(page, "Copied.");
    await page.getByText("Cancel the election").click();
    await page.getByLabel("Reason").press("ControlOrMeta+v");
    const { result_url } = await routes(world.network).get(`/${encodeURIComponent("100% & more?")}`);
    assert.equal(await page.getByLabel("Reason").inputValue(), result_url);
    assert.deepEqual(proxy.strays, []);
  });

  it("lets no tab or officer overwrite another's draft unasked", async (test) => {
    const { admin, url } = world.network;
    const { get, post } = routes(world.network);
    const definition = { election: "shared", early_close: true, questions: [{ id: "q", method: "motion" }] };
    await post("", definition);
    const address = `${url}#/elections/shared/edit`;
    const page = await open(test, world, admin.link);
    await visit(page, address);
    const tab = await secondTab(page, admin, address);
    await tab.getByLabel("Contact").waitFor();
    await page.getByLabel("Contact").fill("Room 4");
    await see(tab, "It was changed in another tab");
    assert.equal(await tab.getByLabel("Contact").inputValue(), "Room 4");
    await tab.close();

    await post("/shared/revise", { ...definition, title: "Theirs" });
    await press(page, "Save draft");
    await press(page, "Cancel");
    assert.equal((await get("/shared")).draft.title, "Theirs");
    await page.reload();
    await see(page, "A newer version of this draft has been saved");
    const deliver = await strand(page, REVISE);
    await press(page, "Save draft");
    await press(page, "Replace it");
    await see(page, "Saving is not confirmed");

    // Its own request, arriving late, is not taken for another's change.
    assert.equal(await deliver(), 200);
    await page.getByLabel("Contact").fill("Room 5");
    await save(page);
    assert.equal((await get("/shared")).draft.contact, "Room 5");

    await page.getByText("Cancel the election").click();
    await page.getByLabel("Reason").fill(MARKUP);
    await press(page, "Cancel election");
    await press(page, "Cancel it for good");
    await see(page.locator(".notice", { hasText: "This election was cancelled" }), MARKUP);
    await inspect(page, "election-cancelled");
  });

  it("opens, extends and closes an election through lost answers, and shows its winners", async (test) => {
    const { admin, command, enrol, url } = world.network;
    const { get, post } = routes(world.network);
    const questions = [
      { id: "chair", title: "Chair", method: "irv", choices: ["Ada", "Grace"] },
      { id: "rule", title: "Rule 12", method: "motion", motion: { threshold: "2/3" } },
    ];
    const times = { zone: "America/New_York", closes_at: "2099-03-01 9:00" };
    const definition = { election: "club", title: "The club", early_close: false, secret: false, questions, ...times };
    await post("", definition);
    const links = await enrolVoters(world.network, "club", 3);
    const vote = (link, chair, rule) =>
      command("election", "vote", "--link", link, "--answers", JSON.stringify({ chair: [chair], rule: [rule] }));
    const page = await open(test, world, admin.link);
    await follow(page, "Voting");
    await see(card(page, "Elections"), "Cancelled");
    await inspect(page, "elections");
    await follow(page, "The club");

    await tabTo(page, page.getByRole("button", { name: "Open election" }));
    await page.keyboard.press("Enter");
    await see(page.getByRole("dialog"), "It needs at least 2/3 of the votes for and against");
    await see(page.getByRole("dialog"), "Ballots are not secret");
    await inspect(page, "election-opening");
    await post("/club/revise", { ...definition, description: "Changed meanwhile" });
    await press(page, "Open it");
    await see(page.getByRole("alert"), "Someone has just changed the draft");
    await strand(page, /\/open$/);
    await press(page, "Open election");
    await press(page, "Open it");
    await see(page, "The opening is not confirmed");
    await loseAnswer(page, /\/open$/);
    await press(page, "Open election");
    await press(page, "Open it");
    await see(page, "Its rules do not let it be closed sooner");
    await absent(page, "is not confirmed");

    await vote(links[0], "Ada", "No");
    await Promise.all([vote(links[0], "Grace", "Yes"), vote(links[1], "Grace", "Yes")]);
    await see(page, "3 ballots came in: 2 stand so far; 1 was replaced");
    assert.equal(await page.locator("[aria-current=step] h3").textContent(), "Invite the voters");
    await page.getByText("Show as a table").click();
    await see(card(page, "Turnout").getByRole("row").last(), "66.7%");
    assert.equal(await page.getByText("Grace").count(), 0);

    await page.getByText("Move the deadline later").click();
    await page.getByLabel("New deadline").fill("2099-02-01 9:00");
    await see(page.locator(".note.bad"), "later");
    await page.getByLabel("New deadline").fill("2099-03-02 9:00");
    await see(page, /For you, that is Monday,? 2 March 2099 at 15:00/);
    await inspect(page, "election-open");
    await loseAnswer(page, /\/extend$/);
    await press(page, "Set deadline");
    await press(page, "Set it");
    await see(page, "The deadline is set");
    assert.equal((await get("/club")).closes_at, "2099-03-02T14:00:00Z");

    const deputy = await open(test, world, (await enrol("deputy")).link);
    await visit(deputy, `${url}#/elections/club`);
    await see(deputy, "66.7% of the roll");
    const buttons = await deputy.locator("main").getByRole("button").allTextContents();
    assert.deepEqual(buttons, ["Copy the voters' address", "Copy the result's address"]);
    await page.getByText("Add an officer").click();
    await page.getByLabel("Officer", { exact: true }).fill("deputy@org1");
    await press(page, "Add officer");
    await vote(links[2], "Ada", "No");
    await loseAnswer(deputy, /\/close$/);
    await press(deputy, "Close election");
    await press(deputy, "Close it");
    for (const each of [page, deputy]) {
      await see(card(each, "Result"), "Grace");
      await see(card(each, "Result"), "Carried");
    }
    await inspect(page, "election-final");
    const { name, text } = await download(page, "Download the export");
    assert.equal(name, "club-export.zip");
    assert.ok(text.startsWith("PK"));
    await follow(page, "Questions");
    await see(page, "The questions can no longer be changed");
    await inspect(page, "election-terms");
  });
}
