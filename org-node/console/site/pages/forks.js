// Evidence that an organisation has signed two blocks at one height.

import { h } from "../lib/dom.js";
import { save } from "../lib/files.js";
import { indented, number, writeExactly } from "../lib/format.js";
import { json } from "../lib/gateway.js";
import { listHref, placeOf } from "../lib/place.js";
import { action } from "../ui/forms.js";
import { badge, card, empty, facts, heading, prose, small, stack } from "../ui/parts.js";
import { live, region } from "../ui/states.js";

/** @import { Fork, Listing } from "../lib/types.js" */

const CAUSES =
  "Either its node has run from two copies of its data, or whoever holds its key is lying. After an accident, " +
  "`orderless restore` gives the node a new start.";

/** @type {import("../lib/routes.js").Page} */
export function forksPage({ search, signal }) {
  /** @type {() => Promise<Listing<Fork>>} */
  const load = () => json(["forks"]);
  const none = () => empty("No forks", "No organisation that answers has seen another sign two blocks at one height.");
  const draw = (/** @type {Listing<Fork>} */ { items }) =>
    items.length > 0 ? items.map(evidence) : h("div", { class: "card" }, none());
  const about = "Two signed headers at one height prove that an organisation has told two stories.";
  return [
    heading("Fork evidence", { about, back: [listHref(search.get("ledger") ?? "", placeOf(search)), "Explorer"] }),
    live({ signal, load, build: () => region(draw) }),
  ];
}

/** @param {Fork} fork */
function evidence({ org, ledger, height, reported_by, headers }) {
  const code = (/** @type {string} */ text) => h("code", {}, text);
  const versions = headers.map(({ header, signature }, index) =>
    stack(
      h("h3", {}, index === 0 ? "One header" : "The other"),
      facts({
        Previous: code(header.previous),
        "Merkle root": code(header.root),
        Entries: number(header.entries),
        Signature: code(signature),
      }),
    ),
  );
  const download = async () => save(`fork ${org} ${ledger} ${height}`, "json", `${indented(writeExactly(headers))}\n`);
  return card(
    [`${org} forked ${ledger} at block ${number(height)}`, badge("bad", "Proven")],
    small(`Held by ${reported_by.join(", ")}. The gateway has checked both signatures.`),
    h("p", {}, prose(CAUSES)),
    versions,
    action("Download evidence", download),
  );
}
