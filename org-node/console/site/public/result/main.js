// The public page of an election's result, at `result#e=NAME`. It needs no token.

import { fill, h } from "../../lib/dom.js";
import { fallBackTo, languageSwitcher } from "../shared/language.js";
import { moment } from "../shared/time.js";
import { announcement, notice, pageHeading } from "./parts.js";
import { report } from "./report.js";
import { stateOf } from "./state.js";
import { trackerBox } from "./tracker.js";
import { t } from "./words.js";

/** @import { Notice, State } from "./types.js" */

/** Between looks while the result is on its way, and while voting goes on. */
const SOON_MS = 3_000;
const LATER_MS = 30_000;

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
const election = new URLSearchParams(location.hash.slice(1).replaceAll("+", "%2B")).get("e") ?? "";
/** @type {State} */
let state = { kind: election ? "loading" : "unnamed" };

function content() {
  switch (state.kind) {
    case "loading":
      return [pageHeading(t("result")), h("p", { class: "loading muted" }, t("loading"))];
    case "certified":
      return report(state.certified);
    case "pending":
      return pending(state.notice);
    case "cancelled":
      return cancelled(state.notice);
    case "flawed":
      return [pageHeading(t("result")), notice("bad", t("flawed"), t(`flawed.${state.flaw}`), t("flawed.advice"))];
    default:
      return [pageHeading(t("result")), notice("wait", t(state.kind), t(`${state.kind}.advice`))];
  }
}

/** @param {Notice} notice */
function pending({ title, stage, closes_at }) {
  const heading = pageHeading(title, t("result"));
  if (stage === "draft" || stage === "keying")
    return [heading, notice("wait", t("pending"), t("pending.draft"), t("pending.advice"))];
  const deadline = closes_at ? t("pending.until", { time: moment(closes_at) }) : t("pending.noDeadline");
  const reason = stage === "closed" ? t("pending.counting") : deadline;
  return [heading, notice("wait", t("pending"), reason, t("pending.advice")), trackerBox(election)];
}

/** @param {Notice} notice */
function cancelled({ title, cancelled: reason }) {
  const given = t("cancelled.reason", { reason: reason ?? "" });
  return [pageHeading(title, t("result")), notice("bad", t("cancelled"), t("cancelled.meaning"), given)];
}

function draw() {
  fill(main, content());
  document.title = main.querySelector("h1")?.textContent ?? "";
}

/** The election's own language, for a reader whose browser asks for none of ours. */
function electionLanguage() {
  if (state.kind === "certified") return state.certified.terms.draft.language;
  return "notice" in state ? JSON.parse(state.notice.terms ?? "{}").draft?.language : undefined;
}

/** Draws only what has changed, so that a tracker being typed stays. */
async function look() {
  const next = document.hidden && state.kind !== "loading" ? state : await stateOf(election);
  if (JSON.stringify(next) !== JSON.stringify(state)) {
    state = next;
    fallBackTo(electionLanguage());
    draw();
    announcement.textContent = main.querySelector(".notice h2")?.textContent ?? "";
  }
  if (state.kind === "unreachable") setTimeout(look, SOON_MS);
  if (state.kind === "pending") setTimeout(look, state.notice.stage === "closed" ? SOON_MS : LATER_MS);
}

document.querySelector("header")?.append(languageSwitcher(draw), announcement);
window.addEventListener("hashchange", () => location.reload());
draw();
if (election) look();
