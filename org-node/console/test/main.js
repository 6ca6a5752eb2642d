// The browser tests. They share one network, so their order matters: the first finds it empty, the last stops a node.

import { after, before, describe } from "node:test";
import { accessTests } from "./access.js";
import { applicationTests } from "./applications.js";
import { auctionTests } from "./auction.js";
import { biddingTests } from "./bidding.js";
import { launch, launchFirefox } from "./browser.js";
import { clockTests } from "./clocks.js";
import { closingTests } from "./closing.js";
import { contractTests } from "./contracts.js";
import { explorerTests } from "./explorer.js";
import { intentTests } from "./intents.js";
import { invitationTests } from "./invitations.js";
import { startNetwork } from "./network.js";
import { officerTests } from "./officer.js";
import "./operator/main.js";
import { pollTests } from "./poll.js";
import { resultTests } from "./result.js";
import { rollTests } from "./roll.js";
import { secretTests } from "./secret.js";
import { sellingTests } from "./selling.js";
import { signInTests } from "./sign-in.js";
import { textTests } from "./text.js";
import { totalTests } from "./totals.js";
import { troubleTests } from "./trouble.js";
import { typingTests } from "./typing.js";
import { unionTests } from "./unions/election.js";
import { verifyTests } from "./verify.js";
import { voterTests } from "./voter.js";
import { secretVoterTests } from "./voter-secret.js";
import { voterTroubleTests } from "./voter-trouble.js";

describe("the console", () => {
  const world = {};
  before(async () => {
    world.network = await startNetwork();
    world.browser = await launch();
  });
  after(async () => {
    await world.browser?.close();
    await world.network?.stop();
  });
  for (const tests of [
    signInTests,
    pollTests,
    officerTests,
    auctionTests,
    verifyTests,
    textTests,
    contractTests,
    explorerTests,
    intentTests,
    closingTests,
    totalTests,
    voterTests,
    voterTroubleTests,
    secretVoterTests,
    resultTests,
    secretTests,
    invitationTests,
    rollTests,
    typingTests,
    biddingTests,
    sellingTests,
    clockTests,
    accessTests,
    troubleTests,
  ]) {
    tests(world);
  }
});

// Each of these has a network of its own. The officer's organisation is org1.
describe("sign-in and webhooks", applicationTests);
describe("the unions' election in Chromium", () => unionTests(launch, "org2"));
describe("the unions' election in Firefox", () => unionTests(launchFirefox, "org1"));
