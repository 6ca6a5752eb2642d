// A link that works only with a sign-in. It holds half of the voter's code, and the gateway gives the other half to the
// person whom the roll names. They are joined here, so the gateway sees neither the link's half nor the key.

import { Voter } from "../../generated/elections.js";
import { h } from "../../lib/dom.js";
import { getJson, postJson, RequestError } from "../shared/request.js";
import { button, cause, codeOf, notice, resultLink, stageNotice } from "./parts.js";
import { hiddenCode, hideCode, tabStorage } from "./tab.js";
import { t } from "./words.js";

/** @typedef {import("../../generated/elections.js").Election} Election */
/** @typedef {import("../../generated/elections.js").Overview} Overview */
/** @typedef {{sign_in: boolean, replaced: boolean, provider: string | null}} Needs */
/** @typedef {{secret: string, response: string}} Returned */

const STARTED = "orderless.vote.sign-in";
const ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz";

/**
 * @param {Election} election
 * @param {string} code
 */
function linkPath(election, code) {
  return `v1/public/elections/${encodeURIComponent(election.name)}/links/${new Voter(election, code).key}`;
}

/**
 * What a link still needs whose own key is not on the roll.
 * @param {Election} election
 * @param {string} code
 * @returns {Promise<Needs>}
 */
export function needsOf(election, code) {
  return getJson(linkPath(election, code));
}

/**
 * Asks the voter to sign in.
 * @param {import("./screen.js").Screen} screen
 * @param {{election: Election, overview: Overview, provider: string | null}} subject
 * @param {string} [failure] The code of what went wrong the last time.
 */
export function showSignIn(screen, subject, failure) {
  const { election, overview, provider } = subject;
  const leave = async () => {
    screen.show(() => ({ body: h("p", { class: "muted loading", "data-focus": true }, t("loading")) }));
    await goToProvider().catch((error) => showSignIn(screen, subject, codeOf(error)));
  };
  const purpose = overview.stage === "open" ? "signInToVote" : "signInToLook";
  const request = () =>
    provider
      ? [
          notice("plain", t(purpose), t("signInText", { provider }), t("signInSeen")),
          button(t("signIn"), leave, "primary"),
        ]
      : notice("bad", t("signInNotHere"), t("askOfficer"));
  screen.show(() => ({
    body: [
      failure && notice("bad", t(failure === "wrong_voter" ? "wrongVoter" : "signInFailed"), why(failure)),
      overview.stage !== "open" && stageNotice(overview),
      overview.stage !== "cancelled" && request(),
      resultLink(election.name, overview),
    ],
  }));
}

/** @param {string} failure */
function why(failure) {
  if (failure === "wrong_voter") return t("wrongVoterText");
  if (failure === "unverified_voter") return t("unverifiedVoter");
  if (failure === "no_storage") return t("signInNeedsStorage");
  if (failure === "unknown_return_url") return t("signInElsewhere");
  if (failure === "provider_failed") return t("providerFailed");
  return ["sign_in_failed", "not_found"].includes(failure) ? t("signInAgain") : cause(failure);
}

async function goToProvider() {
  // The provider may remember whoever used this device before.
  const attempt = { return_to: `${location.origin}${location.pathname}`, fresh: true };
  const { url, secret } = await postJson("v1/public/sign-in/start", attempt);
  const isKept = hiddenCode() && tabStorage.setItem(STARTED, JSON.stringify({ secret, address: location.hash }));
  if (!isKept) throw new RequestError("no_storage", 0);
  location.assign(url);
}

/**
 * If the browser has come back from the provider, takes the response out of the address and puts the link's back.
 * @returns {Returned | "elsewhere" | undefined} `elsewhere` if this tab started no sign-in.
 */
export function takeResponse() {
  const response = location.search;
  if (!new URLSearchParams(response).has("state")) return undefined;
  const started = JSON.parse(tabStorage.getItem(STARTED) ?? "null");
  tabStorage.setItem(STARTED, "null");
  history.replaceState(null, "", `${location.pathname}${started?.address ?? ""}`);
  return started ? { secret: started.secret, response } : "elsewhere";
}

/**
 * Gets the second half. From then on the tab holds the whole code in place of the link's.
 * @param {import("./screen.js").Screen} screen
 * @param {Election} election
 * @param {string} code
 * @param {Returned} returned
 * @returns {Promise<{code: string, failure?: string}>} After a failure, the link's own code.
 */
export async function completeCode(screen, election, code, returned) {
  try {
    const { second_half } = await postJson(`${linkPath(election, code)}/sign-in`, returned);
    const sum = (/** @type {string} */ letter, /** @type {number} */ place) =>
      ALPHABET[(ALPHABET.indexOf(letter) + ALPHABET.indexOf(second_half[place])) % ALPHABET.length];
    const whole = [...code].map(sum).join("");
    if (screen.isCurrent) hideCode(election.name, whole);
    return { code: whole };
  } catch (error) {
    return { code, failure: codeOf(error) };
  }
}
