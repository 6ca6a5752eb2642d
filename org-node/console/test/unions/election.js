// Four unions elect a president and a board, and vote on a rule change, in secret: from the spreadsheet through the mail
// to a recount. The browser reaches its own network by name, through a proxy's sub-path.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, it } from "node:test";
import { card, HOST, inspect, open, PHONE, press, see } from "../browser.js";
import { startMailpit } from "../mailpit.js";
import { run, startNetwork } from "../network.js";
import { castBallot, figuresOf } from "../results.js";
import { members, PRESIDENTS, spreadsheet, WINNERS } from "./members.js";
import { closeElection, ELECTION, figure, invite, loadRoll, openElection, remind, writeElection } from "./officer.js";
import { startProxy } from "./proxy.js";
import { voteByKeyboard, voteByPointer } from "./voter.js";

/** The count of many more is too large for a browser to check. */
const MOST_MEMBERS_CHECKED = 200;
/** The fewest of whom twenty vote, which gives each bloc its exact share. */
const USUAL_MEMBERS = 67;
const MEMBERS = members(Number(process.env.CONSOLE_MEMBERS ?? USUAL_MEMBERS));
/** Three in ten vote: three in the browser, four by command, and the rest through the JavaScript client. */
const VOTERS = MEMBERS.slice(0, Math.floor(MEMBERS.length * 0.3));
const [CHANGER, LATECOMER, TYPIST] = VOTERS;
const BY_COMMAND = VOTERS.slice(3, 7);
const BY_CLIENT = VOTERS.slice(7);
const AT_ONCE = 8;
/** Loading the roll and mailing it take longer the more members there are. */
const OFFICER_PATIENCE_MS = 90_000 + 50 * MEMBERS.length;

/** Does something with each item, a few at a time. */
async function inTurns(items, act) {
  const queue = items.values();
  const work = async () => {
    for (const item of queue) await act(item);
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
}

/** Takes the mail that has come, which must be one for each of these people and no other. Reads the voters'. */
async function collect(mailpit, people) {
  const mails = await mailpit.mails();
  assert.deepEqual(mails.map(({ to }) => to).sort(), people.map(({ email }) => email).sort());
  const links = new Map();
  const voters = new Set(VOTERS.map(({ email }) => email));
  const read = mails.filter(({ to }) => voters.has(to));
  await inTurns(read, async ({ to, text }) => links.set(to, (await text()).match(/http\S+&k=\w+/)[0]));
  await mailpit.empty();
  return ({ email }) => links.get(email);
}

/** The page shows the winners, and the very ballots that the test has cast. */
async function checkResult(page) {
  await see(page, /^Signed by org\d.* This browser checked the signatures/);
  for (const [title, winners] of Object.entries(WINNERS)) {
    const elected = card(page, title).getByRole("list", { name: "Elected" }).getByRole("listitem");
    assert.deepEqual((await elected.allTextContents()).sort(), winners);
  }
  const firstPreferences = (id, name) => figure(VOTERS.filter(({ answers }) => answers[id][0] === name).length);
  for (const name of PRESIDENTS) {
    const cell = card(page, "President").getByRole("row", { name }).getByRole("cell").first();
    assert.equal((await cell.textContent()).split(" ")[0], firstPreferences("q1", name));
  }
  await see(card(page, "Rule change"), /^Carried$/);
  await see(card(page, "Rule change"), new RegExp(`at least 2/3 .* it had ${firstPreferences("q3", "Yes")}\\.`));
  assert.deepEqual(await figuresOf(card(page, "Turnout")), {
    Voted: figure(VOTERS.length),
    "Did not vote": figure(MEMBERS.length - VOTERS.length),
    "On the roll": figure(MEMBERS.length),
    Counted: figure(VOTERS.length),
    Replaced: "1",
    Struck: "0",
    Spoiled: "0",
    "Cast in all": figure(VOTERS.length + 1),
  });
}

/** The reader's browser checks the count, which the trustees made without the one that was killed. */
async function checkCount(page, doomed) {
  await see(page, "org1, org2, org3 and org4. Decrypting took any 3 of them.");
  await press(page, "Check the count in this browser");
  await see(page, `${figure(VOTERS.length)} ballots are each signed`);
  const decrypters = await page.getByText("The parts of the decryption by").textContent();
  assert.deepEqual(
    decrypters.match(/org\d/g).sort(),
    ["org1", "org2", "org3", "org4"].filter((org) => org !== doomed),
  );
}

/** `doomed` is the trustee whose node is killed while voting is open. */
export function unionTests(launch, doomed) {
  let proxy;
  let mailpit;
  let network;
  let browser;
  before(async () => {
    proxy = await startProxy(HOST);
    mailpit = await startMailpit();
    network = await startNetwork({ settings: `public_url = "${proxy.url}"\n${mailpit.settings}` });
    proxy.passTo(network.url);
    browser = await launch();
  });
  after(async () => {
    await browser?.close();
    proxy?.stop();
    await Promise.all([network?.stop(), mailpit?.stop()]);
  });

  it("goes from the spreadsheet through the mail to a verified result, and loses a node on the way", async (test) => {
    const world = { browser, network: proxy };
    const phone = (address) => open(test, world, address, { viewport: PHONE });
    const officer = await open(test, world, `${proxy.url}#token=${network.admin.token}`);
    officer.setDefaultTimeout(OFFICER_PATIENCE_MS);
    assert.equal(await officer.evaluate(() => isSecureContext), false);
    await writeElection(officer);
    await loadRoll(officer, spreadsheet(MEMBERS), MEMBERS.length);
    await openElection(officer);
    await invite(officer, MEMBERS.length);
    const linkOf = await collect(mailpit, MEMBERS);
    assert.equal(new Set(VOTERS.map(linkOf)).size, VOTERS.length);
    assert.ok(linkOf(CHANGER).startsWith(`${proxy.url}vote#`), linkOf(CHANGER));

    const changer = await phone(linkOf(CHANGER));
    const replaced = await voteByPointer(changer, TYPIST.answers);
    await inTurns(BY_CLIENT, (member) => castBallot(network, linkOf(member), member.answers));

    network.stopNode(doomed, "SIGKILL");
    await press(changer, "Change my vote");
    const tracker = await voteByPointer(changer, CHANGER.answers);
    await voteByKeyboard(await open(test, world, linkOf(TYPIST)), TYPIST.answers);
    await inTurns(BY_COMMAND, (member) =>
      network.command("election", "vote", "--link", linkOf(member), "--answers", JSON.stringify(member.answers)),
    );

    await remind(officer);
    const reminderOf = await collect(mailpit, [LATECOMER, ...MEMBERS.slice(VOTERS.length)]);
    assert.equal(reminderOf(LATECOMER), linkOf(LATECOMER));
    await voteByPointer(await phone(reminderOf(LATECOMER)), LATECOMER.answers);

    const address = await closeElection(officer, VOTERS.length, MEMBERS.length);
    const reader = await phone(address);
    await checkResult(reader);
    if (MEMBERS.length <= MOST_MEMBERS_CHECKED) await checkCount(reader, doomed);
    await inspect(reader, "unions-result");
    await reader.getByLabel("The tracker").fill(replaced);
    await press(reader, "Check");
    await see(reader, "This ballot was replaced");
    await reader.goto(`${proxy.url}vote#e=${ELECTION}&t=${tracker}`);
    await see(reader, "Your ballot counted");
    await see(await phone(linkOf(TYPIST)), "Your ballot counted");
    assert.deepEqual(proxy.strays, []);

    // The scrutineer has the export and the network file, and no network's folder.
    const folder = join(network.folder, "export");
    await network.command("election", "export", ELECTION, folder);
    const elsewhere = join(network.folder, "scrutineer");
    const recount = await run(elsewhere, "election", "verify", folder, "--network", network.file, "--tracker", tracker);
    assert.equal(recount.valid, true);
    assert.equal(recount.tracker.fate, "counted");
    assert.deepEqual(recount.result.questions.q2.winners.sort(), WINNERS.Board);
  });
}
