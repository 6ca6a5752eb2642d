// Buttons that save receipts and result certificates.

import { h } from "../lib/dom.js";
import { save } from "../lib/files.js";
import { indented, plural, writeExactly } from "../lib/format.js";
import { json, Problem, text } from "../lib/gateway.js";
import { transactionHref } from "../lib/place.js";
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
  return notice(
    "good",
    title,
    `${plural(receipts.length, "organisation")} signed for it.`,
    row(proofButton({ tx, proof }), h("a", { href: transactionHref(ledger, tx) }, "See it in the explorer")),
  );
}

/**
 * A link to a call that did not count, once it is seen to be on a chain. Some are turned away before they get there.
 * @param {{ledger: string, problem: Problem}} refused
 */
export function refusalLink({ ledger, problem: { tx } }) {
  if (!tx) return null;
  const link = h("a", { href: transactionHref(ledger, tx), hidden: true }, "See it in the explorer");
  json(["ledgers", ledger, "transactions", tx]).then(
    () => link.removeAttribute("hidden"),
    (error) => link.toggleAttribute("hidden", !error.passing),
  );
  return link;
}

/**
 * Saves the receipt that came with a call's answer.
 * @param {Pick<Called, "tx" | "proof">} called
 */
function proofButton({ tx, proof }) {
  const onclick = () => save(`receipt ${tx.slice(0, 10)}`, "json", `${indented(writeExactly(proof))}\n`);
  return h("button", { type: "button", onclick }, "Download receipt");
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
 * Fetches a receipt or a certificate, and reads it with the gateway's network file.
 * @param {string[]} path
 * @param {Record<string, string>} [search]
 */
export async function fetchProof(path, search) {
  const [{ Network, verifyProof }, file] = await Promise.all([
    import("../generated/verifier.js"),
    text(path, { search }),
  ]);
  return { file, proven: verifyProof(Network.parse(await text(["network"])), file) };
}

const FATES = {
  replaced: "It was replaced by a later one, and does not count",
  spoiled: "It was spoiled, and does not count",
  partly_replaced: "Only a part of it counts",
};

/**
 * Finds out what became of a transaction at its scope's close, and offers the certificate that proves it.
 * @param {string} ledger
 * @param {string} scope
 * @param {string} tx
 */
export function fateButton(ledger, scope, tx) {
  return action("Check whether it counted", async () => {
    try {
      const { file, proven } = await fetchProof(["ledgers", ledger, "certificate"], { scope, counted: tx });
      const onclick = () => save(`result ${scope}`, "json", file);
      const download = row(h("button", { type: "button", onclick }, "Download result certificate"));
      const fate = proven.uncounted[0]?.fate;
      if (fate && fate !== "counted") return notice("wait", FATES[fate], download);
      // A seal of format 1 also lists replaced ones as counted, and warns of that.
      if (proven.warnings.length > 0) return notice("wait", "It is in the final set", ...proven.warnings, download);
      return notice("good", "It was counted", download);
    } catch (error) {
      const code = error instanceof Problem && error.code;
      if (code === "not_counted") return notice("bad", "It was not counted", "It is not in the final set.");
      if (code !== "not_sealed") throw error;
      return notice("info", "There is no final result yet", "Until there is, a later call may take its place.");
    }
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
      const code = error instanceof Problem && error.code;
      if (code === "not_sealed") return notice("wait", "The organisations are still signing it", "Try again shortly.");
      if (code !== "not_counted") throw error;
      save(`result ${scope}`, "json", await fetchCertificate(undefined));
      return notice("wait", "Your last entry was not counted", "The certificate shows the result without it.");
    }
  };
  return action("Download result certificate", download, { class: "primary" });
}
