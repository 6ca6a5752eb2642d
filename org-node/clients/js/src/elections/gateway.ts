// Requests to a gateway's routes that need no token.

import { isObject } from "../codec.ts";
import { OrderlessError } from "../errors.ts";
import { parseJson, stringifyJson } from "../json.ts";
import { collect } from "../transport.ts";

/** How long a request is sent again while the gateway, or a proxy, has too many. */
const PATIENCE_MS = 20_000;

/** What came back. `answer` is undefined if it is not JSON. */
interface Reply {
  response: Response;
  answer: unknown;
}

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
    const { response, answer } = await this.#sendPatiently(path, body);
    if (response.ok && (body ? answer !== undefined : isObject(answer))) return answer;
    const isProblem = response.headers.get("content-type")?.startsWith("application/problem+json");
    if (isProblem && isObject(answer) && typeof answer.code === "string") {
      throw new OrderlessError(answer.code, String(answer.detail));
    }
    throw new OrderlessError("no_answer", `something before the gateway answered with ${response.status}`);
  }

  /** A request that is refused with 429 has done nothing, so it is safe to repeat. */
  async #sendPatiently(path: string, body?: object): Promise<Reply> {
    const deadline = performance.now() + PATIENCE_MS;
    for (;;) {
      const reply = await this.#send(path, body);
      const pause = pauseAfter(reply);
      if (pause === undefined || performance.now() + pause > deadline) return reply;
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
  }

  async #send(path: string, body?: object): Promise<Reply> {
    try {
      const response = await fetch(`${this.#url}/${path}`, {
        ...(body && { method: "POST", body: stringifyJson(body) }),
        headers: body ? { "content-type": "application/json" } : {},
        signal: AbortSignal.timeout(this.#timeoutMs),
        cache: "no-store",
      });
      const reader = response.body?.getReader();
      const text = reader ? new TextDecoder().decode(await collect(() => reader.read())) : "";
      return { response, answer: jsonIn(text) };
    } catch (error) {
      throw new OrderlessError("no_answer", `the gateway did not answer: ${(error as Error).message}`);
    }
  }
}

function jsonIn(text: string): unknown {
  try {
    return text === "" ? null : parseJson(text);
  } catch {
    return undefined;
  }
}

/** The milliseconds to wait, if waiting helps. They vary, so that those who were refused together spread out. */
function pauseAfter({ response, answer }: Reply): number | undefined {
  if (response.status !== 429 || (isObject(answer) && answer.code === "asked_too_often")) return undefined;
  const seconds = Number(response.headers.get("retry-after")) || 1;
  return seconds * 1000 * (1 + Math.random());
}
