// What a secret election's trustees are doing, whom they wait for, and what an officer can do about it.

import { now } from "../lib/clock.js";
import { h } from "../lib/dom.js";
import { number, plural } from "../lib/format.js";
import { href } from "../lib/routes.js";
import { attendance, fewestTrustees, isRanked, thresholdWith } from "../lib/secrecy.js";
import { badge, card, name, notice, small, table } from "./parts.js";

/** @import { Election, TrusteeProgress, TrusteeStep } from "../lib/election-types.js" */
/** @import { Tone } from "./parts.js" */

/** @type {Partial<Record<TrusteeStep, string>>} */
const KEYING = {
  join: "The organisations join as trustees",
  commit: "Each commits to its part of the key",
  reveal: "Each deals shares to the others",
  confirm: "Each checks its shares",
};

/** @type {Partial<Record<TrusteeStep, string>>} */
const COUNTING = {
  hold: "The organisations agree on the ballots",
  shuffle: "The trustees shuffle the rankings, one after another",
  decrypt: "Each trustee checks the ballots and decrypts its part",
  attest: "The trustees count, and compare their results",
};

/** @type {Record<"lied" | "silent", [Tone, string]>} */
const LEFT_OUT = {
  lied: ["bad", "Left out: it sent something false"],
  silent: ["wait", "Left out: it stopped answering"],
};

/** The contract lets an officer cancel a count that has stood still for this long. */
const STALLED_MS = 7 * 86_400_000;

/** @param {string[]} names */
function listed(names) {
  return new Intl.ListFormat("en-GB").format(names);
}

/**
 * Whether the count has stood still for so long that it may be cancelled.
 * @param {TrusteeProgress | undefined} progress
 */
export function isStalled(progress) {
  if (progress?.step !== "shuffle" && progress?.step !== "decrypt") return false;
  return now() - Date.parse(progress.since) >= STALLED_MS;
}

/**
 * Who would be trustees if a secret election were opened now, and how many it would take to decrypt.
 * @param {Election} election
 */
export async function trusteesForecast({ draft }) {
  const { all, down } = await attendance();
  const wanted = draft.secrecy?.threshold;
  const total = all.length;
  const fewest = fewestTrustees(total, wanted);
  // Opening refuses such a draft, and says why.
  if (fewest > total) return null;
  const usual = thresholdWith(total, total, wanted);
  const up = total - Math.max(down.length, 1);
  const reduced = `${thresholdWith(up, total, wanted)} of the other ${up}`;
  if (down.length === 0) {
    const otherwise = up >= fewest && ` If one is down while the key is made, it takes ${reduced}.`;
    return h("p", {}, `All ${total} organisations are up. Decrypting will take ${usual} of them.`, otherwise);
  }
  const consequence =
    up < fewest
      ? `The key cannot be made until ${fewest} organisations are up, and nobody can vote before that.`
      : `If you open it now, decrypting takes ${reduced}, and not ${usual} of ${total}. That cannot be changed later.`;
  const title = [name(listed(down)), down.length === 1 ? " is down" : " are down"];
  return notice("wait", title, consequence, "If you can, wait until all are up.");
}

/**
 * @param {Election} election
 * @param {TrusteeProgress} progress
 * @param {string[]} orgs The network's.
 */
export function trusteesCard({ stage, draft }, progress, orgs) {
  const { threshold, trustees, attempt, left_out } = progress;
  const isKeying = stage === "keying";
  const isCounting = stage === "closed";
  const counting = Object.entries(COUNTING).filter(([step]) => draft.questions.some(isRanked) || step !== "shuffle");
  const all = [...new Set([...orgs, ...trustees, ...progress.waiting_for])].sort();
  const rows = all.map((org) => [name(org), badge(...standing(org, progress, isKeying))]);
  const liars = left_out.filter(({ reason }) => reason === "lied").map(({ org }) => org);
  const needed = threshold === trustees.length ? "all" : `any ${threshold} of the`;
  return card(
    isKeying ? "Making the key" : isCounting ? "Counting" : "Trustees",
    isKeying && stepList(Object.entries(KEYING), progress.step),
    isCounting && stepList(counting, progress.step),
    (isKeying || isCounting) && delay(progress),
    threshold !== null && h("p", {}, `Decrypting takes ${needed} ${plural(trustees.length, "trustee")} together.`),
    table(["Organisation", "State"], rows),
    attempt > 1 &&
      small(
        `${isKeying ? "This is" : "The key was made at"} attempt ${number(attempt)}. Each starts with fresh secrets.`,
      ),
    liars.length > 0 &&
      notice(
        "wait",
        ["Tell the network's administrators about ", name(listed(liars))],
        "A node that sends something false is broken, or was tampered with. It has no part in this election's key.",
      ),
  );
}

/**
 * @param {[step: string, title: string][]} steps
 * @param {TrusteeStep} now One that is not listed comes after them all.
 */
function stepList(steps, now) {
  const found = steps.findIndex(([step]) => step === now);
  const items = steps.map(([, title], index) => {
    const done = found < 0 || index < found;
    const attributes = { class: done && "done", "aria-current": index === found && "step" };
    return h("li", attributes, title, done && h("span", { class: "unseen" }, " (done)"));
  });
  return h("ol", { class: "steps" }, items);
}

/**
 * @param {string} org
 * @param {TrusteeProgress} progress
 * @param {boolean} isKeying
 * @returns {[Tone, string]}
 */
function standing(org, { step, waiting_for, left_out, trustees, shuffled, decrypted }, isKeying) {
  const out = left_out.find((each) => each.org === org);
  if (out) return LEFT_OUT[out.reason];
  const isAwaited = step === "shuffle" ? waiting_for[0] === org : waiting_for.includes(org);
  if (isAwaited) return ["wait", step === "shuffle" ? "Its turn to shuffle" : "Has not done this step yet"];
  if (!trustees.includes(org)) return ["plain", "No trustee: it did not join in time"];
  if (isKeying) return ["good", "Has done this step"];
  if (decrypted.includes(org)) return ["good", "Has decrypted its part"];
  if (shuffled.includes(org)) return ["good", "Has shuffled"];
  return step === "done" ? ["plain", "Was a trustee"] : ["info", "Was dealt a share"];
}

/**
 * Who is holding it up, and what to do.
 * @param {TrusteeProgress} progress
 */
function delay(progress) {
  const { step, waiting_for } = progress;
  const awaited = listed(step === "shuffle" ? waiting_for.slice(0, 1) : waiting_for);
  if (!awaited) return null;
  const network = h("a", { href: href(["network"]) }, "Network");
  const advice = [
    "If this lasts for minutes, look under ",
    network,
    " for nodes that are down, and ask their operators to start them. It then goes on by itself.",
  ];
  const isKeying = step in KEYING;
  return notice(
    "wait",
    ["Waiting for ", name(awaited)],
    outlook(progress),
    h("p", {}, advice),
    isKeying && "You can also cancel the election. Nobody has voted.",
    (step === "shuffle" || step === "decrypt") &&
      "The ballots are kept meanwhile. If the count stands still for a week, an officer can cancel the election.",
  );
}

/** @param {TrusteeProgress} progress */
function outlook({ step, threshold, shuffled, decrypted }) {
  switch (step) {
    case "shuffle":
      return `${shuffled.length} of the ${threshold} shuffles are done. A trustee that is late is passed over.`;
    case "decrypt":
      return `${decrypted.length} of the ${threshold} parts that it takes are in. Any trustee's will do.`;
    case "attest":
      return "Not all of them are needed.";
    case "join":
      return "After a short wait the key is made without them, if enough others have joined.";
    default:
      return "After a short wait the others start again without them, if there are enough.";
  }
}
