// What a tab keeps for the account in use across a reload.

import { parseExactly, writeExactly } from "./format.js";
import { account } from "./session.js";

/** @type {Map<string, any>} What has been saved since the page was loaded. With storage blocked, there is no more. */
const saved = new Map();

/**
 * A place for one value. It stays with this account, whoever is in use later.
 * @template Value
 * @param {string[]} name
 * @returns {{load: () => Value | undefined, save: (value: Value | undefined) => void}}
 */
export function stored(name) {
  const key = `orderless.${JSON.stringify([account()?.network, account()?.id, ...name])}`;
  const load = () => {
    if (saved.has(key)) return saved.get(key);
    try {
      return parseExactly(sessionStorage.getItem(key) ?? "null") ?? undefined;
    } catch {
      return undefined;
    }
  };
  const save = (/** @type {Value | undefined} */ value) => {
    saved.set(key, value);
    try {
      // If there is no room for the new value, the old one must not come back after a reload.
      sessionStorage.removeItem(key);
      if (value !== undefined) sessionStorage.setItem(key, writeExactly(value));
    } catch {
      // It lasts until the page is reloaded.
    }
  };
  return { load, save };
}
