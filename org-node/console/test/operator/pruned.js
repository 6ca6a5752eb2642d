import { it } from "node:test";
import { card, follow, inspect, open, see, visit } from "../browser.js";

export function prunedTests(world) {
  it("shows and searches a chain down to where its organisation has pruned it", async (test) => {
    const { admin, command, url } = world.network;
    const { tx: old } = await admin.call("voting", "create", { election: "old", choices: ["a", "b"] });
    await command("checkpoint", "make", "--timeout", "120");
    await command("prune", "--org", "org1", "--leave-behind");
    const page = await open(test, world, admin.link);
    await visit(page, `${url}#/explorer/voting?org=org1`);
    await see(page, "org1 has pruned its older blocks");

    const { tx } = await admin.call("voting", "create", { election: "new", choices: ["a", "b"] });
    await see(page, tx.slice(0, 10));
    await see(page, "org1 has pruned its older blocks");
    await follow(page, tx.slice(0, 10));
    await see(card(page, "How it was ordered"), "were not looked for");
    await visit(page, `${url}#/explorer/voting?org=org1&q=voting.create`);
    await see(page, tx.slice(0, 10));
    await see(card(page, "How far it looked"), "The older ones are pruned");
    await inspect(page, "search-pruned");
    await follow(page, "org3");
    await see(page, old.slice(0, 10));
  });
}
