// The voter's, the seller's and the bidder's pages on devices whose clocks are hours off.

import assert from "node:assert/strict";
import { it } from "node:test";
import { press, see, visit } from "./browser.js";
import { bidUpTo, trader } from "./lots.js";
import { draftElection, firstRound, phone, told, vote } from "./voters.js";

const HOUR_MS = 3_600_000;

export function clockTests(world) {
  for (const secret of [false, true]) {
    const kind = secret ? "secret" : "open";
    it(`counts a voter's later ${kind} ballot, from a slow phone after a fast one`, async (test) => {
      const closes_at = new Date(Date.now() + HOUR_MS).toISOString();
      const election = await draftElection(world.network, `${kind} clocks`, [1], { secret, closes_at });
      await election.advance("open", "open");
      const [{ link }] = election.voters;

      const fast = await phone(test, world, link, {}, 30);
      await vote(fast, "Ann");
      await told(fast, "Your ballot has been cast");
      const slow = await phone(test, world, link, {}, -5);
      await press(slow, "Change my vote");
      await vote(slow, "Bob");
      await told(slow, "Your ballot has been cast");

      const tracker = (await slow.locator(".tracker").textContent()).replace(/[^0-9a-f]/g, "");
      const address = `${world.network.url}v1/public/elections/${kind} clocks/trackers/${tracker}`;
      const { fate, cast_at } = await (await fetch(address)).json();
      assert.equal(fate, "cast");
      assert.ok(Math.abs(Date.parse(cast_at) - Date.now()) < HOUR_MS / 10, cast_at);
      if (secret) return;
      await election.advance("close", "final");
      assert.deepEqual(firstRound(await election.result(), "chair"), { Bob: 1 });
    });
  }

  it("counts down to a lot's close by the organisations' clock, and takes bids", async (test) => {
    const lot = "sundial";
    const seller = await trader(test, world, "sunny", lot);
    const bidder = await trader(test, world, "untimely", lot);
    await seller.does("list", { start: "10", closes_at: new Date(Date.now() + 2.5 * HOUR_MS).toISOString() });
    for (const { hours, max } of [
      { hours: 30, max: "20.00" },
      { hours: -5, max: "30.00" },
    ]) {
      const page = await phone(test, world, "about:blank", {}, hours);
      await page.goto(bidder.link);
      await see(page, "Signed in as");
      await visit(page, `${world.network.url}#/lots/${lot}`);
      await see(page.getByRole("timer"), /^2 h [23]\d min/);
      await bidUpTo(page, max);
      await see(page, `Your bid of ${max} was placed`);
      assert.equal((await bidder.standing()).max, max);
    }
  });
}
