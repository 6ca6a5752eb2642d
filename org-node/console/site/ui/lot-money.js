// The money behind a bid on a lot that settles: what the bidder has, what they have locked, and locking more.

import { h } from "../lib/dom.js";
import { decimal, hundredths, money } from "../lib/format.js";
import { isOver, isSealed, MARKET } from "../lib/market.js";
import { confirmed, form } from "./forms.js";
import { priced } from "./lot-parts.js";
import { card, facts, notice, small } from "./parts.js";
import { failure, sender } from "./sender.js";
import { region } from "./states.js";
import { amountField } from "./typed-fields.js";

/** @import { Lot, LotState, Openness } from "../lib/market-types.js" */

const LOCKED_UNTIL = "You cannot spend it until the lot has ended. Then all that you do not pay is free again.";

/**
 * Who can guess a bid from its lock.
 * @param {Lot} lot
 * @param {Openness} openness
 */
function exposure(lot, { isBankOpen }) {
  const advice = "So that a lock does not give your bid away, you can lock more than you bid.";
  if (isBankOpen)
    return notice("wait", "Other bidders can see what you lock", `The bank's records are open. ${advice}`);
  return isSealed(lot) && small(`The organisations can see what you lock. ${advice}`);
}

/**
 * The next of 1, 2, 5, 10 and so on above an amount, which tells little of it.
 * @param {bigint} amount In hundredths.
 */
function roundAbove(amount) {
  const power = 10n ** BigInt(String(amount).length - 1);
  return [2n * power, 5n * power].find((round) => round > amount) ?? 10n * power;
}

/**
 * @param {LotState} first
 * @param {Openness} openness
 * @param {() => void} refresh
 */
export function lotMoney(first, openness, refresh) {
  const { lot } = first;
  let state = first;
  /** Locks only grow, so an answer that is a step behind changes nothing. */
  let locked = hundredths(first.locked);
  const noteLocked = (/** @type {string} */ amount) => {
    if (hundredths(amount) > locked) locked = hundredths(amount);
  };

  const describe = (/** @type {string} */ total) => ["lock of ", priced(lot, total)];
  const calls = sender({
    place: [MARKET, "lock", lot.lot],
    describe,
    prepare: (amount) => ({
      ledger: MARKET,
      name: "lock",
      body: JSON.stringify({ lot: lot.lot, amount, in_all: true }),
    }),
    conclude: (total, outcome, overtaken) => {
      refresh();
      if (outcome.kind !== "done") return failure(describe(total), outcome, overtaken);
      noteLocked(String(outcome.called.result));
      return null;
    },
  });

  /**
   * Raises the lock to a total. Says whether so much is then locked, or nothing if the bidder did not agree.
   * @param {string} total
   * @param {string} verb
   * @param {boolean} isBid Whether the total is a bid, which a larger lock would hide.
   */
  const raiseTo = async (total, verb, isBid) => {
    const missing = hundredths(total) - locked;
    if (missing <= 0n) return true;
    // While a lock is unanswered, the balance may lack it already.
    if (state.balance && missing > hundredths(state.balance) && calls.unanswered() === undefined) {
      throw new Error(`That needs ${money(decimal(missing))} more locked, and you have ${money(state.balance)} free.`);
    }
    const sum = h("p", {}, priced(lot, total), ` will be locked for this lot in all. ${LOCKED_UNTIL}`);
    const exposed = exposure(lot, openness);
    const cover = roundAbove(hundredths(total));
    const canHide = isBid && exposed && cover - locked <= hundredths(state.balance ?? "0");
    const hides = h("input", { type: "checkbox" });
    const offer = canHide && h("label", { class: "option" }, hides, `Lock ${money(decimal(cover))} in all instead`);
    const consequence = h("div", { class: "stack tight" }, sum, exposed, offer);
    const question = `Lock ${money(decimal(missing))}${locked > 0n ? " more" : ""}?`;
    if (!(await confirmed(question, consequence, verb))) return undefined;
    await calls.submit(hides.checked ? decimal(cover) : total);
    return hundredths(total) <= locked;
  };

  const total = amountField("Lock in all", { required: true, currency: () => lot.currency });
  const lock = async () => {
    const amount = total.value() ?? "0";
    if (hundredths(amount) <= locked) throw new Error(`You have locked ${money(decimal(locked))} already.`);
    if (await raiseTo(amount, "Lock it", false)) total.write("");
  };
  const figures = region((/** @type {[string | undefined, string]} */ [balance, amount]) =>
    facts({
      "Free in the bank": balance ? money(balance) : "Not known just now",
      "Locked for this lot": money(amount),
    }),
  );
  const more = h(
    "div",
    { class: "stack" },
    small("A bid must be covered by money that you lock. When you bid, you are asked to lock what is missing."),
    exposure(lot, openness),
    h("details", {}, h("summary", {}, "Lock more than you bid"), form("Lock", total.view, lock)),
  );
  const view = card("Your money", figures.view, more, calls.view);

  const update = (/** @type {LotState} */ latest) => {
    state = latest;
    noteLocked(latest.locked);
    const isFreed = latest.lot.final && latest.lot.settlement !== "pending";
    figures.update([latest.balance, isFreed ? "0" : decimal(locked)]);
    more.hidden = isOver(latest.lot);
    calls.settle();
  };
  return { view, update, raiseTo };
}
