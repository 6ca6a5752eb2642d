// What a seller is shown of a sale's file: which column is which, its first lots, and what is wrong with it.

import { h } from "../lib/dom.js";
import { label, number, plural } from "../lib/format.js";
import { withPlainTimes } from "../lib/zones.js";
import { field } from "./forms.js";
import { priced, when } from "./lot-parts.js";
import { name, notice, small, table } from "./parts.js";

/** @import { SaleListing, SaleReport } from "../lib/market-types.js" */

/** @type {Record<string, string>} */
const FIELDS = {
  lot: "Lot number",
  title: "Title",
  start: "Starting price",
  reserve: "Reserve",
  closes_at: "Closing time",
  description: "Description",
  picture: "Picture",
  buy_now: "Buy-now price",
  steps: "Step",
  opens_at: "Opening time",
  sale: "Sale",
  kind: "Kind",
  currency: "Currency",
  soft_close_seconds: "Soft close in seconds",
  early_close: "Early close",
  settle: "Payment in the bank",
};
/** So many of those are always offered, and the others on request. */
const MAIN_FIELDS = 5;
const SHOWN_LOTS = 5;
const SHOWN_FAULTS = 20;

/**
 * @param {string} key
 * @param {string} title
 * @param {string[][]} options Each a value and its text.
 * @param {string} chosen
 */
export function picker(key, title, options, chosen) {
  const items = options.map(([value, text]) => h("option", { value, selected: value === chosen }, text));
  const view = field(title, h("select", { name: key }, items));
  view.querySelector("label .small")?.remove();
  return view;
}

/**
 * Each picker has its field's name.
 * @param {SaleReport} report
 * @param {boolean} showsAll
 */
export function columnPickers({ columns }, showsAll) {
  if (columns.length === 0) return null;
  const options = columns.map(({ number, header, example }) => [String(number), `${number}: ${header || example}`]);
  const pickers = Object.entries(FIELDS).map(([key, title]) => {
    const taken = columns.find(({ fields }) => fields.includes(key));
    return picker(key, title, [["", "None"], ...options], String(taken?.number ?? ""));
  });
  const others = h("div", { class: "fields" }, pickers.slice(MAIN_FIELDS));
  return h(
    "fieldset",
    {},
    h("legend", {}, "Which column is which"),
    h("div", { class: "fields" }, pickers.slice(0, MAIN_FIELDS)),
    h("details", { open: showsAll }, h("summary", {}, "More columns"), others),
  );
}

/** @param {SaleListing} listing */
function cellsOf(listing) {
  const { lot, title, start, reserve, buy_now, closes_at } = listing;
  const amounts = [start, reserve, buy_now].map((amount) => (amount ? priced(listing, amount) : "None"));
  return [name(lot), name(title ?? lot), ...amounts, closes_at ? when(closes_at) : "After a week"];
}

/** @param {string[]} lines */
function list(lines) {
  const items = lines.map((line) => h("li", {}, name(withPlainTimes(line))));
  return h("ul", { class: "stack tight" }, items);
}

/** @param {SaleReport} report */
export function faultsOf({ faults, unit }) {
  const lines = faults.slice(0, SHOWN_FAULTS).map(({ line, field: key, message }) => {
    const place = [line !== null && `${label(unit)} ${line}`, key && FIELDS[key]].filter(Boolean).join(", ");
    return place ? `${place}: ${message}` : message;
  });
  const more = faults.length - lines.length;
  const title = `Nothing is listed until ${faults.length === 1 ? "this is" : "these are"} put right`;
  return faults.length > 0 && notice("bad", title, list(lines), more > 0 && `And ${number(more)} more.`);
}

/** @param {SaleReport} report */
export function noticesOf({ notices }) {
  return notices.length > 0 && notice("wait", "Please note", list(notices));
}

/** @param {SaleReport} report */
export function forecast(report) {
  const rows = report.lots.slice(0, SHOWN_LOTS).map(({ listing }) => cellsOf(listing));
  const known = report.already_listed > 0 ? ` You have listed ${number(report.already_listed)} of them already.` : "";
  return [
    rows.length > 0 && [
      h("h3", {}, "The first lots"),
      table(["Lot", "Title", "Start", "Reserve", "Buy now", "Closes"], rows),
      small(`The file has ${plural(report.rows, "lot")}.${known}`),
    ],
    faultsOf(report),
    noticesOf(report),
  ];
}
