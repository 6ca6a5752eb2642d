// Checking receipt files and result certificates, with the network file and no node running.

import { Malformed } from "./bcs.ts";
import { decode } from "./codec.ts";
import type { Amendment } from "./config.ts";
import {
  Body,
  type CallBody,
  type Certificate,
  certificateId,
  type Entry,
  entryLeaf,
  type Fate,
  fateOf,
  isCertified,
  joinBody,
  type Outcome,
  type Proposal,
  type Refusal,
} from "./formats.ts";
import { parseJson, parseResult } from "./json.ts";
import { rootFrom } from "./merkle.ts";
import { amendmentId, apply, type Network, NetworkError } from "./network.ts";
import { entryOf, latestEpoch, type Proof, readProof } from "./proof-file.ts";
import { bestSigners, isAnchorOf, shortfall, signerOf, suffice } from "./signers.ts";
import { statementOf, type Terms } from "./statement.ts";
import { FIRST_FORMAT } from "./versions.ts";
import { isRelayed, leftOpen, loneSigner, RELAYED, summary } from "./words.ts";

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
  /** The epoch of the network file in which their keys were in force. */
  epoch: number;
  /** The caller, the function and its arguments, unless it is a seal. */
  client?: string;
  function?: string;
  arguments?: unknown;
  /** The scope that a transaction wrote to, or that was sealed. */
  scope?: string;
  /** How many transactions are in a seal's final set. */
  size?: number;
  /** Those that a result certificate shows to count. A seal of format 1 also lists replaced ones, with a warning. */
  counted: string[];
  /** Those that it shows not to count, and why. */
  uncounted: { id: string; fate: Fate }[];
  /** The terms that a result certificate binds. */
  terms?: Terms;
  /** The terms and the transactions' fates in plain sentences. */
  summary: string[];
  /** What it leaves open, in plain sentences. Show them wherever it is called valid. */
  warnings: string[];
  /** The result, unless the contract refused. */
  result?: unknown;
  /** The refusal. Only its code is signed, so its message is empty. */
  refusal?: Refusal;
}

/**
 * Checks every field of a receipt file or a result certificate, given as text.
 *
 * @throws {ProofError} if it proves nothing.
 */
export function verifyProof(network: Network, text: string): Proven {
  try {
    return examine(network, readProof(text));
  } catch (error) {
    if (error instanceof NetworkError) throw new ProofError(error.message);
    if (!(error instanceof Malformed)) throw error;
    throw new ProofError(`it is not a receipt file or a result certificate: ${error.message}`);
  }
}

function examine(trusted: Network, proof: Proof): Proven {
  if (proof.network !== trusted.id)
    throw new ProofError(`it belongs to network ${proof.network}, not to this one`);
  const network = extend(trusted, proof.amendments);
  const { ledger, entry } = entryOf(proof);
  const shown = { counted: [], uncounted: [], summary: [], warnings: [], ...checkClaim(network, proof) };
  checkSignatures(network, proof, entry);
  if (network.config(latestEpoch(proof))?.format !== proof.format) {
    throw new ProofError(`its receipts are not of format ${proof.format}`);
  }
  const signers = bestSigners(network, proof, trusted.current.epoch);
  const { epoch, names, needs } = signers;
  if (!suffice(signers)) {
    const count = `it needs the signatures of ${needs} organisations of one epoch, and has ${names.length}`;
    throw new ProofError(`${count}; ${shortfall(network, proof, trusted.current.epoch)}`);
  }
  const warnings = [...(names.length === 1 ? names.map(loneSigner) : []), ...shown.warnings];
  return { kind: proof.claim.kind, id: entry.id, ledger, ...shown, signers: names, epoch, warnings };
}

/** The network with the proof's amendments. They name keys, and show nothing to have been in force. */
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

function checkClaim(network: Network, proof: Proof): Partial<Proven> {
  const { kind, value } = proof.claim;
  if (kind !== "sealed" && proof.uncounted.length > 0) throw new ProofError("only a seal has a final set");
  if (kind === "committed") {
    const { proposal, certificate } = value;
    const { scope, output } = decode(Body, joinBody(proposal, value.write_set))[1];
    const config = network.config(proposal.epoch);
    if (!config?.ledgers.some(({ name }) => name === proposal.ledger)) {
      throw new ProofError("its epoch or its ledger is not in the network file");
    }
    if (
      certificateId(network.id, certificate) !== proposal.certificate ||
      !isCertified(network.id, config, certificate)
    ) {
      throw new ProofError("its certificate is not the one that signed the call");
    }
    return { ...called(proposal, certificate), scope, result: parseResult(output) };
  }
  const { result } = value.outcome;
  if (result.kind === "Err" && result.value.message !== "")
    throw new ProofError("its refusal has words that nobody signed");
  const ended = result.kind === "Ok" ? { result: parseResult(result.value) } : { refusal: result.value };
  if (kind === "executed") return { ...called(value.call, value.call.certificate), ...ended };
  const counted = value.counted.map((inclusion) => ({ fate: { kind: "counted" } as const, inclusion }));
  return { ...checkSeal(network, proof.format, value.outcome, [...counted, ...proof.uncounted]), ...ended };
}

function checkSeal(
  network: Network,
  format: number,
  outcome: Outcome,
  claimed: Proof["uncounted"],
): Partial<Proven> {
  const { scope = "", size = 0 } = outcome.final_set ?? {};
  const fates = claimed.map(({ fate: { kind }, inclusion }) => {
    if (fateOf(network.id, outcome.final_set, inclusion) === kind) return { id: inclusion.id, fate: kind };
    throw new ProofError(`it does not show that transaction ${inclusion.id} was ${kind}`);
  });
  // A seal without a statement is of format 1, which a forger would prefer to write.
  const statement = format === FIRST_FORMAT ? undefined : statementOf(outcome);
  if (!statement && network.config(0)?.format !== FIRST_FORMAT) {
    throw new ProofError("its result is of format 1, which this network never had");
  }
  const isOpen = fates.length > 0 && isRelayed(statement?.terms);
  return {
    scope,
    size,
    counted: fates.filter(({ fate }) => fate === "counted" && !isOpen).map(({ id }) => id),
    uncounted: fates.filter(({ fate }) => fate !== "counted"),
    ...(statement?.terms && { terms: statement.terms }),
    summary: summary(scope, statement, fates),
    warnings: [...leftOpen(scope, statement), ...(isOpen ? [RELAYED] : [])],
  };
}

function called(call: Proposal | CallBody, { client }: Certificate) {
  return { client, function: call.function, arguments: shownArguments(call.arguments) };
}

/** A call whose arguments are not JSON, or repeat a key, can still be proven. They are shown as text. */
function shownArguments(text: string): unknown {
  try {
    return text === "" ? null : parseJson(text);
  } catch {
    return text;
  }
}

function checkSignatures(network: Network, { receipts, anchors }: Proof, entry: Entry): void {
  const leaf = entryLeaf(network.id, entry);
  const receipted = new Set<number>();
  for (const receipt of receipts) {
    const { header } = receipt.signed;
    const member = signerOf(network, receipt.signed);
    if (!member)
      throw new ProofError(`a receipt is not signed by organisation ${header.org} for this network`);
    if (entryLeaf(network.id, receipt.entry) !== leaf || receipted.has(member.id)) {
      throw new ProofError("a receipt is for something other than what the file claims, or is repeated");
    }
    if (rootFrom(header.entries, receipt.index, leaf, receipt.path) !== header.root) {
      throw new ProofError(`a receipt does not lead to the root that ${member.name} signed`);
    }
    receipted.add(member.id);
  }
  const anchored = new Set<number>();
  for (const anchor of anchors) {
    if (!isAnchorOf(network, anchor, entry) || anchored.has(anchor.org)) {
      throw new ProofError(
        `an anchor is repeated, or organisation ${anchor.org} did not sign it for this claim`,
      );
    }
    anchored.add(anchor.org);
  }
}
