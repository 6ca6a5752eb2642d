// Where in the explorer the user is. Its links pass this on, so that the way back ends where they were.

import { href } from "./routes.js";

/**
 * @typedef {object} Place
 * @property {string} [org] Whose chains.
 * @property {string} [show] The kind of listing.
 * @property {string} [before] Its page.
 * @property {string} [q] What was searched for.
 */

/**
 * @param {URLSearchParams} search
 * @returns {Place}
 */
export function placeOf(search) {
  return Object.fromEntries(["org", "show", "before", "q"].map((key) => [key, search.get(key) || undefined]));
}

/**
 * @param {string} ledger
 * @param {Place} place
 */
export function listHref(ledger, place) {
  return href(["explorer", ledger], place);
}

/**
 * @param {string} ledger
 * @param {number | string} height
 * @param {Place} place
 */
export function blockHref(ledger, height, place) {
  return href(["explorer", ledger, "blocks", height], place);
}

/**
 * @param {string} ledger
 * @param {string} id
 * @param {Place} [place]
 */
export function transactionHref(ledger, id, place) {
  return href(["explorer", ledger, "transactions", id], place);
}
