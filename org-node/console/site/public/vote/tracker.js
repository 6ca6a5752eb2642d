// What became of the ballot that a tracker names. Anyone may ask, from any device.

import { h } from "../../lib/dom.js";
import { moment } from "../shared/time.js";
import { entranceLink } from "./entrance.js";
import { trackerCode } from "./keepsake.js";
import { codeOf, notice, resultLink, showFailure, stageNotice, subjectOf } from "./parts.js";
import { t } from "./words.js";

/** @typedef {import("../../generated/elections.js").Overview} Overview */
/** @typedef {{fate: import("../../generated/elections.js").BallotFate, cast_at: string | null}} Tracked */

/**
 * @param {import("./screen.js").Screen} screen
 * @param {import("../../generated/elections.js").Election} election
 * @param {string} tracker
 * @param {string} [shown] What is on the screen already. Then only news is shown.
 */
export async function showTracker(screen, election, tracker, shown) {
  /** @type {Overview} */
  let overview;
  /** @type {Tracked} */
  let tracked;
  try {
    // In this order, so that "not found" is never said of a final count that the second answer has not seen.
    overview = await election.overview();
    tracked = await election.track(tracker);
  } catch (error) {
    if (shown) codeOf(error);
    else showFailure(screen, error, () => showTracker(screen, election, tracker));
    return;
  }
  const news = `${overview.stage} ${tracked.fate}`;
  if (news === shown) return;
  const isOver = ["final", "cancelled"].includes(overview.stage) && tracked.fate !== "cast";
  screen.about(subjectOf(overview));
  screen.show(() => ({
    body: [
      fateNotice(overview, tracked),
      resultLink(election.name, overview),
      h("section", { class: "card" }, h("h2", {}, t("tracker")), trackerCode(tracker)),
      entranceLink(election.name),
    ],
    refresh: isOver ? undefined : () => showTracker(screen, election, tracker, news),
  }));
}

/**
 * @param {Overview} overview
 * @param {Tracked} tracked
 */
function fateNotice(overview, { fate, cast_at }) {
  const when = cast_at && t("castAt", { time: moment(cast_at) });
  if (overview.stage === "cancelled") return stageNotice(overview);
  switch (fate) {
    case "counted":
      return notice("good", t("counted"), when, t("countedText"));
    case "cast":
      return notice("good", t("recorded"), when, t("checkLater"));
    case "replaced":
      return notice("wait", t("replaced"), when, t("replacedText"), t("notYou"));
    case "struck":
      return notice("bad", t("voided"), when, t("voidedText"), t("askOfficer"));
    case "spoiled":
      return notice("bad", t("spoiled"), when, t("spoiledText"), t("askOfficer"));
    case "withheld":
      return notice("wait", t("withheld"), when, t("withheldText"));
    case "cancelled":
      return notice("bad", t("cancelled"), t("noneCount"));
    case "unknown":
      return notice("bad", t("notFound"), t(overview.stage === "final" ? "notFoundFinal" : "notFoundYet"));
  }
}
