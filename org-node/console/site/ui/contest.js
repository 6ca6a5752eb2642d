// What polls and auctions share: a list beside a form, a status, terms, closing, and a certificate.

import { fill, h } from "../lib/dom.js";
import { moment } from "../lib/format.js";
import { query } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { account } from "../lib/session.js";
import { action, confirmed, field, form, input } from "./forms.js";
import { badge, card, facts, name, notice, row, small, stack, table } from "./parts.js";
import { certificateButton, receiptButton } from "./receipts.js";
import { failure, sender } from "./sender.js";
import { live, region } from "./states.js";

/** @import { Child, Children } from "../lib/dom.js" */
/** @import { Visit } from "../lib/routes.js" */
/** @import { Contest, Kind, Listing } from "../lib/types.js" */
/** @import { ownEntry, Reading } from "./own-entry.js" */

/** @typedef {ReturnType<typeof ownEntry>} OwnEntry */

/** @type {Kind} */
export const POLL = { ledger: "voting", section: "voting", noun: "poll", argument: "election", entries: "ballots" };
/** @type {Kind} */
export const AUCTION = {
  ledger: "auction",
  section: "auctions",
  noun: "auction",
  argument: "auction",
  entries: "bids",
};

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
export function contestList({ ledger, section, argument }, { search, signal }, { columns, cells, none }) {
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
  const load = (latest) => query(ledger, `${argument}s`, { after, limit: PAGE_ROWS }, latest);
  return live({ signal, ledger, load, build: () => region(draw) });
}

/** The field for the time at which one closes by itself. */
export function deadlineField() {
  const control = input({ type: "datetime-local", max: "9999-12-30T00:00" });
  return { control, view: field("Closes at", control, "In your own time zone. Without it, you close it yourself.") };
}

/**
 * The form that creates one, and then leads to its page.
 * @param {Kind} kind
 * @param {Child} fields
 * @param {() => object} read The arguments.
 */
export function creationForm({ ledger, section, noun, argument }, fields, read) {
  const scopeOf = (/** @type {string} */ body) => String(JSON.parse(body)[argument]);
  const describe = (/** @type {string} */ body) => [`${noun} `, name(scopeOf(body))];
  const calls = sender({
    place: [ledger, "create"],
    describe,
    prepare: (body) => ({ ledger, name: "create", body }),
    conclude: (body, outcome, overtaken) => {
      if (outcome.kind !== "done") return failure(describe(body), outcome, overtaken);
      if (overtaken) return notice("info", ["Your earlier ", describe(body), " was created"]);
      location.hash = href([section, scopeOf(body)]);
      return null;
    },
  });
  return [form(`Create ${noun}`, fields, () => calls.submit(JSON.stringify(read()))), calls.view];
}

/**
 * @param {Kind} kind
 * @param {string} scope
 * @param {() => void} refresh
 */
function closeButton({ ledger, noun, argument, entries }, scope, refresh) {
  const describe = () => `request to close this ${noun}`;
  const calls = sender({
    place: [ledger, "close", scope],
    describe,
    prepare: () => ({ ledger, name: "close", body: JSON.stringify({ [argument]: scope }) }),
    conclude: (_scope, outcome, overtaken) => {
      refresh();
      return outcome.kind !== "done" && failure(describe(), outcome, overtaken);
    },
  });
  const close = async () => {
    const consequence = `No more ${entries} will be taken, and the result becomes final. This cannot be undone.`;
    if (await confirmed(`Close this ${noun}?`, consequence, "Close it")) await calls.submit(scope);
  };
  return stack(action(`Close ${noun}`, close, { class: "danger" }), calls.view);
}

/** @param {Kind} kind */
function closingNotice({ noun, entries }) {
  return notice("wait", `This ${noun} is closing`, `The organisations are agreeing on which ${entries} count.`);
}

/**
 * @param {Kind} kind
 * @param {string} scope
 * @param {OwnEntry} own
 */
function signedResult({ ledger }, scope, own) {
  const counted = own.counted();
  const tx = counted?.called.tx;
  return card(
    "Signed result",
    h("p", {}, "The organisations have signed this result, and it can no longer change."),
    row(certificateButton(ledger, scope, tx), tx && receiptButton(ledger, tx)),
    small(
      "Anyone can ",
      h("a", { href: href(["verify"]) }, "verify the certificate"),
      counted ? [". It also shows that your ", own.describe(counted.what), " was counted."] : ".",
    ),
  );
}

/**
 * The body of one's page: its chart and terms, beside the form that gives way to the signed result.
 * @param {Kind} kind
 * @param {string} scope
 * @param {Contest} contest
 * @param {{chart: Node, entry: Element, own: OwnEntry, terms: Record<string, Child>}} parts
 * @param {() => void} refresh
 */
export function contestBody(kind, scope, { creator, closes_at }, { chart, entry, own, terms }, refresh) {
  const closer = creator === account()?.id ? closeButton(kind, scope, refresh) : null;
  const deadline = closes_at ? moment(closes_at) : "None";
  const rules = card("Terms", facts({ "Created by": name(creator), Deadline: deadline, ...terms }), closer);
  const side = h("div", { class: "stack first-when-narrow" }, entry);
  /** @type {Contest["status"]} */
  let shown = "open";
  const afterClose = region(() => (shown === "final" ? signedResult(kind, scope, own) : closingNotice(kind)));
  /** @type {(status: Contest["status"], reading: Reading | undefined) => void} */
  const update = (status, reading) => {
    // The next answer may come from an organisation that is a step behind.
    if (status !== "open" && shown !== "final") shown = status;
    own.update(shown, reading);
    if (shown === "open") return;
    const focused = document.activeElement;
    // What became of the user's entry outlasts the form.
    if (side.contains(entry)) fill(side, own.view, afterClose.view);
    afterClose.update([shown, own.counted()?.called.tx]);
    if (shown === "final") closer?.remove();
    if (!focused?.isConnected) document.querySelector("h1")?.focus({ preventScroll: true });
  };
  return { view: h("div", { class: "columns" }, stack(chart, rules), side), update };
}
