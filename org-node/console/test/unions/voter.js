// What a member does on the voter's page.

import { press, see, tabTo } from "../browser.js";
import { choice, question } from "../voters.js";
import { TITLES } from "./members.js";

function choicesOf(page, answers) {
  return Object.entries(answers).flatMap(([id, names]) =>
    names.map((name) => choice(question(page, TITLES[id]), name)),
  );
}

async function trackerOn(page) {
  await see(page, "Your ballot has been cast");
  return page.locator("code.tracker").textContent();
}

/** Returns the ballot's tracker. */
export async function voteByPointer(page, answers) {
  for (const each of choicesOf(page, answers)) await each.click();
  await press(page, "Review my ballot");
  await press(page, "Cast my ballot");
  return trackerOn(page);
}

/** Votes as the third bloc does: ticks two choices in the order of the page, then swaps them. Returns the tracker. */
export async function voteByKeyboard(page, { q1, q2 }) {
  const use = async (control, key) => {
    await tabTo(page, control);
    await page.keyboard.press(key);
  };
  const button = (name) => page.getByRole("button", { name, exact: true });
  for (const [first, second] of [q1, q2]) {
    await use(choice(page, second), "Space");
    await use(choice(page, first), "Space");
    await use(button(`Move ${first} up`), "Enter");
  }
  await use(choice(page, "Yes"), "ArrowDown");
  await use(button("Review my ballot"), "Enter");
  await use(button("Cast my ballot"), "Enter");
  return trackerOn(page);
}
