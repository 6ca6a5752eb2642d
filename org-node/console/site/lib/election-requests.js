// An officer's requests. Each is safe to repeat, so one without an answer is settled by reading the election back.

import { messageOf } from "./format.js";
import { json, Problem } from "./gateway.js";
import { account } from "./session.js";
import { withPlainTimes } from "./zones.js";

/** @import { Election, Understood } from "./election-types.js" */

/** A connection can hang for good. A close waits for the count, which the read that follows finds if it is slower. */
const CHANGE_MS = 120_000;
const READ_MS = 30_000;

/** A request to change something got no answer, and the change has not been seen. It may still happen. */
export class Unconfirmed extends Error {}

/**
 * @template Answer
 * @param {string[]} path What follows `/v1/elections`.
 * @param {Record<string, string | number | undefined>} [search]
 * @returns {Promise<Answer>}
 */
export function read(path, search) {
  return json(["elections", ...path], { search, signal: AbortSignal.timeout(READ_MS) });
}

/**
 * An election, or nothing if none has that name.
 * @param {string} election
 * @returns {Promise<Election | undefined>}
 */
export function find(election) {
  return read([election]).catch((error) => {
    if (error.code !== "unknown_election") throw error;
  });
}

/**
 * Asks how a request would be understood. It changes nothing.
 * @template [Answer=Understood]
 * @param {string[]} path What follows `/v1/elections`.
 * @param {object} body
 * @returns {Promise<Answer>}
 */
export function preview(path, body) {
  const options = { method: "POST", body: JSON.stringify(body), signal: AbortSignal.timeout(READ_MS) };
  return json(["elections", ...path], { ...options, search: { preview: "true" } });
}

/**
 * Whether the gateway itself refused what was asked. An error without a code may be the word of a proxy.
 * @param {unknown} error
 * @returns {error is Problem}
 */
export function isRefusal(error) {
  return error instanceof Problem && !error.passing && error.code !== undefined;
}

/**
 * Changes an election. Throws the refusal, or else {@link Unconfirmed} unless the change is known to have been made.
 * @param {string} election
 * @param {string | undefined} verb The end of the route. None creates the election.
 * @param {object} body
 * @param {(election: Election) => boolean} isMade
 */
export async function change(election, verb, body, isMade) {
  const path = verb ? ["elections", election, verb] : ["elections"];
  try {
    await json(path, { method: "POST", body: JSON.stringify(body), signal: AbortSignal.timeout(CHANGE_MS) });
  } catch (error) {
    if (isRefusal(error)) throw error;
    const now = await find(election).catch(() => undefined);
    if (!now || !isMade(now)) throw new Unconfirmed();
  }
}

/** @type {Record<string, string>} Where the gateway's words are for a programmer. */
const WORDS = {
  restricted_function: "On this network only some people may do that. Ask whoever runs it.",
  bad_certificate: "You no longer have access to this network. Ask your organisation.",
  lone_organisation:
    "Secret ballots need two organisations or more, and this network has one. Untick “Ballots are secret” under Questions.",
  paused: "Whoever runs this network has paused its elections. Try again once they have resumed.",
};

/**
 * An error or a warning, in words for an officer.
 * @param {unknown} error
 * @param {string} [zone] For the times in it.
 */
export function explain(error, zone) {
  if (!(error instanceof Problem)) return withPlainTimes(messageOf(error), zone);
  if (error.status === 401) return "You are no longer signed in. Sign in again.";
  if (error.status === 0) return "No answer came. Check your connection, and try again.";
  const ours = WORDS[error.code ?? ""];
  if (ours) return ours;
  if (error.passing) return "The network is busy, or a part of it is down. Try again in a moment.";
  // The field is shown by where the message stands, not by its name in the request.
  const prefix = `${error.field}: `;
  const message = error.message.startsWith(prefix) ? error.message.slice(prefix.length) : error.message;
  return withPlainTimes(messageOf(message), zone);
}

/**
 * An officer's name as the ledger has it. One with no organisation is of the user's own.
 * @param {string} typed
 */
export function fullName(typed) {
  const name = typed.trim();
  return name.includes("@") ? name : `${name}@${account()?.id.split("@").at(-1)}`;
}
