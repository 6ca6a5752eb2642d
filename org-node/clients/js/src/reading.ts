// Queries and look-ups.

import { thresholds } from "./config.ts";
import { type CallContext, STRAGGLERS_MS } from "./context.ts";
import { Misconduct, OrderlessError } from "./errors.ts";
import type { Refusal } from "./formats.ts";
import { parseCarried, parseResult } from "./json.ts";
import { Attestations } from "./lane.ts";
import { ALL } from "./link.ts";

/** What the organisations have recorded under an id. */
export type Standing =
  /** A committed transaction, and how many organisations gave a receipt just now. */
  | { status: "committed"; receipts: number }
  /** An ordered call that has run. */
  | { status: "executed"; result: unknown }
  | { status: "refused"; refusal: Refusal }
  /** It came after the close; it is in the lane, or too few have it yet; nobody who answered knows of it. */
  | { status: "late" | "pending" | "unknown" };

type Answer = { result: unknown } | { refusal: Refusal };

/**
 * `after` must be there. The client's own writes are waited for too, but if no organisation catches up with them,
 * an answer without them is better than none. `needed` organisations must give the same answer.
 */
export async function query(
  context: CallContext,
  asked: { function: string; arguments: string },
  { after, only, needed }: { after: string[]; only: number | undefined; needed: number },
): Promise<unknown> {
  const queries = [{ client: context.link.identity.client, ...asked }];
  const given = new Map<number, string>();
  let stale: Answer | undefined;
  let { version, writes } = context.memory;
  let { epoch } = context.network.current;
  const answer = await context.ask<"Answers", Answer>({
    answer: "Answers",
    only,
    wanted: () => needed,
    request: () => ({
      kind: "Query",
      value: { ledger: context.ledger, epoch, version, after: [...after, ...writes], queries },
    }),
    hear({ id }, { caught_up, results: [result] }) {
      if (!result) throw new Misconduct("its answer does not fit the request");
      const answer =
        result.kind === "Ok" ? { result: parseCarried(result.value) } : { refusal: result.value };
      if (!caught_up) {
        if (after.length === 0 && needed === 1) stale = answer;
        throw new Misconduct("it lacks what the query waits for");
      }
      const spelling = result.kind === "Ok" ? `=${result.value}` : `!${result.value.code}`;
      given.set(id, spelling);
      return [...given.values()].filter((other) => other === spelling).length >= needed ? answer : undefined;
    },
    settle(passes) {
      if (passes === 0) return undefined;
      epoch = 0;
      version = 0n;
      writes = [];
      return stale;
    },
    fallback: () => stale,
  });
  if ("refusal" in answer) throw new OrderlessError(answer.refusal.code, answer.refusal.message);
  return answer.result;
}

export function lookup(context: CallContext, id: string): Promise<Standing> {
  const attestations = new Attestations();
  const heard = new Map<number, string>();
  const deadline = context.deadline();
  const count = (kind: string) => [...heard.values()].filter((other) => other === kind).length;
  const conclude = (): Standing | undefined => {
    const receipts = count("accepted");
    const late = count("late");
    if (heard.size === 0) return undefined;
    if (late >= context.witnesses() && late > receipts) return { status: "late" };
    if (receipts >= context.policy().quorum) return { status: "committed", receipts };
    return { status: count("Unknown") + count("Rejected") < heard.size ? "pending" : "unknown" };
  };
  return context.ask<"Recorded", Standing>(
    {
      answer: "Recorded",
      wanted: () => ALL,
      request: (member) =>
        heard.has(member.id)
          ? undefined
          : { kind: "Lookup", value: { ledger: context.ledger, ids: [id], wait: false } },
      async hear(member, recorded) {
        const [record] = await context.records(member, [id], recorded);
        if (record) heard.set(member.id, record.kind === "unproven" ? record.recording.kind : record.kind);
        if (heard.size >= thresholds(context.network.current).most) deadline.hurry(STRAGGLERS_MS);
        const result = attestations.add(context, record)?.outcome.result;
        if (result?.kind === "Err") return { status: "refused", refusal: result.value };
        return result && { status: "executed", result: parseResult(result.value) };
      },
      settle: (passes) => (passes > 0 ? conclude() : undefined),
      fallback: conclude,
    },
    deadline,
  );
}
