// One auction: its bids as they rise, the user's own, and its close.

import { h } from "../lib/dom.js";
import { csv, save } from "../lib/files.js";
import { decimal, hundredths, money, number, plural } from "../lib/format.js";
import { offers, query } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { account } from "../lib/session.js";
import { bars, trend } from "../ui/charts.js";
import { AUCTION, contestBody, finalityBadge, statusBadge } from "../ui/contest.js";
import { action, amountInput, amountOf, field, form } from "../ui/forms.js";
import { lastEntry, ownEntry } from "../ui/own-entry.js";
import { card, empty, heading, name, notice, small, tile } from "../ui/parts.js";
import { live, region } from "../ui/states.js";

/** @import { Highest, Listing, Lot, Standing } from "../lib/types.js" */
/** @import { Reading } from "../ui/own-entry.js" */
/** @typedef {[Lot, Highest, own: Standing, Listing<Standing>, Reading | undefined, takesTotals: boolean]} State */

/** The most that the contract lists at once. */
const LISTED = 1000;
const CHARTED = 10;

/** @type {import("../lib/routes.js").Page} */
export function auctionPage({ path: [auction = ""], signal }) {
  const status = region(statusBadge);
  /** @type {(latest?: string) => Promise<State>} */
  const load = async (latest) => {
    const entry = lastEntry(AUCTION, auction).load();
    const ask = (/** @type {string} */ what, more = {}) =>
      query("auction", what, { auction, ...more }, latest, entry?.called.tx);
    // The status comes first, so that nothing is taken for final that was read before it was.
    const [lot, takesTotals] = await Promise.all([ask("auction"), offers("auction", "bid_total")]);
    const [highest, own, bids] = await Promise.all([ask("highest"), ask("standing"), ask("bids", { limit: LISTED })]);
    const reading = entry && { tx: entry.called.tx, counts: own.amount === entry.what, held: own.amount };
    return [lot, highest, own, bids, reading, takesTotals];
  };

  /** @type {(first: State, refresh: () => void) => {view: Node[], update: (state: State) => void}} */
  const build = ([first], refresh) => {
    const figures = region(tiles);
    const board = leaderboard(auction);
    const paddle = bidForm(auction, refresh);
    const terms = { Reserve: first.reserve ? money(first.reserve) : "None" };
    const parts = { chart: board.view, entry: paddle.view, own: paddle.own, terms };
    const body = contestBody(AUCTION, auction, first, parts, refresh);
    const update = (/** @type {State} */ state) => {
      const [{ status: now }, , , , reading] = state;
      status.update(now);
      body.update(now, reading);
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
 * @param {string} total
 * @param {string} held
 */
function ensureRises(total, held) {
  if (hundredths(total) > hundredths(held)) return;
  throw new Error(`A bid can only rise, and yours is ${money(held)}: enter more than that.`);
}

/**
 * The call of format 1, which takes only what to add to the bid so far.
 * @param {string} auction
 * @param {string} total
 */
async function increaseTo(auction, total) {
  /** @type {Standing} */
  const { amount } = await query("auction", "standing", { auction }, lastEntry(AUCTION, auction).load()?.called.tx);
  ensureRises(total, amount);
  const increase = decimal(hundredths(total) - hundredths(amount));
  return { ledger: "auction", name: "bid", body: JSON.stringify({ auction, increase }), certain: true };
}

/**
 * @param {string} total
 * @param {string | null} held
 */
function replacedBid(total, held) {
  const amount = held ?? "0";
  const title = `Your bid stands at ${money(amount)}, not at the ${money(total)} that you entered here`;
  return notice("wait", title, hundredths(amount) > hundredths(total) && "Another bid of yours has raised it.");
}

/**
 * @param {string} auction
 * @param {() => void} refresh
 */
function bidForm(auction, refresh) {
  const input = amountInput({ required: true });
  const entered = () => decimal(hundredths(amountOf(input) ?? "0"));
  const advice = region((/** @type {string[]} */ lines) => small(lines.join(" ")));
  let known = { held: "0", takesTotals: false };
  /** @type {Parameters<typeof ownEntry>[2]} */
  const subject = {
    describe: (total) => `bid of ${money(total)}`,
    prepare: (total) => {
      if (!known.takesTotals) return increaseTo(auction, total);
      ensureRises(total, known.held);
      return { ledger: "auction", name: "bid_total", body: JSON.stringify({ auction, total }), certain: true };
    },
    confirmed: (total) => `Your bid is now ${money(total)}`,
    replaced: replacedBid,
  };
  const own = ownEntry(AUCTION, auction, subject, refresh);
  input.value = own.unanswered() ?? "";
  const place = async () => {
    const typed = input.value;
    const total = entered();
    await own.submit(total);
    if (input.value === typed && lastEntry(AUCTION, auction).load()?.what === total) input.value = "";
  };
  const update = (/** @type {State} */ [{ reserve }, { amount, bidders }, standing, , , takesTotals]) => {
    known = { held: standing.amount, takesTotals };
    const least = hundredths(amount) + 1n;
    const needed = reserve !== null && hundredths(reserve) > least ? reserve : decimal(least);
    const ahead = bidders[0] === account()?.id && hundredths(amount) >= hundredths(reserve ?? "0");
    advice.update([
      ahead ? "You are in the lead." : `It takes ${money(needed)} to take the lead.`,
      "A bid cannot be taken back.",
      takesTotals ? "" : "Until this network is upgraded, bids that you send from two places at once add up.",
    ]);
  };
  const fields = [field("Your new bid", input), advice.view];
  return { view: card("Bid", form("Place bid", fields, place), own.view), own, update };
}
