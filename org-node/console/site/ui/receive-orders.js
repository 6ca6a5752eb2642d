// The order in which each organisation received an ordered call and its neighbours, beside the order they ran in.

import { h } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { json } from "../lib/gateway.js";
import { transactionHref } from "../lib/place.js";
import { gist } from "./entries.js";
import { name, small } from "./parts.js";

/** @import { Place } from "../lib/place.js" */
/** @import { Block, Entry, SearchPage } from "../lib/types.js" */

/** How many neighbours are shown on each side. */
const SHOWN = 2;

/**
 * @param {string} ledger
 * @param {Entry} call
 * @param {{org: string, height: number}} block Where the call is.
 * @param {Place} origin
 */
export async function receiveOrders(ledger, call, { org, height }, origin) {
  /** @type {(from: number, forward: boolean) => Promise<SearchPage>} */
  const nearest = (from, forward) =>
    json(["ledgers", ledger, "search"], {
      search: { org, kind: "ordered", from, forward: `${forward}`, limit: SHOWN },
    });
  /** @type {[SearchPage, Block, SearchPage]} */
  const [earlier, own, later] = await Promise.all([
    nearest(height - 1, false),
    json(["ledgers", ledger, "blocks", height], { search: { org } }),
    nearest(height + 1, true),
  ]);
  const around = [...earlier.items, ...later.items].flatMap(({ entry }) => entry ?? []);
  const ordered = [...around, ...own.entries].filter((entry) => entry.places?.length);
  ordered.sort((one, other) => ranAt(one) - ranAt(other));
  const at = ordered.findIndex((entry) => entry.id === call.id);
  const calls = ordered.slice(Math.max(at - SHOWN, 0), at + SHOWN + 1);
  const lacksEarlier = at < SHOWN && (earlier.next !== null || earlier.archived);
  const lacksLater = ordered.length - 1 - at < SHOWN && later.next !== null;

  /** @type {(title: string, ranked: {entry: Entry, rank: number, filled?: boolean}[]) => Node} */
  const column = (title, ranked) => {
    const items = ranked
      .sort((one, other) => one.rank - other.rank)
      .map(({ entry, rank, filled }) => {
        const link = {
          href: transactionHref(ledger, entry.id, origin),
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
      "Shown are this call and those of this ledger that ran next to it. The numbers count all ledgers, and the ",
      "order run also counts seals.",
      lacksEarlier && ` Calls before block ${number(earlier.searched?.lowest ?? height)} were not looked for.`,
      lacksLater && ` Calls after block ${number(later.searched?.highest ?? height)} were not looked for.`,
      places.some((place) => place.filled) && " A place is filled in when an organisation stays silent for too long.",
    ),
  ];
}

/** @param {Entry} entry */
function ranAt(entry) {
  return entry.sequence ?? 0;
}
