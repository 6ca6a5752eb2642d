// One lot of the market: its price and time left, its terms and history, and what the user can do about it.

import { fill, h } from "../lib/dom.js";
import { number, plural, writeExactly } from "../lib/format.js";
import { query } from "../lib/gateway.js";
import { BANK, isOver, isSealed, MARKET, standingIn } from "../lib/market.js";
import { href } from "../lib/routes.js";
import { account } from "../lib/session.js";
import { bidForm, buyButton } from "../ui/lot-bidding.js";
import { historyCard } from "../ui/lot-history.js";
import { lotMoney } from "../ui/lot-money.js";
import { headlinePrice, picture, priced, runCountdowns, stageBadge, timing, when } from "../ui/lot-parts.js";
import { receiptsCard } from "../ui/lot-receipts.js";
import { sellerCard } from "../ui/lot-selling.js";
import { termsCard } from "../ui/lot-terms.js";
import { positionNotice, stageNotice } from "../ui/lot-words.js";
import { withMarket } from "../ui/market-frame.js";
import { card, heading, name, stack, tile } from "../ui/parts.js";
import { live, region } from "../ui/states.js";

/** @import { Line, Lot, LotState, Openness, Standing } from "../lib/market-types.js" */
/** @import { Listing } from "../lib/types.js" */

/** The most lines that the contract gives at once. */
const PAGE_LINES = 1000;
/** A history costs in proportion to the lot's bids. While the lot looks unchanged, it is read only so often. */
const HISTORY_MS = 10_000;
const RESERVES = { none: null, met: "Reserve met", not_met: "Reserve not met", unknown: "It has a hidden reserve" };

/** @type {import("../lib/routes.js").Page} */
export function lotPage({ path: [lot = ""], signal }) {
  const status = region(stageBadge);
  const top = heading(lot, { back: [href(["auctions"]), "All auctions"], beside: status.view });
  runCountdowns(signal);

  /** @type {(first: LotState, openness: Openness, refresh: () => void) => ReturnType<typeof lotBody>} */
  const build = (first, openness, refresh) => {
    const title = top.querySelector("h1");
    if (title) fill(title, name(first.lot.title));
    if (!signal.aborted) document.title = `${first.lot.title} · Orderless`;
    const body = lotBody(first, openness, refresh);
    const update = (/** @type {LotState} */ state) => {
      status.update(state.lot);
      body.update(state);
    };
    return { view: body.view, update };
  };
  const content = (/** @type {Openness} */ openness) =>
    live({ signal, ledger: MARKET, lot, load: loader(lot), build: (first, again) => build(first, openness, again) });
  return [top, withMarket(content)];
}

/**
 * @param {string} lot
 * @returns {(latest?: string) => Promise<LotState>}
 */
function loader(lot) {
  /** @type {{standing: Standing, history: Line[], read: number} | undefined} */
  let known;
  return async (latest) => {
    const answer = await standingIn(lot, latest);
    // This answer may come from an organisation that is a step behind.
    const standing = known?.standing.lot.final && !answer.lot.final ? known.standing : answer;
    const isSame = writeExactly(standing) === writeExactly(known?.standing);
    if (!known || !isSame || performance.now() - known.read > HISTORY_MS) {
      known = { standing, history: await historyOf(lot, latest), read: performance.now() };
    }
    return { ...standing, history: known.history, balance: standing.lot.settle ? await balance() : undefined };
  };
}

/**
 * @param {string} lot
 * @param {string | undefined} latest
 */
async function historyOf(lot, latest) {
  /** @type {Line[]} */
  const lines = [];
  /** @type {number | undefined} */
  let after;
  do {
    /** @type {Listing<Line, number>} */
    const { items, next } = await query(MARKET, "history", { lot, after, limit: PAGE_LINES }, latest);
    lines.push(...items);
    after = next ?? undefined;
  } while (after);
  return lines;
}

/** A lot is still shown if the bank does not answer. */
async function balance() {
  /** @type {{amount: string} | undefined} */
  const answer = await query(BANK, "balance", {}).catch(() => undefined);
  return answer?.amount;
}

/** @param {Lot} lot */
function tiles(lot) {
  const [title, amount] = headlinePrice(lot);
  const [moment, time] = timing(lot);
  const deadline = lot.stage === "scheduled" && lot.opens_at ? lot.opens_at : lot.closes_at;
  const lastCall = lot.stage === "last_call" && ". A bid can still move it.";
  const { leader } = lot;
  const who = leader === account()?.id ? "You" : leader ? name(leader) : "Nobody";
  return h(
    "div",
    { class: "tiles" },
    tile(title, priced(lot, amount), !lot.outcome?.winner && RESERVES[lot.reserve_status]),
    tile(moment, time, !isOver(lot) && [when(deadline), lastCall]),
    isSealed(lot) && !lot.final
      ? tile("Sealed bids", number(lot.bids), "With those that were replaced")
      : tile(lot.final ? "Winner" : "Leading for now", who, plural(lot.bids, "bid")),
  );
}

/**
 * @param {LotState} first
 * @param {Openness} openness
 * @param {() => void} refresh
 */
function bidderCards(first, openness, refresh) {
  const { lot } = first;
  const position = region(positionNotice);
  position.view.ariaLive = "polite";
  const purse = lot.settle ? lotMoney(first, openness, refresh) : undefined;
  const bidding = bidForm(first, purse, refresh);
  const buying = lot.buy_now ? buyButton(lot, lot.buy_now, refresh) : undefined;
  const own = card("Your bid", position.view, bidding.view, buying?.view);
  own.classList.add("bidding");
  const update = (/** @type {LotState} */ state) => {
    // Without the price, so that a screen reader is not told the same at every bid.
    const terms = { ...state.lot, price: null, least_bid: null, leader: null, bids: 0, closes_at: "" };
    position.update({ lot: terms, position: state.position, max: state.max, locked: "0" });
    for (const part of [purse, bidding, buying]) part?.update(state);
  };
  return { view: [own, purse?.view], update };
}

/**
 * @param {LotState} first
 * @param {Openness} openness
 * @param {() => void} refresh
 */
function lotBody(first, openness, refresh) {
  const { lot } = first;
  const figures = region(tiles);
  const stage = region(stageNotice);
  stage.view.ariaLive = "polite";
  const terms = termsCard(openness);
  const history = isSealed(lot) ? undefined : historyCard(lot.start);
  const receipts = receiptsCard(lot);
  const own = lot.seller === account()?.id ? sellerCard(lot, refresh) : bidderCards(first, openness, refresh);
  const description = lot.description && h("p", { class: "description", dir: "auto" }, lot.description);
  const about = (lot.picture || description) && card("About this lot", lot.picture && picture(lot), description);

  const update = (/** @type {LotState} */ state) => {
    for (const part of [figures, stage, terms]) part.update(state.lot);
    for (const part of [history, receipts, own]) part?.update(state);
  };
  const side = h("div", { class: "stack first-when-narrow" }, own.view, receipts.view);
  const columns = h("div", { class: "columns lot-page" }, stack(about, history?.view, terms.view), side);
  return { view: [figures.view, stage.view, columns], update };
}
