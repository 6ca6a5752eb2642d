// Requests to a gateway's routes that need no token.

import { isObject } from "../codec.ts";
import { OrderlessError } from "../errors.ts";
import { parseJson, stringifyJson } from "../json.ts";
import { collect } from "../transport.ts";

export class Gateway {
  readonly #url: string;
  readonly #timeoutMs: number;

  constructor(url: string, timeoutMs: number) {
    this.#url = url.replace(/\/$/, "");
    this.#timeoutMs = timeoutMs;
  }

  /**
   * The JSON that a route answers with. With a body it is a `POST`.
   *
   * @throws {OrderlessError} with the gateway's code, or `no_answer` if what came, if anything, is not the gateway's.
   */
  async ask(path: string, body?: object): Promise<unknown> {
    let response: Response;
    let answer: unknown;
    try {
      response = await fetch(`${this.#url}/${path}`, {
        ...(body && { method: "POST", body: stringifyJson(body) }),
        headers: body ? { "content-type": "application/json" } : {},
        signal: AbortSignal.timeout(this.#timeoutMs),
        cache: "no-store",
      });
      const reader = response.body?.getReader();
      const text = reader ? new TextDecoder().decode(await collect(() => reader.read())) : "";
      answer = text === "" ? null : parseJson(text);
    } catch (error) {
      throw new OrderlessError("no_answer", `the gateway did not answer: ${(error as Error).message}`);
    }
    if (response.ok && (body || isObject(answer))) return answer;
    const isProblem = response.headers.get("content-type")?.startsWith("application/problem+json");
    if (isProblem && isObject(answer) && typeof answer.code === "string") {
      throw new OrderlessError(answer.code, String(answer.detail));
    }
    throw new OrderlessError("no_answer", `something before the gateway answered with ${response.status}`);
  }
}
