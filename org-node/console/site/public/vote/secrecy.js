// Who can read a ballot. It goes by the terms alone, as the choice to encrypt does.

import { h } from "../../lib/dom.js";
import { list } from "../shared/language.js";
import { disclosure } from "./parts.js";
import { t } from "./words.js";

const LIMITS = /** @type {const} */ ([
  "limitCheating",
  "limitWho",
  "limitDevice",
  "limitResult",
  "limitRankings",
  "limitPressure",
]);

/**
 * Nothing certifies that an election is not secret, so the voter is the one who can notice a false claim of it.
 * @param {boolean} isPrivate
 */
export function notSecretWarning(isPrivate) {
  return h(
    "section",
    { class: "notice wait" },
    h("h2", {}, t("notSecret")),
    h("p", {}, t(isPrivate ? "readersPrivate" : "readers")),
    h("p", {}, t("expectedSecret")),
  );
}

/** @param {import("../../generated/elections.js").Trustees | null} trustees A preview has none yet. */
export function secrecyPromise(trustees) {
  const limits = LIMITS.map((limit) => h("li", {}, t(limit)));
  return h(
    "div",
    { class: "facts" },
    h("p", {}, h("strong", {}, t("secret")), " ", trustees ? collusion(trustees) : t("trusteesLater")),
    disclosure(t("limits"), h("ul", { class: "lines" }, limits)),
  );
}

/** @param {import("../../generated/elections.js").Trustees} trustees */
function collusion({ orgs, threshold }) {
  return t(threshold < orgs.length ? "anyTrustees" : "allTrustees", { count: threshold, names: list(orgs) });
}
