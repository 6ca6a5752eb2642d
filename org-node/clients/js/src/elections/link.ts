// Links, and what people type from them.

/** Its version, the terms' fingerprint, the clock, and what opens the ballot: at most 50 answers of 200 marks. */
const AUDIT = /^orderless-audit-1\.([0-9a-f]{64})\.(\d{1,15})\.((?:[0-9a-f]{2}){1,10240})$/;

/** What the fragment of an election's address holds. */
export interface Link {
  election: string;
  /** The voter's secret. */
  code?: string;
  /** A ballot to look up. */
  tracker?: string;
  /** The text of an audited ballot. */
  audit?: string;
  /** Whether it has a code, a tracker or an audit that cannot be one, as when a mail program has cut it off. */
  isDamaged: boolean;
}

/** Reads a whole address or its fragment. There is no link if it names no election. */
export function readLink(address: string): Link | undefined {
  const parts = address
    .slice(address.indexOf("#") + 1)
    .trim()
    .split("&");
  const field = (name: string) => {
    const part = parts.find((each) => each === name || each.startsWith(`${name}=`));
    return part === undefined ? undefined : decoded(part.slice(name.length + 1));
  };
  const election = field("e");
  if (!election) return undefined;
  const code = readCode(field("k") ?? "");
  const tracker = readTracker(field("t") ?? "");
  const audit = readAudit(field("audit") ?? "");
  const read = Object.entries({ k: code, t: tracker, audit });
  const isDamaged = read.some(([name, value]) => field(name) !== undefined && !value);
  return { election, ...(code && { code }), ...(tracker && { tracker }), ...(audit && { audit }), isDamaged };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return "";
  }
}

/** A code in its one spelling. Case, spaces and hyphens do not matter, `o` is read as 0, and `i` and `l` as 1. */
export function readCode(text: string): string | undefined {
  const code = asTyped(text);
  return /^[0-9a-hjkmnp-tv-z]{26}$/.test(code) ? code : undefined;
}

/** A tracker in its one spelling, read as leniently as a code. */
export function readTracker(text: string): string | undefined {
  const tracker = asTyped(text);
  return /^[0-9a-f]{64}$/.test(tracker) ? tracker : undefined;
}

/** An audit's text, without the spaces and line breaks that a message may have added. */
export function readAudit(text: string): string | undefined {
  const audit = text.replace(/\s/g, "");
  return AUDIT.test(audit) ? audit : undefined;
}

interface AuditParts {
  fingerprint: string;
  clock: number;
  /** In hexadecimal. */
  opening: string;
}

export function auditText({ fingerprint, clock, opening }: AuditParts): string {
  return `orderless-audit-1.${fingerprint}.${clock}.${opening}`;
}

export function auditParts(text: string): AuditParts | undefined {
  const [, fingerprint, clock, opening] = readAudit(text)?.match(AUDIT) ?? [];
  return fingerprint && opening ? { fingerprint, clock: Number(clock), opening } : undefined;
}

function asTyped(text: string): string {
  // A phone's keyboard or a PDF may turn a hyphen into any dash.
  const bare = text.toLowerCase().replace(/[\s\p{Pd}]/gu, "");
  return bare.replaceAll("o", "0").replace(/[il]/g, "1");
}
