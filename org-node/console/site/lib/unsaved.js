// What was typed into an election's editor and is not saved yet. It is in local storage, so it outlasts the tab.

import { account } from "./session.js";

/** @import { ElectionForm } from "./election-form.js" */
/** @import { Draft } from "./election-types.js" */

/**
 * @typedef {object} Work
 * @property {ElectionForm} form
 * @property {Draft} [base] The saved draft from which the typing started.
 * @property {Draft[]} sent Drafts that were sent and got no answer. Any of them may have been saved.
 */

const VERSION = 2;

/**
 * The place for the work of the account in use. All of a browser's tabs share it.
 * @param {string} [election] None for one that is not created yet.
 */
export function unsaved(election) {
  const key = `orderless.${JSON.stringify([account()?.network, account()?.id, "unsaved", election ?? null])}`;

  /** @returns {Work | undefined} */
  const load = () => {
    try {
      const { version, work } = JSON.parse(localStorage.getItem(key) ?? "{}");
      return version === VERSION ? work : undefined;
    } catch {
      return undefined;
    }
  };

  /**
   * @param {Work | undefined} work
   * @returns {boolean} False if the browser's storage is blocked or full.
   */
  const save = (work) => {
    try {
      if (work) localStorage.setItem(key, JSON.stringify({ version: VERSION, work }));
      else localStorage.removeItem(key);
      return true;
    } catch {
      return false;
    }
  };

  /**
   * @param {() => void} listener Runs when another tab has changed it.
   * @param {AbortSignal} signal
   */
  const watch = (listener, signal) => {
    window.addEventListener("storage", (event) => event.key === key && listener(), { signal });
  };
  return { load, save, watch };
}
