// Reading the market.

import { writeExactly } from "./format.js";
import { json, query, text } from "./gateway.js";

/** @import { Options } from "./gateway.js" */
/** @import { Lot, Openness, Standing } from "./market-types.js" */
/** @import { Ledger, Listing } from "./types.js" */
/** @import { Sealing } from "../generated/sealing.js" */

export const MARKET = "market";
export const BANK = "bank";

/** The most lots that the contract lists at once. */
const PAGE_LOTS = 100;

/**
 * Takes the time of the answer out of its lots, so that a lot which has not changed reads the same.
 * @param {Lot[]} lots
 */
function dropTime(lots) {
  for (const lot of lots) delete lot.now;
}

/** @returns {Promise<Openness | undefined>} Nothing if the network has no market. */
export async function findMarket() {
  /** @type {Listing<Ledger>} */
  const { items } = await json(["ledgers"]);
  const market = items.find(({ name }) => name === MARKET);
  const bank = items.find(({ name }) => name === BANK);
  return market && { isMarketOpen: !market.private, isBankOpen: bank !== undefined && !bank.private };
}

/**
 * @param {string} lot
 * @param {string} [latest] A transaction that the answer must include.
 */
export async function standingIn(lot, latest) {
  /** @type {Standing} */
  const standing = await query(MARKET, "standing", { lot }, latest);
  dropTime([standing.lot]);
  return standing;
}

/**
 * The first rows of a listing of lots. Its pages may be short or empty, and still have a next.
 * @template {Lot | Standing} Row
 * @param {"lots" | "open_lots" | "my_bids"} name
 * @param {Options["search"]} search
 * @param {{wanted: number, keep?: (row: Row) => boolean, latest?: string}} how
 * @returns {Promise<{rows: Row[], hasMore: boolean}>}
 */
export async function firstRows(name, search, { wanted, keep, latest }) {
  const limit = keep ? PAGE_LOTS : Math.min(wanted + 1, PAGE_LOTS);
  /** @type {Map<string, Row>} A lot whose close moves between two pages is on both. */
  const rows = new Map();
  /** @type {string | undefined} */
  let after;
  do {
    /** @type {Listing<Row, unknown>} */
    const { items, next } = await query(MARKET, name, { ...search, after, limit }, latest);
    dropTime(items.map(lotOf));
    for (const row of items) if (!keep || keep(row)) rows.set(lotOf(row).lot, row);
    after = next === null ? undefined : writeExactly(next);
  } while (after && rows.size <= wanted);
  return { rows: [...rows.values()].slice(0, wanted), hasMore: rows.size > wanted };
}

/** @param {Lot | Standing} row */
function lotOf(row) {
  return "position" in row ? row.lot : row;
}

/** @param {Lot} lot */
export function isSealed({ kind }) {
  return kind !== "english";
}

/** @param {Lot} lot */
export function isOver({ stage }) {
  return stage === "closing" || stage === "final";
}

/**
 * A sealed lot's key and trustees, once so many organisations give the same that one of them is honest.
 * @param {string} lot
 * @returns {Promise<Sealing>}
 */
export async function agreedSealing(lot) {
  const [{ Network, thresholds }, file] = await Promise.all([import("../generated/sealing.js"), text(["network"])]);
  const { current } = Network.parse(file);
  /** @type {string[]} */
  const answers = [];
  const agreed = current.members.map(async ({ name }) => {
    const options = { search: { lot }, headers: { "Orderless-Org": name } };
    const answer = await text(["ledgers", MARKET, "queries", "sealing"], options);
    answers.push(answer);
    const isAgreed = answers.filter((other) => other === answer).length >= thresholds(current).oneHonest;
    return isAgreed && JSON.parse(answer).key ? JSON.parse(answer) : Promise.reject();
  });
  return Promise.any(agreed).catch(() => {
    throw new Error("Too few organisations have given the key for sealed bids. Nothing was sent. Try again.");
  });
}
