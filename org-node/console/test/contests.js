// Setting up elections and auctions, and taking part in them from a phone.

import { open, PHONE, press, see, visit } from "./browser.js";

export const VOTES = "**/calls/vote?*";
export const BIDS = "**/calls/bid*";

export async function vote(page, choice) {
  await page.getByRole("radio", { name: choice }).check();
  await press(page, "Cast ballot");
}

export async function bid(page, total) {
  await page.getByLabel("Your new bid").fill(total);
  await press(page, "Place bid");
}

/** Opens a page of the console on a phone of its own. */
export async function phone(test, world, person, path) {
  const page = await open(test, world, person.link, { viewport: PHONE, hasTouch: true });
  await visit(page, `${world.network.url}#/${path}`);
  return page;
}

/** A new election between Park and Pool, and a voter who has it open. */
export async function newElection(test, world, election) {
  const { admin, enrol } = world.network;
  await admin.call("voting", "create", { election, choices: ["Park", "Pool"] });
  const voter = await enrol(`voter in ${election}`);
  const page = await phone(test, world, voter, `voting/${election}`);
  await see(page, "Cast ballot");
  return {
    page,
    elsewhere: (choice) => voter.call("voting", "vote?certain=true", { election, choice }),
    counted: async () => (await voter.query("voting", "ballot", { election })).choice,
    close: () => admin.call("voting", "close", { election }),
  };
}

/** A new auction, and a bidder who has it open. */
export async function newAuction(test, world, auction) {
  const { admin, enrol } = world.network;
  await admin.call("auction", "create", { auction });
  const bidder = await enrol(`bidder in ${auction}`);
  const device = async () => {
    const page = await phone(test, world, bidder, `auctions/${auction}`);
    await see(page, "Place bid");
    return page;
  };
  return {
    page: await device(),
    device,
    increase: (increase) => bidder.call("auction", "bid?certain=true", { auction, increase }),
    standing: async () => (await bidder.query("auction", "standing", { auction })).amount,
    close: () => admin.call("auction", "close", { auction }),
  };
}
