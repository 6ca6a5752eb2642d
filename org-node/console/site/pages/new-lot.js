// The form that lists one lot. What is typed stays in the tab until the lot is listed.

import { h } from "../lib/dom.js";
import { messageOf } from "../lib/format.js";
import { MARKET } from "../lib/market.js";
import { href } from "../lib/routes.js";
import { stored } from "../lib/stored.js";
import { span } from "../lib/times.js";
import { withPlainTimes } from "../lib/zones.js";
import { field, form, input } from "../ui/forms.js";
import { KINDS, PRICE_RULES } from "../ui/lot-terms.js";
import { withMarket } from "../ui/market-frame.js";
import { card, heading, name, notice } from "../ui/parts.js";
import { refusalLink } from "../ui/receipts.js";
import { failure, sender } from "../ui/sender.js";
import { amountField, timeField } from "../ui/typed-fields.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Lot } from "../lib/market-types.js" */

/**
 * One of the listing's arguments.
 * @typedef {object} Entry
 * @property {HTMLElement} view
 * @property {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} control
 * @property {() => unknown} value
 * @property {() => void} [show] Shows how it is read.
 */

const SOFT_CLOSES = [30, 60, 120, 300, 600];
const ONLY_ENGLISH = ["steps", "buy_now", "soft_close_seconds"];

/** @type {import("../lib/routes.js").Page} */
export function newLotPage() {
  const about = "A lot cannot be changed once it is listed, only cancelled.";
  return [heading("List a lot", { about, back: [href(["selling"]), "Selling"] }), withMarket(listingForm)];
}

/**
 * @param {string} label
 * @param {Entry["control"]} control
 * @param {string} [hint]
 * @returns {Entry}
 */
function textEntry(label, control, hint) {
  return { view: field(label, control, hint), control, value: () => control.value.trim() || undefined };
}

/**
 * @param {string} label
 * @returns {Entry}
 */
function tickEntry(label) {
  const control = h("input", { type: "checkbox" });
  return { view: h("label", { class: "option" }, control, label), control, value: () => control.checked };
}

/**
 * @param {[value: string | number, text: string][]} options
 * @param {boolean} required
 */
function select(options, required) {
  const items = options.map(([value, text]) => h("option", { value }, text));
  return h("select", { required }, items);
}

function entriesOfLot() {
  const prose = { spellcheck: "true", autocapitalize: "sentences", dir: "auto" };
  const currency = textEntry("Currency", input({ maxlength: 8 }), "A label for the amounts, such as EUR.");
  const amount = (/** @type {string} */ label, /** @type {string} */ hint, required = false) =>
    amountField(label, { hint, required, currency: () => currency.control.value.trim() || null });
  const step = amount("Step", "By default it grows with the price, from 0.05 to 100.");
  const windows = SOFT_CLOSES.map((seconds) => /** @type {[number, string]} */ ([seconds, span(seconds)]));
  const softClose = select([["", "None"], ...windows], false);
  return {
    title: textEntry("Title", input({ ...prose, required: true, maxlength: 200 })),
    lot: textEntry("Lot number", input(), "No other lot may have it. By default it is the title."),
    sale: textEntry("Sale", input(), "Lots of one sale can be listed and exported together."),
    description: textEntry("Description", h("textarea", { ...prose, rows: 3, maxlength: 4000 })),
    picture: textEntry("Picture", input({ inputmode: "url" }), "Its address, which starts with https://."),
    kind: textEntry("Kind", select(Object.entries(KINDS), true), PRICE_RULES.english),
    currency,
    start: amount("Starting price", "The least bid.", true),
    reserve: amount("Reserve", "The least that you sell for. Bidders are not told it."),
    buy_now: amount("Buy-now price", "Anyone can end the bidding by paying it."),
    steps: { ...step, value: () => step.value() && [["0", step.value()]] },
    opens_at: timeField("Opens", { hint: "By default at once." }),
    closes_at: timeField("Closes", { hint: "Such as 1 March 2027 6pm, or in 3 days. By default after a week." }),
    soft_close_seconds: {
      ...textEntry("Soft close", softClose, "A bid this near the close moves it to that long after the bid."),
      value: () => Number(softClose.value) || undefined,
    },
    early_close: tickEntry("I may close the bidding early. Bidders see this."),
    settle: tickEntry("Bidders lock money in the bank, which pays me at the end."),
  };
}

/** @param {ReturnType<typeof entriesOfLot>} entries */
function layout(entries) {
  const views = (/** @type {(keyof typeof entries)[]} */ ...keys) => keys.map((key) => entries[key].view);
  const sideBySide = (/** @type {Child} */ fields) => h("div", { class: "fields" }, fields);
  return [
    card("The lot", views("title"), sideBySide(views("lot", "sale")), views("description", "picture")),
    card("Bidding", views("kind"), sideBySide(views("currency", "start", "reserve", "buy_now", "steps"))),
    card(
      "Times and payment",
      sideBySide(views("opens_at", "closes_at", "soft_close_seconds")),
      views("early_close", "settle"),
    ),
  ];
}

/** @param {Entry["control"]} control */
function isTick(control) {
  return control instanceof HTMLInputElement && control.type === "checkbox" ? control : undefined;
}

function listingForm() {
  const named = entriesOfLot();
  /** @type {[string, Entry][]} */
  const entries = Object.entries(named);
  /** @type {ReturnType<typeof stored<Record<string, string | boolean>>>} */
  const draft = stored(["draft", MARKET]);
  const typed = () =>
    Object.fromEntries(entries.map(([key, { control }]) => [key, isTick(control)?.checked ?? control.value]));
  const adapt = () => {
    const kind = /** @type {Lot["kind"]} */ (named.kind.control.value);
    named.kind.view.querySelector("p")?.replaceChildren(PRICE_RULES[kind]);
    for (const [key, { view, show }] of entries) {
      view.hidden = kind !== "english" && ONLY_ENGLISH.includes(key);
      show?.();
    }
  };
  for (const [key, { control }] of entries) {
    const kept = draft.load()?.[key];
    if (kept !== undefined) Object.assign(control, isTick(control) ? { checked: kept } : { value: kept });
  }
  adapt();

  const nameOf = (/** @type {string} */ what) => JSON.parse(what).lot.trim() || JSON.parse(what).title.trim();
  const describe = (/** @type {string} */ what) => ["lot ", name(nameOf(what))];
  const listing = () =>
    Object.fromEntries(entries.map(([key, { view, value }]) => [key, view.hidden ? null : value()]));

  /** @param {Parameters<typeof refusalLink>[0]} refused Its message may start with an argument's name. */
  const refusal = (refused) => {
    const { problem } = refused;
    const [, key = problem.code === "lot_exists" && "lot", rest] = /^(\w+): (.*)$/s.exec(problem.message) ?? [];
    const [, entry] = entries.find(([each]) => each === key) ?? [];
    const label = entry?.view.querySelector("label")?.firstChild?.textContent;
    const message = label ? `${label}: ${rest ?? problem.message}` : problem.message;
    return notice(
      "bad",
      "The lot was not listed",
      h("p", {}, name(messageOf(withPlainTimes(message)))),
      refusalLink(refused),
    );
  };
  const calls = sender({
    place: [MARKET, "list"],
    describe,
    prepare: (what) => ({ ledger: MARKET, name: "list", body: JSON.stringify({ ...listing(), lot: nameOf(what) }) }),
    conclude: (what, outcome, overtaken) => {
      if (outcome.kind === "refused" && !overtaken) return refusal(outcome);
      if (outcome.kind !== "done") return failure(describe(what), outcome, overtaken);
      if (overtaken) return notice("info", ["Your earlier ", describe(what), " was listed"]);
      draft.save(undefined);
      location.hash = href(["lots", nameOf(what)]);
      return null;
    },
  });

  const view = form("List lot", layout(named), () => calls.submit(JSON.stringify(typed())));
  view.classList.add("listing");
  view.addEventListener("input", () => draft.save(typed()));
  for (const { control } of [named.kind, named.currency]) control.addEventListener("input", adapt);
  view.append(calls.view);
  return view;
}
