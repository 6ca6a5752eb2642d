// Who is signed in. Tokens stay in this tab's session storage, and are gone when it closes.

/** @import { Account } from "./types.js" */

const KEY = "orderless.accounts";

/** @type {Account[]} The one in use comes first. */
let signedIn = restore();

/** Fires `change` when the account in use becomes another, or none. */
export const session = new EventTarget();

/** Everyone who is signed in in this tab. */
export function accounts() {
  return signedIn;
}

/** The account that the console acts as. */
export function account() {
  return signedIn[0];
}

/** @param {Account} chosen */
export function actAs(chosen) {
  keep([chosen, ...signedIn.filter((other) => other.id !== chosen.id)]);
}

/** Forgets every token. */
export function signOut() {
  keep([]);
}

/**
 * Forgets a token that no longer works.
 * @param {string} token
 * @param {string} reason For the user.
 */
export function forget(token, reason) {
  const rest = signedIn.filter((other) => other.token !== token);
  if (rest.length < signedIn.length) keep(rest, reason);
}

/**
 * @param {Account[]} next
 * @param {string} [reason]
 */
function keep(next, reason) {
  signedIn = next;
  try {
    sessionStorage.setItem(KEY, JSON.stringify(next));
  } catch {
    // With storage blocked, the sign-in lasts until the page is reloaded.
  }
  session.dispatchEvent(new CustomEvent("change", { detail: reason }));
}

function restore() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? "[]");
  } catch {
    return [];
  }
}
