// The form for a bid, and the button that buys a lot.
//
// A call names the bidder's whole maximum, so no repeat of it can bind them to more. When an answer is lost, the page
// settles the call as soon as it can read again: it has then either gone through, or never will.

import { h } from "../lib/dom.js";
import { decimal, hundredths, money } from "../lib/format.js";
import { agreedSealing, isOver, isSealed, MARKET } from "../lib/market.js";
import { account } from "../lib/session.js";
import { stored } from "../lib/stored.js";
import { action, confirmed, form } from "./forms.js";
import { priced, when } from "./lot-parts.js";
import { placedBids } from "./lot-receipts.js";
import { notice, small } from "./parts.js";
import { failure, sender } from "./sender.js";
import { region } from "./states.js";
import { amountField } from "./typed-fields.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Outcome } from "../lib/intents.js" */
/** @import { Lot, LotState, Standing } from "../lib/market-types.js" */
/** @import { lotMoney } from "./lot-money.js" */

/** One zero too many makes a bid so many times the least. */
const HUGE_FACTOR = 10n;
const TOO_LATE = ["closed", "late", "last_call"];

/**
 * The least that this bidder can usefully bid.
 * @param {Standing} standing
 */
function leastBid({ lot, position, max }) {
  if (max && (position === "leading" || position === "tied_first")) return hundredths(max) + 1n;
  const least = hundredths(lot.least_bid ?? lot.start);
  const reachesBuyNow = lot.buy_now !== null && least >= hundredths(lot.buy_now);
  return reachesBuyNow ? hundredths(lot.price ?? lot.start) + 1n : least;
}

/**
 * Throws unless a bid could do its bidder any good.
 * @param {Standing} standing
 * @param {string} amount
 */
function check(standing, amount) {
  const { lot, max } = standing;
  if (lot.stage === "scheduled") throw new Error("Bidding has not opened yet.");
  if (max && hundredths(amount) <= hundredths(max)) {
    throw new Error(`Your maximum is ${money(max)} already, and can only rise.`);
  }
  const least = leastBid(standing);
  if (hundredths(amount) < least) throw new Error(`The least that you can bid is ${money(decimal(least))}.`);
  if (lot.buy_now && hundredths(amount) >= hundredths(lot.buy_now)) {
    throw new Error(`You can buy this lot now for ${money(lot.buy_now)}, so a bid must be lower than that.`);
  }
}

/**
 * Asks again before a bid that looks mistyped.
 * @param {Lot} lot
 * @param {string} amount
 */
function isMeant(lot, amount) {
  const usual = lot.least_bid ?? lot.start;
  const factor = hundredths(amount) / hundredths(usual);
  if (factor < HUGE_FACTOR) return true;
  const consequence = h(
    "p",
    {},
    `That is at least ${factor.toLocaleString("en")} times the ${isSealed(lot) ? "starting price" : "next bid"} of `,
    priced(lot, usual),
    ". You could have to pay all of it.",
  );
  return confirmed(`Do you really mean ${money(amount)}?`, consequence, `Yes, bid ${money(amount)}`, "No, change it");
}

/**
 * @param {string} lot
 * @param {string} amount
 */
async function sealedArguments(lot, amount) {
  const bidder = account()?.id ?? "";
  const [{ sealBid }, sealing] = await Promise.all([import("../generated/sealing.js"), agreedSealing(lot)]);
  return { lot, sealed: sealBid(sealing, bidder, amount) };
}

/**
 * Says that a bid or a purchase did not go through.
 * @param {Child} subject The words that follow "Your".
 * @param {Exclude<Outcome, {kind: "done"}>} outcome
 * @param {boolean} overtaken
 */
function unmade(subject, outcome, overtaken) {
  if (outcome.kind !== "withdrawn") return failure(subject, outcome, overtaken);
  const title = [overtaken ? "Your earlier " : "Your ", subject, " did not go through"];
  return notice(overtaken ? "info" : "bad", title, "It was not taken, and now never will be. You are not bound by it.");
}

/** @param {Standing} standing */
function advice(standing) {
  const { lot } = standing;
  if (lot.stage === "scheduled" && lot.opens_at) return small(`Bidding opens on ${when(lot.opens_at)}.`);
  const least = ["Enter ", priced(lot, decimal(leastBid(standing))), " or more. "];
  if (isSealed(lot))
    return small(
      least,
      "You can replace your bid until the close, but not take it back. In a tie, the new one counts as made later.",
    );
  return small(least, "The market bids for you, only as far as it must. A bid cannot be taken back.");
}

/**
 * @param {LotState} first
 * @param {ReturnType<typeof lotMoney> | undefined} purse For a lot that settles.
 * @param {() => void} refresh
 */
export function bidForm(first, purse, refresh) {
  const { lot } = first;
  let state = first;
  const placed = placedBids(lot.lot);
  /** @type {ReturnType<typeof stored<string>>} The amount of a bid that came too late. */
  const missed = stored(["missed", MARKET, lot.lot]);
  const typed = amountField(isSealed(lot) ? "Your bid" : "Your maximum", {
    required: true,
    currency: () => lot.currency,
  });
  const describe = (/** @type {string} */ amount) => ["bid of ", priced(lot, amount)];

  const lateness = region((/** @type {[string | undefined, boolean]} */ [amount, hasClosed]) => {
    if (amount === undefined) return null;
    const why = hasClosed
      ? "It did not reach the organisations before the close. Any earlier bid of yours stands."
      : "If the lot still takes bids, place it again.";
    return notice("bad", ["Your ", describe(amount), " came too late"], "You are not bound by it.", why);
  });

  /** @type {(amount: string, outcome: Outcome, overtaken: boolean) => Child} */
  const conclude = (amount, outcome, overtaken) => {
    refresh();
    const isLate = outcome.kind === "refused" && TOO_LATE.includes(outcome.problem.code ?? "");
    missed.save(isLate ? amount : undefined);
    lateness.update([missed.load(), isOver(state.lot)]);
    if (outcome.kind !== "done") return !isLate && unmade(describe(amount), outcome, overtaken);
    placed.save([...(placed.load() ?? []), { amount, tx: outcome.called.tx }]);
    // The next bid may be checked before the page has read this one back.
    if (!isSealed(lot) && hundredths(amount) > hundredths(state.max ?? "0")) state = { ...state, max: amount };
    const reading = typed.reading();
    if ("amount" in reading && reading.amount === amount) typed.write("");
    return h("p", { class: "placed" }, overtaken ? "Your earlier " : "Your ", describe(amount), " was placed.");
  };

  const calls = sender({
    place: [MARKET, "bid", lot.lot],
    describe,
    conclude,
    prepare: async (amount) => {
      check(state, amount);
      const values = isSealed(lot) ? await sealedArguments(lot.lot, amount) : { lot: lot.lot, max: amount };
      return { ledger: MARKET, name: "bid", body: JSON.stringify(values), certain: true };
    },
    // Since then, another device may have replaced a sealed bid, or the seller may have struck an open one.
    answers: (amount) => !isSealed(lot) && hundredths(state.max ?? "0") >= hundredths(amount),
  });
  typed.write(calls.unanswered() ?? "");

  const place = async () => {
    const amount = typed.value() ?? "0";
    if (calls.unanswered() !== amount) {
      check(state, amount);
      if (!(await isMeant(state.lot, amount))) return null;
      const isCovered = purse ? await purse.raiseTo(amount, "Lock and bid", true) : true;
      if (isCovered === undefined) return null;
      const advice = "The lock for it was not confirmed. See under Your money, and place the bid again.";
      if (!isCovered) return notice("bad", ["Your ", describe(amount), " was not sent"], advice);
    }
    await calls.submit(amount);
    return null;
  };

  const hint = region(advice);
  const entry = form("Place bid", [typed.view, hint.view], place);
  // What was wrong with the last amount is not said of the next.
  entry.addEventListener("input", () => entry.lastElementChild?.replaceChildren());
  const update = (/** @type {LotState} */ latest) => {
    state = latest;
    entry.hidden = isOver(latest.lot) || latest.lot.stage === "keying";
    // Since then the bid may have been struck, or replaced from another device.
    for (const line of calls.view.querySelectorAll(".placed")) {
      line.toggleAttribute("hidden", latest.lot.final || latest.position === "struck");
    }
    hint.update({ lot: latest.lot, position: latest.position, max: latest.max, locked: latest.locked });
    lateness.update([missed.load(), isOver(latest.lot)]);
    calls.settle();
  };
  lateness.view.ariaLive = "polite";
  return { view: [entry, calls.view, lateness.view], update };
}

/**
 * @param {Lot} lot
 * @param {string} amount Its buy-now price.
 * @param {() => void} refresh
 */
export function buyButton(lot, amount, refresh) {
  const describe = () => ["purchase for ", priced(lot, amount)];
  const calls = sender({
    place: [MARKET, "buy", lot.lot],
    describe,
    prepare: () => ({ ledger: MARKET, name: "buy", body: JSON.stringify({ lot: lot.lot, amount }) }),
    conclude: (_amount, outcome, overtaken) => {
      refresh();
      return outcome.kind !== "done" && unmade(describe(), outcome, overtaken);
    },
  });
  const buy = async () => {
    const payment = lot.settle ? " is paid to the seller from your money in the bank" : " is what you owe the seller";
    const consequence = h("p", {}, priced(lot, amount), `${payment}. The bidding ends, and this cannot be undone.`);
    if (await confirmed(`Buy this lot for ${money(amount)}?`, consequence, "Buy it")) await calls.submit(amount);
  };
  const button = action(`Buy now for ${money(amount)}`, buy);
  const update = (/** @type {LotState} */ latest) => {
    button.hidden = isOver(latest.lot) || latest.lot.stage === "scheduled";
    calls.settle();
  };
  return { view: [button, calls.view], update };
}
