// Node's transport. Off loopback it is TLS 1.3, pinned to the node key in the network file.

import http from "node:http";
import https from "node:https";
import type { Duplex } from "node:stream";
import tls from "node:tls";
import { collect, type Outgoing, type Transport, urlOf } from "../transport.ts";

/** What precedes an Ed25519 key in a `SubjectPublicKeyInfo`, by RFC 8410. */
const PUBLIC_KEY_PREFIX = "302a300506032b6570032100";
/** A host that drops packets would otherwise keep the process alive for minutes. */
const DIAL_TIMEOUT_MS = 5000;

/** No authority, name or date takes part. A request gets its socket only once the server has shown the key. */
class PinnedAgent extends https.Agent {
  readonly #key: string;

  constructor(key: string) {
    super({ keepAlive: true });
    this.#key = key;
  }

  override createConnection(
    to: https.RequestOptions,
    done?: (error: Error | null, socket: Duplex) => void,
  ): undefined {
    const host = to.host ?? undefined;
    const port = Number(to.port);
    const socket = tls.connect({ host, port, minVersion: "TLSv1.3", rejectUnauthorized: false });
    const timer = setTimeout(() => socket.destroy(new Error("no handshake in time")), DIAL_TIMEOUT_MS);
    const finish = (error: Error | null) => {
      clearTimeout(timer);
      socket.off("error", finish);
      if (error) socket.destroy();
      done?.(error, socket);
    };
    socket.setNoDelay().once("error", finish);
    socket.once("secureConnect", () => {
      const shown = socket.getPeerX509Certificate()?.publicKey.export({ type: "spki", format: "der" });
      const isPinned = shown?.toString("hex") === PUBLIC_KEY_PREFIX + this.#key;
      finish(isPinned ? null : new Error("it does not hold the node key that the network file gives for it"));
    });
  }
}

const pinnedAgents = new Map<string, PinnedAgent>();

/** The agent that speaks only to servers with this key. */
export function pinnedAgent(key: string): https.Agent {
  const agent = pinnedAgents.get(key) ?? new PinnedAgent(key);
  pinnedAgents.set(key, agent);
  return agent;
}

function post(request: Outgoing): Promise<http.IncomingMessage> {
  const url = urlOf(request);
  const isTls = url.protocol === "https:";
  const agent = isTls && request.proxy === undefined ? pinnedAgent(request.member.key) : undefined;
  const options = {
    method: "POST",
    headers: { authorization: request.authorization },
    signal: request.signal,
    agent,
  };
  return new Promise((resolve, reject) => {
    (isTls ? https : http).request(url, options, resolve).on("error", reject).end(request.body);
  });
}

export const nodeTransport: Transport = async (request) => {
  const response = await post(request);
  const pieces = response[Symbol.asyncIterator]();
  const body = await collect(() => pieces.next());
  const { "retry-after": retryAfter, "orderless-time": time, date } = response.headers;
  return { status: response.statusCode ?? 0, retryAfter, time: time?.toString(), date, body };
};
