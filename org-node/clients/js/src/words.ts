// What a proof shows, in plain sentences. The Rust code has the same ones, and vectors hold both to them.

import type { Fate } from "./formats.ts";
import type { Listed, Statement, Terms } from "./statement.ts";

const FATES: Record<Fate, string> = {
  counted: "was counted",
  replaced: "was replaced by a later one, and does not count",
  partly_replaced: "was partly replaced, and counts only in part",
  spoiled: "is spoiled by a different ballot with the same clock, and does not count",
};

export function loneSigner(org: string): string {
  const why = "That is accepted because this network never had more than three members.";
  return `Only ${escaped(org)} has signed it, and could have made it up alone. ${why}`;
}

/** What a result certificate does not show. */
export function leftOpen(scope: string, statement: Statement | undefined): string[] {
  const warnings: string[] = [];
  if (!statement?.terms) {
    warnings.push(
      `The terms are not bound: it does not show who created ${quoted(scope)}, or its choices, roll or deadline.`,
    );
  }
  if (!statement) {
    return [
      ...warnings,
      "It is of format 1, which does not show whether a ballot was replaced by a later one.",
    ];
  }
  if (statement.result_sha256) {
    warnings.push(`The result is too large to be carried here. Its SHA-256 is ${statement.result_sha256}.`);
  }
  if (statement.events_left_out > 0) {
    warnings.push(`There was no room for ${statement.events_left_out} of its events.`);
  }
  return warnings;
}

export const RELAYED =
  "Its transactions only carried what others had signed, so it does not show whether a ballot counted. Check that by its tracker.";

/** Whether those who took part were no clients, so that transactions only carried what they had signed. */
export function isRelayed(terms: Terms | null | undefined): boolean {
  return terms?.roll?.names.first.length === 0;
}

export function summary(
  scope: string,
  statement: Statement | undefined,
  fates: { id: string; fate: Fate }[],
): string[] {
  const ofFates = fates.map(({ id, fate }) => {
    const mayNotCount = statement?.terms?.may_void === true || isRelayed(statement?.terms);
    if (fate === "counted" && mayNotCount) return `Transaction ${id} is in the final set.`;
    const isUnknown = !statement && fate === "counted";
    return `Transaction ${id} ${isUnknown ? "is in the final set, but may have been replaced" : FATES[fate]}.`;
  });
  return [...(statement?.terms ? ofTerms(scope, statement.terms) : []), ...ofFates];
}

function ofTerms(scope: string, terms: Terms): string[] {
  const { creator, choices, roll, other, decision } = terms;
  const sentences = [`${quoted(scope)} was created by ${quoted(creator)}.`];
  if (choices) sentences.push(`Its choices were ${joined(choices)}.`);
  if (roll) {
    const names = isRelayed(terms) ? "" : `: ${listed(roll.names)}`;
    const only = `Only the ${roll.names.count} on its roll could take part${names}.`;
    const hasNoHash = isRelayed(terms) && /^0+$/.test(roll.sha256);
    sentences.push(hasNoHash ? only : `${only} The roll's SHA-256 is ${roll.sha256}.`);
  } else
    sentences.push(
      "It had no roll, so any client could take part, unless governance restricted who may call.",
    );
  sentences.push(ofClosing(terms));
  for (const [noun, value] of other) sentences.push(`Its ${escaped(noun)} was ${quoted(value)}.`);
  if (decision?.kind === "won") sentences.push(`${listed(decision.value)} won.`);
  if (decision?.kind === "tied") sentences.push(`Nobody won: ${listed(decision.value)} are tied.`);
  if (decision?.kind === "nobody") sentences.push(`Nobody won: ${escaped(decision.value)}.`);
  return sentences;
}

function ofClosing({ closes_at, closed_at, closed_early }: Terms): string {
  const when = closed_at === null ? "" : `, at ${escaped(closed_at)}`;
  if (closes_at === null) return `It had no deadline, and was closed by a call${when}.`;
  if (closed_early) return `Its deadline was ${escaped(closes_at)}, but it was closed early${when}.`;
  return `It ran until its deadline, ${escaped(closes_at)}.`;
}

function listed({ count, first }: Listed): string {
  return count > first.length ? `${joined(first)} and ${count - first.length} more` : joined(first);
}

function joined(names: string[]): string {
  return names.length === 0 ? "none" : names.map(quoted).join(", ");
}

function quoted(text: string): string {
  return `"${escaped(text)}"`;
}

/** A stranger's text can neither end its quotes, nor start a line, nor reorder the sentence around it. */
function escaped(text: string): string {
  const code = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/["\\]/g, "\\$&").replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, code);
}
