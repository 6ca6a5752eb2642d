// Checks a receipt or a result certificate in the browser. The file is sent nowhere.

import { fill, h } from "../lib/dom.js";
import { messageOf, plural } from "../lib/format.js";
import { text } from "../lib/gateway.js";
import { href } from "../lib/routes.js";
import { jsonBlock } from "../ui/entries.js";
import { field } from "../ui/forms.js";
import { card, facts, heading, icon, name, notice, small, stack } from "../ui/parts.js";

/** @import { Proven } from "../generated/verifier.js" */
/** @import { Child } from "../lib/dom.js" */

/** Far above any receipt, and small enough to read at once. */
const MAX_FILE_BYTES = 32 * 1024 * 1024;

/** @type {import("../lib/routes.js").Page} */
export function verifyPage({ signal }) {
  const verdict = h("div", { class: "stack", "aria-live": "polite" });
  const chooser = h("input", { type: "file", class: "unseen", accept: ".json,application/json" });
  const ownNetwork = h("input", { type: "file", accept: ".json,application/json" });
  /** @type {File | undefined} */
  let proof;
  let checks = 0;

  const check = async (file = proof) => {
    proof = file;
    if (!file) return;
    checks += 1;
    const turn = checks;
    fill(verdict, h("div", { class: "loading" }, "Checking…"));
    const found = await examine(file, ownNetwork.files?.[0]).catch((error) =>
      notice("bad", "It could not be checked", messageOf(error)),
    );
    if (turn === checks) fill(verdict, found);
  };
  ownNetwork.addEventListener("change", () => check());
  chooser.addEventListener("change", () => {
    check(chooser.files?.[0]);
    // So that choosing the same file again is a change.
    chooser.value = "";
  });

  const prompt = [
    h("strong", {}, "Drop a receipt or a result certificate here"),
    h("span", { class: "muted" }, " or choose a file"),
  ];
  const zone = h("label", { class: "drop" }, icon("verify"), prompt, chooser);
  const drag = (/** @type {DragEvent} */ event) => {
    if (event.target === ownNetwork) return;
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop") check(event.dataTransfer?.files[0]);
  };
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, drag, { signal });
  }

  const trust = card(
    "What it is checked against",
    field(
      "Network file",
      ownNetwork,
      "It holds the organisations' public keys. Without it, this gateway's copy is used.",
    ),
    small(
      "This page comes from the gateway too. If you do not trust the gateway, run ",
      h("code", {}, "orderless receipt verify"),
      " with your own network file.",
    ),
  );
  return [
    heading("Verify", { about: "Your browser checks every signature. The file is not uploaded." }),
    h("div", { class: "columns" }, stack(zone, verdict), trust),
  ];
}

/** @param {File} file */
function read(file) {
  if (file.size > MAX_FILE_BYTES) throw new Error(`The file ${file.name} is larger than 32 MiB.`);
  return file.text();
}

/**
 * @param {File} file
 * @param {File} [ownNetwork]
 * @returns {Promise<Child>}
 */
async function examine(file, ownNetwork) {
  const [{ Network, verifyProof }, proofText, keys] = await Promise.all([
    import("../generated/verifier.js"),
    read(file),
    ownNetwork ? read(ownNetwork) : text(["network"]),
  ]);
  const network = Network.parse(keys);
  const source = ownNetwork ? "your network file" : "this gateway's network file";
  /** @type {Proven} */
  let proven;
  try {
    proven = verifyProof(network, proofText);
  } catch (error) {
    return notice("bad", "Not valid", h("p", {}, name(file.name), " proves nothing. ", messageOf(error)));
  }
  const [tone, title, meaning] = verdictOn(proven);
  const signed = `${meaning} Signed by ${proven.signers.join(", ")}, according to ${source}.`;
  const { warnings, summary } = proven;
  const page = href(["explorer", proven.ledger, "transactions", proven.id]);
  const onward = proven.kind === "committed" && proven.scope && h("a", { href: page }, "Look it up at this gateway");
  return [
    notice(tone, title, signed, onward || null),
    warnings.length > 0 && notice("wait", "What it leaves open", paragraphs(warnings)),
    summary.length > 0 && card("In plain words", paragraphs(summary)),
    card("What it proves", claim(proven, network.id)),
  ];
}

/** @param {string[]} sentences */
function paragraphs(sentences) {
  return sentences.map((sentence) => h("p", {}, sentence));
}

/**
 * @param {Proven} proven
 * @returns {[import("../ui/parts.js").Tone, title: string, meaning: string]}
 */
function verdictOn({ kind, refusal, uncounted }) {
  if (refusal) return ["wait", "Valid proof of a refusal", "The contract refused, and there is no result."];
  if (uncounted.length > 0) {
    const meaning = "This is the final result, but a ballot or entry that it names was replaced or spoiled.";
    return ["wait", "Valid result certificate, with an entry that does not count", meaning];
  }
  if (kind === "sealed") return ["good", "Valid result certificate", "This is the final result."];
  if (kind === "executed") return ["good", "Valid receipt", "This call was run."];
  return [
    "good",
    "Valid receipt",
    "This was committed. Only a result certificate shows that it counted in a final result.",
  ];
}

/**
 * @param {Proven} proven
 * @param {string} network
 */
function claim({ id, ledger, scope, client, result, refusal, size, ...call }, network) {
  return facts({
    Ledger: ledger,
    Scope: scope && name(scope),
    Function: call.function,
    By: client && name(client),
    Arguments: call.arguments != null && jsonBlock(call.arguments),
    Result: result != null && jsonBlock(result),
    Refusal: refusal?.code,
    "In the final set": size !== undefined && plural(size, "transaction"),
    Id: h("code", {}, id),
    Network: h("code", {}, network),
  });
}
