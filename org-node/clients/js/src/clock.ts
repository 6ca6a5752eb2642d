// Gives each coordination-free call a clock above those of its client's earlier calls.

import { OrderlessError } from "./errors.ts";
import { TOLERANCE_MS } from "./time.ts";

/** Where the highest clock is kept from one page or process to the next. `localStorage` is one. */
export interface ClockStorage {
  getItem(key: string): string | null;
  setItem(key: string, value: string): void;
}

let lastClock = 0n;

/** Equal calls at one clock are one call, so two pages with one key must not share a whole millisecond. */
function inMicroseconds(time: number): bigint {
  return BigInt(time) * 1000n + BigInt(Math.floor(Math.random() * 1000));
}

/** The larger of the last clock plus one and the time, in microseconds. */
export function tick(): bigint {
  const now = inMicroseconds(Date.now());
  lastClock = now > lastClock ? now : lastClock + 1n;
  return lastClock;
}

/** Half of the lead that endorsers accept. */
const FAST_MICROS = 150_000_000n;

/** For when endorsers have refused a clock as fast. If the machine's was and has been set right, the ticks follow. */
export function forgetFastTicks(): void {
  if (lastClock > BigInt(Date.now()) * 1000n + FAST_MICROS) lastClock = 0n;
}

/** The highest time that a clock has started from. A corrected time wavers, and must not go back behind it. */
let latestStart = 0n;

/** The tick, unless the network's time in milliseconds shows it to be wrong. */
function startFrom(ticked: bigint, time: number | undefined): bigint {
  let start = ticked;
  if (time !== undefined && Math.abs(time - Number(ticked) / 1000) > TOLERANCE_MS) {
    const corrected = inMicroseconds(time);
    // No endorser has accepted such a time.
    if (latestStart > corrected + 2n * FAST_MICROS) latestStart = 0n;
    start = highest(corrected, latestStart + 1n);
  }
  latestStart = highest(latestStart, start);
  return start;
}

/** The page's `localStorage`, if there is a page and it may have one. */
export function pageStorage(): ClockStorage | undefined {
  try {
    return "document" in globalThis
      ? (globalThis as { localStorage?: ClockStorage }).localStorage
      : undefined;
  } catch {
    return undefined;
  }
}

/** By client and ledger: the highest clock given out, once the latest turn is over. */
const lines = new Map<string, Promise<bigint>>();

// biome-ignore lint/complexity/useMathMinMax: Math.max takes no bigint.
const highest = (...clocks: bigint[]): bigint => clocks.reduce((one, other) => (other > one ? other : one));

/** A call's place among its client's calls on one ledger. Clocks rise in the order in which turns were taken. */
export class Turn {
  /** The machine's clock when the call was made. */
  readonly tick: bigint = tick();
  /** What its clock starts from. */
  start: bigint = this.tick;
  readonly #key: string;
  readonly #storage: ClockStorage | undefined;
  readonly #before: Promise<bigint>;
  #end: (last: bigint | Promise<bigint>) => void = () => {};

  /** `client` names the network too. */
  constructor(client: string, ledger: string, storage: ClockStorage | undefined) {
    this.#key = `orderless.clock ${client}`;
    this.#storage = storage;
    const line = `${ledger} ${client}`;
    this.#before = lines.get(line) ?? Promise.resolve(0n);
    const ended = new Promise<bigint>((resolve) => {
      this.#end = resolve;
    });
    lines.set(line, ended);
    const isSpent = (last: bigint): boolean => last <= this.tick && last <= latestStart;
    void ended.then((last) => isSpent(last) && lines.get(line) === ended && lines.delete(line));
  }

  /** Takes the network's time, in milliseconds, if the machine's is off it. */
  correct(time: number | undefined): void {
    this.start = startFrom(this.tick, time);
  }

  /** The call's clock, which is also above `learnt`. */
  async fix(learnt: bigint): Promise<bigint> {
    const clock = highest(this.start, highest(await this.#before, this.#stored(), learnt) + 1n);
    this.#end(clock);
    return clock;
  }

  /** Lets later calls go on, if this one has got no clock. */
  pass(): void {
    this.#end(this.#before);
  }

  /** Stores a clock that endorsers have accepted. Only then may its call be sent. */
  keep(clock: bigint): void {
    try {
      if (clock > this.#stored()) this.#storage?.setItem(this.#key, `${clock}`);
    } catch (error) {
      const cause = (error as Error).message;
      throw new OrderlessError(
        "unavailable",
        `the call was not made, since its clock cannot be kept: ${cause}`,
      );
    }
  }

  #stored(): bigint {
    const text = this.#storage?.getItem(this.#key) ?? "";
    return /^\d{1,18}$/.test(text) ? BigInt(text) : 0n;
  }
}
