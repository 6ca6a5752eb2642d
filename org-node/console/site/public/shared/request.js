// Reading the gateway's public routes. Addresses are relative, so pages work under a proxy's sub-path.

import { fetchPatiently } from "../../lib/patience.js";

const TIMEOUT_MS = 30_000;

/** A request that failed. Pages go by its `code`: the gateway's own, or `no_answer`. */
export class RequestError extends Error {
  /**
   * @param {string} code
   * @param {number} status 0 if nothing came back.
   */
  constructor(code, status) {
    super(code);
    this.code = code;
    this.status = status;
  }
}

/**
 * The text of an answer, exactly as it came, since proofs hold numbers that `JSON.parse` would round.
 * @param {string} path Such as `v1/network`.
 * @throws {RequestError}
 */
export function getText(path, timeoutMs = TIMEOUT_MS) {
  return send(path, {}, timeoutMs);
}

/**
 * @param {string} path
 * @param {object} body
 * @returns {Promise<any>}
 * @throws {RequestError}
 */
export async function postJson(path, body) {
  const request = { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  return parsed(await send(path, request, TIMEOUT_MS));
}

/**
 * @param {string} path
 * @returns {Promise<any>}
 * @throws {RequestError}
 */
export async function getJson(path) {
  return parsed(await getText(path));
}

/** @param {string} text */
function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    throw new RequestError("no_answer", 0);
  }
}

/**
 * @param {string} path
 * @param {RequestInit} request
 * @param {number} timeoutMs
 */
async function send(path, request, timeoutMs) {
  let response;
  let text;
  try {
    response = await fetchPatiently(path, { ...request, cache: "no-store", signal: AbortSignal.timeout(timeoutMs) });
    text = await response.text();
  } catch {
    throw new RequestError("no_answer", 0);
  }
  if (!response.ok) throw new RequestError(codeOf(text), response.status);
  return text;
}

/**
 * A proxy's own error page is no answer from the gateway.
 * @param {string} text
 */
function codeOf(text) {
  try {
    return String(JSON.parse(text).code ?? "no_answer");
  } catch {
    return "no_answer";
  }
}
