// Requests to the gateway that served this page.

import { takeTime } from "./clock.js";
import { parseExactly } from "./format.js";
import { fetchPatiently } from "./patience.js";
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
 * @property {AbortSignal} [signal] By default, one that gives up when an answer is long overdue.
 */

/** A request that failed. Its status is 0 if no answer came. */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {string} message
   * @param {string} [code] The gateway's name for the cause.
   * @param {string} [field] The part of the request that is wrong, such as `questions[1].seats`.
   * @param {string} [tx] The call's id, if it was sent to the organisations.
   */
  constructor(status, message, code, field, tx) {
    super(message);
    this.status = status;
    this.code = code;
    this.field = field;
    this.tx = tx;
    /** Whether the same request may succeed later. */
    this.passing = status === 0 || status === 429 || status >= 500;
  }
}

const UNREACHABLE = "The gateway does not answer. Check your connection, and that it is running.";

/** A connection can hang for good. The gateway gives up before these, unless it is set otherwise. */
const READ_MS = 40_000;
const CHANGE_MS = 120_000;
/** For a large file, which has to be made or read, and carried by a slow line. */
export const FILE_MS = 900_000;

/** Where the gateway's own words are for a programmer. */
const WORDS = new Map([
  ["unauthorized", "You are no longer signed in."],
  ["outcome_unknown", "Too few organisations have confirmed it so far."],
  ["idempotency_key_reused", "It was mistaken for an earlier call, and was not made."],
  ["idempotency_key_withdrawn", "It was cancelled before it was made."],
  ["rate_limited", "Too many requests are being made in your name or from here. Wait a moment, and try again."],
]);

/**
 * @param {number} status
 * @param {{code?: string, detail?: unknown} | null} problem
 */
function inPlainWords(status, problem) {
  if (typeof problem?.detail !== "string")
    return `The gateway, or a proxy in front of it, answered with status ${status}.`;
  return WORDS.get(problem.code ?? "") ?? problem.detail.replace(/,? with a new Idempotency-Key$/, "");
}

/**
 * @param {(string | number)[]} path What follows `/v1`.
 * @param {Options} options
 */
export async function request(path, { search = {}, headers = {}, token = account()?.token, ...rest } = {}) {
  const url = `v1/${path.map(encodeURIComponent).join("/")}${searchText(search)}`;
  const all = new Headers(headers);
  if (token) all.set("Authorization", `Bearer ${token}`);
  if (typeof rest.body === "string") all.set("Content-Type", "application/json");
  const signal = rest.signal ?? AbortSignal.timeout(rest.method ? CHANGE_MS : READ_MS);
  const sent = performance.now();
  const response = await fetchPatiently(url, { ...rest, signal, headers: all, cache: "no-store" }).catch(() => {
    throw new Problem(0, UNREACHABLE);
  });
  takeTime(response, sent);
  if (response.ok) return response;
  if (response.status === 401 && token) forget(token);
  const problem = await response.json().catch(() => null);
  const message = inPlainWords(response.status, problem);
  throw new Problem(response.status, message, problem?.code, problem?.field, problem?.tx);
}

/** @param {Response} response */
export function textOf(response) {
  return response.text().catch(() => {
    throw new Problem(0, UNREACHABLE);
  });
}

/**
 * Fetches a file that may be large.
 * @param {(string | number)[]} path
 * @param {Options["search"]} [search]
 */
export async function download(path, search) {
  const response = await request(path, { search, signal: AbortSignal.timeout(FILE_MS) });
  return response.blob().catch(() => {
    throw new Problem(0, "The download broke off.");
  });
}

/**
 * The answer as the gateway wrote it.
 * @param {(string | number)[]} path
 * @param {Options} [options]
 */
export async function text(path, options) {
  return textOf(await request(path, options));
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
