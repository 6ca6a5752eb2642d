// Requests to the gateway that served this page.

import { parseExactly } from "./format.js";
import { searchText } from "./routes.js";
import { account, actAs, forget } from "./session.js";

/** @import { Contract, Ledger, Listing, Me, OpenApi } from "./types.js" */

/**
 * @typedef {object} Options
 * @property {Record<string, string | number | undefined>} [search]
 * @property {Record<string, string>} [headers]
 * @property {string} [method]
 * @property {string | Blob} [body] JSON, or a file.
 * @property {string} [token] By default, that of the account in use.
 * @property {AbortSignal} [signal]
 */

/** A request that failed. Its status is 0 if no answer came. */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {string} message
   * @param {string} [code] The gateway's name for the cause.
   * @param {string} [field] The part of the request that is wrong, such as `questions[1].seats`.
   */
  constructor(status, message, code, field) {
    super(message);
    this.status = status;
    this.code = code;
    this.field = field;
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
  if (typeof rest.body === "string") all.set("Content-Type", "application/json");
  const response = await fetch(url, { ...rest, headers: all, cache: "no-store" }).catch(() => {
    throw new Problem(0, UNREACHABLE);
  });
  if (response.ok) return response;
  if (response.status === 401 && token) forget(token, "A sign-in has expired or was revoked.");
  const problem = await response.json().catch(() => null);
  const message = problem?.detail ?? `The gateway answered with status ${response.status}.`;
  throw new Problem(response.status, message, problem?.code, problem?.field);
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
 * @param {(string | undefined)[]} after Transactions that the answer must include.
 * @returns {Promise<Result>}
 */
export function query(ledger, name, search, ...after) {
  const ids = after.filter(Boolean).join();
  return json(["ledgers", ledger, "queries", name], { search, headers: ids ? { "Orderless-After": ids } : {} });
}

/** @returns {Promise<OpenApi>} */
export function openApi() {
  return json(["..", "openapi.json"]);
}

/**
 * Whether a ledger is private now. Governance can change that either way.
 * @param {string} ledger
 */
export async function isPrivate(ledger) {
  /** @type {Listing<Ledger>} */
  const { items } = await json(["ledgers"]);
  return items.some((each) => each.name === ledger && each.private);
}

/** @type {Set<string>} Built-in contracts only gain functions, so one that was found is not looked for again. */
const found = new Set();

/**
 * Whether a built-in ledger has a function. Some come only with the upgrade from format 1.
 * @param {string} ledger
 * @param {string} name
 */
export async function offers(ledger, name) {
  if (found.has(`${ledger}/${name}`)) return true;
  /** @type {Contract} */
  const { functions } = await json(["ledgers", ledger]);
  for (const each of functions) found.add(`${ledger}/${each.name}`);
  return found.has(`${ledger}/${name}`);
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
