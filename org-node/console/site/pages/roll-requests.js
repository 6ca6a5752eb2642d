// The routes of an election's roll. Each change is safe to repeat, so one whose answer is lost is simply sent again.

import { json, Problem } from "../lib/gateway.js";

/**
 * @typedef {object} Person
 * @property {string} voter
 * @property {string | null} email
 * @property {string | null} name
 * @property {string | null} language
 * @property {number | null} weight
 */
/** @typedef {Person & {key: string, struck: boolean, voted: boolean}} Voter */
/** @typedef {{items: Voter[], next: number | null, org: string, on_roll: number, struck: number, has_links: boolean, sign_in: "email" | "id" | null}} Listing */
/** @typedef {Person & {changed: boolean, link: string | null}} Changed */
/** @typedef {{line: number | null, code: string, message: string}} Remark */
/** @typedef {{number: number, header: string, example: string, fields: string[]}} Column */
/**
 * @typedef {object} Report
 * @property {number} added
 * @property {number} failed
 * @property {number} earlier
 * @property {number} repeated
 * @property {number} struck
 * @property {number} rows
 * @property {string} unit
 * @property {{sheets: string[], sheet: string | null, header_line: number | null, columns: Column[]}} layout
 * @property {{about: "sheet" | "column", message: string} | null} question
 * @property {Person[]} first
 * @property {Remark[]} notices
 * @property {Remark[]} errors
 */

/**
 * One showing of a roll's page.
 * @typedef {object} Roll
 * @property {string} election
 * @property {boolean} hasOpened Whether changes show in the result's figures.
 * @property {boolean} hasWeights Whether a voter can be given a weight other than 1.
 * @property {AbortSignal} signal Aborted when the user leaves.
 * @property {() => void} refresh Reads the list of voters again.
 */

/** Longer than the gateway waits for the ledger, and for another change of the roll. */
const PATIENCE_MS = 90_000;
/** For a file, which a slow line has to carry, and whose voters the ledger takes in turns. */
const FILE_PATIENCE_MS = 300_000;
const PAUSE_MS = 1500;
const ATTEMPTS = 4;

/**
 * @template Answer
 * @param {Roll} roll
 * @param {string[]} path What follows the roll's own.
 * @param {import("../lib/gateway.js").Options} options
 * @returns {Promise<Answer>}
 */
export async function ask({ election, signal }, path, options) {
  const patience = options.body instanceof Blob ? FILE_PATIENCE_MS : PATIENCE_MS;
  for (let failures = 0; ; ) {
    try {
      return await json(["elections", election, "roll", ...path], {
        ...options,
        signal: AbortSignal.timeout(patience),
      });
    } catch (error) {
      if (!(error instanceof Problem) || signal.aborted) throw error;
      // The change that is in the way may be this very one, from before its answer was lost.
      const isWaiting = error.code === "roll_busy";
      if (!isWaiting && !error.passing) throw error;
      if (!isWaiting) failures += 1;
      if (failures === ATTEMPTS) throw options.method ? unsure(error) : error;
    }
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
  }
}

/** @param {Problem} problem */
function unsure(problem) {
  const advice = "It is safe to try again: nothing is done twice.";
  return new Problem(problem.status, `${problem.message.replace(/\.$/, "")}. ${advice}`, problem.code);
}

/**
 * @param {Roll} roll
 * @param {"add" | "strike" | "reweigh" | "reissue"} verb
 * @param {Record<string, string | number | undefined>} body
 * @returns {Promise<Changed>}
 */
export async function change(roll, verb, body) {
  try {
    return await ask(roll, [verb], { method: "POST", body: JSON.stringify(body) });
  } finally {
    roll.refresh();
  }
}
