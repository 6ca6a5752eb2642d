// What the organisations add to a seal's outcome from format 2 on, as its last event.

import { bool, hash, list, type Of, oneOf, option, struct, text, tuple, u32 } from "./codec.ts";
import type { Outcome } from "./formats.ts";
import { parseJson } from "./json.ts";

const EVENT = "orderless:statement";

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
});
/** Whose contest a scope was, under which rules, and who won. */
export type Terms = Of<typeof Terms>;

const Statement = struct({ terms: option(Terms), result_sha256: option(hash), events_left_out: u32 });
export type Statement = Of<typeof Statement>;

/** That a seal has one also shows that its final set gives each transaction's fate. */
export function statementOf({ events }: Outcome): Statement | undefined {
  const last = events.at(-1);
  return last?.name === EVENT ? Statement.parse(parseJson(last.data)) : undefined;
}
