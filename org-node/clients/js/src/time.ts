// The network's time, for a device whose own clock may be wrong.
//
// Every answer tells its organisation's clock. The device's is corrected only as far as most of those heard agree, and
// never on the word of as few as may lie. All are asked only if the answers so far leave a doubt.

import { type Config, type Member, thresholds } from "./config.ts";
import type { Incoming } from "./transport.ts";

/** Clocks that differ by no more than this agree. */
export const TOLERANCE_MS = 2000;
/** The device's two clocks part by more than this only if one is set, or the device sleeps. */
const JUMP_MS = 1000;
/** How long all organisations get to tell their time. */
const SURVEY_TIMEOUT_MS = 3000;
/** A doubt that asking has not settled does not hold up calls again for this long. */
const SURVEY_PAUSE_MS = 60_000;

/** One moment, by the device's wall clock and by its timer. */
export interface Moment {
  time: number;
  timer: number;
}

export const thisMoment = (): Moment => ({ time: Date.now(), timer: performance.now() });

/** Whether the wall clock has run evenly from one moment to a later one. */
function runsOn(from: Moment, to: Moment): boolean {
  return Math.abs(to.time - from.time - (to.timer - from.timer)) <= JUMP_MS;
}

/** The earliest and the latest time that an answer may mean. The first release tells only a `Date`. */
function timeIn({ time, date }: Incoming): [number, number] | undefined {
  if (time !== undefined && /^\d{1,18}$/.test(time)) return [Number(time) / 1000, Number(time) / 1000];
  const second = Date.parse(date ?? "");
  return second > 0 ? [second, second + 1000] : undefined;
}

/** The furthest of rising leads that more than half have reached, and at least `needed`. None if there are fewer. */
function agreedLead(leads: number[], needed: number): number | undefined {
  const backers = Math.max(needed, Math.floor(leads.length / 2) + 1);
  const ahead = leads[leads.length - backers];
  const behind = leads[backers - 1];
  if (ahead === undefined || behind === undefined) return undefined;
  const lead = ahead > 0 ? ahead : Math.min(behind, 0);
  return Math.abs(lead) > TOLERANCE_MS ? lead : 0;
}

/** Sends a member any small request. */
type Probe = (member: Member, abort: AbortController) => Promise<unknown>;

/** What the organisations have said of their clocks. */
export class NetworkTime {
  /** By organisation: the milliseconds by which it is ahead, and when it was asked. */
  readonly #readings = new Map<number, { lead: number; taken: Moment }>();
  readonly #probe: Probe;
  #survey: Promise<void> | undefined;
  /** When asking all last left a doubt. */
  #surveyed: Moment | undefined;

  constructor(probe: Probe) {
    this.#probe = probe;
  }

  /**
   * The organisation read its clock while the request was open. So its lead moves from the earlier one, or from zero,
   * only as far as it must, and neither a slow answer nor one that was held makes a right clock look wrong.
   */
  note(org: number, answer: Incoming, sent: Moment): void {
    const told = timeIn(answer);
    if (!told) return;
    const least = told[0] - (sent.time + performance.now() - sent.timer);
    const most = told[1] - sent.time;
    const earlier = this.#readings.get(org);
    const start = earlier && runsOn(earlier.taken, sent) ? earlier.lead : 0;
    this.#readings.set(org, { lead: Math.round(Math.min(Math.max(start, least), most)), taken: sent });
  }

  /** The milliseconds by which one organisation is ahead of this device, on its own word. */
  leadOf(org: number): number {
    return this.#readings.get(org)?.lead ?? 0;
  }

  /** Milliseconds since 1970, if enough organisations have told the time. With few in reach, `witnesses` are enough. */
  async now(config: Config, witnesses: number): Promise<number | undefined> {
    // Never one alone, where there are more.
    const vouchers = Math.min(Math.max(thresholds(config).oneHonest, 2), config.members.length);
    if (this.#isInDoubt(config, vouchers) && !this.#hasJustSurveyed()) {
      this.#survey ??= this.#askAll(config, vouchers);
      await this.#survey;
      this.#survey = undefined;
    }
    const leads = this.#leads(config);
    const lead = agreedLead(leads, vouchers) ?? agreedLead(leads, witnesses);
    return lead === undefined ? undefined : Date.now() + lead;
  }

  /** In rising order, without those that were read before the device's clock jumped. */
  #leads({ members }: Config): number[] {
    const now = thisMoment();
    const readings = members.flatMap(({ id }) => this.#readings.get(id) ?? []);
    const current = readings.filter(({ taken }) => runsOn(taken, now));
    return current.map(({ lead }) => lead).sort((one, other) => one - other);
  }

  /** Whether some reading is outdated or speaks against the lead, and fewer than `needed` speak for it. */
  #isInDoubt(config: Config, needed: number): boolean {
    const leads = this.#leads(config);
    const lead = agreedLead(leads, needed) ?? 0;
    const agreeing = leads.filter((other) => Math.abs(other - lead) <= TOLERANCE_MS).length;
    const heard = config.members.filter(({ id }) => this.#readings.has(id)).length;
    return agreeing < Math.min(needed, heard);
  }

  #hasJustSurveyed(): boolean {
    const now = thisMoment();
    const last = this.#surveyed;
    return last !== undefined && runsOn(last, now) && now.timer < last.timer + SURVEY_PAUSE_MS;
  }

  async #askAll(config: Config, needed: number): Promise<void> {
    const began = thisMoment();
    const requests = config.members.map((member) => ({ member, abort: new AbortController() }));
    const stop = (): void => {
      for (const { abort } of requests) abort.abort();
    };
    const timer = setTimeout(stop, SURVEY_TIMEOUT_MS);
    await Promise.all(
      requests.map(async ({ member, abort }) => {
        await this.#probe(member, abort).catch(() => {});
        if (!this.#isInDoubt(config, needed)) stop();
      }),
    );
    clearTimeout(timer);
    // If none was reached, the next call must try again.
    if (this.#isInDoubt(config, needed) && this.#leads(config).length > 0) this.#surveyed = began;
  }
}
