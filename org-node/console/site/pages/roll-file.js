// Loading voters from a spreadsheet: the choice of file, a preview in which to say which column is which, and the load.

import { fill, h } from "../lib/dom.js";
import { csv, save } from "../lib/files.js";
import { label, messageOf, number, plural } from "../lib/format.js";
import { repeat } from "../lib/live.js";
import { action, field } from "../ui/forms.js";
import { card, name, notice, small, stack, table } from "../ui/parts.js";
import { ask } from "./roll-requests.js";

/** @import { Column, Listing, Remark, Report, Roll } from "./roll-requests.js" */
/** @typedef {Record<string, string>} Choices How to read the file, as the route's query string has it. */

/** The gateway's limit. */
const MAX_FILE_MIB = 24;
const LISTED_REMARKS = 20;
const FIELDS = {
  email: "Email address",
  voter: "Member number or other id",
  name: "Name",
  first_name: "First name",
  last_name: "Last name",
  weight: "Weight",
  language: "Language",
};

/** @param {Roll} roll */
export function fileCard(roll) {
  const chooser = h("input", { type: "file", required: true, accept: ".csv,.tsv,.txt,.xlsx" });
  const preview = h("div", { class: "stack" });
  let turn = 0;
  chooser.addEventListener("change", async () => {
    turn += 1;
    const own = turn;
    const file = chooser.files?.[0];
    const view = file && (await previewOf(roll, file).catch((error) => unreadable(error)));
    if (own === turn) fill(preview, view);
  });
  // Otherwise a browser says nothing when the same file is chosen again, as it is after a correction.
  chooser.addEventListener("click", () => {
    chooser.value = "";
  });
  const hint = "CSV or xlsx, with a column of email addresses or of member numbers. You see a preview first.";
  return card("Load voters from a file", field("Spreadsheet", chooser, hint), preview);
}

/** @param {unknown} error */
function unreadable(error) {
  return notice("bad", "This file could not be read", h("p", {}, name(messageOf(error))));
}

/**
 * @param {Roll} roll
 * @param {File} file
 */
async function previewOf(roll, file) {
  if (file.size > MAX_FILE_MIB * 2 ** 20) {
    throw new Error(
      `It is larger than ${MAX_FILE_MIB} MiB. Delete the columns that a roll does not need, or split it.`,
    );
  }
  // A copy, so that what is loaded is what was previewed even if the file is saved again.
  const body = new Blob([await file.arrayBuffer()]);
  const pickers = h("div", { class: "stack" });
  const outcome = h("div", { class: "stack", "aria-live": "polite" });
  /** @type {Choices} */
  let choices = {};
  /** @type {string[]} */
  let sheets = [];

  const show = async (/** @type {Choices} */ chosen) => {
    choices = chosen;
    fill(outcome, h("div", { class: "loading", role: "status" }, "Reading the file…"));
    try {
      /** @type {Report} */
      const report = await ask(roll, [], { method: "POST", body, search: { ...chosen, preview: "true" } });
      if (chosen !== choices) return;
      if (sheets.length === 0) sheets = report.layout.sheets;
      const focused = document.activeElement?.getAttribute("name");
      fill(pickers, sheets.length > 1 && sheetPicker(sheets, report, show), columnPickers(report, chosen, show));
      [...pickers.querySelectorAll("select")].find((picker) => picker.name === focused)?.focus();
      fill(outcome, forecast(report), !report.question && loadButton(report, chosen));
    } catch (error) {
      const again = h("button", { type: "button", onclick: () => show(chosen) }, "Try again");
      if (chosen === choices) fill(outcome, unreadable(error), h("div", {}, again));
    }
  };
  const loadButton = (/** @type {Report} */ report, /** @type {Choices} */ chosen) => {
    const verb = report.added > 0 ? `Add ${plural(report.added, "voter")}` : "Update the roll";
    const progress = h("p", { class: "slot small", role: "status" });
    const run = async () => {
      const stopWatching = watch(roll, progress);
      pickers.inert = true;
      try {
        /** @type {Report} */
        const done = await ask(roll, [], { method: "POST", body, search: chosen });
        fill(pickers);
        fill(outcome, loadedNotice(done, report), remarks(done));
        outcome.scrollIntoView({ block: "nearest" });
      } finally {
        stopWatching();
        pickers.inert = false;
        roll.refresh();
      }
    };
    const hasDetails = report.notices.some(({ code }) => code === "completed");
    return (report.added > 0 || hasDetails) && [action(verb, run, { class: "primary" }), progress];
  };
  show(choices);
  return [h("h3", {}, name(file.name)), pickers, outcome];
}

/**
 * Shows how far a load has come, until the function that it returns is called.
 * @param {Roll} roll
 * @param {Element} place
 */
function watch(roll, place) {
  const stop = new AbortController();
  const signal = AbortSignal.any([roll.signal, stop.signal]);
  repeat(signal, async () => {
    /** @type {Listing | null} */
    const listing = await ask({ ...roll, signal }, [], { search: { limit: 1 } }).catch(() => null);
    if (listing && !signal.aborted) fill(place, `Loading. The roll has ${plural(listing.on_roll, "voter")} so far.`);
  });
  return () => {
    stop.abort();
    fill(place);
  };
}

/**
 * @param {string} key
 * @param {string} title
 * @param {[value: string, text: string][]} options
 * @param {string} value
 * @param {(value: string) => void} pick
 */
function picker(key, title, options, value, pick) {
  const items = options.map(([each, text]) => h("option", { value: each, selected: each === value }, text));
  const select = h("select", { name: key }, items);
  select.addEventListener("change", () => pick(select.value));
  const labelled = field(title, select);
  // No picker is needed by itself, and calling them all optional would mislead.
  labelled.querySelector("label .small")?.remove();
  return labelled;
}

/**
 * @param {string[]} sheets
 * @param {Report} report
 * @param {(choices: Choices) => void} show
 */
function sheetPicker(sheets, { layout }, show) {
  const options = ["", ...sheets].map((sheet) => /** @type {[string, string]} */ ([sheet, sheet || "Choose one"]));
  return picker("sheet", "Sheet", options, layout.sheet ?? "", (sheet) => show(sheet ? { sheet } : {}));
}

/**
 * @param {Report} report
 * @param {Choices} chosen
 * @param {(choices: Choices) => void} show
 */
function columnPickers({ layout, unit }, chosen, show) {
  if (layout.columns.length === 0) return null;
  /** @type {(column: Column) => [string, string]} */
  const option = ({ number, header, example }) => [String(number), `${number}: ${header || example || "(empty)"}`];
  const pickers = Object.entries(FIELDS).map(([key, title]) => {
    const taken = layout.columns.find(({ fields }) => fields.includes(key));
    const pick = (/** @type {string} */ column) => show({ ...chosen, [key]: column });
    return picker(key, title, [["", "None"], ...layout.columns.map(option)], String(taken?.number ?? ""), pick);
  });
  const headless = chosen.no_header === "true";
  const header =
    (headless || layout.header_line !== null) &&
    picker(
      "no_header",
      "Header",
      [
        ["false", headless ? "Look for one" : `${label(unit)} ${layout.header_line}`],
        ["true", "None: all rows are voters"],
      ],
      String(headless),
      (value) => show({ ...chosen, no_header: value }),
    );
  const legend = h("legend", {}, "Which column is which");
  return h("fieldset", {}, legend, h("div", { class: "fields" }, pickers, header));
}

/** @param {Report} report */
function forecast(report) {
  if (report.question?.about === "sheet") return notice("wait", "Choose the sheet that has the voters");
  if (report.question) return notice("wait", "Choose the column of email addresses, or that of member numbers");
  const rows = report.first.map((person) => [
    name(person.voter),
    name(person.name ?? ""),
    name(person.email ?? ""),
    number(person.weight ?? 1),
  ]);
  const title = `Nothing is added yet. Of ${plural(report.rows, "row")}:`;
  return [
    rows.length > 0 && [h("h3", {}, "The first rows"), table(["Voter", "Name", "Email", "Weight"], rows)],
    notice("info", title, figures(report, "to add")),
    remarks(report),
  ];
}

/**
 * After a lost answer, the repeat finds on the roll whom the first request added. So the preview says who was new.
 * @param {Report} done
 * @param {Report} preview
 */
function loadedNotice(done, preview) {
  const earlier = Math.min(done.earlier, preview.earlier);
  const counted = { ...done, earlier, added: done.added + done.earlier - earlier };
  const title = done.failed > 0 ? "The file is loaded, but for its bad rows" : "The file is loaded";
  return notice(done.failed > 0 ? "wait" : "good", title, figures(counted, "added"));
}

/**
 * @param {Report} report
 * @param {string} fate What is said of the new voters.
 */
function figures({ added, earlier, repeated, struck, failed }, fate) {
  const lines = [
    `${plural(added, "voter")} ${fate}`,
    earlier > 0 && `${number(earlier)} on the roll already, with the same link as before`,
    repeated > 0 && `${number(repeated)} the same person as an earlier row`,
    struck > 0 && `${number(struck)} struck earlier, and left off`,
    failed > 0 && `${number(failed)} left out as bad`,
  ];
  return h(
    "ul",
    {},
    lines.map((line) => line && h("li", {}, line)),
  );
}

/** @param {Report} report */
function remarks({ errors, notices, unit }) {
  const item = (/** @type {Remark} */ { line, message }) =>
    h("li", {}, line !== null && `${label(unit)} ${line}: `, name(line === null ? messageOf(message) : message));
  const list = (/** @type {Remark[]} */ all, /** @type {string} */ what) => {
    const rows = all.map(({ line, message }) => [line ?? "", message]);
    const download = async () => save(`roll ${what}`, "csv", csv([[unit, "message"], ...rows]));
    const more = all.length > LISTED_REMARKS && action(`Download all ${number(all.length)} ${what}`, download);
    return [h("ul", {}, all.slice(0, LISTED_REMARKS).map(item)), more];
  };
  const advice = small("Correct the file and load it again. Nobody is added twice.");
  return stack(
    errors.length > 0 && notice("bad", plural(errors.length, "bad row"), list(errors, "bad rows"), advice),
    notices.length > 0 && notice("wait", plural(notices.length, "notice"), list(notices, "notices")),
  );
}
