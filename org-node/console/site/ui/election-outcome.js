// The winners of an election that is final, and its export.

import { h } from "../lib/dom.js";
import { save } from "../lib/files.js";
import { number, plural } from "../lib/format.js";
import { download } from "../lib/gateway.js";
import { action } from "./forms.js";
import { explained } from "./officer-actions.js";
import { card, name, notice, row, small } from "./parts.js";

/** @import { Count, Election, Result } from "../lib/election-types.js" */

const VERDICTS = { carried: "Carried", rejected: "Not carried", "no-quorum": "Not decided: too few took part" };

/** @param {Count} count */
function outcome({ winners, ties, motion }) {
  if (motion) {
    const votes = `${number(motion.for)} for, ${number(motion.against)} against, ${number(motion.abstained)} abstained.`;
    const bar =
      motion.verdict === "no-quorum"
        ? `The quorum was ${number(motion.quorum)}.`
        : `It needed ${number(motion.needed)} for.`;
    return [h("p", { class: "winners" }, VERDICTS[motion.verdict]), small(`${votes} ${bar}`)];
  }
  if (winners.length === 0) return h("p", { class: "winners" }, "Nobody is elected");
  return [
    h(
      "ul",
      { class: "winners" },
      winners.map((winner) => h("li", {}, name(winner))),
    ),
    ties.length > 0 && small(`${plural(ties.length, "tie")} had to be broken. The full result says who was tied.`),
  ];
}

/**
 * @param {Election} election
 * @param {Result} result
 */
export function outcomeCard({ election, draft, result_url }, result) {
  const questions = draft.questions.map(({ id, title }) => {
    const count = result.questions[id];
    return count && h("div", {}, h("h3", { class: "muted" }, name(title)), outcome(count));
  });
  const saveExport = async () => save(`${election} export`, "zip", await download(["elections", election, "export"]));
  return card(
    "Result",
    result.withheld &&
      notice(
        "wait",
        "The result is withheld",
        "Fewer than the least turnout voted with a link of the opening roll, so a count could have shown how they " +
          "voted. Nothing was decrypted, and nobody is elected. To decide the questions, hold a new election.",
      ),
    questions,
    row(
      h("a", { class: "button primary", href: result_url, target: "_blank" }, "See the full result"),
      action("Download the export", explained("The download", saveExport)),
    ),
    small(
      draft.secret
        ? "The export holds the terms, the roll without names, the encrypted ballots, the trustees' proofs and the " +
            "signed result. A scrutineer can check the count with it, and cannot tell whose vote is whose."
        : "The export holds the terms, the roll without names, every ballot and the signed result. A scrutineer can recount it.",
    ),
  );
}
