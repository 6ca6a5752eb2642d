// Signing in to the console through the operator's OpenID Connect provider.

import { json, Problem, signIn } from "./gateway.js";

/** @typedef {{provider: string | null, tokens: boolean, voter_ids: boolean}} Offer */

const KEY = "orderless.sign-in";

/** @returns {Promise<Offer>} */
export function signInOffer() {
  return json(["public", "sign-in"], { token: "" });
}

function ownPage() {
  return new URL(".", location.href).href;
}

/**
 * @template Answer
 * @param {"start" | "finish"} step
 * @param {object} more
 * @returns {Promise<Answer>}
 */
function ask(step, more) {
  const body = JSON.stringify({ return_to: ownPage(), ...more });
  return json(["public", "sign-in", step], { method: "POST", body, token: "" });
}

/**
 * Leaves for the provider's page.
 * @param {boolean} fresh Whether it should ask who is there even if it remembers someone.
 */
export async function goToProvider(fresh) {
  /** @type {{url: string, secret: string}} */
  const { url, secret } = await ask("start", { fresh });
  try {
    sessionStorage.setItem(KEY, JSON.stringify({ secret, fragment: location.hash }));
  } catch {
    throw new Problem(0, "Signing in needs this browser to let the site store data. Allow that, and try again.");
  }
  location.assign(url);
}

export function isBackFromProvider() {
  return new URLSearchParams(location.search).has("state");
}

/** Takes the provider's response out of the address, returns to the page that was left, and signs in. */
export async function finishSignIn() {
  const response = location.search;
  const started = takeStarted();
  history.replaceState(null, "", `${ownPage()}${started?.fragment ?? ""}`);
  if (!started) throw new Problem(400, "That sign-in was not started in this tab. Sign in again.");
  /** @type {{token: string}} */
  const { token } = await ask("finish", { secret: started.secret, response });
  await signIn(token);
}

/** @returns {{secret: string, fragment: string} | null} */
function takeStarted() {
  try {
    const started = JSON.parse(sessionStorage.getItem(KEY) ?? "null");
    sessionStorage.removeItem(KEY);
    return started;
  } catch {
    return null;
  }
}
