// Setting up the market's lots, and bidding on them from a phone.

import { press, see } from "./browser.js";
import { phone } from "./contests.js";

export const LOCKS = "**/calls/lock?*";

export async function bidUpTo(page, amount) {
  await page.getByRole("textbox", { name: /^Your (maximum|bid)$/ }).fill(amount);
  await press(page, "Place bid");
}

export function tile(page, title) {
  return page.locator(".tile", { hasText: title });
}

/** Asks until the answer is as wanted. */
export async function until(ask, isReady) {
  const deadline = Date.now() + 90_000;
  for (;;) {
    const answer = await ask();
    if (isReady(answer)) return answer;
    if (Date.now() > deadline) throw new Error(`it stayed at ${JSON.stringify(answer)}`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

/** Someone with money in the bank, and what they do on one lot outside any page. */
export async function trader(test, world, name, lot, money) {
  const { admin, enrol } = world.network;
  const person = await enrol(name);
  const balance = async () => (await person.query("bank", "balance", {})).amount;
  if (money) {
    await admin.call("bank", "deposit?certain=true", { account: `${name}@org1`, amount: money });
    await until(balance, (amount) => amount !== "0.00");
  }
  return {
    ...person,
    balance,
    does: (verb, values = {}) => person.call("market", `${verb}?certain=true`, { lot, ...values }),
    standing: () => person.query("market", "standing", { lot }),
    /** Another phone of theirs, on the lot's page. */
    device: async () => {
      const page = await phone(test, world, person, `lots/${encodeURIComponent(lot)}`);
      await see(page, "Terms");
      return page;
    },
  };
}
