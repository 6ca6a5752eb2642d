// What a voter is told when there is no ballot to mark. Nothing here says "cast" or "not cast" without knowing.

import { moment } from "../shared/time.js";
import { weightLine } from "./ballot.js";
import { lostLinkCard } from "./entrance.js";
import { keepsake } from "./keepsake.js";
import { button, cause, counting, deadline, notice, resultLink, stageNotice } from "./parts.js";
import { isAnswered } from "./question.js";
import { t } from "./words.js";

/** @typedef {{clock: number, tracker: string}} Stub */
/** @typedef {{change: () => void, resend: () => unknown, leave: () => void}} Actions */

/**
 * @typedef {object} Situation
 * @property {import("../../generated/elections.js").Election} election
 * @property {import("../../generated/elections.js").Overview} overview
 * @property {import("../../generated/elections.js").VoterStanding} standing
 * @property {import("./tab.js").Progress} progress
 * @property {string | undefined} failure The code of the last failure to cast.
 */

/**
 * Whether one ballot takes the place of another.
 * @param {Stub | null | undefined} one
 * @param {Stub | null | undefined} other
 */
function isLater(one, other) {
  if (!one || !other) return false;
  return one.clock === other.clock ? one.tracker > other.tracker : one.clock > other.clock;
}

/** @param {Situation} situation */
function ballotsOf({ standing, progress: { pending, confirmed } }) {
  const { latest } = standing;
  const own = pending?.ballot ?? confirmed;
  const isOvertaken = isLater(latest, own);
  const last = isLater(confirmed, latest) ? confirmed : (latest ?? confirmed);
  return {
    /** The last that this tab sent. */
    own,
    /** The last that is known to have arrived. */
    last,
    /** Whether too few organisations may hold that one for it to count. */
    isShaky: last !== null && last.tracker !== confirmed?.tracker && !standing.confirmed,
    isOvertaken,
    isInDoubt: pending !== null && !isOvertaken,
  };
}

/**
 * What a voter would notice of a situation. The screen is left alone while this stays the same.
 * @param {Situation} situation
 */
export function gist(situation) {
  const { stage, closes_at } = situation.overview;
  const { status, weight, fate } = situation.standing;
  const { last, isInDoubt, isShaky } = ballotsOf(situation);
  const ballot = isInDoubt || [last?.tracker, isShaky];
  return [stage, closes_at, status, weight, ballot, stage === "final" && fate].join();
}

/**
 * Whether the ballot is the thing to show.
 * @param {Situation} situation
 */
export function mayMark(situation) {
  const { overview, standing, progress, failure } = situation;
  const { last, isInDoubt } = ballotsOf(situation);
  // News of a ballot from another device must not pass for this one having been cast.
  const isRefused = failure !== undefined && !progress.pending;
  const isWanted = !last || progress.isChanging || isRefused;
  return overview.stage === "open" && standing.status === "on_roll" && !isInDoubt && isWanted;
}

/**
 * Says why a ballot is known not to have been cast.
 * @param {string} code
 * @param {boolean} hasEarlier
 */
export function refusalNotice(code, hasEarlier) {
  const isPassing = ["busy", "rate_limited", "unavailable", "no_answer"].includes(code);
  const earlier = hasEarlier && isPassing && t("earlierStays");
  return notice("bad", t(hasEarlier ? "newNotCast" : "notCast"), why(code), isPassing && t("answersKept"), earlier);
}

/** @param {string} code */
function why(code) {
  if (["busy", "rate_limited", "unavailable", "no_answer", "bad_terms"].includes(code)) return cause(code);
  return t(["closed", "late"].includes(code) ? "tooLate" : "refused");
}

/**
 * @param {Situation} situation
 * @param {Actions} actions
 */
export function standingView(situation, actions) {
  const { election, overview, standing } = situation;
  const { stage } = overview;
  if (stage === "cancelled") return stageNotice(overview);
  const result = resultLink(election.name, overview);
  if (standing.status === "struck") return [notice("bad", t("struck"), t("linkVoid"), t("askOfficer")), result];
  if (standing.status === "reissued") {
    const replaced = notice("bad", t("reissued"), t("linkVoid"), t("useNewLink"));
    return [replaced, result, lostLinkCard(election, overview)];
  }
  if (["draft", "keying", "scheduled"].includes(stage)) return stageNotice(overview, t("keepLink"));
  const leave = button(t("leave"), actions.leave);
  if (stage === "open") return [whileOpen(situation, actions), !ballotsOf(situation).isInDoubt && leave];
  // The organisations that gave the standing may not have seen the final count yet.
  const isFinal = stage === "final" && standing.fate !== "cast";
  return [isFinal ? afterCount(situation) : whileCounting(situation), leave];
}

/**
 * @param {Situation} situation
 * @param {Stub | null | undefined} ballot
 */
function keep({ election, overview }, ballot) {
  return ballot && keepsake(election.name, overview, ballot.tracker);
}

/** @param {Stub} ballot */
function castWithLink({ clock }) {
  return t("castWithLink", { time: moment(clock) });
}

/**
 * @param {Situation} situation
 * @param {Actions} actions
 */
function whileOpen(situation, { change, resend }) {
  const { overview, standing, failure } = situation;
  const { own, last, isOvertaken, isInDoubt, isShaky } = ballotsOf(situation);
  if (isInDoubt || !last) {
    const isRefused = failure !== undefined && failure !== "outcome_unknown";
    const doubt = notice("wait", t("unconfirmed"), t("unconfirmedText"), isRefused && cause(failure), t("resendText"));
    return [doubt, button(t("resend"), resend, "primary")];
  }
  const time = moment(last.clock);
  if (isShaky) {
    const sent = notice("wait", t("shaky"), t("sentWithLink", { time }), t("shakyText"), t("notYou"));
    return [sent, button(t("voteAgain"), change, "primary")];
  }
  const mayChange = `${t("mayChange")} ${deadline(overview.closes_at, overview.terms?.draft.early_close ?? false)}`;
  const more = [weightLine(standing.weight), mayChange];
  let news = notice("good", t("alreadyVoted", { time }), t("notYou"), ...more);
  if (own) news = notice("good", t("confirmed"), t("confirmedText"), ...more);
  if (isOvertaken) news = notice("wait", t("overtaken"), castWithLink(last), t("notYou"), mayChange);
  return [news, keep(situation, last), button(t("changeVote"), change)];
}

/**
 * Tells a voter who was still marking or reviewing when voting closed.
 * @param {Situation} situation
 */
function uncast({ progress }) {
  return !progress.pending && progress.answers?.some(isAnswered) === true && t("marksNotCast");
}

/** @param {Situation} situation */
function whileCounting(situation) {
  const { own, last, isOvertaken, isInDoubt, isShaky } = ballotsOf(situation);
  if (isInDoubt) return [notice("wait", t("closed"), t("doubtAtClose"), t("checkLater")), keep(situation, own)];
  const missed = uncast(situation);
  if (!last)
    return notice(missed ? "bad" : "plain", t("closed"), missed || t("noBallot"), counting(situation.overview.terms));
  if (isShaky) {
    const sent = t("sentWithLink", { time: moment(last.clock) });
    return [notice("wait", t("closed"), missed, sent, t("checkLater")), keep(situation, last)];
  }
  const lines = [missed, isOvertaken && t("overtakenText"), castWithLink(last), isOvertaken && t("notYou")];
  return [notice(missed || isOvertaken ? "wait" : "plain", t("closed"), lines, t("checkLater")), keep(situation, last)];
}

/** @param {Situation} situation */
function afterCount(situation) {
  const { election, overview, standing, progress } = situation;
  const { latest, fate } = standing;
  const { own, isOvertaken } = ballotsOf(situation);
  const isMissing = own && own.tracker !== latest?.tracker && !isOvertaken;
  const missed = isMissing ? t("ownNotCounted") : uncast(situation);
  const result = resultLink(election.name, overview);
  if (!latest) return [notice(missed ? "bad" : "plain", t("closed"), missed, t("noneCounted")), result];
  const cast = castWithLink(latest);
  let news = notice("good", t("counted"), cast, t("countedText"), weightLine(standing.weight), !own && t("notYou"));
  // A ballot that was sent and is missing may have been lost long before the close.
  const isLateChange = !isMissing && [own?.tracker, progress.changedFrom].includes(latest.tracker);
  if (missed)
    news = notice("wait", t(isLateChange ? "earlierCounted" : "otherCounted"), missed, cast, t("countedText"));
  if (isOvertaken) news = notice("wait", t("otherCounted"), t("overtakenText"), cast, t("notYou"));
  if (fate !== "counted") news = notice("bad", t("spoiled"), cast, t("spoiledText"), t("askOfficer"));
  if (fate === "withheld") news = notice("wait", t("withheld"), missed, cast, t("withheldText"));
  return [news, result, keep(situation, latest)];
}
