// An election's questions and rules, in plain words.

import { h } from "../lib/dom.js";
import { hasSeats, LANGUAGES } from "../lib/election-form.js";
import { explain } from "../lib/election-requests.js";
import { number, plural } from "../lib/format.js";
import { spelledOut } from "../lib/zones.js";
import { card, facts, name, notice, small } from "./parts.js";

/** @import { Draft, Election, Method, Question, SecretTerms, Warning } from "../lib/election-types.js" */

/** @type {Record<Method, {title: string, about: string}>} */
export const METHODS = {
  plurality: {
    title: "Most votes (plurality)",
    about: "Voters mark one choice for each seat. Those with the most votes win.",
  },
  approval: {
    title: "Approval",
    about: "Voters mark every choice that they would accept. Those with the most marks win.",
  },
  motion: {
    title: "Motion (for or against)",
    about: "Voters are for or against. You say what share carries it, and how many must take part.",
  },
  irv: {
    title: "Ranked, one winner (instant-runoff)",
    about:
      "Voters rank the choices. The last drops out and its ballots pass to their next preference, until one " +
      "choice has a majority of the ballots still in the count.",
  },
  stv: {
    title: "Ranked, several seats (Scottish STV)",
    about:
      "Voters rank the choices, and seats are shared in proportion. Votes that a winner does not need, and those " +
      "of whoever drops out, pass to the next preference. Scotland elects its councils so.",
  },
  meek: {
    title: "Ranked, several seats (Meek STV)",
    about: "As Scottish STV, but spare votes are shared out more exactly, which only a computer can count.",
  },
  "ranked-pairs": {
    title: "Ranked, head to head (Ranked Pairs)",
    about:
      "Voters rank the choices, and every two are compared. One that beats all others wins. With several seats it " +
      "is not proportional.",
  },
};

export const BASES = {
  voting: "the votes for and against",
  present: "all ballots, abstentions too",
  electorate: "everyone on the roll",
};

export const TIES = { lot: "By drawing lots", listed: "By the order of the list" };

/** @type {Record<string, string>} By a definition's field. */
const SUBJECTS = {
  opens_at: "Opening",
  closes_at: "Deadline",
  "secrecy.threshold": "Trustees needed to decrypt",
  "secrecy.least_turnout": "Least turnout",
  "secrecy.free_changes": "Changes to the roll",
};

export function notSecretNotice() {
  return notice(
    "wait",
    "Ballots are not secret",
    "Each ballot is stored under a number that stands for its voter. The organisations that run this network can " +
      "read it, and so can the officers and anyone who may read the ledger, also while voting is open. Whoever keeps " +
      "the roll can tell whose ballot it is.",
  );
}

/**
 * How a question is decided, in one line.
 * @param {Question} question
 */
export function questionRule({ method, seats, marks, choices, motion }) {
  if (motion) {
    const { threshold, base, quorum } = motion;
    const share =
      threshold === "majority"
        ? "more than half"
        : threshold.replace(/^>?/, (more) => (more ? "more than " : "at least "));
    return `A motion. It needs ${share} of ${BASES[base]}${quorum ? `, and a turnout of ${quorum}` : ""}.`;
  }
  const parts = [
    plural(choices.length, "choice"),
    hasSeats(method) && plural(seats, "seat"),
    marks && `at most ${plural(marks, "mark")}`,
  ];
  return `${METHODS[method].title}: ${parts.filter(Boolean).join(", ")}.`;
}

/**
 * The times and rules in force.
 * @param {Election} election
 * @param {SecretTerms} [fixed] Those of a secret election that has its key.
 */
export function rules({ draft, closes_at, opened_at, closed_at, stage }, fixed) {
  const written = (/** @type {string | null | undefined} */ time) => time && spelledOut(time, draft.zone);
  const deadline = closes_at ?? draft.closes_at;
  const moved = draft.closes_at && deadline && Date.parse(deadline) !== Date.parse(draft.closes_at);
  const late = draft.opens_at && opened_at && Date.parse(opened_at) > Date.parse(draft.opens_at);
  const { threshold, least_turnout, free_changes } = fixed ?? draft.secrecy ?? {};
  return facts({
    Opening: written(late ? opened_at : (draft.opens_at ?? opened_at)) ?? (stage === "draft" && "When you open it"),
    Deadline: [written(deadline) ?? "None", moved && small(`Moved from ${written(draft.closes_at)}`)],
    Closed: written(closed_at),
    "Closing early": draft.early_close ? "An officer may" : "Only once everyone has voted",
    Ties: TIES[draft.ties],
    Ballots: draft.secret ? "Secret" : "Not secret",
    "Trustees needed": threshold,
    "Least turnout": least_turnout && plural(least_turnout, "voter"),
    "Changes to the roll": typeof free_changes === "number" && `${number(free_changes)} by officers alone`,
  });
}

/** @param {Draft} draft */
export function questionList({ questions }) {
  const items = questions.map((question) =>
    h("li", {}, h("strong", {}, name(question.title)), small(questionRule(question))),
  );
  return h("ol", { class: "stack tight" }, items);
}

/**
 * All of an election's terms, for whoever cannot change them.
 * @param {Election} election
 */
export function termsInFull(election) {
  const { description, contact, language, questions } = election.draft;
  const text = (/** @type {string | null | undefined} */ words, look = "written") =>
    words ? h("p", { class: look }, name(words)) : null;
  const about = facts({
    Contact: contact && name(contact),
    Language: language && Reflect.get(LANGUAGES, language),
  });
  const cards = questions.map((question) => {
    const items = question.choices.map((choice) =>
      h("li", {}, name(choice.name), text(choice.description, "written small")),
    );
    return card(
      [name(question.title), null],
      text(question.description),
      small(questionRule(question)),
      h("ol", { class: "numbered" }, items),
    );
  });
  return [card("About the election", text(description), rules(election), (contact || language) && about), cards];
}

/**
 * Warnings away from their fields, so each says what it is about.
 * @param {Warning[]} warnings
 */
export function warningList(warnings) {
  const items = warnings.map(({ field, message }) => {
    const [, position] = field.match(/^questions\[(\d+)\]/) ?? [];
    const about = position ? `Question ${Number(position) + 1}` : SUBJECTS[field];
    return h("li", {}, about && h("strong", {}, `${about}: `), name(explain(message)));
  });
  return h("ul", { class: "bullets" }, items);
}
