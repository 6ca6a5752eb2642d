// Buttons that save receipts and result certificates.

import { h } from "../lib/dom.js";
import { save } from "../lib/files.js";
import { indented, plural, writeExactly } from "../lib/format.js";
import { Problem, text } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { action } from "./forms.js";
import { notice, row } from "./parts.js";

/** @import { Child } from "../lib/dom.js" */
/** @import { Called } from "../lib/types.js" */

/**
 * Says that a call went through, and offers its receipt.
 * @param {Child} title
 * @param {string} ledger
 * @param {Called} called
 */
export function receipted(title, ledger, { tx, receipts, proof }) {
  const onclick = () => save(`receipt ${tx.slice(0, 10)}`, "json", `${indented(writeExactly(proof))}\n`);
  return notice(
    "good",
    title,
    `${plural(receipts.length, "organisation")} signed for it.`,
    row(
      h("button", { type: "button", onclick }, "Download receipt"),
      h("a", { href: href(["explorer", ledger, "transactions", tx]) }, "See it in the explorer"),
    ),
  );
}

/**
 * Saves the receipt of a transaction that was committed earlier.
 * @param {string} ledger
 * @param {string} tx
 */
export function receiptButton(ledger, tx) {
  return action("Download receipt", async () => {
    save(`receipt ${tx.slice(0, 10)}`, "json", await text(["ledgers", ledger, "transactions", tx, "receipt"]));
  });
}

/**
 * Saves a sealed scope's result certificate.
 * @param {string} ledger
 * @param {string} scope
 * @param {string} [counted] A transaction that it should show to be counted.
 */
export function certificateButton(ledger, scope, counted) {
  const fetchCertificate = (/** @type {string | undefined} */ tx) =>
    text(["ledgers", ledger, "certificate"], { search: { scope, counted: tx } });
  const download = async () => {
    try {
      save(`result ${scope}`, "json", await fetchCertificate(counted));
      return null;
    } catch (error) {
      if (!(error instanceof Problem && error.code === "not_counted")) throw error;
      save(`result ${scope}`, "json", await fetchCertificate(undefined));
      return notice("wait", "Your last entry was not counted", "The certificate shows the result without it.");
    }
  };
  return action("Download result certificate", download, { class: "primary" });
}
