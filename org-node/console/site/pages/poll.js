// One of `voting`'s polls: its count as it moves, the user's ballot, and its close.

import { h } from "../lib/dom.js";
import { csv, save } from "../lib/files.js";
import { number, plural } from "../lib/format.js";
import { isPrivate, offers, query } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { bars } from "../ui/charts.js";
import { contestBody, finalityBadge, POLL, statusBadge } from "../ui/contest.js";
import { action, form } from "../ui/forms.js";
import { lastEntry, ownEntry } from "../ui/own-entry.js";
import { card, heading, name, notice, small, tile } from "../ui/parts.js";
import { live, region } from "../ui/states.js";

/** @import { Ballot, Poll, Tally } from "../lib/types.js" */
/** @import { Entry, Reading } from "../ui/own-entry.js" */
/** @typedef {[Poll, Tally, Ballot, Reading | undefined, isPrivate: boolean]} State */

/** @type {import("../lib/routes.js").Page} */
export function pollPage({ path: [election = ""], signal }) {
  const status = region(statusBadge);
  /** @type {(latest?: string) => Promise<State>} */
  const load = async (latest) => {
    const entry = lastEntry(POLL, election).load();
    const ask = (/** @type {string} */ what) => query("voting", what, { election }, latest, entry?.called.tx);
    // The status comes first, so that nothing is taken for final that was read before it was.
    const terms = await ask("election");
    const [tally, ballot, privately] = await Promise.all([ask("tally"), ask("ballot"), isPrivate("voting")]);
    return [terms, tally, ballot, entry && (await readBack(election, entry, ballot)), privately];
  };

  /** @type {(first: State, refresh: () => void) => {view: Node[], update: (state: State) => void}} */
  const build = ([first, , mine], refresh) => {
    const figures = region(tiles);
    const count = results(first);
    const advice = region(secrecy);
    const voters =
      first.roll_size === null ? "Anyone who is enrolled" : `${plural(first.roll_size, "voter")} on a list`;
    const parts = { chart: count.view, ...ballotForm(first, mine, advice.view, refresh), terms: { "Open to": voters } };
    const body = contestBody(POLL, election, first, parts, refresh);
    const update = (/** @type {State} */ state) => {
      const [{ status: now }, tally, , reading, privately] = state;
      status.update(now);
      body.update(now, reading);
      figures.update(state);
      count.update(tally);
      advice.update(privately);
    };
    return { view: [figures.view, body.view], update };
  };
  return [
    heading(election, { back: [href(["voting"]), "All polls"], beside: status.view }),
    live({ signal, ledger: "voting", load, build }),
  ];
}

/** @param {State} state */
function tiles([{ voters, roll_size }, { counts, spoiled, final }, ballot]) {
  const most = Math.max(...Object.values(counts));
  const [leader, ...level] = Object.keys(counts).filter((choice) => counts[choice] === most);
  const tie = level.length > 0 && `${level.length + 1} tied`;
  const [lead, note] =
    final && tie
      ? ["Nobody", `${tie} with ${plural(most, "vote")} each`]
      : [tie || name(leader ?? ""), `with ${plural(most, "vote")}`];
  const own = ballot.choice === null ? (ballot.spoiled ? "Spoiled" : "None") : name(ballot.choice);
  return h(
    "div",
    { class: "tiles" },
    tile(final ? "Winner" : "Leading", most > 0 ? lead : "None", most > 0 && note),
    tile("Voters", number(voters), [
      roll_size !== null && `of ${number(roll_size)} on the list`,
      roll_size !== null && spoiled > 0 && ", ",
      spoiled > 0 && `${number(spoiled)} spoiled`,
    ]),
    tile("Your ballot", own, ballot.spoiled && "Two different ballots were cast at the same instant"),
  );
}

/** @param {Poll} election */
function results({ election, choices }) {
  const [chart, finality] = [bars("Votes for each choice"), region(finalityBadge)];
  const note = region((/** @type {boolean} */ final) => !final && small("The count moves as ballots arrive."));
  const exportCsv = async () => {
    /** @type {Tally} */
    const { counts, final } = await query("voting", "tally", { election });
    const rows = choices.map((choice) => [election, choice, counts[choice] ?? 0, final ? "final" : "provisional"]);
    save(`tally ${election}`, "csv", csv([["election", "choice", "votes", "status"], ...rows]));
  };
  const update = (/** @type {Tally} */ { counts, final }) => {
    const total = Object.values(counts).reduce((sum, votes) => sum + votes, 0);
    const most = Math.max(...Object.values(counts));
    const bar = (/** @type {string} */ label) => {
      const votes = counts[label] ?? 0;
      const share = votes / (total || 1);
      const percent = h("span", { class: "muted" }, ` · ${(share * 100).toFixed(1)}%`);
      return { label, share, figure: [h("strong", {}, number(votes)), percent], leading: votes > 0 && votes === most };
    };
    chart.update(choices.map(bar));
    finality.update(final);
    note.update(final);
  };
  const foot = h("div", { class: "row spread" }, action("Export CSV", exportCsv), note.view);
  return { view: card(["Count", finality.view], chart.view, foot), update };
}

/**
 * Whether a ballot is the one that counts. Format 1 cannot tell it from a later one for the same choice.
 * @param {string} election
 * @param {Entry} entry
 * @param {Ballot} ballot Read once the ledger held it.
 * @returns {Promise<Reading>}
 */
async function readBack(election, { what, called: { tx, proof } }, { choice }) {
  const reading = { tx, counts: choice === what, held: choice };
  if (!reading.counts || !(await offers("voting", "ballot_clock"))) return reading;
  const clock = await query("voting", "ballot_clock", { election }, tx);
  return { ...reading, counts: clock === proof.claim.committed?.proposal.clock };
}

/**
 * @param {string} choice
 * @param {string | null} held
 */
function replacedBallot(choice, held) {
  if (held === null) return notice("bad", ["Your ballot for ", name(choice), " does not count"]);
  const instead = h("p", {}, "Another ballot of yours, for ", name(held), ", counts in its place.");
  return notice("wait", "The ballot that you cast here was replaced", instead);
}

/** @param {boolean} privately */
function secrecy(privately) {
  const readers = privately
    ? "the organisations and this ledger's auditors can see them. Other voters cannot look yours up while the " +
      "ledger stays private, but they see each choice as it is cast, without the name."
    : "anyone enrolled can see them.";
  return small(`You can change your mind until it closes. Ballots are not secret: ${readers}`);
}

/**
 * @param {Poll} election
 * @param {Ballot} ballot
 * @param {Node} advice
 * @param {() => void} refresh
 */
function ballotForm({ election, choices }, ballot, advice, refresh) {
  /** @type {Parameters<typeof ownEntry>[2]} */
  const subject = {
    describe: (choice) => ["ballot for ", name(choice)],
    prepare: (choice) => ({
      ledger: "voting",
      name: "vote",
      body: JSON.stringify({ election, choice }),
      certain: true,
    }),
    answers: async (what, called) => {
      const now = await query("voting", "ballot", { election }, called.tx);
      return (await readBack(election, { what, called }, now)).counts;
    },
    confirmed: (choice) => ["You voted for ", name(choice)],
    replaced: replacedBallot,
  };
  const own = ownEntry(POLL, election, subject, refresh);
  const chosen = own.unanswered() ?? ballot.choice;
  const radios = choices.map((value) =>
    h("input", { type: "radio", name: "choice", required: true, value, checked: value === chosen }),
  );
  const options = radios.map((radio) => h("label", { class: "option" }, radio, name(radio.value)));
  const fields = h("fieldset", {}, h("legend", { class: "unseen" }, "Your choice"), options);
  const cast = () => own.submit(radios.find((radio) => radio.checked)?.value ?? "");
  return { entry: card("Vote", form("Cast ballot", fields, cast), own.view, advice), own };
}
