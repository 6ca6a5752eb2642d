// Where an election stands, what comes next, and the two steps that cannot be undone: opening and closing.

import { h } from "../lib/dom.js";
import { change, explain, isRefusal, preview, read } from "../lib/election-requests.js";
import { number, plural } from "../lib/format.js";
import { secretTerms } from "../lib/secrecy.js";
import { unsaved } from "../lib/unsaved.js";
import { spelledOut } from "../lib/zones.js";
import { openPreview } from "./ballot-preview.js";
import { electionHref, isOfficer } from "./election-frame.js";
import { sameDraft } from "./election-saving.js";
import { questionList, rules, warningList } from "./election-terms.js";
import { action, confirmed } from "./forms.js";
import { explained } from "./officer-actions.js";
import { card, notice, row } from "./parts.js";
import { trusteesForecast } from "./trustees.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Election, Turnout, Warning } from "../lib/election-types.js" */
/** @import { Invitations } from "../lib/invitation-types.js" */

/** @typedef {{sent: number, unsent: number, withoutEmail: number}} Mailed Of this organisation's voters. */

/**
 * All that the steps show, so that they are drawn anew only when it changes.
 * @typedef {{election: Election, mailed?: Mailed, allVoted: boolean, typing: boolean}} Progress
 */

/** @typedef {{title: string, done: boolean, text: Child, actions?: Child}} Step */
/** @typedef {(verb: string, task: () => Promise<Child | void>, primary: boolean) => Node} StepButton */

/**
 * @param {Election} election
 * @param {Turnout | undefined} turnout
 * @param {Invitations | undefined} invitations Only officers can read them.
 * @returns {Progress}
 */
export function progressOf(election, turnout, invitations) {
  const { voted = 0, on_roll = 0 } = turnout?.figures ?? {};
  const typing = election.stage === "draft" && unsaved(election.election).load() !== undefined;
  const mailed = invitations && {
    sent: invitations.invitations.sent,
    unsent: invitations.uninvited + invitations.invitations.deferred,
    withoutEmail: invitations.without_email,
  };
  return { election, mailed, allVoted: voted > 0 && voted === on_roll, typing };
}

/**
 * @param {Progress} progress
 * @param {StepButton} button
 */
export function stepsCard(progress, button) {
  const steps = stepsOf(progress, button);
  const next = steps.findIndex(({ done }) => !done);
  const items = steps.map(({ title, done, text, actions }, index) =>
    h(
      "li",
      { class: done && "done", "aria-current": index === next && "step" },
      h("h3", {}, title, done && h("span", { class: "unseen" }, " (done)")),
      h("p", { class: "muted" }, text),
      actions && isOfficer(progress.election) && row(actions),
    ),
  );
  return card(isOfficer(progress.election) ? "What to do next" : "Progress", h("ol", { class: "steps" }, items));
}

/**
 * @param {Progress} progress
 * @param {StepButton} button
 * @returns {Step[]}
 */
function stepsOf(progress, button) {
  const { election, mailed, allVoted, typing } = progress;
  const { stage, draft, roll } = election;
  const isDraft = stage === "draft";
  const running = stage === "scheduled" || stage === "open";
  const isInvited = allVoted || stage === "closed" || (mailed !== undefined && mailed.sent > 0 && mailed.unsent === 0);
  /** @type {(text: string, tab: "edit" | "roll" | "invitations", primary?: boolean) => Node} */
  const link = (text, tab, primary) =>
    h("a", { class: primary ? "button primary" : "button", href: electionHref(election.election, tab) }, text);
  const previewButton = action("Preview ballot", async () => openPreview(election.election, draft));
  const opening = explained("The opening", () => open(election.election));
  return [
    {
      title: "Write the questions",
      done: !typing,
      text: typing
        ? "You have changes in this browser that are not saved. Save or discard them before you open the election."
        : `The ballot has ${plural(draft.questions.length, "question")}.`,
      actions: isDraft && [link("Edit the questions", "edit", typing), !typing && previewButton],
    },
    {
      title: "Load the roll",
      done: roll.voters > 0 || !isDraft,
      text: roll.voters > 0 ? `The roll has ${plural(roll.voters, "voter")}.` : "Nobody is on the roll yet.",
      actions: isDraft && link(roll.voters > 0 ? "Check the roll" : "Add voters", "roll", roll.voters === 0),
    },
    {
      title: "Open the election",
      done: !isDraft && stage !== "keying",
      text: openingText(election),
      actions: isDraft && roll.voters > 0 && !typing && button("Open election", opening, true),
    },
    {
      title: "Invite the voters",
      done: isInvited,
      text: invitingText(mailed),
      actions: running && link(isInvited ? "Invite or remind" : "Send invitations", "invitations", !isInvited),
    },
    closingStep(progress, button),
    { title: "Share the result", done: false, text: "The winners show here once the count is final." },
  ];
}

/** @param {Mailed | undefined} mailed */
function invitingText(mailed) {
  if (!mailed?.sent) return "Each voter needs their personal link, by mail or in a letter.";
  const sentences = [
    `Mailed so far: ${plural(mailed.sent, "invitation")}.`,
    mailed.unsent > 0 && `Still to be mailed: ${number(mailed.unsent)}.`,
    mailed.withoutEmail > 0 && `Without an address, and so in need of a letter: ${number(mailed.withoutEmail)}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** @param {Election} election */
function openingText({ stage, draft }) {
  if (stage === "draft") return "Opening fixes the questions and the rules.";
  if (stage === "keying") return "Nobody can vote until the key is made. That goes on if you leave this page.";
  if (stage === "scheduled" && draft.opens_at) return `Voting starts on ${spelledOut(draft.opens_at, draft.zone)}.`;
  return "The questions and the rules are fixed.";
}

/**
 * @param {Progress} progress
 * @param {StepButton} button
 * @returns {Step}
 */
function closingStep({ election, allVoted }, button) {
  const { stage, draft } = election;
  const deadline = election.closes_at ?? draft.closes_at;
  const step = { title: "Close and count", done: false };
  if (stage === "closed") {
    const text = draft.secret
      ? "Voting has ended, and the trustees are counting. That goes on if you leave this page."
      : "Voting has ended. The organisations are agreeing on the ballots, and counting them.";
    return { ...step, text };
  }
  const planned = deadline ? `It closes by itself on ${spelledOut(deadline, draft.zone)}.` : "It has no deadline.";
  if (stage !== "open") return { ...step, text: planned };
  if (!draft.early_close && !allVoted) {
    const why = deadline
      ? "Its rules do not let it be closed sooner, unless everyone has voted."
      : "Its rules do not let it be closed until everyone has voted. To end it without them, set a deadline.";
    return { ...step, text: `${planned} ${why}` };
  }
  const closing = explained("The close", () => close(election));
  return {
    ...step,
    text: `${planned} ${allVoted ? "Everyone has voted, so" : "Its rules say that"} an officer may close it now.`,
    actions: button("Close election", closing, allVoted),
  };
}

/** @param {string} id */
async function open(id) {
  /** @type {Election} */
  const shown = await read([id]);
  if (shown.stage !== "draft") return null;
  try {
    return await confirmAndOpen(shown);
  } catch (error) {
    // A draft that was sound when it was saved may not be so for its roll, or once its deadline has passed.
    if (!isRefusal(error) || !error.field) throw error;
    const flaw = { field: error.field, message: explain(error, shown.draft.zone ?? undefined) };
    return notice("bad", "Change the draft first, under Questions", warningList([flaw]));
  }
}

/**
 * The gateway's warnings about a draft and its roll, each once.
 * @param {Election} election
 */
async function warningsOn({ election, draft }) {
  /** @type {{warnings: Warning[]}[]} */
  const answers = await Promise.all([
    preview([election, "revise"], { ...draft, election }),
    read([election, "warnings"]),
  ]);
  const all = answers.flatMap(({ warnings }) => warnings);
  return [...new Map(all.map((warning) => [`${warning.field} ${warning.message}`, warning])).values()];
}

/** @param {Election} shown */
async function confirmAndOpen(shown) {
  const id = shown.election;
  const [warnings, trustees] = await Promise.all([warningsOn(shown), shown.draft.secret && trusteesForecast(shown)]);
  const roll = `The roll has ${plural(shown.roll.voters, "voter")}.`;
  const secrecy = shown.draft.secret
    ? `${roll} Their weights become fixed too. You can then strike, add or give a new link to only a few, and the ` +
      "result will say that you did. The organisations first make the key that keeps ballots secret."
    : `${roll} You can still correct it, and the result will say that you did. Ballots are not secret.`;
  const consequence = [
    h("p", {}, "The title, the questions, their choices and these rules become fixed. This cannot be undone."),
    questionList(shown.draft),
    rules(shown),
    warnings.length > 0 && notice("wait", "Check this first", warningList(warnings)),
    h("p", {}, secrecy),
    trustees,
    h("p", {}, "You can move the deadline later, or cancel. Opening sends no invitations."),
  ];
  if (!(await confirmed("Open this election?", consequence, "Open it", "Not yet"))) return null;
  /** @type {Election} */
  const now = await read([id]);
  if (!sameDraft(now.draft, shown.draft))
    throw new Error("Someone has just changed the draft. Look at it again first.");
  return change(id, "open", {}, ({ opened_at }) => opened_at !== null);
}

/** @param {Election} shown */
async function close(shown) {
  const { election } = shown;
  /** @type {Turnout} */
  const { figures } = await read([election, "turnout"]);
  const least = (await secretTerms(shown))?.least_turnout ?? 0;
  const tooFew =
    figures.voted < least &&
    notice(
      "wait",
      "Too few have voted",
      `The least turnout is ${plural(least, "voter")}. If you close it now, nothing is decrypted and nobody wins.`,
    );
  const consequence =
    `${number(figures.voted)} of ${number(figures.on_roll)} have voted. No more ballots will be taken, and the result ` +
    "becomes final. This cannot be undone.";
  if (!(await confirmed("Close this election?", [h("p", {}, consequence), tooFew], "Close it", "Not yet"))) return;
  await change(election, "close", {}, ({ stage }) => stage === "closed" || stage === "final");
}
