// Processes that hang. They are really stopped, so their connections stay open.

import assert from "node:assert/strict";
import { it } from "node:test";
import { absent, card, follow, inspect, open, press, see } from "../browser.js";

export function outageTests(world) {
  it("claims nothing of the network while the gateway hangs or no node answers, and invents no calls", async (test) => {
    const { admin, signalGateway, stopNode } = world.network;
    const signalNodes = (signal) => ["org1", "org2", "org3", "org4"].map((org) => stopNode(org, signal));
    test.after(() => [signalGateway("SIGCONT"), signalNodes("SIGCONT")]);
    const page = await open(test, world, admin.link);
    const tile = (title) => page.locator(".tile", { hasText: title });
    await see(page, "In agreement");
    signalGateway("SIGSTOP");
    await see(page, "What you see may be out of date");
    await see(tile("Organisations up"), "Unknown");
    assert.doesNotMatch(await page.locator("main").innerText(), /4 of 4|All answer|In agreement|\bUp\b|Now \d/);
    await inspect(page, "network-hung");
    signalGateway("SIGCONT");
    await see(tile("Organisations up"), "4 of 4");
    await absent(page, "What you see may be out of date");

    signalNodes("SIGSTOP");
    await page.reload();
    await see(page.getByRole("alert"), "No organisation answers");
    await see(tile("Transactions"), "Unknown");
    await inspect(page, "network-none");
    signalNodes("SIGCONT");
    await see(tile("Organisations up"), "4 of 4");
    await see(card(page, "Activity"), /^Peak 0$/);
    await admin.call("auction", "create", { auction: "after the outage" });
    await see(card(page, "Activity"), /^Peak 0\.\d|^Peak 1$/);
  });

  it("gives up on a request that is never answered", async (test) => {
    const page = await open(test, world, "about:blank");
    await page.clock.install();
    await page.goto(world.network.admin.link);
    await see(page, "admin@org1");
    await page.route("**/v1/ledgers", () => {}, { times: 1 });
    await follow(page, "Contracts");
    await page.clock.fastForward(10_000);
    await see(page.getByRole("status"), "The gateway is slow to answer");
    await page.clock.fastForward(40_000);
    await press(page, "Try again");
    await see(page, "A transaction needs");
  });
}
