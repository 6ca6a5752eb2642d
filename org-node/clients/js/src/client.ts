// Calls and queries.

import { anchor, anchorBriefly, complete } from "./anchors.ts";
import { attachments } from "./attachments.ts";
import { Malformed } from "./bcs.ts";
import type { Transaction } from "./bundle.ts";
import { type ClockStorage, forgetFastTicks, pageStorage, Turn } from "./clock.ts";
import { decode, encode, isObject } from "./codec.ts";
import { isPrivate, thresholds } from "./config.ts";
import { CallContext, type Memory, refresh } from "./context.ts";
import { OrderlessError, unknownOutcome } from "./errors.ts";
import { Body, callId, type Inclusion, type OrderedCall, type Receipt, WriteSet } from "./formats.ts";
import type { Identity } from "./identity.ts";
import { parseCarried, parseResult, stringifyJson } from "./json.ts";
import { inclusion, order, seal } from "./lane.ts";
import { latestClock } from "./latest.ts";
import { Link } from "./link.ts";
import { respell } from "./names.ts";
import type { Network } from "./network.ts";
import { checkPayee } from "./payees.ts";
import { commit, endorse } from "./phases.ts";
import { load, type Prepared, type Signed, store } from "./prepared.ts";
import { ProofError, verifyProof } from "./proof.ts";
import { type Claim, entryOf, makeProof, readProof, writeProof } from "./proof-file.ts";
import { lookup, query, type Standing } from "./reading.ts";
import { salted } from "./salt.ts";
import { wantsAnchors } from "./signers.ts";
import { fetchTransport, type Transport } from "./transport.ts";

/** The latest writes to a ledger that a query waits for. */
const MARKS = 64;
/** No call has more than this in the protocol, and no request could carry much more. */
const MAX_ARGUMENT_BYTES = 2 << 20;

export interface ClientOptions {
  network: Network;
  identity: Identity;
  /** How long one call or query may take, retries included. By default 30 s. */
  timeoutMs?: number;
  /**
   * Whether a call waits for 2f+1 receipts, which make any close certain to count it. It then also supersedes the
   * certain calls that its client has made on other devices, whatever their clocks.
   */
  certain?: boolean;
  /** Where to keep the highest clock, in case the machine's is set back. In a browser, `localStorage` by default. */
  clockStorage?: ClockStorage | undefined;
  /** Proxies by organisation, such as `{ org1: "https://ledger.example.org" }`. A browser needs them off loopback. */
  urls?: Record<string, string>;
  /** Another way to send requests. */
  transport?: Transport;
}

export interface QueryOptions {
  /** The only organisation to ask. */
  org?: string;
  /** Ids of transactions or calls that the organisation must have recorded. */
  after?: string[];
  /** Whether f+1 organisations must give the same answer. */
  agreed?: boolean;
}

/** A call that enough organisations have recorded. Its receipts have been checked. */
export interface Committed {
  id: string;
  /** The function's result. For a close that returns nothing itself, the scope's final result. */
  result: unknown;
  /** The text of its receipt file; for a call that closed one scope, of the result certificate. */
  proof: string;
}

/** One function of a contract, with JSON Schemas of its arguments and its result. */
export interface FunctionSchema {
  name: string;
  kind: "call" | "query" | "ordered";
  description: string;
  arguments: unknown;
  result: unknown;
}

/**
 * One identity's way to the organisations of a network. It trusts none of them alone. Failures are
 * `OrderlessError`s.
 *
 * @example
 * const client = new Client({ network: Network.parse(networkFile), identity });
 * const { proof } = await client.call("voting", "vote", { election: "city", choice: "a" });
 */
export class Client {
  readonly #link: Link;
  readonly #timeoutMs: number;
  readonly #certain: boolean;
  readonly #clockStorage: ClockStorage | undefined;
  readonly #memories = new Map<string, Memory>();

  constructor({
    network,
    identity,
    timeoutMs = 30_000,
    certain = false,
    clockStorage = pageStorage(),
    urls = {},
    transport = fetchTransport,
  }: ClientOptions) {
    this.#link = new Link(network, identity, transport, urls);
    this.#timeoutMs = timeoutMs;
    this.#certain = certain;
    this.#clockStorage = clockStorage;
  }

  /** Whom it calls as, such as `zoe@org1`. */
  get id(): string {
    return this.#link.identity.client;
  }

  /** The network, up to the latest epoch that this client has met. */
  get network(): Network {
    return this.#link.network;
  }

  /** Asks the organisations for later epochs. Calls do so by themselves when they meet one. */
  async refresh(): Promise<Network> {
    await refresh(this.#link, performance.now() + this.#timeoutMs);
    return this.network;
  }

  /** The functions of a ledger's contract. */
  async functions(ledger: string): Promise<FunctionSchema[]> {
    const { functions } = await (await this.#context(ledger)).schema();
    return functions.flatMap(({ name, kind: { kind }, description, arguments: takes, result }) =>
      kind === "seal"
        ? []
        : { name, kind, description, arguments: parseCarried(takes), result: parseCarried(result) },
    );
  }

  /**
   * Calls a function of either lane. A close returns when the result is final. The call takes its turn at once, so of
   * two calls the later supersedes the earlier, in whatever order they are awaited.
   */
  async call(ledger: string, name: string, args: object = {}): Promise<Committed> {
    const [context, signed] = await this.#sign(ledger, name, args);
    return this.#send(context, signed);
  }

  /**
   * Looks at whom a call to the built-in bank would pay, and changes nothing. It refuses a client of no organisation,
   * and gives a warning for one that has made no call and holds no money.
   */
  async checkPayee(ledger: string, name: string, args: object): Promise<string | undefined> {
    return checkPayee(await this.#context(ledger), name, spell(args));
  }

  /** The first half of `call`: nothing can count until it is submitted. */
  async prepare(ledger: string, name: string, args: object = {}): Promise<Prepared> {
    return store(this.network.id, (await this.#sign(ledger, name, args))[1]);
  }

  /** The second half of `call`. It may be repeated, by any client of the network and in any later epoch. */
  async submit(prepared: Prepared | Uint8Array): Promise<Committed> {
    const signed = load(this.network.id, "bytes" in prepared ? prepared.bytes : prepared);
    return this.#send(await this.#context(signed.ledger), signed);
  }

  /** Runs a query. It sees what this client has written, unless no organisation in reach catches up with that. */
  async query(ledger: string, name: string, args: object = {}, options: QueryOptions = {}): Promise<unknown> {
    const asked = { function: name, arguments: spell(args) };
    const after = (options.after ?? []).map(checkId);
    const context = await this.#context(ledger);
    const member = () => this.network.current.members.find(({ name }) => name === options.org);
    if (options.org !== undefined && !member()) await context.refresh();
    if (options.org !== undefined && !member()) {
      const names = this.network.current.members.map(({ name }) => name).join(", ");
      throw new OrderlessError(
        "unknown_org",
        `there is no organisation ${JSON.stringify(options.org)}; the organisations are ${names}`,
      );
    }
    if (options.agreed && member()) throw new OrderlessError("bad_arguments", "give either org or agreed");
    const needed = options.agreed ? thresholds(this.network.current).oneHonest : 1;
    asked.arguments = await respell(context, name, asked.arguments);
    return query(context, asked, { after, only: member()?.id, needed });
  }

  /** Asks all organisations what became of a transaction or an ordered call. */
  async lookup(ledger: string, id: string): Promise<Standing> {
    return lookup(await this.#context(ledger), checkId(id));
  }

  /** The text of a sealed scope's result certificate, with the proof of whether each of these ids counts or was replaced. */
  async resultCertificate(ledger: string, scope: string, counted: string[] = []): Promise<string> {
    const ids = counted.map(checkId);
    const context = await this.#context(ledger);
    const sealed = await seal(context, scope, false);
    const proofs: Inclusion[] = [];
    for (const id of ids) proofs.push(await inclusion(context, sealed, id));
    const claim = { kind: "sealed", value: { outcome: sealed.outcome, counted: proofs } } as const;
    return writeProof(await complete(context, makeProof(this.network, claim, sealed.receipts)));
  }

  /** The text of a proof with the present members' anchors, so that its own receipts no longer matter. */
  async anchor(text: string): Promise<string> {
    try {
      const proof = readProof(text);
      const context = await this.#context(entryOf(proof).ledger);
      const anchored = writeProof(await anchor(context, proof));
      verifyProof(this.network, anchored);
      return anchored;
    } catch (error) {
      if (!(error instanceof Malformed || error instanceof ProofError)) throw error;
      throw new OrderlessError("bad_proof", `the proof cannot be anchored: ${error.message}`);
    }
  }

  async #context(ledger: string): Promise<CallContext> {
    const context = new CallContext(this.#link, ledger, this.#memories, performance.now() + this.#timeoutMs);
    await context.checkLedger();
    return context;
  }

  async #sign(ledger: string, name: string, args: object): Promise<[CallContext, Signed]> {
    const turn = new Turn(`${this.network.id} ${this.#link.identity.client}`, ledger, this.#clockStorage);
    try {
      return await this.#signInTurn(turn, ledger, name, args);
    } catch (error) {
      if (error instanceof OrderlessError && error.code === "bad_clock") forgetFastTicks();
      throw error;
    } finally {
      turn.pass();
    }
  }

  async #signInTurn(turn: Turn, ledger: string, name: string, args: object): Promise<[CallContext, Signed]> {
    const invocation = { function: name, arguments: spell(args), clock: turn.tick };
    const context = await this.#context(ledger);
    const { kind, attach } = await context.functionNamed(name);
    if (kind.kind === "query") throw new OrderlessError("unknown_function", `${name} is a query, not a call`);
    invocation.arguments = await respell(context, name, invocation.arguments);
    if (isPrivate(this.network.current, ledger)) invocation.arguments = salted(invocation.arguments);
    if (kind.kind === "call") {
      turn.correct(await this.#link.time.now(this.network.current, context.witnesses()));
      const clock = await turn.fix(this.#certain ? await latestClock(context, turn.start) : 0n);
      const transaction = await endorse(context, { ...invocation, clock });
      turn.keep(clock);
      return [context, { id: transaction.id, ledger, transaction }];
    }
    turn.pass();
    const { identity } = this.#link;
    const attached = await attachments(context, invocation, attach);
    const body = {
      ...invocation,
      ledger,
      certificate: identity.certificate,
      attachments: attached,
      module: new Uint8Array(),
    };
    const id = callId(this.network.id, body);
    return [context, { id, ledger, call: { body, signature: identity.sign(id) } }];
  }

  #send(context: CallContext, signed: Signed): Promise<Committed> {
    return "call" in signed
      ? this.#order(context, signed.id, signed.call)
      : this.#commit(context, signed.transaction);
  }

  async #commit(context: CallContext, transaction: Transaction): Promise<Committed> {
    const receipts = await commit(context, transaction, this.#certain);
    const { id, certificate } = transaction;
    const [proposal, writeSet] = decode(Body, transaction.body);
    context.memory.writes = [...context.memory.writes, id].slice(-MARKS);
    const claim = {
      kind: "committed",
      value: { proposal, write_set: encode(WriteSet, writeSet), certificate },
    } as const;
    return { id, result: parseResult(writeSet.output), proof: await proofOf(context, claim, receipts) };
  }

  async #order(context: CallContext, id: string, call: OrderedCall): Promise<Committed> {
    const { outcome, receipts } = await order(context, id, call);
    if (outcome.result.kind === "Err")
      throw new OrderlessError(outcome.result.value.code, outcome.result.value.message, id);
    const result = parseResult(outcome.result.value);
    const [sealed, ...others] = await Promise.all(
      outcome.sealing.map((scope) => seal(context, scope, true)),
    ).catch((error) => {
      throw unknownOutcome(error, id, "the close has run, but its result is not final yet");
    });
    if (!sealed || others.length > 0) {
      return {
        id,
        result,
        proof: await proofOf(context, { kind: "executed", value: { call: call.body, outcome } }, receipts),
      };
    }
    const final = sealed.outcome.result;
    return {
      id,
      result: result ?? (final.kind === "Ok" ? parseResult(final.value) : null),
      proof: await proofOf(
        context,
        { kind: "sealed", value: { outcome: sealed.outcome, counted: [] } },
        sealed.receipts,
      ),
    };
  }
}

/** The call has counted, so it must not fail for want of anchors. They can be added later. */
async function proofOf(context: CallContext, claim: Claim, receipts: Receipt[]): Promise<string> {
  const proof = makeProof(context.network, claim, receipts);
  return writeProof(wantsAnchors(context.network, proof) ? await anchorBriefly(context, proof) : proof);
}

function spell(args: object): string {
  const text = stringifyJson(args);
  if (new TextEncoder().encode(text).length > MAX_ARGUMENT_BYTES) {
    throw new OrderlessError("too_large", `the arguments have more than ${MAX_ARGUMENT_BYTES} bytes`);
  }
  if (!isObject(JSON.parse(text)))
    throw new OrderlessError("bad_arguments", "the arguments must be an object");
  return text;
}

function checkId(id: string): string {
  if (/^[0-9a-f]{64}$/i.test(id)) return id.toLowerCase();
  throw new OrderlessError("bad_arguments", "an id has 64 hexadecimal digits");
}
