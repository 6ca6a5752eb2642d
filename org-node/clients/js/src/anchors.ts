// Anchoring a proof: asking the present members for their signed word that its claim stands.

import { thresholds } from "./config.ts";
import { type CallContext, STRAGGLERS_MS } from "./context.ts";
import { Misconduct, OrderlessError } from "./errors.ts";
import type { Anchor } from "./formats.ts";
import { ALL } from "./link.ts";
import { entryOf, type Proof, withAnchors } from "./proof-file.ts";
import { bestSigners, isAnchorOf, suffice, wantsAnchors } from "./signers.ts";

function verifiesNow({ network }: CallContext, proof: Proof): boolean {
  return suffice(bestSigners(network, proof, network.current.epoch));
}

/** Anchors a proof if that makes it verify under more copies of the network file. One that verifies waits only briefly. */
export async function complete(context: CallContext, proof: Proof): Promise<Proof> {
  if (!wantsAnchors(context.network, proof)) return proof;
  if (!verifiesNow(context, proof)) return anchor(context, proof);
  return anchorBriefly(context, proof);
}

/** The proof with anchors, or as it is if they do not come soon. */
export function anchorBriefly(context: CallContext, proof: Proof): Promise<Proof> {
  const deadline = context.deadline();
  deadline.hurry(4 * STRAGGLERS_MS);
  return anchor(context, proof, deadline).catch((error) => {
    if (error instanceof OrderlessError) return proof;
    throw error;
  });
}

/** Gives a proof so many anchors of the present members that its own receipts no longer matter. */
export function anchor(context: CallContext, proof: Proof, deadline = context.deadline()): Promise<Proof> {
  const { ledger, entry } = entryOf(proof);
  const heard = new Map<number, Anchor>();
  const denied = new Set<number>();
  const present = () => [...heard.values()].filter(({ epoch }) => epoch === context.network.current.epoch);
  const anchored = () => {
    const whole = withAnchors(context.network, proof, present());
    return verifiesNow(context, { ...whole, receipts: [] }) ? whole : undefined;
  };
  return context.ask(
    {
      answer: "Anchor",
      wanted: () => ALL,
      request: ({ id }) =>
        present().some(({ org }) => org === id) ? undefined : { kind: "Anchor", value: { ledger, entry } },
      async hear({ id }, given) {
        if (given) {
          await context.catchUp(given.epoch);
          if (given.org !== id || !isAnchorOf(context.network, given, entry))
            throw new Misconduct("its anchor does not verify");
          heard.set(id, given);
        } else denied.add(id);
        if (anchored()) deadline.hurry(STRAGGLERS_MS);
        return present().length === context.network.current.members.length ? anchored() : undefined;
      },
      settle(passes) {
        if (passes === 0 || heard.size > 0 || denied.size < thresholds(context.network.current).most)
          return undefined;
        throw new OrderlessError(
          "not_anchored",
          `the organisations do not have what it claims of ${entry.id}`,
        );
      },
      fallback: anchored,
    },
    deadline,
  );
}
