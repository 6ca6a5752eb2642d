// Requests to the gateway that served this page.

import { messageOf, parseExactly } from "./format.js";
import { searchText } from "./routes.js";
import { account, actAs, forget } from "./session.js";

/** @import { Called, Me, OpenApi } from "./types.js" */

/**
 * @typedef {object} Options
 * @property {Record<string, string | number | undefined>} [search]
 * @property {Record<string, string>} [headers]
 * @property {string} [method]
 * @property {string} [body] JSON.
 * @property {string} [token] By default, that of the account in use.
 * @property {AbortSignal} [signal]
 */

/** A request that failed. Its status is 0 if no answer came. */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {string} message
   * @param {string} [code] The gateway's name for the cause.
   */
  constructor(status, message, code) {
    super(message);
    this.status = status;
    this.code = code;
    /** Whether the same request may succeed later. */
    this.passing = status === 0 || status === 429 || status >= 500;
  }
}

const UNREACHABLE = "The gateway does not answer. Check your connection, and that it is running.";

/**
 * @param {(string | number)[]} path What follows `/v1`.
 * @param {Options} options
 */
export async function request(path, { search = {}, headers = {}, token = account()?.token, ...rest } = {}) {
  const url = `v1/${path.map(encodeURIComponent).join("/")}${searchText(search)}`;
  const all = new Headers(headers);
  if (token) all.set("Authorization", `Bearer ${token}`);
  if (rest.body) all.set("Content-Type", "application/json");
  const response = await fetch(url, { ...rest, headers: all, cache: "no-store" }).catch(() => {
    throw new Problem(0, UNREACHABLE);
  });
  if (response.ok) return response;
  if (response.status === 401 && token) forget(token, "A sign-in has expired or was revoked.");
  const problem = await response.json().catch(() => null);
  const message = problem?.detail ?? `The gateway answered with status ${response.status}.`;
  throw new Problem(response.status, message, problem?.code);
}

/**
 * The answer as the gateway wrote it.
 * @param {(string | number)[]} path
 * @param {Options} [options]
 */
export async function text(path, options) {
  const response = await request(path, options);
  return response.text().catch(() => {
    throw new Problem(0, UNREACHABLE);
  });
}

/**
 * @template Answer
 * @param {(string | number)[]} path
 * @param {Options} [options]
 * @returns {Promise<Answer>}
 */
export async function json(path, options) {
  return parseExactly(await text(path, options));
}

/**
 * @template Result
 * @param {string} ledger
 * @param {string} name
 * @param {Options["search"]} search The arguments.
 * @param {string} [after] A transaction that the answer must include.
 * @returns {Promise<Result>}
 */
export function query(ledger, name, search, after) {
  return json(["ledgers", ledger, "queries", name], { search, headers: after ? { "Orderless-After": after } : {} });
}

/** @returns {Promise<OpenApi>} */
export function openApi() {
  return json(["..", "openapi.json"]);
}

/** @type {Map<string, string>} The idempotency keys of calls whose outcome is not known. */
const unsettled = new Map();

/**
 * Makes a call of either lane. If its answer is lost, making the same call again counts once.
 * @param {string} ledger
 * @param {string} name
 * @param {object | string} values The arguments, or their JSON.
 */
export async function call(ledger, name, values) {
  const body = typeof values === "string" ? values : JSON.stringify(values);
  const attempt = JSON.stringify([account()?.id, ledger, name, body]);
  const key = unsettled.get(attempt) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
  unsettled.set(attempt, key);
  try {
    const options = { method: "POST", body, search: { proof: "true" }, headers: { "Idempotency-Key": key } };
    /** @type {Called} */
    const called = await json(["ledgers", ledger, "calls", name], options);
    unsettled.delete(attempt);
    return called;
  } catch (error) {
    if (error instanceof Problem && error.passing) {
      const advice = "It is safe to send the same again from this page: it will count once.";
      throw new Problem(error.status, `${messageOf(error)} ${advice}`);
    }
    unsettled.delete(attempt);
    throw error;
  }
}

/**
 * Checks a token, and acts as its identity from here on.
 * @param {string} token
 */
export async function signIn(token) {
  const invalid = new Problem(401, "That token is not valid here. It may have expired or been revoked.");
  if (!/^[!-~]+$/.test(token)) throw invalid;
  /** @type {Me} */
  const me = await json(["me"], { token }).catch((error) => {
    throw error.status === 401 ? invalid : error;
  });
  actAs({ ...me, token });
}
