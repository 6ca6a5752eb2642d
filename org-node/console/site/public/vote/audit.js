// An audit, on the device that hands it over and on the one that opens it.

import { openAudit } from "../../generated/elections.js";
import { fill, h } from "../../lib/dom.js";
import { summaries } from "./ballot.js";
import { copy, trackerCode } from "./keepsake.js";
import { button, codeOf, disclosure, notice, showFailure, subjectOf } from "./parts.js";
import { qrCode } from "./qr.js";
import { painted } from "./screen.js";
import { addressOf } from "./tab.js";
import { t } from "./words.js";

/**
 * The link is not one to press, since an audit on this device would show nothing about it.
 * @param {{election: string, tracker: string, text: string}} audit
 * @param {() => unknown} onContinue
 */
export function auditHandover({ election, tracker, text }, onContinue) {
  const address = addressOf(election, `&audit=${text}`);
  return [
    notice("wait", t("auditing"), t("auditingText"), t("auditWarning")),
    h(
      "section",
      { class: "card" },
      h("p", {}, t("auditOpen")),
      trackerCode(tracker),
      qrCode(address, t("auditQr")),
      copyable(address, t("copyLink")),
      disclosure(t("auditAsText"), copyable(text, t("copyText"))),
    ),
    h("p", {}, t("auditNext")),
    button(t("continueVoting"), onContinue, "primary"),
  ];
}

/**
 * @param {string} text
 * @param {string} label
 */
function copyable(text, label) {
  const code = h("code", { class: "handover", translate: "no" }, text);
  const outcome = h("p", { class: "outcome", role: "status" });
  const onCopy = async () => fill(outcome, t((await copy(code)) ? "auditCopied" : "copyByHand"));
  return [code, button(label, onCopy), outcome];
}

/**
 * Makes the audited ballot again. The audit itself is sent nowhere.
 * @param {import("./screen.js").Screen} screen
 * @param {import("../../generated/elections.js").Election} election
 * @param {string} text
 * @returns {Promise<void>}
 */
export async function showAudit(screen, election, text) {
  /** @type {import("../../generated/elections.js").Overview} */
  let overview;
  try {
    overview = await election.overview();
  } catch (error) {
    return showFailure(screen, error, () => showAudit(screen, election, text));
  }
  screen.about(subjectOf(overview));
  screen.show(() => ({ body: notice("plain", t("auditChecking"), t("encryptingText")) }));
  await painted();
  const { terms } = overview;
  const audited = terms && opened(terms, text);
  if (!audited) return screen.show(() => ({ body: notice("bad", t("auditFailed"), t("auditFailedText")) }));
  const { questions } = terms.draft;
  const answers = questions
    .map(({ id }) => audited.answers[id] ?? [])
    .map((chosen) => ({ chosen, abstains: chosen.length === 0 }));
  screen.show(() => ({
    body: [
      notice("plain", t("audited"), t("auditCompare"), t("auditDiffers")),
      h("section", { class: "card" }, h("h2", {}, t("tracker")), trackerCode(audited.tracker)),
      summaries(questions, answers, false),
      h("p", { class: "muted" }, t("auditCastsNothing")),
    ],
  }));
}

/**
 * @param {import("../../generated/elections.js").ElectionTerms} terms
 * @param {string} text
 */
function opened(terms, text) {
  try {
    return openAudit(terms, text);
  } catch (error) {
    codeOf(error);
    return undefined;
  }
}
