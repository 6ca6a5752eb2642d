// Receipt files and result certificates: what anyone with the network file can check with no node running.

import { Malformed } from "./bcs.ts";
import { blob, decode, hash, list, type Of, oneOf, struct, u8 } from "./codec.ts";
import { Amendment, type Member, thresholds } from "./config.ts";
import { hashOf, verifies } from "./crypto.ts";
import {
  Body,
  CallBody,
  Certificate,
  callId,
  certificateId,
  type Entry,
  entryLeaf,
  Header,
  Inclusion,
  isCertified,
  joinBody,
  Outcome,
  outcomeHash,
  Proposal,
  Receipt,
  type Refusal,
  type SignedHeader,
  sealId,
  signedPart,
  transactionId,
} from "./formats.ts";
import { parseFile, parseJson, parseResult, stringifyJson } from "./json.ts";
import { rootFrom } from "./merkle.ts";
import { amendmentId, apply, type Network, NetworkError } from "./network.ts";

const Claim = oneOf({
  committed: struct({ proposal: Proposal, write_set: blob, certificate: Certificate }),
  executed: struct({ call: CallBody, outcome: Outcome }),
  sealed: struct({ outcome: Outcome, counted: list(Inclusion) }),
});
export type Claim = Of<typeof Claim>;

const Proof = struct({
  format: u8,
  network: hash,
  claim: Claim,
  receipts: list(Receipt),
  amendments: list(Amendment),
});

/** Why a file proves nothing. Its message is for people. */
export class ProofError extends Error {
  override name = "ProofError";
}

/** What a valid proof shows. */
export interface Proven {
  /** A transaction, an ordered call, or a scope's final result. */
  kind: "committed" | "executed" | "sealed";
  id: string;
  ledger: string;
  /** The names of the organisations that signed. */
  signers: string[];
  /** The caller, the function and its arguments, unless it is a seal. */
  client?: string;
  function?: string;
  arguments?: unknown;
  /** The scope that a transaction wrote to, or that was sealed. */
  scope?: string;
  /** How many transactions a seal counted. */
  size?: number;
  /** The transactions that a result certificate shows to be among them. */
  counted: string[];
  /** The result, unless the contract refused. */
  result?: unknown;
  /** The refusal. Only its code is signed, so its message is empty. */
  refusal?: Refusal;
}

/** The last epoch that a proof names. The proof's `format` is that epoch's. */
function latestEpoch(claim: Claim, receipts: Receipt[]): number {
  const own = claim.kind === "committed" ? claim.value.proposal.epoch : 0;
  return Math.max(own, ...receipts.map((one) => one.signed.header.epoch));
}

/** The text of a proof, as `orderless receipt verify` reads it. */
export function writeProof(network: Network, claim: Claim, receipts: Receipt[]): string {
  const latest = latestEpoch(claim, receipts);
  const { format } = network.config(latest) ?? network.current;
  const amendments = network.amendments.slice(0, latest);
  const signed =
    claim.kind === "committed"
      ? claim
      : { ...claim, value: { ...claim.value, outcome: signedPart(claim.value.outcome) } };
  const proof = { format, network: network.id, claim: signed as Claim, receipts, amendments };
  return `${stringifyJson(Proof.print(proof), 2)}\n`;
}

/**
 * Checks every field of a receipt file or a result certificate, given as text.
 *
 * @throws {ProofError} if it proves nothing.
 */
export function verifyProof(network: Network, text: string): Proven {
  try {
    const proof = Proof.parse(parseFile(text));
    if (proof.network !== network.id)
      throw new ProofError(`it belongs to network ${proof.network}, not to this one`);
    const extended = extend(network, proof.amendments);
    const { shown, verdict, quorum } = examine(extended, proof.claim);
    const names = signers(extended, proof.receipts, { id: shown.id, verdict }, quorum);
    if (extended.config(latestEpoch(proof.claim, proof.receipts))?.format !== proof.format) {
      throw new ProofError(`its receipts are not of format ${proof.format}`);
    }
    return { ...shown, signers: names };
  } catch (error) {
    if (error instanceof NetworkError) throw new ProofError(error.message);
    if (!(error instanceof Malformed)) throw error;
    throw new ProofError(`it is not a receipt file or a result certificate: ${error.message}`);
  }
}

function extend(network: Network, amendments: Amendment[]): Network {
  let extended = network;
  for (const [epoch, amendment] of amendments.entries()) {
    const known = network.amendments[epoch];
    const config = network.config(epoch);
    if (!known || !config) extended = extended.amended(amendment);
    else if (amendmentId(network.id, known) === amendmentId(network.id, amendment))
      apply(network.id, config, amendment);
    else throw new ProofError(`its amendment of epoch ${epoch} is not the one in the network file`);
  }
  return extended;
}

interface Examined {
  shown: Omit<Proven, "signers">;
  verdict: Entry["verdict"];
  /** The policy's, for a transaction. */
  quorum?: number;
}

function examine(network: Network, { kind, value }: Claim): Examined {
  if (kind === "committed") {
    const { proposal, certificate } = value;
    const body = joinBody(proposal, value.write_set);
    const { scope, output } = decode(Body, body)[1];
    const config = network.config(proposal.epoch);
    const quorum = config?.ledgers.find((ledger) => ledger.name === proposal.ledger)?.quorum;
    if (!config || !quorum) throw new ProofError("its epoch or its ledger is not in the network file");
    if (
      certificateId(network.id, certificate) !== proposal.certificate ||
      !isCertified(network.id, config, certificate)
    ) {
      throw new ProofError("its certificate is not the one that signed the call");
    }
    const id = transactionId(network.id, body);
    const shown = {
      kind,
      id,
      ...called(proposal, certificate),
      scope,
      counted: [],
      result: parseResult(output),
    };
    return { shown, verdict: { kind: "accepted" }, quorum };
  }
  const { result, final_set: set } = value.outcome;
  if (result.kind === "Err" && result.value.message !== "")
    throw new ProofError("its refusal has words that nobody signed");
  const verdict = { kind: "executed", value: outcomeHash(network.id, value.outcome) } as const;
  const ended = result.kind === "Ok" ? { result: parseResult(result.value) } : { refusal: result.value };
  if (kind === "executed") {
    const { call } = value;
    return {
      shown: { kind, id: callId(network.id, call), ...called(call, call.certificate), counted: [], ...ended },
      verdict,
    };
  }
  if (!set) throw new ProofError("its outcome is not a seal's");
  const { ledger, scope, size, root } = set;
  const uncounted = value.counted.find(({ id, index, path }) => rootFrom(size, index, id, path) !== root);
  if (uncounted) throw new ProofError(`it does not show that transaction ${uncounted.id} was counted`);
  const counted = value.counted.map(({ id }) => id);
  return {
    shown: { kind, id: sealId(network.id, ledger, scope), ledger, scope, size, counted, ...ended },
    verdict,
  };
}

function called(call: Proposal | CallBody, { client }: Certificate) {
  return { ledger: call.ledger, client, function: call.function, arguments: shownArguments(call.arguments) };
}

/** A call whose arguments are not JSON, or repeat a key, can still be proven. They are shown as text. */
function shownArguments(text: string): unknown {
  try {
    return text === "" ? null : parseJson(text);
  } catch {
    return text;
  }
}

/** The member that signed a header, under the header's own epoch. */
export function signerOf(network: Network, { header, signature }: SignedHeader): Member | undefined {
  const member = network.config(header.epoch)?.members.find(({ id }) => id === header.org);
  const digest = hashOf("header", network.id, Header, header);
  return member?.incarnation === header.incarnation && verifies(member.key, digest, signature)
    ? member
    : undefined;
}

/** Without a policy's quorum, f+1 must sign, for the largest f among the receipts' epochs. */
export function oneHonestOf(network: Network, receipts: Receipt[]): number {
  const configs = receipts.flatMap((receipt) => network.config(receipt.signed.header.epoch) ?? []);
  return Math.max(1, ...configs.map((config) => thresholds(config).oneHonest));
}

function signers(network: Network, receipts: Receipt[], entry: Entry, quorum?: number): string[] {
  const leaf = entryLeaf(network.id, entry);
  const names: string[] = [];
  for (const receipt of receipts) {
    const { header } = receipt.signed;
    const member = signerOf(network, receipt.signed);
    if (!member)
      throw new ProofError(`a receipt is not signed by organisation ${header.org} for this network`);
    if (entryLeaf(network.id, receipt.entry) !== leaf || names.includes(member.name)) {
      throw new ProofError("a receipt is for something other than what the file claims, or is repeated");
    }
    if (rootFrom(header.entries, receipt.index, leaf, receipt.path) !== header.root) {
      throw new ProofError(`a receipt does not lead to the root that ${member.name} signed`);
    }
    names.push(member.name);
  }
  const needs = quorum ?? oneHonestOf(network, receipts);
  if (names.length < needs)
    throw new ProofError(`it has receipts of ${names.length} organisations, and needs ${needs}`);
  return names;
}
