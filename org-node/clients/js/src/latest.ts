// Learning how far the client's clock has come on its other devices.

import { isValid, unpack } from "./bundle.ts";
import { decode } from "./codec.ts";
import { thresholds } from "./config.ts";
import type { CallContext } from "./context.ts";
import { Misconduct } from "./errors.ts";
import { Body } from "./formats.ts";

/**
 * The client's highest clock, if that is at least `since`. So many organisations are heard that an honest one holds
 * any transaction that is certain. Each must show the transaction itself, so a liar cannot push the clock ahead.
 */
export async function latestClock(context: CallContext, since: bigint): Promise<bigint> {
  // The nodes of a network of format 1 may be of the first release, which does not know the question.
  if (context.network.current.format === 1) await context.refresh();
  if (context.network.current.format === 1) return 0n;
  const { ledger } = context;
  const { client } = context.link.identity;
  const heard = new Set<number>();
  const wanted = (): number =>
    enough(context) - context.network.current.members.filter(({ id }) => heard.has(id)).length;
  let latest = 0n;
  return context.ask({
    answer: "Latest",
    wanted,
    request: ({ id }) =>
      heard.has(id) ? undefined : { kind: "Latest", value: { ledger, clients: [[client, since]] } },
    async hear({ id }, { epoch, bundle }) {
      await context.catchUp(epoch);
      const [shown] = unpack(context.network.id, bundle);
      if (shown) {
        const [proposal] = decode(Body, shown.body);
        await context.catchUp(proposal.epoch);
        if (shown.certificate.client !== client || !isValid(context.network, ledger, shown)) {
          throw new Misconduct("it shows no valid transaction of the client");
        }
        if (proposal.clock > latest) latest = proposal.clock;
      }
      heard.add(id);
      return wanted() > 0 ? undefined : latest;
    },
  });
}

/** 2f+1, or more where those would not share f+1 with the holders of every certain transaction. */
function enough({ network, ledger }: CallContext): number {
  const { certain, faults } = thresholds(network.current);
  const epochs = Array.from({ length: network.current.epoch + 1 }, (_, epoch) => network.config(epoch));
  const policies = epochs.flatMap((config) => config?.ledgers.find(({ name }) => name === ledger) ?? []);
  const holders = Math.max(certain, Math.min(...policies.map(({ quorum }) => quorum)));
  return Math.max(certain, network.current.members.length - holders + faults + 1);
}
