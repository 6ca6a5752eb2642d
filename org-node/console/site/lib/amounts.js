// Reading an amount as people type it. What could mean two things is never guessed.

import { decimal, money } from "./format.js";

/**
 * An amount such as `1100.08`; or what it might mean; or why it is none.
 * @typedef {{amount: string} | {meanings: string[]} | {problem: string}} Reading
 */

/** A trillion, the market's largest amount. */
const MAX_HUNDREDTHS = 100_000_000_000_000n;

/** Digits, alone or in threes with one kind of mark between them, and then up to two decimals. */
const AMOUNT =
  /^(?<whole>\d*|[1-9]\d{0,2}(?<group>[ ',.])\d{3}(?:\k<group>\d{3})*)(?:(?<point>[.,])(?<cents>\d{0,2}))?$/;
/** Its mark groups thousands in one country, and starts the decimals in the next. */
const AMBIGUOUS = /^([1-9]\d{0,2})[.,](\d{3})$/;

/**
 * @param {string} typed
 * @param {string | null} [currency] A label that may stand before or after it.
 * @returns {Reading}
 */
export function readAmount(typed, currency) {
  const text = withoutLabel(typed.trim(), currency).replace(/\s/g, " ").replaceAll("’", "'");
  const [, before, after = ""] = AMBIGUOUS.exec(text) ?? [];
  if (before) {
    const asDecimals = after.endsWith("0") ? [`${before}.${after.slice(0, 2)}`] : [];
    return { meanings: [`${before}${after}.00`, ...asDecimals] };
  }
  const { whole = "", group, point, cents = "" } = AMOUNT.exec(text)?.groups ?? {};
  if (whole + cents === "" || (group && group === point)) {
    return { problem: "Write an amount with at most two decimals, such as 1100 or 12.50." };
  }
  const value = BigInt(whole.replace(/\D/g, "") + cents.padEnd(2, "0"));
  if (value === 0n) return { problem: "The least amount is 0.01." };
  if (value > MAX_HUNDREDTHS) return { problem: `The largest amount is ${money(decimal(MAX_HUNDREDTHS))}.` };
  return { amount: decimal(value) };
}

/**
 * @param {string} text
 * @param {string | null | undefined} currency A seller chose it, so one with digits or marks is left in the text.
 */
function withoutLabel(text, currency) {
  if (!currency || !/^[\p{L}\p{Sc}]+$/u.test(currency)) return text;
  const isLabel = (/** @type {string} */ part) => part.toLowerCase() === currency.toLowerCase();
  if (isLabel(text.slice(0, currency.length))) return text.slice(currency.length).trim();
  return isLabel(text.slice(-currency.length)) ? text.slice(0, -currency.length).trim() : text;
}
