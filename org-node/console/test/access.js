// A private ledger, a restricted function and a revoked user.

import assert from "node:assert/strict";
import { it } from "node:test";
import { absent, card, download, follow, inspect, press, see, visit } from "./browser.js";
import { newElection, phone, VOTES, vote } from "./contests.js";
import { loseAnswer } from "./faults.js";

export function accessTests(world) {
  /** Changes who may use `voting` until the test ends. */
  const setAccess = async (test, change, undo) => {
    const apply = (flags) => world.network.command("admin", "apply", "set-access", "voting", ...flags);
    await apply(change);
    test.after(() => apply(undo));
  };
  const makePrivate = (test) => setAccess(test, ["--read", "private"], ["--read", "open"]);

  it("lets a voter cast, see and prove her ballot on a private ledger", async (test) => {
    const { page, close } = await newElection(test, world, "private");
    await see(page, "anyone enrolled can see them");
    await makePrivate(test);
    await see(page, "Other voters cannot look yours up");
    await vote(page, "Pool");
    await see(page, "You voted for Pool");
    const replaced = await download(page, "Download receipt");
    await loseAnswer(page, VOTES);
    await vote(page, "Park");
    await press(page, "Send it again");
    await see(page, "You voted for Park");
    await inspect(page, "private-election");

    await follow(page, "See it in the explorer");
    await see(card(page, "Outcome"), "Committed");
    await see(card(page, "Call"), '"choice": "Park"');
    await see(card(page, "Call"), "only its auditors can see the block");
    await press(page, "Check whether it counted");
    await see(page, "There is no final result yet");
    await close();
    await press(page, "Check whether it counted");
    await see(page, "It was counted");
    await inspect(page, "private-ballot");
    const { path } = await download(page, "Download result certificate");
    assert.equal((await world.network.command("receipt", "verify", path)).counted.length, 1);

    await visit(page, `${world.network.url}#/voting/private`);
    await see(page, "your ballot for Park was counted");
    assert.equal(JSON.parse((await download(page, "Download result certificate")).text).claim.sealed.counted.length, 1);

    await follow(page, "Verify");
    await page.getByLabel("Drop a receipt").setInputFiles(replaced.path);
    await follow(page, "Look it up at this gateway");
    await press(page, "Check whether it counted");
    await see(page, "It was replaced by a later one");
  });

  it("says what is private in the explorer, and shows one's own ordered call", async (test) => {
    const { admin, enrol, url } = world.network;
    await makePrivate(test);
    const clerk = await enrol("clerk");
    const create = (person, election) => person.call("voting", "create", { election, choices: ["a", "b"] });
    const [own, others] = await Promise.all([create(clerk, "own"), create(admin, "another's")]);
    const page = await phone(test, world, clerk, "explorer/voting");
    await see(page, "This is private");
    await inspect(page, "private-explorer");
    for (const path of ["blocks/1", `transactions/${others.tx}`]) {
      await visit(page, `${url}#/explorer/voting/${path}`);
      await see(page, "This is private");
      assert.equal(await page.getByRole("alert").count(), 0);
    }
    await visit(page, `${url}#/explorer/voting/transactions/${own.tx}`);
    await see(card(page, "Outcome"), "Executed");
  });

  it("learns that a call without an answer was refused as restricted", async (test) => {
    await setAccess(test, ["--restrict", "create=admin"], ["--unrestrict", "create"]);
    const page = await phone(test, world, await world.network.enrol("outsider"), "new-poll");
    await page.getByLabel("Name").fill("restricted");
    await page.getByLabel("Choices").fill("a\nb");
    await loseAnswer(page, "**/calls/create?*");
    await press(page, "Create poll");
    await press(page, "Send it again");
    await see(page.getByRole("alert"), "is not among the clients that may call create");
    await absent(page, "is not confirmed");
  });

  it("tells a revoked voter so, and goes on when she is let back in", async (test) => {
    const { command } = world.network;
    await makePrivate(test);
    const { page, counted } = await newElection(test, world, "revoked");
    await vote(page, "Park");
    await see(page, "You voted for Park");
    await command("admin", "revoke", "voter in revoked");
    await see(page, "You no longer have access");
    await see(page, "no longer kept up to date");
    await inspect(page, "revoked");
    await download(page, "Download receipt");
    await page.reload();
    await see(page.getByRole("alert"), "has been revoked by its organisation");
    await command("admin", "renew", "voter in revoked");
    await see(page, "You voted for Park");
    await absent(page, "You no longer have access");
    assert.equal(await counted(), "Park");
  });
}
