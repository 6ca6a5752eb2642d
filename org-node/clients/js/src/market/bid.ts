// Making a bid into the call that its lot takes now.

import type { Client, Committed } from "../client.ts";
import { OrderlessError } from "../errors.ts";
import { centsOf, type Sealing, sealBid } from "./sealing.ts";

/** How long it waits for a lot's key, or for the organisation that answers to reach the last call. */
const PATIENCE_MS = 30_000;
const POLL_MS = 100;
/** The ways in which a bid is turned away once the last call has begun. After each, it does not count. */
const OVERTAKEN = ["last_call", "closed", "late"];

export interface Bid {
  lot: string;
  /** The most that the bidder will pay, such as `"12.50"`. */
  max: string;
  /** By default `market`. */
  ledger?: string;
}

interface Standing {
  lot: { stage: string; soft_close_seconds: number | null };
  locked: string;
}

/** Bids on a lot of any kind. A maximum leaves for a sealed lot only encrypted, and is ordered in a last call. */
export async function bid(client: Client, { lot, max, ledger = "market" }: Bid): Promise<Committed> {
  const wanted = { lot, max, ledger };
  const sealing = await sealingOf(client, wanted);
  return sealing.kind === "english" ? englishBid(client, wanted) : sealedBid(client, wanted, sealing);
}

/** One organisation alone could call a sealed lot English, or give a key of its own. */
async function sealingOf(client: Client, { lot, ledger }: Required<Bid>): Promise<Sealing> {
  return (await client.query(ledger, "sealing", { lot }, { agreed: true })) as Sealing;
}

async function englishBid(client: Client, wanted: Required<Bid>): Promise<Committed> {
  const { lot, max, ledger } = wanted;
  try {
    return await client.call(ledger, "bid", { lot, max });
  } catch (error) {
    if (!(error instanceof OrderlessError && OVERTAKEN.includes(error.code))) throw error;
    // The endorsers' clocks may have got there a moment before that of the organisation that answers.
    const hasCaughtUp = ({ lot }: Standing) => lot.stage !== "open" || lot.soft_close_seconds === null;
    const standing = await awaitStanding(client, wanted, hasCaughtUp);
    if (isOver(standing)) throw closed(lot);
    if (standing.lot.stage !== "last_call") throw error;
    return client.call(ledger, "late_bid", { lot, max });
  }
}

async function sealedBid(client: Client, wanted: Required<Bid>, known: Sealing): Promise<Committed> {
  const { lot, max, ledger } = wanted;
  const standing = await awaitStanding(client, wanted, ({ lot }) => lot.stage !== "keying");
  if (isOver(standing)) throw closed(lot);
  const sealing = known.key === null ? await sealingOf(client, wanted) : known;
  const sealed = sealBid(sealing, client.id, max);
  // The contract cannot read the bid, and would make it void only after the close.
  if (sealing.settle && centsOf(max) > centsOf(standing.locked)) {
    const cause = `a bid of ${max} needs that much locked for this lot, and you have locked ${standing.locked}`;
    throw new OrderlessError("not_covered", `${cause}; lock more first`);
  }
  return client.call(ledger, "bid", { lot, sealed });
}

/** Asks until the lot is as wanted or patience runs out, and gives it as it then is. */
async function awaitStanding(
  client: Client,
  { lot, ledger }: Required<Bid>,
  isReady: (standing: Standing) => boolean,
): Promise<Standing> {
  const deadline = performance.now() + PATIENCE_MS;
  for (;;) {
    const standing = (await client.query(ledger, "standing", { lot })) as Standing;
    if (isReady(standing) || performance.now() >= deadline) return standing;
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

function isOver({ lot }: Standing): boolean {
  return lot.stage === "closing" || lot.stage === "final";
}

function closed(lot: string): OrderlessError {
  return new OrderlessError("closed", `bidding on ${JSON.stringify(lot)} has closed`);
}
