// What the returning officer does, in the console's pages.

import { card, follow, leave, press, see } from "../browser.js";
import { BOARD, PRESIDENTS, TITLES } from "./members.js";

export const ELECTION = "unions";

const WEEK_MS = 7 * 24 * 3_600_000;
const XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

export function figure(count) {
  return count.toLocaleString("en-GB");
}

/** Starts a question, and returns its part of the editor. */
async function ask(page, number, method) {
  if (number > 1) await press(page, "Add a question");
  const question = page.getByRole("region", { name: `Question ${number}` });
  await question.getByLabel("Question or post").fill(TITLES[`q${number}`]);
  await question.getByLabel("Voting method").selectOption(method);
  return question;
}

async function nominate(question, names) {
  for (const [index, name] of names.entries()) {
    const choice = question.getByRole("textbox", { name: `Choice ${index + 1}`, exact: true });
    if ((await choice.count()) === 0) await press(question, "Add a choice");
    await choice.fill(name);
  }
}

export async function writeElection(page) {
  await follow(page, "Voting");
  await follow(page, "New election");
  await page.getByLabel("Title").fill("Joint election of the four unions");
  await page.getByLabel("Short name").fill(ELECTION);
  const [nextWeek] = new Date(Date.now() + WEEK_MS).toISOString().split("T");
  await page.getByLabel("Voting closes").fill(`${nextWeek} 6:00 PM UTC`);
  await page.getByLabel("An officer may close it early").check();
  await nominate(await ask(page, 1, "irv"), PRESIDENTS);
  const board = await ask(page, 2, "stv");
  await board.getByLabel("Seats", { exact: true }).fill("5");
  await nominate(board, BOARD);
  const rule = await ask(page, 3, "motion");
  await rule.getByLabel("Share needed").fill("2/3");
  await rule.getByLabel("Quorum").fill("25%");
  await leave(page, () => press(page, "Save draft"));
}

export async function loadRoll(page, xlsx, count) {
  await follow(page, "Add voters");
  await page
    .getByLabel("Spreadsheet")
    .setInputFiles({ name: "members.xlsx", mimeType: XLSX, buffer: Buffer.from(xlsx) });
  await see(page, /"MEMBER0@EXAMPLE.ORG" is the same person as "member0@example.org"/i);
  await press(page, `Add ${figure(count)} voters`);
  await see(page, `${figure(count)} voters added`);
}

export async function openElection(page) {
  await follow(page, "Overview");
  await press(page, "Open election");
  await press(page, "Open it");
  await follow(page, "Send invitations");
}

export async function invite(page, count) {
  await press(page, `Send ${figure(count)} invitations`);
  await press(page, "Send");
  await see(card(page, "Invitations"), "has finished");
}

export async function remind(page) {
  await press(page, "Send a reminder");
  await press(page, "Send");
  await see(card(page, "Reminders"), "has finished");
}

/** Returns the address at which the console says that the result is. */
export async function closeElection(page, voted, count) {
  await follow(page, "Overview");
  await see(page.locator(".steps .done"), `Mailed so far: ${figure(count)} invitations.`);
  await press(page, "Close election");
  await see(page.getByRole("dialog"), `${figure(voted)} of ${figure(count)} have voted`);
  await press(page, "Close it");
  await see(card(page, "Result"), "Carried");
  return page.getByText(/^http.*\/result#/).textContent();
}
