// Whose signatures make a proof: enough organisations of one epoch that is known to have been in force and is not
// retired, and never one alone.
//
// Only the verifier's own network file shows that an epoch was in force, since an amendment can be approved and never
// applied. A signature of a later epoch therefore counts only if its key is also a member's in the file's last epoch.

import { type Config, type Member, thresholds } from "./config.ts";
import { hashOf, verifies } from "./crypto.ts";
import { type Anchor, anchorDigest, type Entry, Header, type SignedHeader } from "./formats.ts";
import type { Network } from "./network.ts";
import { epochsOf, latestEpoch, type Proof, type Signing, signaturesOf } from "./proof-file.ts";
import { FIRST_FORMAT } from "./versions.ts";

/** With no more members than this the lane tolerates no liar, so one signature is as good as the network's word. */
const MOST_WITHOUT_FAULTS = 3;

/** The signers whose keys were in force in one epoch. */
export interface Signers {
  epoch: number;
  names: string[];
  needs: number;
}

export const suffice = ({ names, needs }: Signers) => names.length >= needs;

function memberOf(network: Network, { org, epoch }: Signing): Member | undefined {
  return network.config(epoch)?.members.find(({ id }) => id === org);
}

/** The member that signed a header, under the header's own epoch. */
export function signerOf(network: Network, { header, signature }: SignedHeader): Member | undefined {
  const member = memberOf(network, header);
  const digest = hashOf("header", network.id, Header, header);
  return member?.incarnation === header.incarnation && verifies(member.key, digest, signature)
    ? member
    : undefined;
}

/** Whether an anchor is for this entry, and signed under its own epoch. */
export function isAnchorOf(network: Network, anchor: Anchor, entry: Entry): boolean {
  const member = memberOf(network, anchor);
  return !!member && verifies(member.key, anchorDigest(network.id, anchor, entry), anchor.signature);
}

/** The best signers for a verifier whose network file ends at the epoch `last`. No signature is checked. */
export function bestSigners(network: Network, proof: Proof, last: number): Signers {
  const oldest = network.config(last)?.retired_epochs ?? 0;
  const signatures = signaturesOf(proof).filter(({ epoch }) => epoch >= oldest);
  const end = Math.max(oldest, Math.min(latestEpoch(proof), last));
  const rank = (signers: Signers) => signers.names.length + (suffice(signers) ? signatures.length : 0);
  let best = signersIn(network, proof, Math.max(oldest, Math.min(end, ...epochsOf(proof))), signatures);
  for (let epoch = best.epoch + 1; epoch <= end; epoch++) {
    const signers = signersIn(network, proof, epoch, signatures);
    if (rank(signers) >= rank(best)) best = signers;
  }
  return best;
}

/** Why the best signers do not suffice, and what would mend that. */
export function shortfall(network: Network, proof: Proof, last: number): string {
  if (latestEpoch(proof) > last && suffice(bestSigners(network, proof, network.current.epoch))) {
    const after = `it was signed after epoch ${last}, where the network file ends`;
    return `${after}, and nothing shows that the later epochs were in force: get a newer network file from someone you trust`;
  }
  const retired = signaturesOf(proof).find(
    ({ epoch }) => epoch < (network.config(last)?.retired_epochs ?? 0),
  );
  if (retired) {
    return `it was signed in epoch ${retired.epoch}, which is retired: if it is honest, run \`orderless receipt anchor\` on it`;
  }
  return "if it is honest, the organisations will anchor it: run `orderless receipt anchor` on it";
}

/** Whether anchors would make it verify where it does not: under this network, or under an older copy of its file. */
export function wantsAnchors(network: Network, proof: Proof): boolean {
  const { epoch, format, members } = network.current;
  if (!suffice(bestSigners(network, proof, epoch))) return true;
  const everyone = members.map(({ id }) => ({ org: id, epoch }));
  const wouldMend = (last: number) =>
    !suffice(bestSigners(network, proof, last)) && suffice(signersIn(network, proof, last, everyone));
  // The first release cannot read anchors, so a proof of its format gets none that it can do without.
  return format > FIRST_FORMAT && network.amendments.some((amendment) => wouldMend(amendment.epoch));
}

function signersIn(network: Network, proof: Proof, epoch: number, signatures: Signing[]): Signers {
  const names = signatures.flatMap((signing) => {
    const member = memberOf(network, { org: signing.org, epoch });
    return member && member.key === memberOf(network, signing)?.key ? member.name : [];
  });
  return {
    epoch,
    names: [...new Set(names)],
    needs: needs(network, proof, network.config(epoch) ?? network.current),
  };
}

/**
 * A transaction takes its ledger's quorum, and anything else f+1. Signers choose the epoch that they name, so one from
 * before the transaction's own never asks for fewer.
 */
function needs(network: Network, { claim, format }: Proof, config: Config): number {
  const proposal = claim.kind === "committed" ? claim.value.proposal : undefined;
  const policyIn = (epoch: number) =>
    network.config(epoch)?.ledgers.find(({ name }) => name === proposal?.ledger);
  const policy = policyIn(config.epoch);
  const later = proposal && proposal.epoch > config.epoch ? policyIn(proposal.epoch) : undefined;
  const threshold = Math.max(policy?.quorum ?? thresholds(config).oneHonest, later?.quorum ?? 0);
  if (threshold > 1) return threshold;
  const isAllThereIs = format === FIRST_FORMAT || !!policy || config.members.length === 1;
  return isAllThereIs && network.mostMembers() <= MOST_WITHOUT_FAULTS ? 1 : 2;
}
