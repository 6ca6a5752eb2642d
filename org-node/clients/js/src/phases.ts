// The coordination-free path: q equal endorsements, and then q receipts.

import { type Endorsement, pack, type Transaction } from "./bundle.ts";
import { decode } from "./codec.ts";
import { thresholds } from "./config.ts";
import { type CallContext, throwIfAgreed } from "./context.ts";
import { verifies } from "./crypto.ts";
import { Misconduct, OrderlessError, unknownOutcome } from "./errors.ts";
import {
  Body,
  certificateId,
  endorsementDigest,
  joinBody,
  type Receipt,
  type Refusal,
  retirementId,
  sealId,
  transactionId,
} from "./formats.ts";
import { ALL } from "./link.ts";

/** Endorsers that read the same state and differ this often will go on differing. */
const HOPELESS_PASSES = 3;

/** A function, its arguments as JSON, and the client's clock. */
export interface Invocation {
  function: string;
  arguments: string;
  clock: bigint;
}

type Vote = { version: bigint } & (
  | { id: string; endorsement: Endorsement }
  | { id?: undefined; refusal: Refusal }
);

/** The code of an organisation that lacks a published value, which may be on its way. */
const NOT_PUBLISHED = "not_published";

/** Nothing is signed before q endorsers agree, so until then the proposal can be made again in a later epoch. */
export async function endorse(context: CallContext, invocation: Invocation): Promise<Transaction> {
  const { ledger, link, network } = context;
  const { certificate } = link.identity;
  const { epoch, members } = network.current;
  const { quorum, contract_version } = context.policy();
  const { version } = context.memory;
  const proposal = {
    ...invocation,
    epoch,
    ledger,
    contract_version,
    certificate: certificateId(network.id, certificate),
  };
  // So many refusals include an honest one, and leave too few others for a quorum or are one themselves.
  const refusers = Math.max(Math.min(quorum, members.length - quorum + 1), context.witnesses());
  const votes = new Map<number, Vote>();
  const refusals = () => [...votes.values()].flatMap((vote) => ("refusal" in vote ? vote.refusal : []));
  // q organisations hold a value that was published, so all the others may lack it. Each gets its turn first.
  const doubters = Math.max(refusers, members.length - quorum + 1);
  const backers = (id: string | undefined) => [...votes.values()].filter((vote) => vote.id === id);

  const result = await context.ask<"Endorsed", Transaction | "again">({
    answer: "Endorsed",
    wanted: () => quorum - Math.max(0, ...[...votes.values()].map(({ id }) => backers(id).length)),
    request({ id }) {
      // An organisation is asked again only to settle a difference.
      const own = votes.get(id);
      if (own?.id !== undefined && backers(own.id).length === votes.size) return undefined;
      return {
        kind: "Endorse",
        value: { ledger, version, certificates: [certificate], proposals: [proposal] },
      };
    },
    async hear({ id: org, key }, answer) {
      await context.catchUp(answer.epoch);
      if (context.network.current.epoch > epoch) return "again";
      const { signature } = answer;
      const [says] = answer.results;
      if (says?.kind === "Refused") {
        if (answer.version < version) throw new Misconduct("it lags behind the ordered lane");
        votes.set(org, { version: answer.version, refusal: says.value });
        const alike = refusals().filter(({ code }) => code === says.value.code);
        throwIfAgreed(alike, says.value.code === NOT_PUBLISHED ? doubters : refusers);
        return undefined;
      }
      if (says?.kind !== "WriteSet") throw new Misconduct("it gives no verdict");
      const body = joinBody(proposal, says.value);
      const id = transactionId(network.id, body);
      if (!signature || !verifies(key, endorsementDigest(network.id, org, 1, id), signature)) {
        throw new Misconduct("its endorsement is not signed with its key");
      }
      decode(Body, body);
      votes.set(org, {
        version: answer.version,
        id,
        endorsement: { org, size: 1, signature, index: 0, path: [] },
      });
      const winners = backers(id);
      if (winners.length < quorum) return undefined;
      context.reach(winners.reduce((least, vote) => (vote.version < least.version ? vote : least)).version);
      for (const [other, vote] of votes) if (vote.id !== id) link.avoid(other);
      const endorsements = winners.flatMap((vote) => ("endorsement" in vote ? vote.endorsement : []));
      return { id, body, signature: link.identity.sign(id), endorsements, certificate };
    },
    settle(passes) {
      if (passes > 0 && refusals().length === votes.size) throwIfAgreed(refusals(), refusers);
      const sameState = new Set([...votes.values()].map((vote) => vote.version)).size === 1;
      if (passes < HOPELESS_PASSES || votes.size < members.length || !sameState) return undefined;
      const cause = "too many lie, or the contract is not deterministic";
      throw new OrderlessError("endorsers_disagree", `no ${quorum} endorsers give the same result; ${cause}`);
    },
  });
  return result === "again" ? endorse(context, invocation) : result;
}

/** Returns accepting receipts: q of them, or 2f+1 if the call is to be certain. */
export async function commit(
  context: CallContext,
  transaction: Transaction,
  certain: boolean,
): Promise<Receipt[]> {
  const { id } = transaction;
  const { ledger } = context;
  const [{ epoch }, { scope }] = decode(Body, transaction.body);
  if (epoch > context.network.current.epoch) await context.refresh();
  const { quorum } = context.policy(context.network.config(epoch));
  const needed = Math.max(quorum, certain ? thresholds(context.network.current).certain : 0);
  const accepted = new Map<number, Receipt>();
  const late = new Set<number>();
  const rejections = new Map<number, Refusal>();
  // Once any has called it late, all but those that rejected it are asked again: a seal can change either verdict.
  const hasHeard = (org: number) => (accepted.has(org) && late.size === 0) || rejections.has(org);
  try {
    const receipts = await context.ask<"Recorded", Receipt[] | "late">({
      answer: "Recorded",
      wanted: () => needed - accepted.size,
      request: (member) =>
        hasHeard(member.id) ? undefined : { kind: "Commit", value: { ledger, bundle: pack([transaction]) } },
      async hear(member, recorded) {
        const [record] = await context.records(member, [id], recorded);
        late.delete(member.id);
        if (record?.kind === "late") accepted.delete(member.id);
        if (record?.kind === "accepted") accepted.set(member.id, record.receipt);
        else if (record?.kind === "late") late.add(member.id);
        else if (record?.kind === "unproven" && record.recording.kind === "Rejected") {
          const message = `the organisations reject transaction ${id}: ${record.recording.value.kind}`;
          rejections.set(member.id, { code: "rejected", message });
          throwIfAgreed([...rejections.values()], context.witnesses());
        } else throw new Misconduct("it gives no verdict");
        if (accepted.size >= needed) return [...accepted.values()];
        const hopeless = context.network.current.members.length - late.size - rejections.size < needed;
        return late.size >= (hopeless ? 1 : context.witnesses()) ? "late" : undefined;
      },
    });
    return receipts === "late"
      ? await settle(context, id, whatFixes(context, epoch, scope), needed)
      : receipts;
  } catch (error) {
    throw unknownOutcome(
      error,
      id,
      `it has ${accepted.size} of the ${needed} receipts that it needs, and may still count`,
    );
  }
}

/** The id of the seal or the retirement after which a `late` verdict is final. */
function whatFixes({ network, ledger }: CallContext, epoch: number, scope: string): string {
  const retired = network.current.retired_epochs;
  return epoch < retired ? retirementId(network.id, ledger, retired) : sealId(network.id, ledger, scope);
}

/** Another organisation may have accepted a late transaction in time, so only a verdict after the seal is final. */
function settle(context: CallContext, id: string, fixing: string, needed: number): Promise<Receipt[]> {
  const ids = [fixing, id];
  const accepted = new Map<number, Receipt>();
  const against = new Set<number>();
  return context.ask({
    answer: "Recorded",
    wanted: () => ALL,
    request: () => ({ kind: "Lookup", value: { ledger: context.ledger, ids, wait: false } }),
    async hear(member, recorded) {
      const [seal, record] = await context.records(member, ids, recorded);
      if (seal?.kind !== "executed") return undefined;
      if (record?.kind === "accepted") accepted.set(member.id, record.receipt);
      else if (record?.kind !== "unproven" || record.recording.kind === "Unknown") against.add(member.id);
      if (against.size >= thresholds(context.network.current).oneHonest) {
        throw new OrderlessError(
          "late",
          `transaction ${id} came after the close or after its epoch was retired, and does not count`,
          id,
        );
      }
      return accepted.size >= needed ? [...accepted.values()] : undefined;
    },
  });
}
