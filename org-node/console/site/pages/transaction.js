// One transaction, ordered call or seal.

import { h } from "../lib/dom.js";
import { label, moment, number } from "../lib/format.js";
import { isPrivate, json } from "../lib/gateway.js";
import { blockHref, listHref, placeOf } from "../lib/place.js";
import { jsonBlock, KINDS, verdictBadge } from "../ui/entries.js";
import { badge, card, empty, facts, heading, name, notice, small } from "../ui/parts.js";
import { certificateButton, fateButton, fetchProof, receiptButton } from "../ui/receipts.js";
import { receiveOrders } from "../ui/receive-orders.js";
import { live, loaded, region } from "../ui/states.js";

/** @import { Place } from "../lib/place.js" */
/** @import { Entry, Transaction } from "../lib/types.js" */

/** @type {import("../lib/routes.js").Page} */
export function transactionPage({ path: [ledger = "", , id = ""], search, signal }) {
  const place = placeOf(search);
  /** @type {Transaction | undefined} */
  let known;
  // Once it is on a chain, asking again might only bring another organisation's block.
  const load = async () => {
    if (!known?.entry) known = await json(["ledgers", ledger, "transactions", id], { search: { org: place.org } });
    return /** @type {Transaction} */ (known);
  };
  const draw = (/** @type {Transaction} */ found) => {
    const { status, entry, block } = found;
    if (status === "pending")
      return card("Pending", empty("It has not run yet", "This page shows its outcome once it has."));
    if (!entry || !block) return loaded(() => withoutBlock(ledger, id, found));
    const ordered = entry.places?.length && loaded(() => receiveOrders(ledger, entry, block, place));
    return [
      h("div", { class: "columns" }, call(ledger, entry, block, place), outcome(ledger, entry)),
      ordered ? card("How it was ordered", ordered) : null,
    ];
  };
  return [
    heading(`Transaction ${id.slice(0, 10)}`, { back: [listHref(ledger, place), "Explorer"] }),
    live({ signal, load, build: () => region(draw) }),
  ];
}

/**
 * One whose block cannot be read, as on a private ledger. What the call was is taken from its receipt, if it has one.
 * @param {string} ledger
 * @param {string} id
 * @param {Transaction} found
 */
async function withoutBlock(ledger, id, { status, result, refusal }) {
  const [privately, receipt] = await Promise.all([
    isPrivate(ledger),
    status === "committed" ? fetchProof(["ledgers", ledger, "transactions", id, "receipt"]) : undefined,
  ]);
  const proven = receipt?.proven;
  const about = card(
    "Call",
    facts({
      Id: h("code", {}, id),
      Function: proven && `${ledger}.${proven.function}`,
      By: proven?.client && name(proven.client),
      Scope: proven?.scope && name(proven.scope),
    }),
    proven && [h("h3", {}, "Arguments"), jsonBlock(proven.arguments)],
    small(
      privately
        ? "This ledger is private, so only its auditors can see the block."
        : "No organisation has shown its block yet.",
    ),
  );
  const verdict = card(
    ["Outcome", badge(status === "late" || refusal ? "wait" : "good", label(status))],
    status === "late" && lateNotice(),
    ending(refusal, result ?? proven?.result),
    proven ? committed(ledger, proven.id, proven.scope) : status !== "late" && receiptButton(ledger, id),
  );
  return h("div", { class: "columns" }, about, verdict);
}

function lateNotice() {
  return notice(
    "wait",
    "It does not count",
    "It is valid, but came after its scope was closed or its epoch was retired.",
  );
}

/**
 * @param {Entry["refusal"]} refusal
 * @param {unknown} result
 */
function ending(refusal, result) {
  return [
    refusal && notice("wait", refusal.code, h("p", {}, name(refusal.message))),
    result != null && [h("h3", {}, "Result"), jsonBlock(result)],
  ];
}

/**
 * @param {string} ledger
 * @param {string} id
 * @param {string | undefined} scope
 */
function committed(ledger, id, scope) {
  return [
    receiptButton(ledger, id),
    scope && [
      small("A receipt shows that it was committed, not that it counts in a final result."),
      fateButton(ledger, scope, id),
    ],
  ];
}

/**
 * @param {string} ledger
 * @param {Entry} entry
 * @param {{org: string, height: number}} block
 * @param {Place} place
 */
function call(ledger, entry, { org, height }, place) {
  // A page of one organisation's chain means nothing in another's.
  const block = blockHref(ledger, height, org === place.org ? place : { org });
  return card(
    KINDS[entry.kind],
    facts({
      Id: h("code", {}, entry.id),
      Function: `${ledger}.${entry.function}`,
      By: entry.kind !== "seal" && entry.client && name(entry.client),
      Scope: entry.scope && name(entry.scope),
      [entry.kind === "transaction" ? "Client's clock" : "Lane time"]: entry.time && moment(entry.time),
      Block: h("a", { href: block }, `${number(height)} at ${org}`),
    }),
    h("h3", {}, "Arguments"),
    jsonBlock(entry.arguments),
  );
}

/**
 * @param {string} ledger
 * @param {Entry} entry
 */
function outcome(ledger, entry) {
  const { id, kind, verdict, refusal, result, events = [], was } = entry;
  const scope = entry.scope ?? Object(entry.arguments).scope;
  return card(
    ["Outcome", verdictBadge(entry)],
    verdict === "late" && lateNotice(),
    was && h("p", {}, `A seal changed its verdict, which was ${was}.`),
    ending(refusal, result),
    events.map((event) => [
      h("h3", {}, `Event: ${event.name}`),
      event.to && h("p", {}, "Addressed to ", name(event.to)),
      jsonBlock(event.data),
    ]),
    verdict === "accepted" && committed(ledger, id, entry.scope),
    kind === "ordered" && receiptButton(ledger, id),
    kind === "seal" && certificateButton(ledger, scope),
  );
}
