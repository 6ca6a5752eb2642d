// All elections, and the polls of the `voting` ledger.

import { h } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { json } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { unsaved } from "../lib/unsaved.js";
import { brief, ownZone } from "../lib/zones.js";
import { electionHref, stageBadge } from "../ui/election-frame.js";
import { card, empty, heading, name, notice, row, table } from "../ui/parts.js";
import { live, loaded, region } from "../ui/states.js";
import { pollList } from "./polls.js";

/** @import { Summary } from "../lib/election-types.js" */
/** @import { Visit } from "../lib/routes.js" */
/** @import { Ledger, Listing } from "../lib/types.js" */

const PAGE_ROWS = 25;

/** @type {import("../lib/routes.js").Page} */
export function votingPage(visit) {
  const elections = async () => {
    /** @type {Listing<Ledger>} */
    const { items } = await json(["ledgers"]);
    return items.some((ledger) => ledger.name === "elections") ? electionList(visit) : upgradeNotice();
  };
  return [
    heading("Voting", { about: "One ballot for each voter, counted by every organisation." }),
    loaded(elections),
    pollList(visit),
  ];
}

function upgradeNotice() {
  return notice(
    "info",
    "This network cannot hold elections yet",
    h(
      "p",
      {},
      "It was made by an earlier release. Elections come with the upgrade to the latest format, which the " +
        "administrators make together with ",
      h("code", {}, "orderless admin apply upgrade"),
      ". Polls work as before.",
    ),
  );
}

/** @param {Visit} visit */
function electionList({ search, signal }) {
  const after = search.get("elections_after") ?? undefined;
  const cells = (/** @type {Summary} */ { election, title, stage, closes_at, on_roll }) => [
    [h("a", { href: electionHref(election) }, name(title)), h("p", { class: "small" }, name(election))],
    stageBadge(stage),
    closes_at ? brief(closes_at, ownZone()) : "None",
    number(on_roll),
  ];
  const draw = (/** @type {Listing<Summary>} */ { items, next }) => [
    items.length > 0
      ? table(["Election", "Stage", "Deadline, your time", "On the roll"], items.map(cells))
      : empty("No elections yet", "Write the questions, load your voters from a spreadsheet, and send each a link."),
    (after || next) &&
      row(
        after && h("a", { class: "button", href: href(["voting"]) }, "First elections"),
        next && h("a", { class: "button", href: href(["voting"], { elections_after: next }) }, "More elections"),
      ),
  ];
  /** @type {() => Promise<Listing<Summary>>} */
  const load = () => json(["elections"], { search: { after, limit: PAGE_ROWS } });
  const begun = unsaved().load();
  const resume = h("a", { href: href(["new-election"]) }, "Go on with it");
  return card(
    ["Elections", h("a", { class: "button primary", href: href(["new-election"]) }, "New election")],
    begun && notice("plain", "You began an election and have not saved it", name(begun.form.title), resume),
    live({ signal, load, build: () => region(draw) }),
  );
}
