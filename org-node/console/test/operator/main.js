// The operator's pages. They have a network of their own, since their tests stop its nodes and fork one.

import { after, before, describe } from "node:test";
import { launch } from "../browser.js";
import { startNetwork } from "../network.js";
import { apiTests } from "./api.js";
import { deployedTests } from "./deployed.js";
import { evidenceTests } from "./evidence.js";
import { findingTests } from "./finding.js";
import { outageTests } from "./outages.js";
import { peopleTests } from "./people.js";
import { prunedTests } from "./pruned.js";

describe("the operator's pages", () => {
  const world = {};
  before(async () => {
    world.network = await startNetwork();
    world.browser = await launch();
  });
  after(async () => {
    await world.browser?.close();
    await world.network?.stop();
  });
  for (const tests of [deployedTests, apiTests, findingTests, peopleTests, outageTests, prunedTests, evidenceTests])
    tests(world);
});
