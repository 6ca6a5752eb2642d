// Why a call or a query failed.

/**
 * A failure with a stable `code`: the contract's own, or one of `denied`, `unavailable`, `late` and
 * `outcome_unknown` among others. Only after `outcome_unknown` can the call still count.
 */
export class OrderlessError extends Error {
  override name = "OrderlessError";
  readonly code: string;
  /** The id under which the call can be looked up, if it was signed. */
  readonly id: string | undefined;

  constructor(code: string, message: string, id?: string) {
    super(message);
    this.code = code;
    this.id = id;
  }
}

/** An answer that no honest organisation gives. It is noted, and another is asked. */
export class Misconduct extends Error {}

/** For what was signed and sent: a time-out then leaves its fate open. */
export function unknownOutcome(error: unknown, id: string, cause: string): unknown {
  if (!(error instanceof OrderlessError) || !["unavailable", "denied"].includes(error.code)) return error;
  return new OrderlessError(
    "outcome_unknown",
    `the outcome of ${id} is unknown: ${cause}: ${error.message}`,
    id,
  );
}
