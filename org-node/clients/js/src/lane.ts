// The ordered lane: attachments, f+1 receipts of one outcome, and seals.

import { isValid, pack, type Transaction, unpack } from "./bundle.ts";
import { decode, hash, isObject, list } from "./codec.ts";
import { thresholds } from "./config.ts";
import { type Errand, type Record, STRAGGLERS_MS, throwIfAgreed } from "./errand.ts";
import { Misconduct, OrderlessError, unknownOutcome } from "./errors.ts";
import {
  Body,
  type Bundle,
  type Inclusion,
  type OrderedCall,
  type Outcome,
  outcomeHash,
  type Receipt,
  type Refusal,
  sealId,
} from "./formats.ts";
import { parseCarried, stringifyJson } from "./json.ts";
import { ALL } from "./link.ts";
import { rootFrom } from "./merkle.ts";
import { oneHonestOf } from "./proof.ts";
import type { Schema } from "./wire.ts";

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

  has(org: number): boolean {
    return this.#heard.has(org);
  }

  /** Counts a record, and returns its outcome once enough agree with it. */
  add(errand: Errand, record: Record | undefined): Attested | undefined {
    if (record?.kind !== "executed") return undefined;
    const [{ network }, { outcome, receipt }] = [errand, record];
    const digest = outcomeHash(network.id, outcome);
    this.#heard.set(receipt.signed.header.org, { digest, receipt });
    const receipts = [...this.#heard.values()].flatMap((one) => (one.digest === digest ? one.receipt : []));
    if (receipts.length < Math.max(thresholds(network.current).oneHonest, oneHonestOf(network, receipts)))
      return undefined;
    errand.reach(outcome.version);
    return { outcome, receipts };
  }
}

export async function order(errand: Errand, id: string, call: OrderedCall): Promise<Attested> {
  const [attestations, refusals] = [new Attestations(), new Map<number, Refusal>()];
  try {
    return await errand.ask({
      answer: "Recorded",
      waits: true,
      wanted: () => ALL,
      request: (member) =>
        attestations.has(member.id) || refusals.has(member.id)
          ? undefined
          : { kind: "Order", value: { ledger: errand.ledger, calls: [call] } },
      async hear(member, recorded) {
        const [record] = await errand.records(member, [id], recorded);
        if (record?.kind === "unproven" && record.recording.kind === "Refused") {
          refusals.set(member.id, record.recording.value);
          // Fewer could be the members that lag behind an epoch, while the others run the call.
          throwIfAgreed([...refusals.values()], thresholds(errand.network.current).most);
        }
        return attestations.add(errand, record);
      },
    });
  } catch (error) {
    throw unknownOutcome(error, id, "the ordered lane has no quorum, and the call may still run");
  }
}

/** A scope's seal. If it is known to be closing, this waits until the deadline; otherwise only briefly. */
export function seal(errand: Errand, scope: string, closing: boolean): Promise<Attested> {
  const ids = [sealId(errand.network.id, errand.ledger, scope)];
  const [attestations, lacking] = [new Attestations(), new Set<number>()];
  return errand.ask({
    answer: "Recorded",
    waits: true,
    wanted: () => ALL,
    request: ({ id }) =>
      attestations.has(id)
        ? undefined
        : { kind: "Lookup", value: { ledger: errand.ledger, ids, wait: true } },
    async hear(member, recorded) {
      const [record] = await errand.records(member, ids, recorded);
      if (record?.kind === "executed") lacking.delete(member.id);
      else lacking.add(member.id);
      return attestations.add(errand, record);
    },
    settle(passes) {
      const { oneHonest, most } = thresholds(errand.network.current);
      if (closing || lacking.size < (passes > 1 ? oneHonest : most)) return undefined;
      throw new OrderlessError(
        "not_sealed",
        `${JSON.stringify(scope)} has no final result yet; close it first`,
      );
    },
  });
}

/** The proof that a transaction is in a seal's final set. The seal's signers have it, so together they can deny it. */
export function inclusion(errand: Errand, { outcome, receipts }: Attested, id: string): Promise<Inclusion> {
  const { scope = "", size = 0, root } = outcome.final_set ?? {};
  const denied = new Set<number>();
  return errand.ask({
    answer: "Inclusion",
    wanted: () => 1,
    request: (member) =>
      denied.has(member.id) ? undefined : { kind: "Counted", value: { ledger: errand.ledger, scope, id } },
    hear(member, proof) {
      if (root && proof?.id === id && rootFrom(size, proof.index, id, proof.path) === root) return proof;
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

/** The transactions that an ordered call must carry, by the query that its contract names. */
export async function attachments(
  errand: Errand,
  query: Schema["functions"][number],
  given: object,
): Promise<Bundle> {
  const listed = await listAttachments(errand, query, given);
  const found = await fetchAttachments(errand, listed);
  // Those that most have listed come first, so that a liar cannot crowd them out.
  const listers = ({ id }: Transaction) => [...listed.values()].filter((ids) => ids.has(id)).length;
  let room = ATTACHMENT_BYTES;
  const fits = ({ body, endorsements }: Transaction) => {
    room -= body.length + 500 * (endorsements.length + 1);
    return room > 0;
  };
  return pack(
    found
      .sort((one, other) => listers(other) - listers(one))
      .slice(0, MAX_ATTACHMENTS)
      .filter(fits),
  );
}

/** A transaction with q receipts is held by one of any n-q+1 organisations, so at least that many are heard. */
function listAttachments(
  errand: Errand,
  query: Schema["functions"][number],
  given: object,
): Promise<Map<number, Set<string>>> {
  const schema = parseCarried(query.arguments);
  const declared = isObject(schema) && isObject(schema.properties) ? schema.properties : {};
  const values = Object.fromEntries(Object.entries(given).filter(([name]) => Object.hasOwn(declared, name)));
  const queries = [
    { client: errand.link.identity.client, function: query.name, arguments: stringifyJson(values) },
  ];
  const config = errand.network.current;
  const enough = config.members.length - errand.policy().quorum + 1;
  const [listed, deadline] = [new Map<number, Set<string>>(), errand.deadline()];
  const any = () => (listed.size > 0 ? listed : undefined);
  return errand.ask(
    {
      answer: "Answers",
      wanted: () => ALL,
      request: ({ id }) =>
        listed.has(id)
          ? undefined
          : {
              kind: "Query",
              value: { ledger: errand.ledger, epoch: config.epoch, version: 0n, after: [], queries },
            },
      hear({ id }, { caught_up, results: [result] }) {
        if (!caught_up) throw new Misconduct("it may have an earlier version of the contract");
        // If the query is refused, so will the call be, on the word of f+1.
        const ids = result?.kind === "Ok" ? list(hash).parse(parseCarried(result.value)) : [];
        listed.set(id, new Set(ids.slice(0, MAX_ATTACHMENTS)));
        if (listed.size >= enough) deadline.hurry(STRAGGLERS_MS);
        return listed.size >= enough + thresholds(config).faults ? listed : undefined;
      },
      settle: (passes) => (passes > 0 ? any() : undefined),
      fallback: any,
    },
    deadline,
  );
}

/** Asks for each transaction where it was listed, until it is found or all of those have failed. */
async function fetchAttachments(errand: Errand, listed: Map<number, Set<string>>): Promise<Transaction[]> {
  const [found, failed, deadline] = [new Map<string, Transaction>(), new Set<number>(), errand.deadline()];
  const owed = (org: number) =>
    failed.has(org) ? [] : [...(listed.get(org) ?? [])].filter((id) => !found.has(id));
  const debtors = () => [...listed.keys()].filter((org) => owed(org).length > 0).length;
  // What too few have listed may be a liar's invention, which it will never hand over.
  const ifDoubtful = () => (debtors() < errand.witnesses() ? [...found.values()] : undefined);
  const settle = () => {
    if (ifDoubtful()) deadline.hurry(4 * STRAGGLERS_MS);
    return debtors() === 0 ? [...found.values()] : undefined;
  };
  return (
    settle() ??
    errand.ask(
      {
        answer: "Bundle",
        wanted: () => 1,
        request: ({ id }) =>
          owed(id).length > 0
            ? { kind: "Fetch", value: { ledger: errand.ledger, ids: owed(id), certificates: true } }
            : undefined,
        async hear({ id: org }, bundle) {
          const wanted = new Set(owed(org));
          failed.add(org);
          for (const transaction of unpack(errand.network.id, bundle)) {
            if (!wanted.delete(transaction.id)) continue;
            await errand.catchUp(decode(Body, transaction.body)[0].epoch);
            if (!isValid(errand.network, errand.ledger, transaction))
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
