// One transaction, ordered call or seal.

import { h } from "../lib/dom.js";
import { moment, number } from "../lib/format.js";
import { json } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { jsonBlock, KINDS, verdictBadge } from "../ui/entries.js";
import { card, empty, facts, heading, name, notice } from "../ui/parts.js";
import { certificateButton, receiptButton } from "../ui/receipts.js";
import { receiveOrders } from "../ui/receive-orders.js";
import { live, loaded, region } from "../ui/states.js";

/** @import { Entry, Transaction } from "../lib/types.js" */

/** @type {import("../lib/routes.js").Page} */
export function transactionPage({ path: [ledger = "", , id = ""], signal }) {
  /** @type {Transaction | undefined} */
  let known;
  // Once it is on a chain, asking again might only bring another organisation's block.
  const load = async () => {
    if (!known?.entry) known = await json(["ledgers", ledger, "transactions", id]);
    return /** @type {Transaction} */ (known);
  };
  const draw = (/** @type {Transaction} */ { entry, block }) => {
    if (!entry || !block)
      return card("Pending", empty("It has not run yet", "This page shows its outcome once it has."));
    const ordered = entry.places?.length && loaded(() => receiveOrders(ledger, entry, block));
    return [
      h("div", { class: "columns" }, call(ledger, entry, block), outcome(ledger, entry)),
      ordered ? card("How it was ordered", ordered) : null,
    ];
  };
  return [
    heading(`Transaction ${id.slice(0, 10)}`, { back: [href(["explorer", ledger]), "Explorer"] }),
    live({ signal, load, build: () => region(draw) }),
  ];
}

/**
 * @param {string} ledger
 * @param {Entry} entry
 * @param {{org: string, height: number}} block
 */
function call(ledger, entry, { org, height }) {
  const place = href(["explorer", ledger, "blocks", height], { org });
  return card(
    KINDS[entry.kind],
    facts({
      Id: h("code", {}, entry.id),
      Function: `${ledger}.${entry.function}`,
      By: entry.kind !== "seal" && entry.client && name(entry.client),
      Scope: entry.scope && name(entry.scope),
      [entry.kind === "transaction" ? "Client's clock" : "Lane time"]: entry.time && moment(entry.time),
      Block: h("a", { href: place }, `${number(height)} at ${org}`),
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
    verdict === "late" && notice("wait", "It does not count", "It is valid, but its scope was closed."),
    was && h("p", {}, `A seal changed its verdict, which was ${was}.`),
    refusal && notice("wait", refusal.code, h("p", {}, name(refusal.message))),
    result != null && [h("h3", {}, "Result"), jsonBlock(result)],
    events.map((event) => [h("h3", {}, `Event: ${event.name}`), jsonBlock(event.data)]),
    verdict === "accepted" && receiptButton(ledger, id),
    kind === "seal" && certificateButton(ledger, scope),
  );
}
