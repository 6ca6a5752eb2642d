import assert from "node:assert/strict";
import { it } from "node:test";
import { absent, hold, inspect, press, see } from "./browser.js";
import { BIDS, bid, newAuction, newElection, phone, VOTES, vote } from "./contests.js";
import { loseAnswer, recordCalls, strand } from "./faults.js";

const TRANSFERS = "**/calls/transfer?*";

/** Someone with 100 in the bank, on the form for a transfer. */
async function payer(test, world, name) {
  const { admin, enrol } = world.network;
  const person = await enrol(name);
  const account = `${name}@org1`;
  await admin.call("bank", "deposit?certain=true", { account, amount: "100" });
  const page = await phone(test, world, person, "contracts/bank/transfer");
  const enter = async (amount) => {
    await page.getByLabel("To", { exact: true }).fill("admin@org1");
    await page.getByLabel("Amount").fill(amount);
  };
  return { page, enter, balance: async () => (await person.query("bank", "balance", { account })).amount };
}

export function intentTests(world) {
  it("gives each intent a key of its own, so a voter can return to a choice whose answer was lost", async (test) => {
    const { page, counted } = await newElection(test, world, "return");
    const calls = recordCalls(page);
    await loseAnswer(page, VOTES);
    await vote(page, "Park");
    await see(page.getByRole("alert"), "Your ballot for Park is not confirmed");
    await inspect(page, "ballot-unconfirmed");
    await vote(page, "Pool");
    await see(page, "You voted for Pool");
    await vote(page, "Park");
    await see(page, "You voted for Park");
    assert.equal(await counted(), "Park");
    assert.equal(new Set(calls.map(({ key }) => key)).size, 3);
    assert.ok(calls.every(({ url }) => url.includes("certain=true")));
    await see(page, /[34] organisations signed/);
  });

  it("keeps an intent that is still on its way from overtaking a later one", async (test) => {
    const { page, counted } = await newElection(test, world, "overtake");
    const deliver = await strand(page, VOTES);
    await vote(page, "Park");
    await see(page, "is not confirmed");
    await page.reload();
    await strand(page, "**/settle?*");
    await vote(page, "Pool");
    await see(page, "Your ballot for Pool was not sent");
    await vote(page, "Pool");
    await see(page, "You voted for Pool");
    assert.equal(await deliver(), 409);
    assert.equal(await counted(), "Pool");
  });

  it("casts an intent anew if it was replaced while its answer was lost, and only then", async (test) => {
    const { page, counted, elsewhere } = await newElection(test, world, "anew");
    const calls = recordCalls(page);
    await loseAnswer(page, VOTES);
    await vote(page, "Park");
    await see(page, "is not confirmed");
    await elsewhere("Pool");
    await vote(page, "Park");
    await see(page, "You voted for Park");
    assert.equal(await counted(), "Park");
    await press(page, "Cast ballot");
    await absent(page, "Waiting for the organisations");
    assert.equal(new Set(calls.map(({ key }) => key)).size, 2);
  });

  it("confirms no intent before it has been read back", async (test) => {
    const { page } = await newElection(test, world, "unread");
    await page.route("**/queries/ballot?*", (route) => route.abort());
    await vote(page, "Park");
    await see(page, "Checking that your ballot for Park counts");
    await see(page, "What you see may be out of date");
    await absent(page, "You voted");
    await page.unrouteAll();
    await see(page, "You voted for Park");
  });

  it("takes a higher bid as a new intent after the answer to a lower one was lost", async (test) => {
    const { page, standing } = await newAuction(test, world, "higher");
    await loseAnswer(page, BIDS);
    await bid(page, "50");
    await see(page, "Your bid of 50.00 is not confirmed");
    await bid(page, "100");
    await see(page, "Your bid is now 100.00");
    assert.equal(await standing(), "100.00");
  });

  it("makes one transfer for one intent, however often its button is pressed", async (test) => {
    const { page, enter, balance } = await payer(test, world, "clicker");
    const calls = recordCalls(page);
    await enter("10");
    await page.getByRole("button", { name: "Send call" }).dblclick();
    await see(page, "Done");
    await press(page, "Send call");
    await see(page, "was not sent again");
    await inspect(page, "call-repeated");
    assert.deepEqual([calls.length, await balance()], [1, "90.00"]);

    await press(page, "Send it a second time");
    await see(page, "Done");
    await enter("10");
    await press(page, "Send call");
    await see(page, "Done");
    assert.deepEqual([calls.length, await balance()], [3, "70.00"]);
  });

  it("keeps an intent's key across a reload, and lets the user cancel one that never arrived", async (test) => {
    const { page, enter, balance } = await payer(test, world, "reloader");
    const calls = recordCalls(page);
    await loseAnswer(page, TRANSFERS);
    await enter("10");
    await press(page, "Send call");
    await see(page, "is not confirmed");
    await page.reload();
    await see(page, "is not confirmed");
    await inspect(page, "call-unconfirmed");
    await enter("10");
    await press(page, "Send call");
    await see(page, "Done");
    assert.deepEqual([calls[1].key, await balance()], [calls[0].key, "90.00"]);

    const deliver = await strand(page, TRANSFERS);
    await enter("20");
    await press(page, "Send call");
    await press(page, "Cancel it");
    await see(page, "was cancelled");
    assert.deepEqual([await deliver(), await balance()], [409, "90.00"]);

    await loseAnswer(page, TRANSFERS);
    await enter("1");
    await press(page, "Send call");
    await see(page, "is not confirmed");
    await enter("2");
    await press(page, "Send call");
    await see(page, "had gone through");
    await see(page, "Done");
    assert.equal(await balance(), "87.00");
  });

  it("keeps an intent whose page was left before the answer came", async (test) => {
    const { page, enter, balance } = await payer(test, world, "leaver");
    const release = await hold(page, TRANSFERS);
    await enter("10");
    await press(page, "Send call");
    await see(page, "Waiting for the organisations");
    await page.goBack();
    await see(page, "Organisations up");
    await Promise.all([page.waitForResponse(TRANSFERS), release()]);
    await page.goForward();
    await press(page, "Send it again");
    await see(page, "Done");
    assert.equal(await balance(), "90.00");
  });

  it("does not repeat an intent whose key the gateway may have forgotten", async (test) => {
    const { page, enter } = await payer(test, world, "sleeper");
    const calls = recordCalls(page);
    await loseAnswer(page, TRANSFERS);
    await enter("10");
    await press(page, "Send call");
    await see(page, "is not confirmed");
    await page.clock.setFixedTime(Date.now() + 25 * 3_600_000);
    await press(page, "Send call");
    await see(page, "It is too long ago");
    assert.equal(calls.length, 1);
  });

  it("finishes the intent to create a poll after its answer was lost", async (test) => {
    const page = await phone(test, world, world.network.admin, "new-poll");
    await loseAnswer(page, "**/calls/create?*");
    await page.getByLabel("Name").fill("Twice");
    await page.getByLabel("Choices").fill("a\nb");
    await press(page, "Create poll");
    await see(page, "Your poll Twice is not confirmed");
    await page.reload();
    await press(page, "Send it again");
    await see(page, "Cast ballot");
  });
}
