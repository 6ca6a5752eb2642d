// What the market's pages share: their tabs, the word on a network with no market, and lists that grow.

import { h } from "../lib/dom.js";
import { findMarket, MARKET } from "../lib/market.js";
import { href } from "../lib/routes.js";
import { heading, notice, row, tabs } from "./parts.js";
import { live, loaded, region } from "./states.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Openness } from "../lib/market-types.js" */

const TABS = /** @type {const} */ ([
  ["auctions", "Open"],
  ["ended-lots", "Ended"],
  ["my-bids", "My bids"],
  ["selling", "Selling"],
]);
const FIRST_ROWS = 24;
const MORE_ROWS = 96;

/**
 * @param {(typeof TABS)[number][0]} current
 * @param {(openness: Openness) => Child} content
 * @param {string} [sale] The one that the user has chosen.
 */
export function marketFrame(current, content, sale) {
  const links = TABS.map(([section, text]) => ({
    text,
    href: href([section], { sale: section === "my-bids" ? undefined : sale }),
    current: section === current,
  }));
  return [heading("Auctions"), withMarket((openness) => [tabs("Lots", links), content(openness)])];
}

/** @param {(openness: Openness) => Child} content */
export function withMarket(content) {
  return loaded(async () => {
    const openness = await findMarket();
    return openness ? content(openness) : upgradeNotice();
  });
}

function upgradeNotice() {
  return notice(
    "info",
    "This network has no market yet",
    h(
      "p",
      {},
      "It was made by an earlier release. The market comes with the upgrade to the latest format, which the " +
        "administrators make together with ",
      h("code", {}, "orderless admin apply upgrade"),
      ". Simple auctions work as before.",
    ),
  );
}

/**
 * The start of a long list, kept up to date, with a button that shows more of it.
 * @template Row
 * @param {AbortSignal} signal
 * @param {(how: {wanted: number, latest?: string}) => Promise<{rows: Row[], hasMore: boolean}>} load
 * @param {{view: Child, update: (rows: Row[]) => void}} list
 */
export function growingList(signal, load, list) {
  let wanted = FIRST_ROWS;
  return live({
    signal,
    ledger: MARKET,
    load: (latest) => load({ wanted, latest }),
    build: (_first, refresh) => {
      const onclick = () => {
        wanted += MORE_ROWS;
        refresh();
      };
      const more = region((hasMore) => Boolean(hasMore) && row(h("button", { type: "button", onclick }, "Show more")));
      return {
        view: [list.view, more.view],
        update: ({ rows, hasMore }) => {
          list.update(rows);
          more.update(hasMore);
        },
      };
    },
  });
}
