// Who is signed in. Tokens stay in this tab's session storage, and are gone when it closes.

/** @import { Account } from "./types.js" */

const KEY = "orderless.accounts";

/** @type {Account[]} The one in use comes first. It stays first once its token has ended, so no other takes over. */
let signedIn = restore();

/** Fires `change` when the account in use becomes another, or none. */
export const session = new EventTarget();

/** Everyone who is signed in in this tab. */
export function accounts() {
  return signedIn.filter((each) => each.token);
}

/** The account that the console acts as. */
export function account() {
  return signedIn[0]?.token ? signedIn[0] : undefined;
}

/** The account that was in use until its token stopped working, unless the user has chosen another since. */
export function endedAccount() {
  return account() ? undefined : signedIn[0];
}

/** @param {Account} chosen */
export function actAs(chosen) {
  keep([chosen, ...accounts().filter((other) => other.id !== chosen.id)]);
}

/** Forgets every token. */
export function signOut() {
  keep([]);
}

/**
 * Forgets a token that no longer works.
 * @param {string} token
 */
export function forget(token) {
  if (!signedIn.some((each) => each.token === token)) return;
  keep(signedIn.map((each) => (each.token === token ? { ...each, token: "" } : each)));
}

/** @param {Account[]} next */
function keep(next) {
  const isSame = next[0] === signedIn[0];
  signedIn = next;
  try {
    sessionStorage.setItem(KEY, JSON.stringify(next));
  } catch {
    // With storage blocked, the sign-in lasts until the page is reloaded.
  }
  if (!isSame) session.dispatchEvent(new Event("change"));
}

function restore() {
  try {
    return JSON.parse(sessionStorage.getItem(KEY) ?? "[]");
  } catch {
    return [];
  }
}
