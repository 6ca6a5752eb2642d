// Sending invitations and reminders, how far that has come, and the mails that need the officer.

import { drawer, fill, h } from "../lib/dom.js";
import { messageOf, moment, number, plural } from "../lib/format.js";
import { request } from "../lib/gateway.js";
import { bars } from "../ui/charts.js";
import { confirmed } from "../ui/forms.js";
import { card, facts, name, notice, row, small, table } from "../ui/parts.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Election } from "../lib/election-types.js" */
/** @import { Invitations, Run, Tally, Trouble } from "../lib/invitation-types.js" */
/** @typedef {(verb: string, wish: Wish, look?: string) => Child} Button */
/**
 * @typedef {object} Wish
 * @property {string[]} path What follows the election's.
 * @property {object} [body]
 * @property {[question: string, consequence: string, verb: string]} [asking]
 */

const FATES = { unknown: "May have been sent", refused: "Refused", deferred: "Put off" };
/** More rows than this are of no use on a page. The command lists all. */
const MAX_ROWS = 100;

/**
 * @param {Election} election
 * @param {() => void} refresh
 */
export function sendingCards({ election }, refresh) {
  return [sendingCard(election, refresh, "Invitations"), sendingCard(election, refresh, "Reminders")];
}

/**
 * @param {string} election
 * @param {() => void} refresh
 * @param {"Invitations" | "Reminders"} title
 */
function sendingCard(election, refresh, title) {
  const isReminder = title === "Reminders";
  const outcome = h("div", { class: "slot", "aria-live": "polite" });
  let isBusy = false;
  /** The start of the latest sending, and what that was when a request went unanswered. */
  let latest = "";
  /** @type {string | undefined} */
  let unansweredAfter;
  /** @type {Button} */
  const button = (verb, { path, body = {}, asking }, look) => {
    const onclick = async (/** @type {{currentTarget: HTMLElement}} */ { currentTarget: pressed }) => {
      if (isBusy || (asking && !(await confirmed(...asking)))) return;
      isBusy = true;
      pressed.ariaDisabled = "true";
      fill(outcome);
      const before = latest;
      unansweredAfter = undefined;
      await request(["elections", election, ...path], { method: "POST", body: JSON.stringify(body) }).catch((error) => {
        if (error.passing) unansweredAfter = before;
        const title = error.status === 0 ? "No answer came" : "That did not work";
        fill(outcome, notice("bad", title, messageOf(error), "Trying again sends nobody a second copy."));
      });
      isBusy = false;
      pressed.ariaDisabled = null;
      refresh();
    };
    return h("button", { type: "button", class: look, onclick }, verb);
  };

  // Figures change all the time. Buttons are drawn apart from them, so that none vanishes under a finger.
  const [figures, progress, controls, troubles] = [slot(), slot(), slot(), slot()];
  const bar = bars(`Progress of the ${title.toLowerCase()}`);
  const drawFigures = drawer(figures, isReminder ? reminderFigures : invitationFigures);
  const drawProgress = drawer(
    progress,
    (/** @type {Pick<Run, "state" | "failure" | "started_at"> | null} */ run) =>
      run && (isUnderWay(run) ? [bar.view, small("You can leave this page. Sending goes on.")] : ending(run)),
  );
  const drawControls = drawer(
    controls,
    (/** @type {Offer[]} */ offers) => offers.length > 0 && row(offers.map((offer) => button(...offer))),
  );
  const drawTroubles = drawer(troubles, troubleList);
  const update = (/** @type {Invitations} */ status) => {
    latest = status.run?.started_at ?? "";
    // It did start, so the advice to try again must go: the buttons now stand for a further reminder.
    if (unansweredAfter !== undefined && unansweredAfter !== latest) fill(outcome);
    const round = isReminder ? Math.max(status.reminder_round, 1) : 0;
    const run = status.run?.round === round ? status.run : null;
    const tally = isReminder ? status.reminders : status.invitations;
    if (run) bar.update([barOf(run)]);
    drawFigures(status);
    drawProgress(run && { state: run.state, failure: run.failure, started_at: run.started_at });
    drawControls(offers(status, round, tally));
    drawTroubles({ tally: { ...tally, sent: 0 }, listed: status.troubles.filter((each) => each.round === round) });
  };
  return { view: card(title, figures, progress, troubles, controls, outcome), update };
}

function slot() {
  return h("div", { class: "stack tight" });
}

/** @param {{state: Run["state"]} | null} run */
function isUnderWay(run) {
  return run?.state === "sending" || run?.state === "stopping";
}

/** @param {Run} run */
function barOf({ state, done, due }) {
  const label = state === "stopping" ? "Stopping" : "Sending";
  return { label, share: done / Math.max(due, 1), figure: `${number(done)} of ${number(due)}`, leading: true };
}

/** @param {Pick<Run, "state" | "failure" | "started_at">} run */
function ending({ state, failure, started_at }) {
  const resume = "When you send again, it goes on where it stopped. Nobody gets a second copy.";
  if (state === "failed") return notice("bad", "Sending stopped", messageOf(failure), resume);
  if (state === "finished") return small(`The sending that began ${moment(started_at)} has finished.`);
  return notice("wait", state === "stopped" ? "Sending was stopped" : "Sending was interrupted", resume);
}

/** @param {Invitations} status */
function invitationFigures({ voters, without_email, erased, uninvited, invitations }) {
  return facts({
    "Your voters": number(voters),
    "Taken by the mail server": number(invitations.sent),
    "Not yet invited": number(uninvited),
    "Without an email address": without_email > 0 && `${number(without_email)}, who need a letter`,
    "Not invited, link erased": erased > 0 && number(erased),
  });
}

/** @param {Invitations} status */
function reminderFigures({ reminder_round, reminders }) {
  return [
    h("p", {}, "A reminder goes only to those who have not voted, and carries the same link."),
    reminder_round > 0 && facts({ [`Reminder ${reminder_round}`]: `${plural(reminders.sent, "mail")} sent` }),
  ];
}

/** @typedef {Parameters<Button>} Offer */

/**
 * The buttons that make sense now.
 * @param {Invitations} status
 * @param {number} round
 * @param {Tally} tally
 * @returns {Offer[]}
 */
function offers(status, round, { deferred, refused, unknown }) {
  if (isUnderWay(status.run)) {
    return status.run?.round === round ? [["Stop sending", { path: ["invitations", "stop"] }]] : [];
  }
  if (status.obstacle || !status.has_links) return [];
  const same = round === 0 ? { path: ["invitations"], body: {} } : { path: ["reminders"], body: { round } };
  const again = (/** @type {string} */ fate) => ({ ...same, body: { ...same.body, again: [fate] } });
  /** @type {Offer[]} */
  const all = round === 0 ? invitationOffers(status.uninvited + deferred) : reminderOffers(status, same);
  if (unknown > 0) {
    const cost = "Those who did get the first copy will get a second one, with the same link.";
    /** @type {Wish["asking"]} */
    const asking = [`Send ${plural(unknown, "mail")} again?`, cost, "Send again"];
    all.push(["Send the uncertain ones again", { ...again("unknown"), asking }]);
  }
  if (refused > 0) all.push(["Try the refused ones again", again("refused")]);
  return all;
}

/**
 * @param {number} due
 * @returns {Offer[]}
 */
function invitationOffers(due) {
  const verb = `Send ${plural(due, "invitation")}`;
  /** @type {Wish["asking"]} */
  const asking = [`${verb}?`, "Each voter gets their personal link. Mail cannot be called back.", "Send"];
  return due > 0 ? [[verb, { path: ["invitations"], asking }, "primary"]] : [];
}

/**
 * @param {Invitations} status
 * @param {Wish} same Goes on with the latest reminder.
 * @returns {Offer[]}
 */
function reminderOffers({ reminder_round, is_reminder_finished, reminders }, same) {
  /** @type {Wish["asking"]} */
  const asking = ["Send a reminder?", "Everyone who has an address and has not voted gets one.", "Send"];
  const next = { path: ["reminders"], body: { round: reminder_round + 1 }, asking };
  if (reminder_round === 0) return [["Send a reminder", next]];
  /** @type {Offer[]} */
  const rest = is_reminder_finished && reminders.deferred === 0 ? [] : [["Go on with this reminder", same, "primary"]];
  return [...rest, ["Send another reminder", next]];
}

/** @param {{tally: Tally, listed: Trouble[]}} troubles */
function troubleList({ tally: { unknown, refused, deferred }, listed }) {
  const shown = listed.slice(0, MAX_ROWS);
  const rows = shown.map(({ voter, name: called, email, fate, cause }) => [
    [name(called ?? voter), called !== null || voter !== email ? small(name(email)) : null],
    FATES[fate],
    name(cause),
  ]);
  const unlisted = unknown + refused + deferred - shown.length;
  return [
    unknown > 0 &&
      notice(
        "wait",
        `${plural(unknown, "mail")} may or may not have been sent`,
        "The connection ended before the mail server answered. None is sent again unless you ask.",
      ),
    refused > 0 &&
      notice(
        "wait",
        `${plural(refused, "mail was", "mails were")} refused`,
        "On the roll, give the voter a new link at the right address. Or print a letter.",
      ),
    deferred > 0 &&
      notice(
        "wait",
        `${plural(deferred, "mail was", "mails were")} put off by the mail server`,
        "They are tried again when you next send.",
      ),
    rows.length > 0 && table(["Voter", "Outcome", "Why"], rows),
    rows.length > 0 &&
      unlisted > 0 &&
      small(`And ${number(unlisted)} more, which the command orderless election mail lists.`),
  ];
}
