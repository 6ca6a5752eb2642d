// The ballot of a draft, as the officer's console leaves it in this browser. It asks the gateway nothing.

import { blankAnswers, isReviewing, marking, reviewing } from "./ballot.js";
import { notice } from "./parts.js";
import { t } from "./words.js";

/** @typedef {import("../../generated/elections.js").Draft} Draft */
/** @typedef {import("../../generated/elections.js").Question} Question */

/** @param {import("./screen.js").Screen} screen */
export function showPreview(screen) {
  const draft = storedDraft();
  if (!draft) return screen.show(() => ({ body: notice("plain", t("preview"), t("noPreview")) }));
  const answers = blankAnswers(draft.questions);
  const paper = { draft, trustees: null, answers, closesAt: draft.closes_at, weight: 1, isPrivate: false };
  /** @type {(isTried?: boolean) => void} */
  const show = (isTried = false) =>
    screen.show(() => {
      const problem = isTried && notice("wait", t("previewCast"), t("previewText"));
      const step = isReviewing(answers)
        ? reviewing(paper, { problem, onCast: () => show(true) })
        : marking(paper, { onChange: () => {}, onReview: show });
      return { body: [!isTried && notice("wait", t("preview"), t("previewText")), step] };
    });
  screen.about(draft);
  screen.onStep = show;
  show();
}

/** @returns {Draft | undefined} */
function storedDraft() {
  try {
    /** @type {Draft} */
    const draft = JSON.parse(localStorage.getItem("orderless.preview") ?? "").draft;
    return { ...draft, questions: draft.questions.map((each) => ({ ...each, marks: each.marks ?? usualMarks(each) })) };
  } catch {
    return undefined;
  }
}

/**
 * What the contract fills in when the election opens.
 * @param {Question} question
 */
function usualMarks({ method, seats, choices }) {
  if (method === "motion") return 1;
  return method === "plurality" ? seats : choices.length;
}
