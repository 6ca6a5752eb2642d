// The review of a secret ballot: it is encrypted, its tracker is shown, and only then is it cast or audited.

import { h } from "../../lib/dom.js";
import { auditHandover } from "./audit.js";
import { answersById, reviewing } from "./ballot.js";
import { trackerCode } from "./keepsake.js";
import { button, codeOf, disclosure, notice } from "./parts.js";
import { painted } from "./screen.js";
import { t } from "./words.js";

/** A ballot's clock is told as the time when it was cast, so one that has waited this long is made again. */
const STALE_MS = 10 * 60_000;

/** @typedef {import("../../lib/dom.js").Child} Child */

/**
 * @typedef {object} Review
 * @property {import("../../generated/elections.js").Voter} voter
 * @property {import("../../generated/elections.js").ElectionTerms} terms
 * @property {import("./ballot.js").Paper} paper
 * @property {string | undefined} failure The code of the last failure to cast.
 * @property {(code: string) => Child} explain Says that such a failure cast nothing.
 * @property {(ballot: import("./tab.js").Ballot) => unknown} onCast
 */

/**
 * Each showing makes a fresh ballot. What would open it is kept in memory alone, and goes with the screen.
 * @param {import("./screen.js").Screen} screen
 * @param {Review} review
 * @returns {Promise<void>}
 */
export async function showSecretReview(screen, review) {
  const { voter, terms, paper, failure, explain, onCast } = review;
  const again = () => showSecretReview(screen, { ...review, failure: undefined });
  const waiting = () => ({ body: notice("plain", t("encrypting"), t("encryptingText")) });
  screen.show(waiting);
  // Encrypting blocks the page, so the notice must be drawn first.
  await painted();
  const ballot = await voter.encrypt(terms, answersById(paper)).catch(codeOf);
  // Taps made meanwhile must land on the notice, and not on the button that casts.
  await painted();
  if (!screen.isShowing(waiting)) return;
  if (typeof ballot === "string") {
    return screen.show(() => ({ body: [explain(ballot), button(t("tryAgain"), again, "primary")] }));
  }
  const madeAt = Date.now();
  const onAudit = () => {
    const audit = { election: terms.election, tracker: ballot.tracker, text: ballot.audit() };
    screen.show(() => ({ body: auditHandover(audit, again) }));
  };
  screen.show(() => ({
    body: [
      reviewing(paper, {
        problem: failure && explain(failure),
        tracker: trackerCard(ballot.tracker),
        onCast: () => onCast(ballot.sign()),
      }),
      disclosure(
        t("auditOffer"),
        h("p", {}, t("auditHow")),
        h("p", {}, t("auditWarning")),
        button(t("audit"), onAudit),
      ),
    ],
    refresh: () => Date.now() - madeAt > STALE_MS && again(),
  }));
}

/** @param {string} tracker */
function trackerCard(tracker) {
  return h("section", { class: "lines sealed" }, h("p", { class: "muted" }, t("encrypted")), trackerCode(tracker));
}
