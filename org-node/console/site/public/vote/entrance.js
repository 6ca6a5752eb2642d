// An election's page for someone without a working link: type a code, ask for the link again, or check a tracker.

import { readAudit, readCode, readLink, readTracker, Voter } from "../../generated/elections.js";
import { h } from "../../lib/dom.js";
import { askCard, cause, codeOf, notice, resultLink, showFailure, stageNotice, subjectOf } from "./parts.js";
import { needsOf } from "./sign-in.js";
import { fragment } from "./tab.js";
import { t } from "./words.js";

/** @typedef {import("../../generated/elections.js").Election} Election */
/** @typedef {import("../../generated/elections.js").Overview} Overview */

/**
 * @param {import("./screen.js").Screen} screen
 * @param {Election} election
 * @param {"damagedLink" | "damagedTracker" | "unknownLink"} [trouble] What was wrong with the link that led here.
 * @returns {Promise<void>}
 */
export async function showEntrance(screen, election, trouble) {
  /** @type {Overview} */
  let overview;
  try {
    overview = await election.overview();
  } catch (error) {
    return showFailure(screen, error, () => showEntrance(screen, election, trouble));
  }
  screen.about(subjectOf(overview));
  if (overview.stage === "cancelled") return screen.show(() => ({ body: stageNotice(overview) }));
  const advice = trouble === "damagedTracker" ? "trackerMalformed" : "openWholeLink";
  screen.show(() => ({
    body: [
      trouble && notice("bad", t(trouble), t(advice), t("askOfficer")),
      stageNotice(overview),
      resultLink(election.name, overview),
      codeCard(screen, election, overview),
      lostLinkCard(election, overview),
      !["draft", "keying", "scheduled"].includes(overview.stage) && trackerCard(election),
      overview.stage === "open" && overview.terms?.draft.secret && auditCard(election),
    ],
  }));
}

/**
 * @param {import("./screen.js").Screen} screen
 * @param {Election} election
 * @param {Overview} overview
 */
function codeCard(screen, election, { terms }) {
  const words = { heading: t("yourBallot"), label: t("codeLabel"), hint: t("codeHint"), submit: t("openBallot") };
  return askCard({ ...words, input: { class: "field code" } }, async (text) => {
    const code = readLink(text)?.code ?? readCode(text);
    if (!code) return { isGood: false, text: t("codeMalformed") };
    // Checked here, so that a slip of the finger can be mended without typing it all again.
    const { status } = await new Voter(election, code).standing(terms);
    const isKnown = status !== "unknown" || (await needsOf(election, code)).sign_in;
    if (!isKnown) return { isGood: false, text: t("codeUnknown") };
    if (screen.isCurrent) {
      // Unlike a change of `location`, this is rewritten before the code can stay in the tab's history.
      history.pushState(null, "", fragment(election.name, `&k=${code}`));
      dispatchEvent(new Event("hashchange"));
    }
    return undefined;
  });
}

/**
 * @param {Election} election
 * @param {Overview} overview
 */
export function lostLinkCard(election, { lost_links, stage }) {
  if (!lost_links || !["scheduled", "open"].includes(stage)) return undefined;
  const words = { heading: t("lostLink"), label: t("emailLabel"), hint: t("emailHint"), submit: t("sendLink") };
  return askCard({ ...words, input: { type: "email", autocomplete: "email", maxlength: "254" } }, async (email) => {
    if (!/^[^\s@]+@[^\s@]+$/.test(email)) return { isGood: false, text: t("emailMalformed") };
    try {
      await election.askForLink(email);
      return { isGood: true, text: t("linkAsked") };
    } catch (error) {
      return { isGood: false, text: whyNoLink(codeOf(error)) };
    }
  });
}

/** @param {string} code */
function whyNoLink(code) {
  if (code === "asked_too_often") return t("askedTooOften");
  if (code === "bad_request") return t("emailMalformed");
  return ["closed", "cancelled", "no_lost_links"].includes(code) ? t("noMoreLinks") : cause(code);
}

/** @param {Election} election */
function trackerCard(election) {
  const words = { heading: t("checkBallot"), label: t("tracker"), hint: t("trackerHint"), submit: t("check") };
  return askCard({ ...words, input: { class: "field code" } }, async (text) => {
    const tracker = readLink(text)?.tracker ?? readTracker(text);
    if (!tracker) return { isGood: false, text: t("trackerMalformed") };
    location.hash = fragment(election.name, `&t=${tracker}`);
    return undefined;
  });
}

/** @param {Election} election */
function auditCard(election) {
  const words = { heading: t("openAudit"), label: t("auditLabel"), hint: t("auditHint"), submit: t("showAudit") };
  return askCard({ ...words, input: { class: "field code" } }, async (text) => {
    const audit = readLink(text)?.audit ?? readAudit(text);
    if (!audit) return { isGood: false, text: t("auditMalformed") };
    location.hash = fragment(election.name, `&audit=${audit}`);
    return undefined;
  });
}

/** @param {string} election */
export function entranceLink(election) {
  return h("a", { class: "button", href: fragment(election) }, t("electionPage"));
}
