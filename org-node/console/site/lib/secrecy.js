// What the officer's pages need to know of a secret election.

import { read } from "./election-requests.js";
import { json } from "./gateway.js";

/** @import { Election, Method, SecretTerms, TrusteeProgress } from "./election-types.js" */
/** @import { Status } from "./types.js" */

/** @param {{method: Method}} question */
export function isRanked({ method }) {
  return !["plurality", "approval", "motion"].includes(method);
}

/** The names of the network's organisations, and of those among them that do not answer. */
export async function attendance() {
  /** @type {Status} */
  const { orgs } = await json(["status"], { search: { digests: "false" } });
  const down = orgs.filter(({ status }) => !status);
  return { all: orgs.map(({ name }) => name), down: down.map(({ name }) => name) };
}

/** The names of the network's organisations. */
export async function organisations() {
  return (await attendance()).all;
}

/**
 * How many organisations may fail or lie.
 * @param {number} all
 */
function faults(all) {
  return Math.floor((all - 1) / 3);
}

/**
 * Enough organisations that one is honest, and never one alone. It is the lowest threshold, and what it takes to allow
 * more changes to a roll.
 * @param {number} all
 */
export function fewestTogether(all) {
  return Math.max(faults(all) + 1, 2);
}

/**
 * How many organisations must join for a key to be made.
 * @param {number} all
 * @param {number | null} [wanted] The threshold that the draft asks for.
 */
export function fewestTrustees(all, wanted) {
  return Math.max(all - faults(all), fewestTogether(all), wanted ?? 0);
}

/**
 * How many trustees it takes to decrypt, if so many join.
 * @param {number} joined
 * @param {number} all
 * @param {number | null} [wanted] The threshold that the draft asks for.
 */
export function thresholdWith(joined, all, wanted) {
  return Math.max(wanted ?? joined - faults(all), fewestTogether(all));
}

/**
 * How far the trustees have come, if the election has or had any work for them.
 * @param {Election} election
 * @returns {Promise<TrusteeProgress | undefined>}
 */
export async function trusteeProgress({ election, draft, stage }) {
  if (!draft.secret || stage === "draft" || stage === "cancelled") return undefined;
  return read([election, "progress"]);
}

/**
 * The terms with their defaults filled in, which the draft lacks. There are none until the key is certified.
 * @param {Election} election
 * @returns {Promise<SecretTerms | undefined>}
 */
export async function secretTerms({ election, draft, stage }) {
  if (!draft.secret || ["draft", "keying", "cancelled"].includes(stage)) return undefined;
  /** @type {{terms: string | null}} */
  const { terms } = await json(["public", "elections", election]);
  return terms ? JSON.parse(terms).draft.secrecy : undefined;
}

/**
 * Why a voter cannot be given a weight other than 1, if that is so.
 * @param {Election} election
 */
export function whyNoWeights({ draft, stage }) {
  if (!draft.secret) return undefined;
  if (draft.questions.some(isRanked)) return "A secret election with a ranked question has no weights.";
  if (stage === "draft") return undefined;
  return "Weights were fixed at the opening, since a new one could show how someone voted. A latecomer has the weight 1.";
}
