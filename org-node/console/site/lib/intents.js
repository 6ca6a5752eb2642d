// An intent is one call that the user means to make, with an idempotency key of its own.
//
// Each way of sending one returns what became of it, and throws only while that is not known.

import { json, Problem } from "./gateway.js";

/** @import { Account, Called } from "./types.js" */

/**
 * @typedef {object} Call
 * @property {string} ledger
 * @property {string} name The function's.
 * @property {string} body The arguments as JSON.
 * @property {boolean} [certain] Whether to wait until no close can miss it.
 */

/** @typedef {Call & {what: string, key: string, made: number}} Intent `what` is what the user asked for. */

/**
 * `withdrawn` was never signed and never will be. Of a `forgotten` one, the gateway can no longer tell.
 * @typedef {{kind: "done", called: Called}
 *   | {kind: "refused", ledger: string, problem: Problem}
 *   | {kind: "withdrawn"}
 *   | {kind: "forgotten"}} Outcome
 */

/** A connection can hang for good. The gateway gives up well before this, unless it is set otherwise. */
const ANSWER_MS = 120_000;
const HOUR_MS = 3_600_000;
/** The statuses with which the gateway refuses a call itself, and not just one request for it. */
const REFUSALS = [400, 404, 409, 413];
const FORBIDDEN = 403;
/** Forbids the call itself. Other codes of that status can forbid a request about a call that went through. */
const RESTRICTED = "restricted_function";

/**
 * @param {string} what
 * @param {Call} call
 * @returns {Intent}
 */
export function intend(what, call) {
  return { ...call, what, key: crypto.getRandomValues(new Uint32Array(4)).join("-"), made: Date.now() };
}

/**
 * Sends it for the first time.
 * @param {Intent} intent
 * @param {Account} account
 */
export function send({ ledger, name, body, key, certain }, { token }) {
  const options = { ...posting(certain, token), body, headers: { "Idempotency-Key": key } };
  return outcomeOf(ledger, json(["ledgers", ledger, "calls", name], options), [...REFUSALS, FORBIDDEN]);
}

/**
 * Sends one again whose answer did not come. It counts once.
 * @param {Intent} intent
 * @param {Account} account
 * @returns {Promise<Outcome>}
 */
export async function resend(intent, account) {
  if (isForgotten(intent, account)) return { kind: "forgotten" };
  const outcome = await send(intent, account);
  if (outcome.kind !== "refused") return outcome;
  // The refusal says nothing of the earlier request, which may still be on its way.
  const settled = await settle(intent, account);
  return settled.kind === "withdrawn" ? outcome : settled;
}

/**
 * Completes one if the gateway has signed it, and withdraws it if not. No request for it has any effect afterwards.
 * @param {Intent} intent
 * @param {Account} account
 * @returns {Promise<Outcome>}
 */
export async function settle(intent, account) {
  if (isForgotten(intent, account)) return { kind: "forgotten" };
  return outcomeOf(
    intent.ledger,
    json(["me", "keys", intent.key, "settle"], posting(intent.certain, account.token)),
    REFUSALS,
  );
}

/**
 * @param {Intent} intent
 * @param {Account} account
 */
function isForgotten({ made }, { idempotency_hours }) {
  return Date.now() + ANSWER_MS > made + idempotency_hours * HOUR_MS;
}

/**
 * @param {boolean | undefined} certain
 * @param {string} token
 */
function posting(certain, token) {
  const search = { proof: "true", certain: certain ? "true" : undefined };
  return { method: "POST", search, token, signal: AbortSignal.timeout(ANSWER_MS) };
}

/**
 * @param {string} ledger
 * @param {Promise<Called>} answer
 * @param {number[]} refusals
 * @returns {Promise<Outcome>}
 */
async function outcomeOf(ledger, answer, refusals) {
  try {
    return { kind: "done", called: await answer };
  } catch (problem) {
    // Without a code it may be the word of a proxy.
    if (!(problem instanceof Problem && problem.code)) throw problem;
    if (!refusals.includes(problem.status) && problem.code !== RESTRICTED) throw problem;
    return problem.code === "idempotency_key_withdrawn" ? { kind: "withdrawn" } : { kind: "refused", ledger, problem };
  }
}
