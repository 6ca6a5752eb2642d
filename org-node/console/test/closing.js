import assert from "node:assert/strict";
import { it } from "node:test";
import { absent, download, hold, inspect, press, see, visit } from "./browser.js";
import { BIDS, bid, newAuction, newElection, VOTES, vote } from "./contests.js";
import { loseAnswer, strand } from "./faults.js";

/** How many transactions the certificate that the page offers shows to be counted. */
async function provenCounted(page) {
  return JSON.parse((await download(page, "Download result certificate")).text).claim.sealed.counted.length;
}

export function closingTests(world) {
  it("says that a ballot came after the close, and which one counts", async (test) => {
    const { page, close } = await newElection(test, world, "late");
    await vote(page, "Park");
    await see(page, "You voted for Park");
    const release = await hold(page, VOTES);
    await vote(page, "Pool");
    await close();
    await see(page, "Signed result");
    await release();
    await see(page.getByRole("alert"), "Your ballot for Pool was not counted");
    await page.reload();
    await see(page.getByRole("alert"), "Your ballot for Pool was not counted");
    await see(page, "your ballot for Park was counted");
    await inspect(page, "ballot-late");
    assert.equal(await provenCounted(page), 1);
  });

  it("says that a bid came after the close, and which one counts", async (test) => {
    const { page, close } = await newAuction(test, world, "late");
    await bid(page, "50");
    await see(page, "Your bid is now 50.00");
    const release = await hold(page, BIDS);
    await bid(page, "100");
    await close();
    await see(page, "Signed result");
    await release();
    await see(page.getByRole("alert"), "Your bid of 100.00 was not counted");
    await see(page, "your bid of 50.00 was counted");
  });

  it("finds out at the close what became of a ballot without an answer", async (test) => {
    const arrived = await newElection(test, world, "arrived");
    await loseAnswer(arrived.page, VOTES);
    await vote(arrived.page, "Park");
    await see(arrived.page, "is not confirmed");
    await arrived.close();
    await see(arrived.page, "your ballot for Park was counted");

    const lost = await newElection(test, world, "lost");
    await strand(lost.page, VOTES);
    await vote(lost.page, "Park");
    await see(lost.page, "is not confirmed");
    await lost.close();
    await see(lost.page.getByRole("alert"), "Your ballot for Park was not counted");
    await absent(lost.page, "Download receipt");
  });

  it("does not speak of a close when a ballot is late in an open election", async (test) => {
    const { page } = await newElection(test, world, "retired");
    const json = { code: "late", detail: "its epoch was retired" };
    await page.route(VOTES, (route) => route.fulfill({ status: 409, json }), { times: 1 });
    await vote(page, "Park");
    await see(page.getByRole("alert"), "While the poll is open, you can make it again");
    await vote(page, "Park");
    await see(page, "You voted for Park");
    await absent(page, "was not counted");
  });

  it("names no winner of a tie, and says on a ballot's page that it was replaced", async (test) => {
    const { admin, url } = world.network;
    const { page, elsewhere, close } = await newElection(test, world, "tied");
    const { tx } = await elsewhere("Pool");
    await elsewhere("Park");
    await admin.call("voting", "vote?certain=true", { election: "tied", choice: "Pool" });
    await close();
    await see(page.locator(".tile", { hasText: "Winner" }), "Nobody");
    await visit(page, `${url}#/explorer/voting/transactions/${tx}`);
    await press(page, "Check whether it counted");
    await see(page, "It was replaced by a later one");
  });

  for (const choice of ["Pool", "Park"]) {
    it(`offers no receipt, before or after the close, of a ballot that one for ${choice} replaced`, async (test) => {
      const { page, elsewhere, close } = await newElection(test, world, `replaced-by-${choice}`);
      await vote(page, "Park");
      await see(page, "Download receipt");
      await elsewhere(choice);
      await see(page, `Another ballot of yours, for ${choice}, counts in its place`);
      await absent(page, /Download receipt|You voted/);
      await close();
      await see(page, "Signed result");
      await absent(page, /Download receipt|was counted/);
      await inspect(page, "ballot-replaced");
      assert.equal(await provenCounted(page), 0);
    });
  }
}
