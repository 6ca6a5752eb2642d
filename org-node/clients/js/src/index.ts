// The JavaScript client of an Orderless network.

export {
  Client,
  type ClientOptions,
  type Committed,
  type FunctionSchema,
  type QueryOptions,
} from "./client.ts";
export type { ClockStorage } from "./clock.ts";
export { generateKey, publicKey } from "./crypto.ts";
export { OrderlessError } from "./errors.ts";
export { Identity } from "./identity.ts";
export type { Prepared } from "./prepared.ts";
export type { Standing } from "./reading.ts";
export type { Incoming, Outgoing, Transport } from "./transport.ts";
export * from "./verify.ts";
