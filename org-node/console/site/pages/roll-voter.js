// Changes to one voter: adding, striking, a new weight and a new link.

import { fill, h } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { copyButton } from "../ui/copy.js";
import { action, confirmed, field, form, input } from "../ui/forms.js";
import { card, name, notice, row, small } from "../ui/parts.js";
import { change } from "./roll-requests.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Changed, Roll, Voter } from "./roll-requests.js" */

const LANGUAGES = { "": "The election's", en: "English", fr: "French", de: "German", es: "Spanish" };

/** @param {import("../lib/dom.js").Attributes} attributes */
function weightInput(attributes = {}) {
  return input({ inputmode: "numeric", pattern: "\\s*[0-9]{1,10}\\s*", title: "A whole number", ...attributes });
}

/**
 * @param {Child} title
 * @param {Changed} changed
 */
function linkNotice(title, { link }) {
  if (!link) return notice("good", title, "Their link was erased here. If they have lost it, give them a new one.");
  const shown = h("code", {}, link);
  const advice =
    "Give it only to them, or send it from Invitations. Unless voters must sign in, whoever has it can vote in their name.";
  return notice("good", title, advice, shown, copyButton("Copy link", shown));
}

/** @param {Roll} roll */
export function addCard(roll) {
  const controls = {
    email: input({ inputmode: "email" }),
    voter: input(),
    name: input(),
    weight: weightInput({ placeholder: "1" }),
    language: h(
      "select",
      {},
      Object.entries(LANGUAGES).map(([value, text]) => h("option", { value }, text)),
    ),
  };
  const fields = [
    field("Email address", controls.email),
    field("Member number", controls.voter),
    field("Name", controls.name),
    roll.hasWeights && field("Weight", controls.weight),
    field("Language", controls.language),
  ];
  const add = async () => {
    const given = Object.entries(controls).map(([key, { value }]) => [key, value.trim() || undefined]);
    const person = Object.fromEntries(given);
    const added = await change(roll, "add", { ...person, weight: person.weight && Number(person.weight) });
    for (const control of Object.values(controls)) control.value = "";
    return linkNotice([name(added.voter), added.changed ? " is on the roll" : " is on the roll already"], added);
  };
  const hint = small("Give an email address, a member number, or both.");
  return card("Add one voter", form("Add the voter", [hint, h("div", { class: "fields" }, fields)], add));
}

/**
 * Opens a dialog with all that can be done to a voter.
 * @param {Roll} roll
 * @param {Voter} voter
 */
export function changeVoter(roll, voter) {
  const body = h("div", { class: "stack", "aria-live": "polite" });
  const close = h("button", {}, "Close");
  const finish = (/** @type {Child} */ outcome) => {
    fill(body, outcome);
    close.focus();
  };
  const parts = voter.struck ? [restoring] : [...(roll.hasWeights ? [reweighing] : []), reissuing, striking];
  const counted = roll.hasOpened && small("Voting has opened, so the result will say how many such changes were made.");
  fill(
    body,
    parts.map((part) => part(roll, voter, finish)),
    counted,
  );
  const title = h(
    "h2",
    { tabindex: -1, autofocus: true },
    name(voter.name ? `${voter.name} (${voter.voter})` : voter.voter),
  );
  const closing = h("form", { method: "dialog" }, row(close));
  const dialog = h("dialog", { class: "card", "aria-label": `Change ${voter.voter}` }, title, body, closing);
  dialog.addEventListener("close", () => dialog.remove());
  document.querySelector("main")?.append(dialog);
  dialog.showModal();
}

/** @typedef {(roll: Roll, voter: Voter, finish: (outcome: Child) => void) => Child} Part */

/** @type {Part} */
function reweighing(roll, { voter, weight }, finish) {
  const control = weightInput({ required: true, value: weight });
  return form("Change the weight", field("Weight", control, "It also holds for a ballot already cast."), async () => {
    const changed = await change(roll, "reweigh", { voter, weight: Number(control.value) });
    finish(notice("good", `The weight is now ${number(changed.weight ?? 1)}`));
  });
}

/** @type {Part} */
function reissuing(roll, { voter, email, key, voted }, finish) {
  const control = input({ inputmode: "email", value: email });
  const consequence = `The old link stops working, and ${ballotOf(voted)} will not count. They can vote with the new link.`;
  const hint = "Correct it here if the link went to a wrong address.";
  return form("Give a new link", field("Email address", control, hint), async () => {
    if (!(await confirmed("Give a new link?", consequence, "Replace the link"))) return;
    const changed = await change(roll, "reissue", { voter, key, email: control.value.trim() || undefined });
    finish(linkNotice("The old link no longer works", changed));
  });
}

/** @type {Part} */
function striking(roll, { voter, voted }, finish) {
  const strike = async () => {
    const consequence = `Their link stops working, and ${ballotOf(voted)} will not count.`;
    if (!(await confirmed("Strike this voter?", consequence, "Strike"))) return;
    await change(roll, "strike", { voter });
    finish(notice("good", "This voter is struck from the roll"));
  };
  return action("Strike from the roll", strike, { class: "danger" });
}

/** @type {Part} */
function restoring(roll, { voter }, finish) {
  const restore = async () =>
    finish(linkNotice("This voter is on the roll again", await change(roll, "add", { voter })));
  const about = "This voter was struck. Putting them back gives them a new link. A ballot cast before stays void.";
  return [h("p", {}, about), action("Put back on the roll", restore, { class: "primary" })];
}

/** @param {boolean} voted As the list last showed. They may have voted since. */
function ballotOf(voted) {
  return voted ? "the ballot that they have cast" : "any ballot cast with it";
}
