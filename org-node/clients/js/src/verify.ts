// Offline verification. Nothing here touches the network.

export type { Config, Member } from "./config.ts";
export type { Fate, Refusal } from "./formats.ts";
export { Network, NetworkError } from "./network.ts";
export { ProofError, type Proven, verifyProof } from "./proof.ts";
export type { Terms } from "./statement.ts";
