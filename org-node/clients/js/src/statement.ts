// What the organisations add to an outcome from format 2 on, as its last events: the other ledgers that it called, and
// then a seal's statement.

import {
  bool,
  hash,
  isObject,
  list,
  type Of,
  oneOf,
  option,
  struct,
  text,
  tuple,
  u32,
  u64,
} from "./codec.ts";
import type { Outcome } from "./formats.ts";
import { parseJson } from "./json.ts";

const STATEMENT = "orderless:statement";
const CALLED = "orderless:called";

const Listed = struct({ count: u32, first: list(text) });
/** A list of any length, by its first few names. */
export type Listed = Of<typeof Listed>;

const Terms = struct({
  creator: text,
  choices: option(list(text)),
  roll: option(struct({ names: Listed, sha256: hash })),
  closes_at: option(text),
  closed_at: option(text),
  closed_early: bool,
  other: list(tuple(text, text)),
  decision: option(oneOf({ won: Listed, tied: Listed, nobody: text })),
  may_void: option(bool),
});
/** Whose contest a scope was, under which rules, and who won. */
export type Terms = Of<typeof Terms>;

const Statement = struct({ terms: option(Terms), result_sha256: option(hash), events_left_out: u32 });
export type Statement = Of<typeof Statement>;

/** That a seal has one also shows that its final set gives each transaction's fate. */
export function statementOf({ events }: Outcome): Statement | undefined {
  const last = events.at(-1);
  return last?.name === STATEMENT ? Statement.parse(parseJson(last.data)) : undefined;
}

/** The other ledgers that a call or seal called, each with the version of its agreed state afterwards. */
export function calledLedgers({ events, final_set }: Outcome): [string, bigint][] {
  const hasStatement = final_set !== null && events.at(-1)?.name === STATEMENT;
  const event = events.at(hasStatement ? -2 : -1);
  const versions = event?.name === CALLED ? parseJson(event.data) : undefined;
  if (!isObject(versions)) return [];
  return Object.entries(versions).map(([ledger, version]) => [ledger, u64.parse(version)]);
}
