// Files that the console hands to the user.

/** What a spreadsheet takes for the start of a formula, in its ASCII and full-width forms. */
const FORMULA = /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/;

const TYPES = {
  csv: "text/csv",
  html: "text/html",
  json: "application/json",
  txt: "text/plain",
  zip: "application/zip",
};

/**
 * RFC 4180, with the mark that makes Excel read UTF-8. Text that would run as a formula gets a leading apostrophe.
 * @param {(string | number)[][]} rows
 */
export function csv(rows) {
  /** @param {string | number} cell */
  const write = (cell) =>
    typeof cell === "number" ? String(cell) : `"${FORMULA.test(cell) ? "'" : ""}${cell.replaceAll('"', '""')}"`;
  return `\ufeff${rows.map((row) => `${row.map(write).join(",")}\r\n`).join("")}`;
}

/**
 * Saves a file in the user's downloads.
 * @param {string} name Any text; what a file system may not like is left out.
 * @param {keyof typeof TYPES} extension
 * @param {string | Blob} content
 */
export function save(name, extension, content) {
  const link = document.createElement("a");
  const words = name.match(/[\p{L}\p{N}]+/gu) ?? ["orderless"];
  link.download = `${[...words.join("-")].slice(0, 60).join("")}.${extension}`;
  link.href = URL.createObjectURL(new Blob([content], { type: TYPES[extension] }));
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
