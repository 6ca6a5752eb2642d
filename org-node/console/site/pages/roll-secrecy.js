// What a secret election allows of its roll, and how more is allowed.

import { drawer, h } from "../lib/dom.js";
import { read } from "../lib/election-requests.js";
import { number, plural, shellWord } from "../lib/format.js";
import { fewestTogether, organisations, trusteeProgress, whyNoWeights } from "../lib/secrecy.js";
import { card } from "../ui/parts.js";

/** @import { Election } from "../lib/election-types.js" */
/** @typedef {{made: number, allowed: number, operators: number}} Allowance */

/**
 * `refresh` reads the figures again, and keeps the last ones if that fails. The ledger refuses what is too much.
 * @param {Election} election A secret one.
 */
export function secrecyCard(election) {
  const changes = h("div", { class: "stack tight" });
  const draw = drawer(changes, (/** @type {Allowance} */ allowance) => limit(election.election, allowance));
  const load = async () => {
    /** @type {Election} */
    const now = await read([election.election]);
    const [progress, orgs] = await Promise.all([trusteeProgress(now), organisations()]);
    if (!progress) return;
    const made = now.roll.added_late + now.roll.struck + now.roll.reissued;
    draw({ made, allowed: progress.changes_allowed, operators: fewestTogether(orgs.length) });
  };
  const isDraft = election.stage === "draft";
  const weights = whyNoWeights(election) ?? "Weights become fixed when it opens.";
  const later = "After the opening, only a few voters can be struck, added or given a new link. Check the roll first.";
  return {
    view: card("The roll of a secret election", h("p", {}, weights), isDraft ? h("p", {}, later) : changes),
    refresh: () => isDraft || load().catch(() => {}),
  };
}

/**
 * @param {string} election
 * @param {Allowance} allowance
 */
function limit(election, { made, allowed, operators }) {
  const used = `${number(made)} of ${plural(allowed, "allowed change")} used.`;
  const why =
    " Each strike, new link and addition is one. They are limited because an officer who struck all voters but one " +
    "could read that ballot in the result.";
  const how =
    `The operators of ${operators} organisations can raise the limit. Each runs this on their node's host, with the ` +
    "new total and their own organisation's name:";
  const command = `orderless election allow-changes ${shellWord(election)} TOTAL --org ORG`;
  return [
    h("p", {}, h("strong", {}, used), why),
    h(
      "details",
      { class: "fold", open: made >= allowed },
      h("summary", {}, "If you need more"),
      h("div", { class: "stack tight" }, h("p", {}, how), h("pre", {}, command)),
    ),
  ];
}
