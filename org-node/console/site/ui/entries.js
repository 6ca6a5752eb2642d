// The entries of a chain, as the explorer shows them.

import { h } from "../lib/dom.js";
import { indented, label, writeExactly } from "../lib/format.js";
import { transactionHref } from "../lib/place.js";
import { badge, hash, name, small } from "./parts.js";

/** @import { Entry } from "../lib/types.js" */

export const KINDS = {
  transaction: "Transaction",
  ordered: "Ordered call",
  nested: "Call by a ledger",
  events: "Addressed events",
  seal: "Seal",
  rejected: "Rejection",
};
const GIST_LETTERS = 60;
export const ENTRY_COLUMNS = ["Id", "Call", "By", "Verdict"];

/** @param {Entry} entry */
export function verdictBadge({ verdict, refusal }) {
  if (verdict === "executed" && refusal) return badge("wait", "Refused");
  return badge(verdict === "late" ? "wait" : verdict === "rejected" ? "bad" : "good", label(verdict));
}

/**
 * An entry's cells under {@link ENTRY_COLUMNS}.
 * @param {string} ledger
 * @param {Entry} entry
 * @param {import("../lib/place.js").Place} place
 */
export function entryCells(ledger, entry, place) {
  if (entry.kind === "rejected") {
    return [hash(entry.id), ["Invalid envelope", small(entry.refusal?.message)], "Not kept", verdictBadge(entry)];
  }
  const lane = entry.kind !== "transaction" && h("span", { class: "muted" }, ` · ${KINDS[entry.kind].toLowerCase()}`);
  return [
    h("a", { href: transactionHref(ledger, entry.id, place) }, hash(entry.id)),
    [h("strong", {}, name(entry.function ?? "")), lane, small(name(gist(entry)))],
    entry.kind === "seal" ? "The organisations" : name(entry.client ?? ""),
    verdictBadge(entry),
  ];
}

/**
 * A call's arguments in one short line.
 * @param {Entry} entry
 */
export function gist(entry) {
  const values = typeof entry.arguments === "object" ? Object.values(entry.arguments ?? {}) : [entry.arguments];
  const line = values.map((value) => (typeof value === "string" ? value : writeExactly(value))).join(", ");
  // A letter has at most two code units.
  const letters = [...line.slice(0, 2 * GIST_LETTERS + 1)];
  return letters.slice(0, GIST_LETTERS).join("") + (letters.length > GIST_LETTERS ? "…" : "");
}

/** @param {unknown} value */
export function jsonBlock(value) {
  return h("pre", {}, indented(writeExactly(value)));
}
