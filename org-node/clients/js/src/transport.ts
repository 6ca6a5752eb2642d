// How a request reaches an organisation.

import type { Member } from "./config.ts";
import { LATEST_FORMAT } from "./versions.ts";
import { MAX_MESSAGE_BYTES } from "./wire.ts";

/** One `POST` to an organisation. */
export interface Outgoing {
  member: Member;
  /** The proxy that the `urls` option gives for it, if any. */
  proxy: string | undefined;
  authorization: string;
  body: Uint8Array;
  signal: AbortSignal;
}

/** What came back. */
export interface Incoming {
  status: number;
  retryAfter: string | undefined;
  /** The headers `Orderless-Time` and `Date`. With neither, the device's clock must be right. */
  time?: string | undefined;
  date?: string | undefined;
  body: Uint8Array;
}

/** Sends a request. It rejects if there is no answer. */
export type Transport = (request: Outgoing) => Promise<Incoming>;

/** With the newest format that this release speaks, so that a node can say when that is too old. */
const RPC_PATH = `/v1/rpc?format=${LATEST_FORMAT}`;

/** Plain HTTP on loopback, and TLS elsewhere. */
export function urlOf({ member, proxy }: Outgoing): URL {
  if (proxy !== undefined) return new URL(`${proxy.replace(/\/$/, "")}${RPC_PATH}`);
  const isLoopback = /^(localhost|127(\.\d{1,3}){3}|\[::1\]):\d+$/i.test(member.address);
  return new URL(`${isLoopback ? "http" : "https"}://${member.address}${RPC_PATH}`);
}

/** Joins the pieces of an answer, unless there are more than any answer has. */
export async function collect(next: () => Promise<{ value?: Uint8Array | undefined }>): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for (let piece = (await next()).value; piece; piece = (await next()).value) {
    length += piece.length;
    if (length > MAX_MESSAGE_BYTES) throw new Error(`its answer is larger than ${MAX_MESSAGE_BYTES} bytes`);
    pieces.push(piece);
  }
  const whole = new Uint8Array(length);
  for (const piece of pieces.reverse()) {
    length -= piece.length;
    whole.set(piece, length);
  }
  return whole;
}

/** A browser cannot pin a key, so off loopback it needs a proxy with an ordinary certificate. */
export const fetchTransport: Transport = async (request) => {
  const response = await fetch(urlOf(request), {
    method: "POST",
    headers: { authorization: request.authorization },
    body: request.body as BodyInit,
    signal: request.signal,
    credentials: "omit",
    redirect: "error",
  });
  const reader = response.body?.getReader();
  const body = reader ? await collect(() => reader.read()) : new Uint8Array();
  const header = (name: string): string | undefined => response.headers.get(name) ?? undefined;
  const { status } = response;
  return {
    status,
    retryAfter: header("retry-after"),
    time: header("orderless-time"),
    date: header("date"),
    body,
  };
};
