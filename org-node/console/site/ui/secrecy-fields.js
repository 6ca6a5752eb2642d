// The part of an election's editor that says who can read a ballot.

import { fill, h } from "../lib/dom.js";
import { fewestTogether, isRanked } from "../lib/secrecy.js";
import { notSecretNotice } from "./election-terms.js";
import { input } from "./forms.js";
import { bound, notedField, noteSlot } from "./notes.js";
import { card, small } from "./parts.js";

/** @import { ElectionForm } from "../lib/election-form.js" */
/** @import { RollFigures, Warning } from "../lib/election-types.js" */

const COSTS = [
  "There are no figures but the turnout until the count, which takes seconds, or minutes for many rankings.",
  "Most of the organisations must be working to open it and to count it.",
  "After the opening, weights are fixed and only a few entries of the roll can change.",
  "A ranked question has at most 30 choices, and then voters have no weights.",
  "It does not hide who voted, or what a tiny or unanimous result gives away. Rankings are published, without names.",
];

/** @param {ElectionForm} form Changed in place. */
export function secrecyCard(form) {
  const secret = h("input", { type: "checkbox", checked: form.secret });
  const meaning = h("div", { class: "stack" });
  const draw = () => fill(meaning, form.secret ? [secretMeaning(), termsFold(form)] : notSecretNotice());
  secret.addEventListener("input", () => {
    form.secret = secret.checked;
    draw();
  });
  draw();
  const option = h("label", { class: "option" }, secret, "Ballots are secret");
  return card("Secrecy", h("div", { class: "field" }, option, noteSlot("secret", secret)), meaning);
}

function secretMeaning() {
  const promise =
    "Each ballot is encrypted on the voter's device, under a key that this network's organisations hold together as " +
    "its trustees. No officer can read a ballot, nor can any one organisation. The count can still be checked.";
  const costs = COSTS.map((cost) => h("li", {}, small(cost)));
  return h("div", { class: "stack tight" }, h("p", {}, promise), h("ul", { class: "bullets" }, costs));
}

/** @param {ElectionForm} form */
function termsFold({ secrecy }) {
  /** @type {(key: keyof ElectionForm["secrecy"], label: string, hint: string) => Node} */
  const term = (key, label, hint) =>
    notedField(`secrecy.${key}`, label, bound(input({ inputmode: "numeric" }), secrecy, key), hint);
  const fields = [
    term(
      "threshold",
      "Trustees needed to decrypt",
      "So many together could read a ballot, and so many must be working for the count. If empty, 3 of 4, or about " +
        "two thirds of a larger network.",
    ),
    term(
      "least_turnout",
      "Least turnout",
      "If fewer of those on the roll at the opening vote, nothing is decrypted and there is never a result. If " +
        "empty, 3 voters, or a tenth of the roll if that is fewer.",
    ),
    term(
      "free_changes",
      "Changes to the roll",
      "How many strikes, new links and additions officers may make by themselves after the opening. If empty, 2% of " +
        "the roll, and at least 5. It can be raised to a tenth of the roll.",
    ),
  ];
  const open = Object.values(secrecy).some((text) => text.trim());
  const summary = h("summary", {}, "More terms of secrecy");
  return h("details", { class: "fold", open }, summary, h("div", { class: "stack" }, fields));
}

/**
 * What the roll or the network would not allow of a secret election, each by its field.
 * @param {ElectionForm} form
 * @param {RollFigures | undefined} roll
 * @param {string[] | undefined} orgs
 * @returns {Warning[]}
 */
export function secrecyObstacles({ secret, secrecy, questions }, roll, orgs) {
  if (!secret) return [];
  if (orgs?.length === 1) {
    const message = "Secret ballots need two organisations or more, and this network has one. Untick this to go on.";
    return [{ field: "secret", message }];
  }
  const obstacles = [];
  const ranked = questions.findIndex(isRanked);
  if (ranked >= 0 && roll && roll.weight !== roll.voters) {
    const message =
      "Voters on the roll have weights, which a secret ranking cannot carry. Choose a method without ranking, give " +
      "every voter the weight 1, or untick “Ballots are secret”.";
    obstacles.push({ field: `questions[${ranked}].method`, message });
  }
  const threshold = Number(secrecy.threshold.trim() || Number.NaN);
  const [fewest, most] = orgs ? [fewestTogether(orgs.length), orgs.length] : [0, Number.POSITIVE_INFINITY];
  if (threshold < fewest || threshold > most) {
    const message = `This network has ${most} organisations, so it is from ${fewest} to ${most}.`;
    obstacles.push({ field: "secrecy.threshold", message });
  }
  return obstacles;
}
