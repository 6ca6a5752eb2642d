// What elections and auctions share: a list beside a form, a status, terms, closing, and a certificate.

import { fill, h } from "../lib/dom.js";
import { moment } from "../lib/format.js";
import { call, query } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { account } from "../lib/session.js";
import { action, confirmed, field, input } from "./forms.js";
import { badge, card, facts, name, notice, row, small, stack, table } from "./parts.js";
import { certificateButton, receiptButton } from "./receipts.js";
import { live, region } from "./states.js";

/** @import { Child, Children } from "../lib/dom.js" */
/** @import { Visit } from "../lib/routes.js" */
/** @import { Contest, Listing } from "../lib/types.js" */

/**
 * @typedef {object} Kind
 * @property {string} ledger
 * @property {string} section Where the console shows it.
 * @property {"election" | "auction"} noun Also the name of the argument that names one.
 * @property {"ballots" | "bids"} entries
 */

/** @type {Kind} */
export const ELECTION = { ledger: "voting", section: "voting", noun: "election", entries: "ballots" };
/** @type {Kind} */
export const AUCTION = { ledger: "auction", section: "auctions", noun: "auction", entries: "bids" };

const PAGE_ROWS = 25;

/** @param {Contest["status"]} status */
export function statusBadge(status) {
  if (status === "open") return badge("info", "Open");
  return status === "closing" ? badge("wait", "Closing") : badge("good", "Final");
}

/** @param {boolean} final */
export function finalityBadge(final) {
  return final ? badge("good", "Final") : badge("wait", "Provisional");
}

/**
 * One page of all that there are, kept up to date.
 * @template Item
 * @param {Kind} kind
 * @param {Visit} visit
 * @param {{columns: string[], cells: (item: Item) => Children, none: Child}} rows
 */
export function contestList({ ledger, section, noun }, { search, signal }, { columns, cells, none }) {
  const after = search.get("after") ?? undefined;
  const draw = (/** @type {Listing<Item>} */ { items, next }) => [
    items.length > 0 ? table(columns, items.map(cells)) : none,
    (after || next) &&
      row(
        after && h("a", { class: "button", href: href([section]) }, "First page"),
        next && h("a", { class: "button", href: href([section], { after: next }) }, "Next page"),
      ),
  ];
  /** @type {(latest?: string) => Promise<Listing<Item>>} */
  const load = (latest) => query(ledger, `${noun}s`, { after, limit: PAGE_ROWS }, latest);
  return card(`All ${noun}s`, live({ signal, ledger, load, build: () => region(draw) }));
}

/** The field for the time at which one closes by itself. */
export function deadlineField() {
  const control = input({ type: "datetime-local", max: "9999-12-30T00:00" });
  return { control, view: field("Closes at", control, "In your own time zone. Without it, you close it yourself.") };
}

/** @param {string[]} place */
const lastEntryKey = (...place) => `orderless.last.${JSON.stringify([account()?.id, ...place])}`;

/**
 * Notes the user's latest ballot or bid, so that the certificate can show that it was counted.
 * @param {Kind} kind
 * @param {string} scope
 * @param {string} tx
 */
export function rememberEntry({ ledger }, scope, tx) {
  try {
    sessionStorage.setItem(lastEntryKey(ledger, scope), tx);
  } catch {
    // With storage blocked, the certificate shows the result alone.
  }
}

/**
 * @param {Kind} kind
 * @param {string} scope
 */
function lastEntry({ ledger }, scope) {
  try {
    return sessionStorage.getItem(lastEntryKey(ledger, scope)) ?? undefined;
  } catch {
    return undefined;
  }
}

/**
 * What there is to do once it takes no more entries.
 * @param {Kind} kind
 * @param {string} scope
 * @param {Contest["status"]} status
 */
function afterClose(kind, scope, status) {
  if (status === "closing") {
    return notice(
      "wait",
      `This ${kind.noun} is closing`,
      `The organisations are agreeing on which ${kind.entries} count.`,
    );
  }
  const counted = lastEntry(kind, scope);
  return card(
    "Signed result",
    h("p", {}, "The organisations have signed this result, and it can no longer change."),
    row(certificateButton(kind.ledger, scope, counted), counted && receiptButton(kind.ledger, counted)),
    small(
      "Anyone can ",
      h("a", { href: href(["verify"]) }, "verify the certificate"),
      counted ? `. It also shows that the last of your ${kind.entries} was counted.` : ".",
    ),
  );
}

/**
 * The body of one's page: its chart and terms, beside the form that gives way to the signed result.
 * @param {Kind} kind
 * @param {string} scope
 * @param {Contest} contest
 * @param {{chart: Node, entry: Element, terms: Record<string, Child>}} parts
 * @param {() => void} refresh
 */
export function contestBody(kind, scope, { creator, closes_at }, { chart, entry, terms }, refresh) {
  const { ledger, noun, entries } = kind;
  const close = async () => {
    const consequence = `No more ${entries} will be taken, and the result becomes final. This cannot be undone.`;
    if (!(await confirmed(`Close this ${noun}?`, consequence, "Close it"))) return;
    await call(ledger, "close", { [noun]: scope });
    refresh();
  };
  const closer = creator === account()?.id ? action(`Close ${noun}`, close, { class: "danger" }) : null;
  const deadline = closes_at ? moment(closes_at) : "None";
  const rules = card("Terms", facts({ "Created by": name(creator), Deadline: deadline, ...terms }), closer);
  const side = h("div", { class: "stack first-when-narrow" }, entry);
  /** @type {Contest["status"]} */
  let shown = "open";
  const update = (/** @type {Contest["status"]} */ status) => {
    // The next answer may come from an organisation that is a step behind.
    if (status === shown || status === "open" || shown === "final") return;
    shown = status;
    const focused = document.activeElement;
    fill(side, afterClose(kind, scope, status));
    if (status === "final") closer?.remove();
    if (!focused?.isConnected) document.querySelector("h1")?.focus({ preventScroll: true });
  };
  return { view: h("div", { class: "columns" }, stack(chart, rules), side), update };
}
