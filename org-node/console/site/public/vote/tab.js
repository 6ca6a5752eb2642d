// What this tab remembers. Nothing of a voter goes where it would outlive the tab.

const LINK = "orderless.vote.link";

/** @type {Map<string, string>} With storage blocked, this is all there is. */
const memory = new Map();

/** Session storage that never fails. */
export const tabStorage = {
  /** @param {string} name */
  getItem(name) {
    try {
      return memory.get(name) ?? sessionStorage.getItem(name);
    } catch {
      return null;
    }
  },
  /**
   * @param {string} name
   * @param {string} text
   * @returns {boolean} Whether it will outlast a reload.
   */
  setItem(name, text) {
    memory.set(name, text);
    try {
      // If there is no room for the new value, the old one must not come back after a reload.
      sessionStorage.removeItem(name);
      sessionStorage.setItem(name, text);
      return true;
    } catch {
      return false;
    }
  },
};

/**
 * The fragment of an election's page.
 * @param {string} election
 * @param {string} [more] Such as `&t=TRACKER`.
 */
export function fragment(election, more = "") {
  return `#e=${encodeURIComponent(election)}${more}`;
}

/**
 * The whole address of such a fragment.
 * @param {string} election
 * @param {string} more
 */
export function addressOf(election, more) {
  return new URL(`${location.pathname}${fragment(election, more)}`, location.href).href;
}

/**
 * Takes the code out of the address, where it could be shared or bookmarked. A random mark takes its place, which
 * means something only in this tab and until the next link is opened: going back does not reach an earlier voter.
 * @param {string} election
 * @param {string} code
 */
export function hideCode(election, code) {
  const address = fragment(election, `&v=${crypto.getRandomValues(new Uint32Array(1))[0]}`);
  // With storage blocked the code stays in the address, or a reload would lose it.
  if (tabStorage.setItem(LINK, JSON.stringify({ address, code }))) history.replaceState(null, "", address);
}

/** @returns {string | undefined} The code that the present address stands for. */
export function hiddenCode() {
  const link = JSON.parse(tabStorage.getItem(LINK) ?? "null");
  return link?.address === location.hash ? link.code : undefined;
}

export function forgetCode() {
  tabStorage.setItem(LINK, "null");
}

/** @typedef {import("../../generated/elections.js").Ballot} Ballot */
/** @typedef {{chosen: string[], abstains: boolean}} Answer Abstaining leaves `chosen` alone, so it can be undone. */

/**
 * @typedef {object} Progress One voter's.
 * @property {1} version
 * @property {string} [fingerprint] That of the terms first shown.
 * @property {Answer[] | null} answers What is marked and not yet sent, for each question.
 * @property {boolean} isChanging Whether the voter has asked to vote again.
 * @property {string} [changedFrom] The tracker of the ballot that they then set out to replace.
 * @property {{ballot: Ballot, unanswered: number} | null} pending Sent, with how many of its requests may have cast it.
 * @property {{clock: number, tracker: string} | null} confirmed
 */

/** @type {Map<string, Progress>} One object for a voter, since a request can outlast the screen that made it. */
const progresses = new Map();

/**
 * @param {string} voter The public key.
 * @returns {{progress: Progress, save: () => void}}
 */
export function progressOf(voter) {
  const name = `orderless.vote ${voter}`;
  const stored = JSON.parse(tabStorage.getItem(name) ?? "null");
  const fresh = { version: 1, answers: null, isChanging: false, pending: null, confirmed: null };
  const progress = progresses.get(voter) ?? (stored?.version === 1 ? stored : fresh);
  progresses.set(voter, progress);
  return { progress, save: () => tabStorage.setItem(name, JSON.stringify(progress)) };
}
