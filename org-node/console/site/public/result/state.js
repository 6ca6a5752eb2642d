// Finds out where an election stands. Figures come only from a certificate that has been checked here.

import { Network, parseJson, stringifyJson, textSha256, verifyProof } from "../../generated/verifier.js";
import { getText, RequestError } from "../shared/request.js";

/** @import { Notice, Result, State, Terms } from "./types.js" */

const LEDGER = "elections";

/**
 * @param {string} election
 * @returns {Promise<State>}
 */
export async function stateOf(election) {
  const route = `v1/public/elections/${encodeURIComponent(election)}`;
  try {
    /** @type {Notice} */
    const { title, stage, terms, closes_at, cancelled } = JSON.parse(await getText(route));
    const notice = { title, stage, terms, closes_at, cancelled };
    if (stage === "cancelled") return { kind: "cancelled", notice };
    if (stage !== "final") return { kind: "pending", notice };
    const [answer, networkFile] = await Promise.all([getText(`${route}/result`), getText("v1/network")]);
    return check(election, notice, answer, networkFile);
  } catch (error) {
    const isUnknown = error instanceof RequestError && error.code === "unknown_election";
    return { kind: isUnknown ? "unknown" : "unreachable" };
  }
}

/**
 * @param {string} election
 * @param {Notice} notice
 * @param {string} answer
 * @param {string} networkFile
 * @returns {State}
 */
function check(election, notice, answer, networkFile) {
  const signed = verified(answer, networkFile);
  if (!signed) return { kind: "flawed", flaw: "signatures" };
  const { proven, terms, certificate, network } = signed;
  const resultScope = `${election}/result`;
  if (proven.kind !== "sealed" || proven.ledger !== LEDGER || ![election, resultScope].includes(proven.scope ?? "")) {
    return { kind: "flawed", flaw: "election" };
  }
  const result = /** @type {Result | undefined} */ (proven.result);
  // The certificate of a secret election's ballots comes before the count, and is not final.
  if (!result?.final) return { kind: "flawed", flaw: "empty" };
  if (result.election !== election) return { kind: "flawed", flaw: "election" };
  if (result.cancelled !== null) return { kind: "cancelled", notice: { ...notice, cancelled: result.cancelled } };
  if (typeof terms !== "string" || textSha256(terms) !== result.fingerprint) return { kind: "flawed", flaw: "terms" };
  /** @type {Terms} */
  const read = JSON.parse(terms);
  if (proven.scope !== (read.draft.secret ? resultScope : election)) return { kind: "flawed", flaw: "election" };
  const { signers, warnings, epoch } = proven;
  const { members } = network.config(epoch) ?? network.current;
  const certified = {
    result,
    terms: read,
    termsText: terms,
    certificate,
    signers: signers.toSorted(),
    warnings,
    network: { id: network.id, members: members.length },
  };
  return { kind: "certified", certified };
}

/**
 * The parts of an answer, if the network's organisations signed its certificate.
 * @param {string} answer
 * @param {string} networkFile
 */
function verified(answer, networkFile) {
  try {
    const parts = /** @type {{terms: unknown, certificate: unknown}} */ (parseJson(answer));
    const certificate = `${stringifyJson(parts.certificate, 2)}\n`;
    const network = Network.parse(networkFile);
    return { proven: verifyProof(network, certificate), terms: parts.terms, certificate, network };
  } catch {
    return undefined;
  }
}
