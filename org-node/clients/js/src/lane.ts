// The ordered lane: attachments, f+1 receipts of one outcome, and seals.

import { isValid, pack, type Transaction, unpack } from "./bundle.ts";
import { decode, hash, isObject, list } from "./codec.ts";
import { isPrivate, thresholds, vouchers } from "./config.ts";
import { type CallContext, type Record, STRAGGLERS_MS, throwIfAgreed } from "./context.ts";
import { Misconduct, OrderlessError, unknownOutcome } from "./errors.ts";
import {
  Body,
  type Bundle,
  callId,
  fateOf,
  type Inclusion,
  type OrderedCall,
  type Outcome,
  outcomeHash,
  type Receipt,
  type Refusal,
  sealId,
} from "./formats.ts";
import { parseCarried, stringifyJson } from "./json.ts";
import { ALL, PRIVATE_LEDGER } from "./link.ts";
import type { Query, Request, Schema } from "./wire.ts";

/** The function of every ledger that only brings in the call's attachments. */
const ATTACH = "@attach";
/** The protocol's limit for one call. */
const MAX_ATTACHMENTS = 1024;
/** The rest of a call's 2 MiB is left to its arguments. */
const ATTACHMENT_BYTES = 3 << 19;

/** An outcome with the receipts of f+1 organisations. */
export interface Attested {
  outcome: Outcome;
  receipts: Receipt[];
}

/** The organisations' receipts for one ordered call or seal. */
export class Attestations {
  readonly #heard = new Map<number, { digest: string; receipt: Receipt }>();

  isEmpty(): boolean {
    return this.#heard.size === 0;
  }

  has(org: number): boolean {
    return this.#heard.has(org);
  }

  /** Counts a record, and returns its outcome once enough agree with it. */
  add(context: CallContext, record: Record | undefined): Attested | undefined {
    if (record?.kind !== "executed") return undefined;
    const { network } = context;
    const { outcome, receipt } = record;
    const digest = outcomeHash(network.id, outcome);
    this.#heard.set(receipt.signed.header.org, { digest, receipt });
    const receipts = [...this.#heard.values()].flatMap((one) => (one.digest === digest ? one.receipt : []));
    const configs = receipts.flatMap(({ signed }) => network.config(signed.header.epoch) ?? []);
    if (receipts.length < Math.max(...[network.current, ...configs].map(vouchers))) return undefined;
    context.reach(outcome.version);
    return { outcome, receipts };
  }
}

export async function order(context: CallContext, id: string, call: OrderedCall): Promise<Attested> {
  const attestations = new Attestations();
  const refusals = new Map<number, Refusal>();
  try {
    return await context.ask({
      answer: "Recorded",
      waits: true,
      wanted: () => ALL,
      // Once the call has run somewhere, those that refused it, perhaps by a wrong clock, are asked again.
      request: (member) =>
        attestations.has(member.id) || (refusals.has(member.id) && attestations.isEmpty())
          ? undefined
          : { kind: "Order", value: { ledger: context.ledger, calls: [call] } },
      async hear(member, recorded) {
        const [record] = await context.records(member, [id], recorded);
        refusals.delete(member.id);
        if (record?.kind === "unproven" && record.recording.kind === "Refused") {
          refusals.set(member.id, record.recording.value);
          // Fewer could be the members that lag behind an epoch, while the others run the call.
          throwIfAgreed([...refusals.values()], thresholds(context.network.current).most);
        }
        return attestations.add(context, record);
      },
    });
  } catch (error) {
    throw unknownOutcome(error, id, "the ordered lane has no quorum, and the call may still run");
  }
}

/** A scope's seal. If it is known to be closing, this waits until the deadline; otherwise only briefly. */
export function seal(context: CallContext, scope: string, closing: boolean): Promise<Attested> {
  const ids = [sealId(context.network.id, context.ledger, scope)];
  const attestations = new Attestations();
  const lacking = new Set<number>();
  return context.ask({
    answer: "Recorded",
    waits: true,
    wanted: () => ALL,
    request: ({ id }) =>
      attestations.has(id)
        ? undefined
        : { kind: "Lookup", value: { ledger: context.ledger, ids, wait: true } },
    async hear(member, recorded) {
      const [record] = await context.records(member, ids, recorded);
      if (record?.kind === "executed") lacking.delete(member.id);
      else lacking.add(member.id);
      return attestations.add(context, record);
    },
    settle(passes) {
      const { oneHonest, most } = thresholds(context.network.current);
      if (closing || lacking.size < (passes > 1 ? oneHonest : most)) return undefined;
      throw new OrderlessError(
        "not_sealed",
        `${JSON.stringify(scope)} has no final result yet; close it first`,
      );
    },
  });
}

/** The proof that a transaction is in a seal's final set. The seal's signers have it, so together they can deny it. */
export function inclusion(
  context: CallContext,
  { outcome, receipts }: Attested,
  id: string,
): Promise<Inclusion> {
  const { scope = "" } = outcome.final_set ?? {};
  const denied = new Set<number>();
  return context.ask({
    answer: "Inclusion",
    wanted: () => 1,
    request: (member) =>
      denied.has(member.id) ? undefined : { kind: "Counted", value: { ledger: context.ledger, scope, id } },
    hear(member, proof) {
      if (proof?.id === id && fateOf(context.network.id, outcome.final_set, proof)) return proof;
      denied.add(member.id);
      if (!receipts.every((receipt) => denied.has(receipt.signed.header.org))) return undefined;
      throw new OrderlessError(
        "not_counted",
        `transaction ${id} is not in the final set of ${JSON.stringify(scope)}`,
        id,
      );
    },
  });
}

/**
 * The transactions that an ordered call must carry, by the query that its contract names. If there are more than fit,
 * calls that only attach go ahead of it.
 */
export async function attachments(
  context: CallContext,
  query: Schema["functions"][number],
  given: object,
  clock: bigint,
): Promise<Bundle> {
  const carried = new Set<string>();
  let version = 0n;
  let isSent = false;
  try {
    for (;;) {
      const { chosen, isLast } = await nextAttachments(context, query, given, version);
      // A query that goes on listing what has been carried would never end.
      if (isLast || chosen.every(({ id }) => carried.has(id))) return pack(chosen);
      isSent = true;
      version = await carry(context, pack(chosen), clock);
      for (const { id } of chosen) carried.add(id);
    }
  } catch (error) {
    const isTimeout =
      error instanceof OrderlessError && ["unavailable", "outcome_unknown"].includes(error.code);
    if (!isSent || !isTimeout) throw error;
    throw new OrderlessError(
      "unavailable",
      `the call was not sent, since only ${carried.size} of the transactions that it needs could be attached in ` +
        `time; call again, which goes on from there. The last step ended so: ${error.message}`,
    );
  }
}

/**
 * Returns the version of the agreed state that has them. Its result is of no account: an epoch of format 1 refuses the
 * function, and attaches them all the same.
 */
async function carry(context: CallContext, attachments: Bundle, clock: bigint): Promise<bigint> {
  const { identity } = context.link;
  const body = {
    ledger: context.ledger,
    function: ATTACH,
    arguments: "",
    certificate: identity.certificate,
    clock,
    attachments,
    module: new Uint8Array(),
  };
  const id = callId(context.network.id, body);
  return (await order(context, id, { body, signature: identity.sign(id) })).outcome.version;
}

/** As many as fit one call, and whether no more are waiting behind them. */
async function nextAttachments(
  context: CallContext,
  query: Schema["functions"][number],
  given: object,
  version: bigint,
): Promise<{ chosen: Transaction[]; isLast: boolean }> {
  const queries = [attachmentQuery(context, query, given)];
  const listed = await listInLatestEpoch(context, queries, version);
  const found = await fetchAttachments(context, queries, listed).catch(async (error) => {
    if (!(error instanceof OrderlessError && error.code === PRIVATE_LEDGER)) throw error;
    // This client has missed the amendment that made the ledger private.
    await context.refresh();
    return fetchAttachments(context, queries, listed);
  });
  // Those that most have listed come first, so that a liar cannot crowd them out.
  const listers = ({ id }: Transaction) => [...listed.values()].filter((ids) => ids.has(id)).length;
  let room = ATTACHMENT_BYTES;
  const fits = ({ body, endorsements }: Transaction) => {
    room -= body.length + 500 * (endorsements.length + 1);
    return room > 0;
  };
  found.sort((one, other) => listers(other) - listers(one));
  const chosen = found.slice(0, MAX_ATTACHMENTS).filter(fits);
  const leftOut = found.slice(chosen.length);
  const hasMore = (ids: Set<string>) => ids.size === MAX_ATTACHMENTS || leftOut.some(({ id }) => ids.has(id));
  // A liar alone must not keep a client attaching, unless nobody else answers.
  const witnesses = Math.min(context.witnesses(), listed.size);
  return { chosen, isLast: [...listed.values()].filter(hasMore).length < witnesses };
}

/** The contract's query for a call's attachments, with those of the call's arguments that it declares. */
function attachmentQuery(context: CallContext, query: Schema["functions"][number], given: object): Query {
  const schema = parseCarried(query.arguments);
  const declared = isObject(schema) && isObject(schema.properties) ? schema.properties : {};
  const values = Object.fromEntries(Object.entries(given).filter(([name]) => Object.hasOwn(declared, name)));
  return { client: context.link.identity.client, function: query.name, arguments: stringifyJson(values) };
}

/**
 * Answers do not show their epoch, and the members of an earlier one need not hold what later ones have accepted.
 * So this looks for amendments meanwhile, and lists again if there were any.
 */
async function listInLatestEpoch(
  context: CallContext,
  queries: Query[],
  version: bigint,
): Promise<Map<number, Set<string>>> {
  for (;;) {
    const { epoch } = context.network.current;
    const [listed] = await Promise.all([listAttachments(context, queries, version), context.refresh()]);
    if (context.network.current.epoch === epoch) return listed;
  }
}

/** A transaction with q receipts is held by one of any n-q+1 organisations, so at least that many are heard. */
function listAttachments(
  context: CallContext,
  queries: Query[],
  version: bigint,
): Promise<Map<number, Set<string>>> {
  const config = context.network.current;
  const enough = config.members.length - context.policy().quorum + 1;
  const listed = new Map<number, Set<string>>();
  const deadline = context.deadline();
  const any = () => (listed.size > 0 ? listed : undefined);
  return context.ask(
    {
      answer: "Answers",
      wanted: () => ALL,
      request: ({ id }) =>
        listed.has(id)
          ? undefined
          : {
              kind: "Query",
              value: { ledger: context.ledger, epoch: config.epoch, version, after: [], queries },
            },
      hear({ id }, { caught_up, results: [result] }) {
        if (!caught_up)
          throw new Misconduct("it may have an earlier version of the contract or of its state");
        // If the query is refused, so will the call be, on the word of f+1.
        const ids = result?.kind === "Ok" ? list(hash).parse(parseCarried(result.value)) : [];
        listed.set(id, new Set(ids.slice(0, MAX_ATTACHMENTS)));
        // Never fewer than can be waited for: the quorum may have been lowered in an epoch not yet met.
        const { faults, most } = thresholds(config);
        if (listed.size >= Math.max(enough, most)) deadline.hurry(STRAGGLERS_MS);
        return listed.size >= Math.max(enough + faults, most) ? listed : undefined;
      },
      settle: (passes) => (passes > 0 ? any() : undefined),
      fallback: any,
    },
    deadline,
  );
}

/** Asks for each transaction where it was listed, until it is found or all of those have failed. */
async function fetchAttachments(
  context: CallContext,
  queries: Query[],
  listed: Map<number, Set<string>>,
): Promise<Transaction[]> {
  const { ledger } = context;
  // A private ledger hands over another client's transaction only to one who must attach it.
  const request = (ids: string[]): Request =>
    isPrivate(context.network.current, ledger)
      ? { kind: "Attachments", value: { ledger, queries, ids } }
      : { kind: "Fetch", value: { ledger, ids, certificates: true } };
  const found = new Map<string, Transaction>();
  const failed = new Set<number>();
  const deadline = context.deadline();
  const owed = (org: number) =>
    failed.has(org) ? [] : [...(listed.get(org) ?? [])].filter((id) => !found.has(id));
  const debtors = () => [...listed.keys()].filter((org) => owed(org).length > 0).length;
  const witnesses = Math.min(Math.max(context.witnesses(), 2), context.network.current.members.length);
  // What too few have listed may be a liar's invention, or have died with its only holder.
  const ifDoubtful = () => (debtors() < witnesses ? [...found.values()] : undefined);
  const settle = () => {
    if (ifDoubtful()) deadline.hurry(4 * STRAGGLERS_MS);
    return debtors() === 0 ? [...found.values()] : undefined;
  };
  return (
    settle() ??
    context.ask(
      {
        answer: "Bundle",
        wanted: () => 1,
        request: ({ id }) => (owed(id).length > 0 ? request(owed(id)) : undefined),
        async hear({ id: org }, bundle) {
          const wanted = new Set(owed(org));
          failed.add(org);
          for (const transaction of unpack(context.network.id, bundle)) {
            if (!wanted.delete(transaction.id)) continue;
            await context.awaitEpoch(decode(Body, transaction.body)[0].epoch);
            if (!isValid(context.network, context.ledger, transaction))
              throw new Misconduct("it hands over an invalid transaction");
            found.set(transaction.id, transaction);
            failed.delete(org);
          }
          return undefined;
        },
        settle,
        fallback: ifDoubtful,
      },
      deadline,
    )
  );
}
