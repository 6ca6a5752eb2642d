// A motion's votes, beside its threshold and its quorum.

import { chart } from "./chart.js";
import { paragraphs } from "./parts.js";
import { t } from "./words.js";

/** @import { MotionResult, Question } from "./types.js" */

/**
 * @param {Question} question
 * @param {MotionResult} votes
 * @param {number} cast
 */
export function motionCount({ choices: [inFavour, against], motion }, votes, cast) {
  const bars = [
    { name: inFavour?.name ?? "", votes: String(votes.for) },
    { name: against?.name ?? "", votes: String(votes.against) },
  ];
  const line = { label: t("needed"), votes: String(votes.needed) };
  const rule = { share: share(motion?.threshold ?? "majority"), base: t(`base.${motion?.base ?? "voting"}`) };
  const quorum = motion?.quorum;
  const turnout = { share: quorum ?? "", quorum: votes.quorum, cast };
  return [
    chart(bars, Math.max(votes.for, votes.against, votes.needed), line),
    paragraphs([
      t("threshold", { ...rule, needed: votes.needed, for: votes.for }),
      quorum ? t(/^\d+$/.test(quorum) ? "quorum.votes" : "quorum.share", turnout) : t("quorum.none"),
    ]),
  ];
}

/** @param {string} threshold Such as `majority`, `2/3` or `>60%`. */
function share(threshold) {
  if (threshold === "majority" || threshold === ">1/2") return t("share.majority");
  if (threshold.startsWith(">")) return t("share.moreThan", { share: threshold.slice(1) });
  return t("share.atLeast", { share: threshold });
}
