// Which organisations to ask, and when: enough at once, another when one fails or is slow, and each again with
// growing pauses until the deadline.

import { Malformed } from "./bcs.ts";
import { type Member, thresholds } from "./config.ts";
import { Misconduct, OrderlessError } from "./errors.ts";
import { orgOf } from "./formats.ts";
import type { Identity } from "./identity.ts";
import type { Network } from "./network.ts";
import { NetworkTime, thisMoment } from "./time.ts";
import type { Incoming, Outgoing, Transport } from "./transport.ts";
import { fromMessage, Request, Response, sessionToken, toMessage } from "./wire.ts";

/** After this long a request is given up, and may be sent again. */
const REQUEST_TIMEOUT_MS = 10_000;
/** After this long another organisation is asked too. */
const HEDGE_MS = 750;
/** The pause before an organisation is asked again doubles from the first of these to the second. */
const BACKOFF_MS = [10, 1000] as const;
/** How long an organisation that failed, lied or was overtaken is asked last. */
const AVOIDANCE_MS = 10_000;
/** An organisation cannot park its clients for longer than this. */
const MAX_RETRY_AFTER_MS = 30_000;
/** Half of what a node allows, so that either clock may be off. A proof is renewed after a sixth of it. */
const SESSION_MS = 30 * 60_000;
/** A proof that was dated further than this from the organisation's clock may have been denied for that. */
const MISDATED_MS = 10 * 60_000;

export const PRIVATE_LEDGER = "private_ledger";

export const ALL = Number.POSITIVE_INFINITY;

type Contents<K> = Extract<Response, { kind: K; value: unknown }>["value"];

/** One question to the organisations. It ends when `hear` or `settle` returns something or throws. */
export interface Question<K extends Response["kind"], T> {
  /** The kind of answer that fits. */
  answer: K;
  /** How many requests to keep open. */
  wanted: () => number;
  /** The request for a member, unless there is nothing to ask it. */
  request: (member: Member) => Request | undefined;
  /** Takes an answer. Throw `Misconduct` to have the member avoided. */
  hear: (member: Member, contents: Contents<K>) => Promise<T | undefined> | T | undefined;
  /** Called after each request has ended, with how often every member has answered or failed. */
  settle?: (passes: number) => T | undefined;
  /** What to return at the deadline, in place of failing. */
  fallback?: () => T | undefined;
  /** Whether the node holds the request until something happens, so that a late answer is no fault. */
  waits?: boolean;
  /** The only member to ask. */
  only?: number | undefined;
}

/** When to give up, on the clock of `performance.now`. A question may bring its own forward. */
export class Deadline {
  at: number;

  constructor(at: number) {
    this.at = at;
  }

  hurry(withinMs: number): void {
    this.at = Math.min(this.at, performance.now() + withinMs);
  }
}

/** One member's part in one question. */
interface Asking {
  turns: number;
  /** Turns that ended with a 429 which is worth waiting out. */
  putOff: number;
  notBefore: number;
  open?: { sent: number; abort: AbortController; ended: Promise<Ended> } | undefined;
  trouble?: Error | undefined;
}

type Ended = { member: Member; asking: Asking; response: Response | Error };

class Denied extends Error {}
class Busy extends Error {}
/** The ledger is private, and the answer not for this client. */
class Private extends Error {}

/** The way to all organisations, and what is known of their conduct. */
export class Link {
  network: Network;
  readonly identity: Identity;
  readonly time: NetworkTime = new NetworkTime((member, abort) => {
    const request = { kind: "Amendments", value: { from: this.network.current.epoch } } as const;
    return this.#send(member, toMessage(Request, request), abort);
  });
  readonly #transport: Transport;
  readonly #urls: Map<string, string>;
  readonly #sessions = new Map<number, { signed: number; header: string }>();
  readonly #avoidedUntil = new Map<number, number>();
  readonly #busyUntil = new Map<number, number>();

  constructor(network: Network, identity: Identity, transport: Transport, urls: Record<string, string>) {
    this.network = network;
    this.identity = identity;
    this.#transport = transport;
    this.#urls = new Map(Object.entries(urls));
  }

  avoid(org: number): void {
    this.#avoidedUntil.set(org, performance.now() + AVOIDANCE_MS);
  }

  async ask<K extends Response["kind"], T>(deadline: Deadline, question: Question<K, T>): Promise<T> {
    const askings = new Map<number, Asking>();
    // An organisation that says it is busy holds up a pass no longer than one that is silent.
    const patientUntil = performance.now() + REQUEST_TIMEOUT_MS;
    let answered = false;
    try {
      while (performance.now() < deadline.at) {
        const ranked = this.#ranked(askings, question.only);
        const ended = await nextEnd(askings, Math.min(deadline.at, this.#launch(ranked, question)));
        if (!ended) continue;
        const heard = await this.#hear(ended, question);
        answered ||= !(ended.response instanceof Error);
        // Questions make do with fewer answers after a pass, so a brief overload would leave the word to a liar.
        const ready = Math.max(performance.now(), this.#busyUntil.get(ended.member.id) ?? 0);
        if (ended.response instanceof Busy && ready < patientUntil) ended.asking.putOff += 1;
        const passes = Math.min(...ranked.map(([, asking]) => asking.turns - asking.putOff));
        const result = heard ?? question.settle?.(passes);
        if (result !== undefined) return result;
        const denials = ranked.flatMap(([, { trouble }]) =>
          trouble instanceof Denied ? trouble.message : [],
        );
        const enough = Math.min(ranked.length, thresholds(this.network.current).oneHonest);
        if (passes > 0 && !answered && denials.length >= Math.max(enough, ranked.length / 2)) {
          throw new OrderlessError("denied", `access denied: ${denials[0]}`);
        }
        const [refusal, ...others] = ranked.flatMap(([, { trouble, turns }]) =>
          // The first time it may have lagged behind an epoch.
          trouble instanceof Private && turns > 1 ? trouble : [],
        );
        if (refusal && others.length + 1 >= enough) {
          throw new OrderlessError(PRIVATE_LEDGER, refusal.message);
        }
      }
      const result = question.fallback?.();
      if (result !== undefined) return result;
      throw unavailable(this.#ranked(askings, question.only));
    } finally {
      for (const [org, { open }] of askings) {
        if (open && answered && !question.waits && performance.now() > open.sent + HEDGE_MS) this.avoid(org);
        open?.abort.abort();
      }
    }
  }

  /** The members of the latest epoch in the order to ask them: at first the identity's own, and those after it. */
  #ranked(askings: Map<number, Asking>, only: number | undefined): [Member, Asking][] {
    const { members } = this.network.current;
    const own = Math.max(
      0,
      members.findIndex(({ name }) => name === orgOf(this.identity.client)),
    );
    const ring = [...members.slice(own), ...members.slice(0, own)].filter(({ id }) => id === (only ?? id));
    const ranked = ring.map((member): [Member, Asking] => {
      const asking = askings.get(member.id) ?? { turns: 0, putOff: 0, notBefore: 0 };
      askings.set(member.id, asking);
      return [member, asking];
    });
    const rank = ([{ id }, { turns }]: [Member, Asking]) =>
      2 * turns + Number(performance.now() < (this.#avoidedUntil.get(id) ?? 0));
    return ranked.sort((first, second) => rank(first) - rank(second));
  }

  /** Opens the requests that are due, and returns when to look again. */
  #launch(ranked: [Member, Asking][], question: Pick<Question<never, never>, "wanted" | "request">): number {
    const now = performance.now();
    const fresh = ranked.flatMap(([, { open }]) =>
      open && now < open.sent + HEDGE_MS ? open.sent + HEDGE_MS : [],
    );
    let wake = Number.POSITIVE_INFINITY;
    for (const [member, asking] of ranked) {
      if (asking.open || fresh.length >= Math.max(1, question.wanted())) continue;
      const ready = Math.max(asking.notBefore, this.#busyUntil.get(member.id) ?? 0);
      if (ready > now) wake = Math.min(wake, ready);
      const request = ready > now ? undefined : question.request(member);
      if (!request) continue;
      const abort = new AbortController();
      const response = this.#send(member, toMessage(Request, request), abort).catch(asError);
      asking.open = { sent: now, abort, ended: response.then((response) => ({ member, asking, response })) };
      // Counted from the sending, so that a request which the node held is renewed at once.
      asking.notBefore =
        now + Math.min(BACKOFF_MS[0] * 2 ** asking.turns, BACKOFF_MS[1]) * (0.75 + Math.random() / 2);
      fresh.push(now + HEDGE_MS);
    }
    return Math.min(wake, ...fresh);
  }

  async #hear<K extends Response["kind"], T>(
    { member, asking, response }: Ended,
    question: Question<K, T>,
  ): Promise<T | undefined> {
    Object.assign(asking, { open: undefined, trouble: undefined, turns: asking.turns + 1 });
    if (response instanceof Error) asking.trouble = response;
    else if (response.kind === "Refused") {
      const { code, message } = response.value;
      asking.trouble =
        code === PRIVATE_LEDGER ? new Private(printable(message)) : new Error(printable(message));
    } else if (response.kind !== question.answer || !("value" in response))
      asking.trouble = new Error("its answer does not fit the request");
    else {
      try {
        return await question.hear(member, response.value as Contents<K>);
      } catch (error) {
        if (!(error instanceof Misconduct || error instanceof Malformed)) throw error;
        asking.trouble = error;
      }
    }
    if (!(asking.trouble instanceof Busy || asking.trouble instanceof Private)) this.avoid(member.id);
    return undefined;
  }

  async #send(member: Member, message: Uint8Array, abort: AbortController): Promise<Response> {
    const timer = setTimeout(() => abort.abort(), REQUEST_TIMEOUT_MS);
    const request = { member, proxy: this.#urls.get(member.name), body: message, signal: abort.signal };
    try {
      const { status, retryAfter, body } = await this.#post(request);
      if (status === 200) return fromMessage(Response, body);
      const text = printable(new TextDecoder().decode(body.subarray(0, 4096)));
      if (status === 401) throw new Denied(text);
      if (status !== 429) throw new Error(`it answers with HTTP status ${status}: ${text}`);
      this.#busyUntil.set(
        member.id,
        performance.now() + Math.min(1000 * Number(retryAfter) || 1000, MAX_RETRY_AFTER_MS),
      );
      throw new Busy("it is overloaded");
    } catch (error) {
      throw abort.signal.aborted ? new Error("no answer") : error;
    } finally {
      clearTimeout(timer);
      // Lets go of an answer that was not read to its end.
      abort.abort();
    }
  }

  /** A proof is dated by its organisation's clock. That needs no trust, since no other accepts it. */
  async #post(request: Omit<Outgoing, "authorization">, mayRedate = true): Promise<Incoming> {
    const org = request.member.id;
    const sent = thisMoment();
    const lead = this.time.leadOf(org);
    const answer = await this.#transport({ ...request, authorization: this.#session(org, sent.time + lead) });
    this.time.note(org, answer, sent);
    const isMisdated = answer.status === 401 && Math.abs(this.time.leadOf(org) - lead) > MISDATED_MS;
    return isMisdated && mayRedate ? this.#post(request, false) : answer;
  }

  #session(org: number, now: number): string {
    const known = this.#sessions.get(org);
    if (known && Math.abs(now - known.signed) < SESSION_MS / 6) return known.header;
    const header = `Orderless ${sessionToken(this.network.id, this.identity, org, BigInt(now + SESSION_MS) * 1000n)}`;
    this.#sessions.set(org, { signed: now, header });
    return header;
  }
}

/** The next request to end, unless the time comes first. */
async function nextEnd(askings: Map<number, Asking>, until: number): Promise<Ended | undefined> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const woken = new Promise<undefined>((resolve) => {
    timer = setTimeout(
      () => resolve(undefined),
      Math.min(Math.ceil(until - performance.now()), REQUEST_TIMEOUT_MS),
    );
  });
  try {
    return await Promise.race([...[...askings.values()].flatMap(({ open }) => open?.ended ?? []), woken]);
  } finally {
    clearTimeout(timer);
  }
}

function unavailable(ranked: [Member, Asking][]): OrderlessError {
  const troubles = ranked.flatMap(([{ name }, { trouble, open, turns }]) =>
    trouble || (open && turns === 0) ? `${name}: ${trouble?.message ?? "no answer"}` : [],
  );
  const details = troubles.length > 0 ? ` (${troubles.sort().join("; ")})` : "";
  return new OrderlessError("unavailable", `too few organisations answered in time${details}`);
}

const asError = (error: unknown) => (error instanceof Error ? error : new Error(`${error}`));

/** It will reach terminals and logs. */
const printable = (text: string) => text.replace(/\p{Cc}/gu, " ").trim();
