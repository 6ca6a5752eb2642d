// Reading the gateway's public routes. Addresses are relative, so pages work under a proxy's sub-path.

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
export async function getText(path, timeoutMs = TIMEOUT_MS) {
  let response;
  let text;
  try {
    response = await fetch(path, { cache: "no-store", signal: AbortSignal.timeout(timeoutMs) });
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
