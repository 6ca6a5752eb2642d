// One auction: its bids as they rise, the user's own, and its close.

import { h } from "../lib/dom.js";
import { csv, save } from "../lib/files.js";
import { decimal, hundredths, money, number, plural } from "../lib/format.js";
import { call, query } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { account } from "../lib/session.js";
import { bars, trend } from "../ui/charts.js";
import { AUCTION, contestBody, finalityBadge, rememberEntry, statusBadge } from "../ui/contest.js";
import { action, amountInput, amountOf, field, form } from "../ui/forms.js";
import { card, empty, heading, name, small, tile } from "../ui/parts.js";
import { receipted } from "../ui/receipts.js";
import { live, region } from "../ui/states.js";

/** @import { Highest, Listing, Lot, Standing } from "../lib/types.js" */
/** @typedef {[Lot, Highest, own: Standing, Listing<Standing>]} State */

/** The most that the contract lists at once. */
const LISTED = 1000;
const CHARTED = 10;

/** @type {import("../lib/routes.js").Page} */
export function auctionPage({ path: [auction = ""], signal }) {
  const status = region(statusBadge);
  /** @type {(latest?: string) => Promise<State>} */
  const load = (latest) => {
    const ask = (/** @type {string} */ what, more = {}) => query("auction", what, { auction, ...more }, latest);
    return Promise.all([ask("auction"), ask("highest"), ask("standing"), ask("bids", { limit: LISTED })]);
  };

  /** @type {(first: State, refresh: () => void) => {view: Node[], update: (state: State) => void}} */
  const build = ([first], refresh) => {
    const figures = region(tiles);
    const board = leaderboard(auction);
    const paddle = bidForm(auction, refresh);
    const terms = { Reserve: first.reserve ? money(first.reserve) : "None" };
    const body = contestBody(AUCTION, auction, first, { chart: board.view, entry: paddle.view, terms }, refresh);
    const update = (/** @type {State} */ state) => {
      const [{ status: now }] = state;
      status.update(now);
      body.update(now);
      for (const part of [figures, board, paddle]) part.update(state);
    };
    return { view: [figures.view, body.view], update };
  };
  return [
    heading(auction, { back: [href(["auctions"]), "All auctions"], beside: status.view }),
    live({ signal, ledger: "auction", load, build }),
  ];
}

/** @param {State} state */
function tiles([{ reserve, bidders: count }, { amount, bidders, final, winner }, own]) {
  const [first] = bidders;
  const short = reserve !== null && hundredths(amount) < hundredths(reserve);
  const tie = bidders.length > 1 && `${number(bidders.length)} tied; the first by name wins`;
  const leader = final ? winner : first;
  const bid = hundredths(own.amount) > 0n;
  return h(
    "div",
    { class: "tiles" },
    tile("Highest bid", first ? money(amount) : "None", `from ${plural(count, "bidder")}`),
    tile(final ? "Winner" : "Leading", leader ? name(leader) : "Nobody", first && short ? "Below the reserve" : tie),
    tile("Your bid", bid ? money(own.amount) : "None"),
  );
}

/** @param {string} auction */
function leaderboard(auction) {
  const [chart, finality] = [bars("The highest bids"), region(finalityBadge)];
  const write = (/** @type {number} */ value) => money(decimal(BigInt(value)));
  const rise = trend("Highest bid while you watch", write, { hideFlat: true });
  const note = region((/** @type {number} */ count) => {
    if (count === 0) return empty("No bids yet", "They appear here as they are made.");
    if (count <= CHARTED) return null;
    const among = count > LISTED ? `the leaders, and the best of the first ${number(LISTED)} by name` : "the highest";
    return small(`Of ${plural(count, "bidder")}, these are ${among}. The export has them all.`);
  });
  const update = (/** @type {State} */ [lot, highest, , { items }]) => {
    const amounts = new Map(items.map(({ bidder, amount }) => [bidder, hundredths(amount)]));
    for (const bidder of highest.bidders) amounts.set(bidder, hundredths(highest.amount));
    const best = [...amounts].sort(([, one], [, other]) => Number(other - one)).slice(0, CHARTED);
    const top = best[0]?.[1] ?? 0n;
    chart.update(
      best.map(([label, amount]) => ({
        label,
        share: Number(amount) / Number(top),
        figure: h("strong", {}, money(decimal(amount))),
        leading: amount === top,
      })),
    );
    chart.view.hidden = top === 0n;
    rise.add(Number(top));
    if (highest.final) rise.view.remove();
    finality.update(highest.final);
    note.update(lot.bidders);
  };
  const exportCsv = action("Export CSV", () => exportBids(auction));
  return { view: card(["Bids", finality.view], chart.view, note.view, rise.view, exportCsv), update };
}

/** @param {string} auction */
async function exportBids(auction) {
  const rows = [["auction", "bidder", "amount"]];
  /** @type {string | undefined} */
  let after;
  do {
    /** @type {Listing<Standing>} */
    const { items, next } = await query("auction", "bids", { auction, after, limit: LISTED });
    rows.push(...items.map(({ bidder, amount }) => [auction, bidder, amount]));
    after = next ?? undefined;
  } while (after);
  save(`bids ${auction}`, "csv", csv(rows));
}

/**
 * People think of their whole bid, and the contract takes what to add to it.
 * @param {string} auction
 * @param {() => void} refresh
 */
function bidForm(auction, refresh) {
  const total = amountInput({ required: true });
  const advice = region((/** @type {string} */ text) => small(text));
  /** @type {{wanted: bigint, increase: string} | undefined} A bid whose answer was lost must be sent as it was. */
  let unanswered;
  const place = async () => {
    const wanted = hundredths(amountOf(total) ?? "0");
    if (unanswered?.wanted !== wanted) {
      /** @type {Standing} */
      const { amount } = await query("auction", "standing", { auction });
      if (wanted <= hundredths(amount)) throw new Error(`A bid can only rise: enter more than ${money(amount)}.`);
      unanswered = { wanted, increase: decimal(wanted - hundredths(amount)) };
    }
    const called = await call("auction", "bid", { auction, increase: unanswered.increase }).catch((error) => {
      if (!error.passing) unanswered = undefined;
      throw error;
    });
    unanswered = undefined;
    total.value = "";
    rememberEntry(AUCTION, auction, called.tx);
    refresh();
    return receipted(`Your bid is now ${money(decimal(wanted))}`, "auction", called);
  };
  const update = (/** @type {State} */ [{ reserve }, { amount, bidders }]) => {
    const least = hundredths(amount) + 1n;
    const needed = reserve !== null && hundredths(reserve) > least ? reserve : decimal(least);
    const ahead = bidders[0] === account()?.id && hundredths(amount) >= hundredths(reserve ?? "0");
    advice.update(
      `${ahead ? "You are in the lead." : `It takes ${money(needed)} to take the lead.`} A bid cannot be taken back.`,
    );
  };
  return { view: card("Bid", form("Place bid", [field("Your new bid", total), advice.view], place)), update };
}
