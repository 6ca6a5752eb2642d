import assert from "node:assert/strict";
import { it } from "node:test";
import { absent, card, download, follow, hold, inspect, see } from "./browser.js";
import { BIDS, bid, newAuction, newElection, VOTES, vote } from "./contests.js";
import { loseAnswer, strand } from "./faults.js";
import { startNetwork } from "./network.js";

/** Both devices have sent their bids before the gateway gets either. */
async function bidAtOnce(devices, total) {
  const releases = await Promise.all(devices.map((page) => hold(page, BIDS)));
  await Promise.all(devices.map((page) => Promise.all([page.waitForRequest(BIDS), bid(page, total)])));
  await Promise.all(releases.map((release) => release()));
}

/** Bids 100, which arrives only after a bid of 120 has been confirmed. */
async function bidSlowlyAndThenMore({ page, standing }) {
  const deliver = await strand(page, BIDS);
  await bid(page, "100");
  await see(page, "is not confirmed");
  await page.reload();
  await bid(page, "120");
  await see(page, "Your bid is now 120.00");
  await deliver();
  assert.equal(await standing(), "120.00");
}

export function totalTests(world) {
  it("keeps the higher total when a lower one arrives after it", async (test) => {
    await bidSlowlyAndThenMore(await newAuction(test, world, "slow"));
  });

  it("counts a total once from two devices, also among increases", async (test) => {
    const { page, device, increase, standing } = await newAuction(test, world, "devices");
    const devices = [page, await device()];
    await increase("30");
    await bidAtOnce(devices, "100");
    for (const each of devices) await see(each, "Your bid is now 100.00");
    assert.equal(await standing(), "100.00");
    const receipt = await download(page, "Download receipt");

    await increase("5");
    await see(page, "Your bid stands at 105.00");
    await absent(page, "Download receipt");
    await inspect(page, "bid-raised");

    await follow(page, "Verify");
    await page.getByLabel("Drop a receipt").setInputFiles(receipt.path);
    await see(page, "Valid receipt");
  });

  it("tells the truth without totals in format 1, and uses them after the upgrade", async (test) => {
    const old = { browser: world.browser, network: await startNetwork({ format1: true }) };
    test.after(() => old.network.stop());
    const auction = await newAuction(test, old, "old");
    const { page, device, standing } = auction;
    await see(page, "from two places at once add up");
    await bidSlowlyAndThenMore(auction);
    await loseAnswer(page, BIDS);
    await bid(page, "150");
    await see(page, "is not confirmed");
    await bid(page, "200");
    await see(page, "Your bid is now 200.00");

    const devices = [page, await device()];
    await bidAtOnce(devices, "300");
    for (const each of devices) await see(each, "Your bid stands at 400.00, not at the 300.00");
    assert.equal(await standing(), "400.00");

    const election = await newElection(test, old, "old");
    await loseAnswer(election.page, VOTES);
    await vote(election.page, "Park");
    await see(election.page, "is not confirmed");
    await vote(election.page, "Park");
    await see(election.page, "You voted for Park");
    await election.elsewhere("Pool");
    await see(election.page, "was replaced");
    await follow(election.page, "Voting");
    await see(election.page, "This network cannot hold elections yet");
    await see(card(election.page, "Polls"), "old");
    await follow(election.page, "Auctions");
    await see(election.page, "This network has no market yet");
    await see(card(election.page, "Simple auctions"), "old");
    await election.page.close();

    await old.network.command("admin", "apply", "upgrade");
    for (const each of devices) await absent(each, "from two places at once add up");
    await bidAtOnce(devices, "500");
    for (const each of devices) await see(each, "Your bid is now 500.00");
    assert.equal(await standing(), "500.00");
    await Promise.all(devices.map((each) => each.close()));
  });
}
