import assert from "node:assert/strict";
import { it } from "node:test";
import { card, download, follow, inspect, open, press, see, tabTo } from "./browser.js";

const CHOICES = ["A riverside park", "A new library", "Cycle lanes", "A swimming pool"];

/** Drags text onto the page as a file. */
async function drop(page, text) {
  const dataTransfer = await page.evaluateHandle((content) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([content], "dropped.json"));
    return transfer;
  }, text);
  await page.locator(".drop").dispatchEvent("drop", { dataTransfer });
}

function bar(page, choice) {
  return card(page, "Count").getByRole("listitem").filter({ hasText: choice });
}

export function pollTests(world) {
  it("takes a poll from its creation to a verified result", async (test) => {
    const { admin, enrol, command, url, file } = world.network;
    const election = "City budget";
    const page = await open(test, world, admin.link);
    await follow(page, "Voting");
    await follow(page, "New poll");
    await page.getByLabel("Name").fill(election);
    await page.getByLabel("Choices").fill(CHOICES.join("\n"));
    await press(page, "Create poll");
    await see(card(page, "Count"), "Provisional");

    // Others' ballots move the chart with nothing done on this page.
    const ballots = [0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 3];
    const voters = await Promise.all(ballots.map((_, index) => enrol(`voter${index}`)));
    await Promise.all(
      voters.map((voter, at) => voter.call("voting", "vote", { election, choice: CHOICES[ballots[at]] })),
    );
    await see(bar(page, CHOICES[0]), "6 · 42.9%");

    // A second ballot replaces the first.
    await page.getByRole("radio", { name: CHOICES[3] }).check();
    await press(page, "Cast ballot");
    await see(bar(page, CHOICES[3]), "2 · 13.3%");
    await see(page, `You voted for ${CHOICES[3]}`);
    await page.getByRole("radio", { name: CHOICES[0] }).check();
    await press(page, "Cast ballot");
    await see(page, `You voted for ${CHOICES[0]}`);
    await see(bar(page, CHOICES[0]), "7 · 46.7%");
    await see(bar(page, CHOICES[3]), "1 · 6.7%");
    const receipt = await download(page, "Download receipt");
    await inspect(page, "poll-open");

    const watcher = await open(test, world, voters[0].link);
    await follow(watcher, "Voting");
    await follow(watcher, election);
    await see(card(watcher, "Count"), "Provisional");
    assert.equal(await watcher.getByRole("button", { name: "Close poll" }).count(), 0);

    await press(page, "Close poll");
    await press(page, "Cancel");
    assert.equal((await admin.query("voting", "election", { election })).status, "open");
    await press(page, "Close poll");
    await press(page, "Close it");
    for (const each of [page, watcher]) {
      await see(card(each, "Count"), "Final");
      await see(each, "Signed result");
      assert.equal(await each.getByRole("radio").count(), 0);
    }
    const certificate = await download(page, "Download result certificate");
    await inspect(page, "poll-final");
    for (const { path } of [receipt, certificate]) assert.equal((await command("receipt", "verify", path)).valid, true);

    await follow(page, "Verify");
    await drop(page, receipt.text);
    await see(page, "Valid receipt");
    await see(card(page, "What it proves"), `"choice": "${CHOICES[0]}"`);
    const ballot = await card(page, "What it proves").locator("dt:text-is('Id') + dd").textContent();
    await drop(page, receipt.text.replace(CHOICES[0], CHOICES[1]));
    await see(page, "Not valid");
    await inspect(page, "verify-invalid");

    // An observer needs no token, and with the network file, no gateway once the page has loaded.
    const observer = await open(test, world, `${url}#/verify`);
    await observer.route("**/v1/**", (route) => route.abort());
    await observer.getByLabel("Network file").setInputFiles(file);
    await observer.getByLabel("Drop a receipt").setInputFiles(certificate.path);
    await see(observer, "Valid result certificate");
    await see(observer, `"${CHOICES[0]}": 7`);
    await see(card(observer, "In plain words"), `Transaction ${ballot} was counted.`);
    await see(card(observer, "In plain words"), `"${CHOICES[0]}" won.`);
    await inspect(observer, "verify-valid");
    for (const forged of [certificate.text.replace(`${CHOICES[0]}\\":7`, `${CHOICES[0]}\\":8`), "not JSON"]) {
      assert.notEqual(forged, certificate.text);
      await drop(observer, forged);
      await see(observer, "Not valid");
      await drop(observer, certificate.text);
      await see(observer, "Valid result certificate");
    }
  });

  it("can be used with the keyboard alone", async (test) => {
    const page = await open(test, world, world.network.admin.link);
    const enter = async (role, name) => {
      await tabTo(page, page.getByRole(role, { name, exact: true }));
      await page.keyboard.press("Enter");
    };
    await enter("link", "Voting");
    await enter("link", "New poll");
    await tabTo(page, page.getByLabel("Name"));
    await page.keyboard.type("Lunch");
    await page.keyboard.press("Tab");
    await page.keyboard.type("Pizza\nSoup");
    await enter("button", "Create poll");
    await tabTo(page, page.getByRole("radio", { name: "Pizza" }));
    await page.keyboard.press("ArrowDown");
    await enter("button", "Cast ballot");
    await see(bar(page, "Soup"), "1 · 100.0%");
    await enter("button", "Close poll");
    await enter("button", "Close it");
    await tabTo(page, page.getByRole("button", { name: "Download result certificate" }));
  });

  it("sends a roll and a deadline in the user's zone, and shows refusals beside the form", async (test) => {
    const page = await open(test, world, world.network.admin.link);
    await follow(page, "Voting");
    await follow(page, "New poll");
    await page.getByLabel("Name").fill("Board");
    await page.getByLabel("Choices").fill("Ada\nAda");
    await page.getByLabel("Who may vote").fill("bob@org1\n\neve@org2\n");
    await page.getByLabel("Closes at").fill("2099-01-31T18:00");
    await press(page, "Create poll");
    await see(page.getByRole("alert"), "is listed twice");
    await inspect(page, "voting");
    await page.getByLabel("Choices").fill("Ada\nGrace");
    await press(page, "Create poll");
    await see(page, "2 voters on a list");
    const { closes_at } = await world.network.admin.query("voting", "election", { election: "Board" });
    assert.equal(closes_at, "2099-01-31T17:00:00Z");
    await page.getByRole("radio", { name: "Ada" }).check();
    await press(page, "Cast ballot");
    await see(page.getByRole("alert"), "is not on the roll");
  });
}
