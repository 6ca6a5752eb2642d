// The order in which each organisation received an ordered call and its neighbours, beside the order they ran in.

import { h } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { json } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { gist } from "./entries.js";
import { name, small } from "./parts.js";

/** @import { Block, Blocks, Entry } from "../lib/types.js" */

/** How many blocks are searched for neighbours, and how many of those are shown, on each side. */
const [SEARCHED, SHOWN] = [25, 2];

/**
 * @param {string} ledger
 * @param {Entry} call
 * @param {{org: string, height: number}} block Where the call is.
 */
export async function receiveOrders(ledger, call, { org, height }) {
  const blocks = ["ledgers", ledger, "blocks"];
  /** @type {[Blocks, Block, Blocks]} */
  const [earlier, own, later] = await Promise.all([
    json(blocks, { search: { org, before: height, limit: SEARCHED } }),
    json([...blocks, height], { search: { org } }),
    json(blocks, { search: { org, after: height, limit: SEARCHED } }),
  ]);
  const nearby = [...earlier.items, own, ...later.items].flatMap((block) => block.entries);
  const ordered = nearby.filter((entry) => entry.places?.length).sort((one, other) => ranAt(one) - ranAt(other));
  const at = ordered.findIndex((entry) => entry.id === call.id);
  const calls = ordered.slice(Math.max(at - SHOWN, 0), at + SHOWN + 1);

  /** @type {(title: string, ranked: {entry: Entry, rank: number, filled?: boolean}[]) => Node} */
  const column = (title, ranked) => {
    const items = ranked
      .sort((one, other) => one.rank - other.rank)
      .map(({ entry, rank, filled }) => {
        const link = {
          href: href(["explorer", ledger, "transactions", entry.id]),
          class: filled && "filled",
          "aria-current": entry.id === call.id && "true",
        };
        const place = h("span", {}, h("strong", {}, `${number(rank + 1)}. `), entry.function, filled && " (filled in)");
        return h("li", {}, h("a", link, place, h("span", { class: "small" }, name(gist(entry)))));
      });
    return h("section", {}, h("h3", {}, title), h("ol", {}, items));
  };
  const places = calls.flatMap((entry) => (entry.places ?? []).map((place) => ({ entry, ...place })));
  const orgs = [...new Set(places.map((place) => place.org))].sort((one, other) =>
    one.localeCompare(other, "en", { numeric: true }),
  );
  const columns = [
    column(
      "Order run",
      calls.map((entry) => ({ entry, rank: ranAt(entry) })),
    ),
    orgs.map((voter) =>
      column(
        `${voter} received`,
        places.filter((place) => place.org === voter),
      ),
    ),
  ];
  return [
    h("div", { class: "orders" }, columns),
    small(
      "Each organisation reports the order in which calls reached it, and the network's rule merges those into one. ",
      "Shown are this call and its neighbours in nearby blocks of this ledger. The numbers count all ledgers, and the ",
      "order run also counts seals.",
      places.some((place) => place.filled) && " A place is filled in when an organisation stays silent for too long.",
    ),
  ];
}

/** @param {Entry} entry */
function ranAt(entry) {
  return entry.sequence ?? 0;
}
