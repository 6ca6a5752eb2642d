// A question's rules, in a voter's words.

import { isRanked } from "../../generated/elections.js";
import { t } from "./words.js";

/** @typedef {import("../../generated/elections.js").Question} Question */

/**
 * How to answer, and what is at stake.
 * @param {Question} question
 */
export function instructions(question) {
  const { seats, motion } = question;
  return [...(seats > 1 ? [t("seats", { count: seats })] : []), ...(motion ? needs(motion) : []), howToMark(question)];
}

/** @param {Question} question */
function howToMark(question) {
  const { marks, choices } = question;
  const isLimited = marks < choices.length;
  if (marks === 1) return t("chooseOne");
  if (isRanked(question)) return t(isLimited ? "rankUpTo" : "rankAny", { count: marks });
  return t(isLimited ? "chooseUpTo" : "chooseAny", { count: marks });
}

/**
 * What a motion needs tells a voter what abstaining does.
 * @param {NonNullable<Question["motion"]>} motion
 */
function needs({ threshold, base, quorum }) {
  const amount = threshold.replace(">", "").trim();
  const bound = threshold.startsWith(">") ? "moreThan" : "atLeast";
  const share = threshold === "majority" ? t("majority") : t(bound, { amount });
  const rule = /** @type {const} */ ({ voting: "ofVoting", present: "ofPresent", electorate: "ofElectorate" })[base];
  return [t(rule, { share }), ...(quorum ? [t("quorum", { quorum })] : [])];
}
