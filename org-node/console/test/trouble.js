import { it } from "node:test";
import { card, follow, hold, inspect, open, press, see, visit } from "./browser.js";
import { needingOrg4 } from "./secret.js";

export function troubleTests(world) {
  it("says when it is loading and when the gateway is gone, and recovers", async (test) => {
    const page = await open(test, world, world.network.admin.link);
    await see(page, "In agreement");
    await inspect(page, "network");
    await page.context().setOffline(true);
    await see(page.getByRole("alert"), "What you see may be out of date");
    await see(page, "No word from the gateway");
    await follow(page, "Contracts");
    await see(page.getByRole("alert"), "The gateway does not answer");
    await inspect(page, "offline");
    await page.context().setOffline(false);

    const release = await hold(page, "**/v1/ledgers");
    await press(page, "Try again");
    await see(page.getByRole("status"), "Loading");
    await release();
    await see(page, "A transaction needs 2 organisations");
  });

  it("shows an organisation going down, the place that the lane fills in for it, and who waits for it", async (test) => {
    const { admin, stopNode, url } = world.network;
    const page = await open(test, world, admin.link);
    await see(page, "In agreement");
    const checkElections = await needingOrg4(test, world);
    stopNode("org4");
    await see(card(page, "Organisations").getByRole("row", { name: "org4" }), "Down");
    await see(page, "Those that answer agree");
    await inspect(page, "network-down");

    const { tx } = await admin.call("auction", "create", { auction: "without org4" });
    await visit(page, `${url}#/explorer/auction/transactions/${tx}`);
    await see(card(page, "How it was ordered"), "(filled in)");
    await checkElections();
  });
}
