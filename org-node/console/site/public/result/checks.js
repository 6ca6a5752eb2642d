// What the browser has checked, what it has not, and how to recount.

import { h } from "../../lib/dom.js";
import { shellWord } from "../../lib/format.js";
import { list } from "../shared/language.js";
import { card, facts } from "./parts.js";
import { t } from "./words.js";

const BELENIOS = "cd recount\nbelenios-tool election verify";

/** @param {import("./types.js").Certified} certified */
export function checksCard({ result, terms, signers, warnings, network }) {
  const checked = [
    t("checked.signatures", { names: list(signers), signers: signers.length, members: network.members }),
    t("checked.election"),
    t("checked.terms"),
  ];
  const items = checked.map((sentence) => h("li", {}, sentence));
  const commands = `orderless election export ${shellWord(result.election)} recount\norderless election verify recount`;
  const { secret } = terms.draft;
  const belenios = !result.withheld && [h("p", {}, t("recount.belenios")), h("pre", {}, BELENIOS)];
  return card(
    t("checks"),
    h("ul", { class: "checked" }, items),
    warnings.map((warning) => h("p", { class: "notice wait", lang: "en" }, warning)),
    h("p", {}, !secret && `${t("checks.uncounted")} `, t("checks.limits")),
    h(
      "div",
      { class: "part" },
      h("h3", {}, t("recount")),
      h("p", {}, t("recount.how")),
      h("pre", {}, commands),
      secret && belenios,
    ),
    facts("rows small", [
      [t("address"), h("code", {}, location.href)],
      [t("fingerprint.network"), h("code", {}, network.id)],
      [t("fingerprint.terms"), h("code", {}, result.fingerprint)],
      [t("fingerprint.roll"), h("code", {}, result.roll_sha256)],
      [t("fingerprint.ballots"), h("code", {}, result.ballots_sha256)],
    ]),
  );
}
