// An election's roll, as far as the officer's organisation keeps it: who is on it, who has voted, and their links.

import { drawer, fill, h } from "../lib/dom.js";
import { save } from "../lib/files.js";
import { messageOf, number, plural } from "../lib/format.js";
import { request, text } from "../lib/gateway.js";
import { whyNoWeights } from "../lib/secrecy.js";
import { electionFrame, isOfficer } from "../ui/election-frame.js";
import { action, confirmed, field, input } from "../ui/forms.js";
import { badge, card, empty, name, notice, row, small, table } from "../ui/parts.js";
import { loading } from "../ui/states.js";
import { fileCard } from "./roll-file.js";
import { ask } from "./roll-requests.js";
import { secrecyCard } from "./roll-secrecy.js";
import { signInCard } from "./roll-sign-in.js";
import { addCard, changeVoter } from "./roll-voter.js";

/** @import { Election } from "../lib/election-types.js" */
/** @import { Listing, Roll, Voter } from "./roll-requests.js" */

const PAGE_ROWS = 20;
/** A search starts once typing has paused for this long. */
const TYPING_MS = 250;
const FILTERS = { all: "Everyone", voted: "Have voted", not_voted: "Have not voted", struck: "Struck" };

/** @type {import("../lib/routes.js").Page} */
export function rollPage(visit) {
  return electionFrame(visit, "roll", (election) =>
    isOfficer(election)
      ? officersView(election, visit.signal)
      : notice("info", "Only officers see who is on the roll", `It has ${plural(election.roll.voters, "voter")}.`),
  );
}

/**
 * @param {Election} whole
 * @param {AbortSignal} signal
 */
function officersView(whole, signal) {
  const { election, stage, draft } = whole;
  const canChange = ["draft", "keying", "scheduled", "open"].includes(stage);
  const secrecy = canChange && draft.secret ? secrecyCard(whole) : undefined;
  const refresh = () => {
    voters.refresh();
    secrecy?.refresh();
  };
  /** @type {Roll} */
  const roll = { election, signal, hasOpened: stage !== "draft", hasWeights: !whyNoWeights(whole), refresh };
  const summary = h("p", { role: "status" });
  const links = h("div", { class: "stack" });
  const drawSummary = drawer(summary, summaryText);
  const drawLinks = drawer(links, (/** @type {{held: boolean, any: boolean}} */ { held, any }) =>
    any ? linksCard(roll, held) : null,
  );
  const signIn = signInCard(roll, canChange);
  const voters = voterList(roll, canChange, (listing) => {
    const { org, on_roll, struck, has_links } = listing;
    signIn.show(listing);
    drawSummary({ org, on_roll, struck });
    drawLinks({ held: has_links, any: on_roll > 0 });
  });
  refresh();
  return [
    summary,
    secrecy?.view,
    signIn.view,
    canChange && fileCard(roll),
    voters.view,
    canChange && addCard(roll),
    links,
  ];
}

/** @param {Pick<Listing, "org" | "on_roll" | "struck">} listing */
function summaryText({ org, on_roll, struck }) {
  const figures = `${plural(on_roll, "voter")} on ${org}'s part of the roll`;
  return [h("strong", {}, figures), struck > 0 && `, and ${number(struck)} struck`, "."];
}

/**
 * @param {Roll} roll
 * @param {boolean} canChange
 * @param {(listing: Listing) => void} heard Gets each page that is shown.
 */
function voterList(roll, canChange, heard) {
  const search = input({ type: "search" });
  const filter = h(
    "select",
    { required: true },
    Object.entries(FILTERS).map(([value, text]) => h("option", { value }, text)),
  );
  const list = h("div", { class: "stack" }, loading());
  /** @type {number[]} Where each page after the first starts, up to the one in view. */
  let trail = [];
  let asked = 0;
  let shown = 0;
  let typing = 0;

  const refresh = async () => {
    asked += 1;
    const turn = asked;
    const wanted = {
      search: search.value.trim() || undefined,
      show: filter.value,
      after: trail.at(-1),
      limit: PAGE_ROWS,
    };
    const before = trail;
    const view = await ask(roll, [], { search: wanted }).then(
      (/** @type {Listing} */ listing) => () => {
        heard(listing);
        return [rows(listing), paging(before, listing.next)];
      },
      (error) => () => {
        const again = h("button", { type: "button", onclick: refresh }, "Try again");
        return notice("bad", "The voters could not be loaded", messageOf(error), again);
      },
    );
    // A slow answer must not replace that of a later request.
    if (turn < shown) return;
    shown = turn;
    list.ariaBusy = String(turn < asked);
    fill(list, view());
  };
  const go = (/** @type {number[]} */ next) => {
    trail = next;
    list.ariaBusy = "true";
    refresh();
  };
  const paging = (/** @type {number[]} */ before, /** @type {number | null} */ next) =>
    (before.length > 0 || next !== null) &&
    row(
      before.length > 0 && h("button", { type: "button", onclick: () => go(before.slice(0, -1)) }, "Previous"),
      next !== null && h("button", { type: "button", onclick: () => go([...before, next]) }, "Next"),
    );
  const rows = (/** @type {Listing} */ { items, on_roll, struck }) => {
    if (on_roll + struck === 0) return empty("No voters here", canChange && "Load a file, or add them one at a time.");
    if (items.length === 0) return empty("Nobody matches", "Try a part of a name, an address or a member number.");
    const columns = ["Voter", "Name", "Weight", "Status", ...(canChange ? ["Action"] : [])];
    return table(
      columns,
      items.map((voter) => cells(roll, voter).slice(0, columns.length)),
    );
  };

  search.addEventListener("input", () => {
    clearTimeout(typing);
    typing = setTimeout(() => go([]), TYPING_MS);
  });
  filter.addEventListener("change", () => go([]));
  const controls = h("div", { class: "fields" }, field("Search", search), field("Show", filter));
  const reload = () => {
    list.ariaBusy = "true";
    roll.refresh();
  };
  const again = h("button", { type: "button", onclick: reload }, "Refresh");
  return { view: card(["Voters", again], controls, list), refresh };
}

/**
 * @param {Roll} roll
 * @param {Voter} voter
 */
function cells(roll, voter) {
  const standing = voter.voted ? badge("good", "Voted") : badge("plain", "Not voted");
  const open = () => changeVoter(roll, voter);
  return [
    [name(voter.voter), voter.email && voter.email !== voter.voter && small(name(voter.email))],
    name(voter.name ?? ""),
    number(voter.weight ?? 1),
    voter.struck ? badge("bad", "Struck") : standing,
    h("button", { type: "button", "aria-label": `Change ${voter.voter}`, onclick: open }, "Change"),
  ];
}

/**
 * @param {Roll} roll
 * @param {boolean} held Whether the organisation still has links.
 */
function linksCard({ election, refresh }, held) {
  const path = ["elections", election, "roll", "links"];
  if (!held) return card("Links", h("p", {}, "The links are erased here. Voters keep those that they were given."));
  // With this mark, Excel reads the file as UTF-8.
  const download = async () => save(`${election} links`, "csv", `\ufeff${await text(path)}`);
  const erase = async () => {
    const consequence =
      "Voters' links keep working, but none can be sent or downloaded again, so no invitation or reminder can go " +
      "out. Whoever loses theirs needs a new link. This cannot be undone.";
    if (!(await confirmed("Erase the links?", consequence, "Erase"))) return;
    await request(path, { method: "DELETE" });
    refresh();
  };
  const about =
    "Your organisation keeps each voter's link, so that it can be sent again. Unless voters must sign in, whoever " +
    "has a link can vote with it, so keep a download as safe as the ballot papers. The links are erased when the " +
    "election is over.";
  const buttons = row(action("Download the links", download), action("Erase the links", erase, { class: "danger" }));
  return card("Links", h("p", {}, about), buttons);
}
