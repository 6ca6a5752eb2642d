// Listing a sale from a spreadsheet: the choice of file, what its rows leave out, a preview, and the listing.

import { fill, h } from "../lib/dom.js";
import { messageOf, plural } from "../lib/format.js";
import { FILE_MS, json, Problem } from "../lib/gateway.js";
import { MARKET } from "../lib/market.js";
import { href } from "../lib/routes.js";
import { ownZone } from "../lib/zones.js";
import { action, field, input } from "../ui/forms.js";
import { KINDS } from "../ui/lot-terms.js";
import { withMarket } from "../ui/market-frame.js";
import { card, heading, name, notice, small } from "../ui/parts.js";
import { columnPickers, faultsOf, forecast, noticesOf, picker } from "../ui/sale-report.js";
import { loading } from "../ui/states.js";
import { timeField } from "../ui/typed-fields.js";

/** @import { SaleReport } from "../lib/market-types.js" */
/** @typedef {Record<string, string | undefined>} Choices How to read the file, as the route's query string has it. */

/** The pause in typing after which the file is previewed anew. */
const TYPING_MS = 500;

/** @type {import("../lib/routes.js").Page} */
export function newSalePage() {
  const about = "One row for each lot, with at least its number and its starting price. You see a preview first.";
  return [heading("List a sale", { about, back: [href(["selling"]), "Selling"] }), withMarket(saleForm)];
}

/**
 * @param {Blob} body
 * @param {Choices} search
 * @returns {Promise<SaleReport>}
 */
function send(body, search) {
  return json(["markets", MARKET, "sales"], { method: "POST", body, search, signal: AbortSignal.timeout(FILE_MS) });
}

/** The terms for the lots whose rows do not give their own. */
function commonTerms() {
  const kinds = Object.entries(KINDS).map(([value, text]) => h("option", { value }, text));
  const texts = {
    kind: h("select", { required: true }, kinds),
    sale: input(),
    currency: input({ maxlength: 8 }),
    prefix: input(),
  };
  const seconds = () => input({ inputmode: "numeric" });
  const numbers = { stagger_seconds: seconds(), soft_close_seconds: seconds() };
  const ticks = { early_close: h("input", { type: "checkbox" }), settle: h("input", { type: "checkbox" }) };
  const closes = timeField("Closes", { hint: "Such as 1 March 2027 6pm. By default after a week." });
  const fields = [
    field("Name of the sale", texts.sale),
    field("Prefix", texts.prefix, "It goes before each lot's number, which no other lot may have."),
    field("Currency", texts.currency, "A label for the amounts, such as EUR."),
    field("Kind of bidding", texts.kind),
    closes.view,
    field("Seconds between lots", numbers.stagger_seconds, "Each closes so much later than the one before."),
    field("Seconds of soft close", numbers.soft_close_seconds, "A bid this near the close moves it."),
  ];
  const view = card(
    "The sale",
    small("These hold for every lot whose row does not say otherwise."),
    h("div", { class: "fields" }, fields),
    h("label", { class: "option" }, ticks.early_close, "I may close the bidding early. Bidders see this."),
    h("label", { class: "option" }, ticks.settle, "Bidders lock money in the bank, which pays me at the end."),
  );
  /** @type {string | undefined} "In 3 days" must stay one moment, or a repeat would list other terms. */
  let closingTime;
  closes.control.addEventListener("input", () => {
    closingTime = undefined;
  });
  /** @returns {Choices} */
  const read = () => {
    closingTime ??= closes.value();
    const typed = Object.entries({ ...texts, ...numbers }).map(([key, { value }]) => [key, value.trim() || undefined]);
    const ticked = Object.entries(ticks).map(([key, { checked }]) => [key, checked ? "true" : undefined]);
    return { ...Object.fromEntries([...typed, ...ticked]), closes_at: closingTime, zone: ownZone() };
  };
  return { view, read };
}

function saleForm() {
  const chooser = h("input", { type: "file", required: true, accept: ".csv,.tsv,.txt,.xlsx" });
  const terms = commonTerms();
  const pickers = h("div", { class: "stack" });
  const outcome = h("div", { class: "stack", "aria-live": "polite" });
  const preview = card("Preview", pickers, outcome);
  const view = h("div", { class: "stack listing" }, card("File", field("Spreadsheet", chooser, "CSV or xlsx.")));
  view.append(terms.view, preview);
  preview.hidden = true;

  /** @type {Blob | undefined} A copy, so that what is listed is what was previewed even if the file is saved again. */
  let body;
  /** @type {Choices} */
  let picked = {};
  /** @type {string[]} */
  let sheets = [];
  let fileName = "";
  let turn = 0;

  const drawPickers = (/** @type {SaleReport} */ report) => {
    if (sheets.length === 0) sheets = report.sheets;
    const focused = document.activeElement?.getAttribute("name");
    const options = [["", "Choose one"], ...sheets.map((sheet) => [sheet, sheet])];
    const marks = [
      ["", "As the file shows"],
      ["point", "Point, as in 1,100.08"],
      ["comma", "Comma, as in 1.100,08"],
    ];
    const reading = [
      sheets.length > 1 && picker("sheet", "Sheet", options, report.sheet ?? ""),
      picker("decimal", "Decimal mark", marks, picked.decimal ?? ""),
    ];
    const showsAll = pickers.querySelector("details")?.open ?? false;
    fill(pickers, columnPickers(report, showsAll), h("div", { class: "fields" }, reading));
    [...pickers.querySelectorAll("select")].find((each) => each.name === focused)?.focus();
  };

  /**
   * @param {Blob} file
   * @param {Choices} choices
   */
  const listAll = async (file, choices) => {
    const controls = [chooser, terms.view, pickers];
    for (const control of controls) control.inert = true;
    try {
      const report = await send(file, choices);
      if (report.faults.length > 0) return faultsOf(report);
      const count = plural(report.listed + report.already_listed, "lot");
      const link = h("a", { href: href(["selling"], { sale: choices.sale }) }, "See my lots");
      fill(pickers);
      fill(outcome, notice("good", `The sale is listed: ${count}`, link), noticesOf(report));
      return null;
    } catch (error) {
      if (!(error instanceof Problem && error.passing)) throw error;
      const advice = "Some lots may be listed. Press the button again: it lists only those that are missing.";
      return notice("bad", "The sale is not confirmed", messageOf(error), advice);
    } finally {
      for (const control of controls) control.inert = false;
    }
  };

  const show = async () => {
    const file = body;
    if (!file) return;
    turn += 1;
    const own = turn;
    preview.hidden = false;
    fill(outcome, loading());
    try {
      const choices = { ...terms.read(), ...picked };
      const report = await send(file, { ...choices, preview: "true" });
      if (own !== turn) return;
      drawPickers(report);
      const isReady = report.faults.length === 0 && report.new > 0;
      const button = action(`List ${plural(report.new, "lot")}`, () => listAll(file, choices), { class: "primary" });
      fill(outcome, forecast(report), isReady && button);
    } catch (error) {
      const again = h("button", { type: "button", onclick: show }, "Try again");
      if (own === turn) fill(outcome, notice("bad", "There is no preview", h("p", {}, name(messageOf(error))), again));
    }
  };

  chooser.addEventListener("change", async () => {
    const file = chooser.files?.[0];
    if (!file) return;
    body = new Blob([await file.arrayBuffer()]);
    // A corrected file keeps the choices that were made for it.
    if (file.name !== fileName) picked = {};
    fileName = file.name;
    sheets = [];
    fill(pickers);
    show();
  });
  // Otherwise a browser says nothing when the same file is chosen again, as it is after a correction.
  chooser.addEventListener("click", () => {
    chooser.value = "";
  });
  // Not on `change`, which comes with the very press of the button that a new preview would take away.
  terms.view.addEventListener("input", () => {
    turn += 1;
    const own = turn;
    if (body) fill(outcome, loading());
    setTimeout(() => own === turn && show(), TYPING_MS);
  });
  pickers.addEventListener("change", (event) => {
    const { name: key, value } = /** @type {HTMLSelectElement} */ (event.target);
    if (key === "sheet") picked = { sheet: value || undefined };
    else if (key === "decimal") picked = { ...picked, decimal: value || undefined };
    else picked = { ...picked, columns: JSON.stringify({ ...JSON.parse(picked.columns ?? "{}"), [key]: value }) };
    show();
  });
  return view;
}
