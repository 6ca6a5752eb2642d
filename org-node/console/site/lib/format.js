// Numbers, amounts, times and JSON, as people read them.

/** @param {number} value */
export function number(value) {
  return value.toLocaleString("en");
}

/**
 * @param {number} count
 * @param {string} one
 */
export function plural(count, one, many = `${one}s`) {
  return `${number(count)} ${count === 1 ? one : many}`;
}

/**
 * An amount in hundredths. Amounts can pass 2^53, so they are never floats.
 * @param {string} amount Such as `12.5`.
 */
export function hundredths(amount) {
  const [whole = "", fraction = ""] = amount.split(".");
  return BigInt(whole + fraction.padEnd(2, "0"));
}

/**
 * The reverse of {@link hundredths}.
 * @param {bigint} value
 */
export function decimal(value) {
  return `${value / 100n}.${String(value % 100n).padStart(2, "0")}`;
}

/** @param {string} amount */
export function money(amount) {
  return decimal(hundredths(amount)).replace(/\B(?=(\d{3})+\.)/g, ",");
}

/** @param {string | number | bigint} time RFC 3339, or microseconds since 1970. */
export function moment(time) {
  const date = new Date(typeof time === "string" ? time : Number(time) / 1000);
  if (Number.isNaN(date.getTime())) return String(time);
  return date.toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
}

/**
 * A name in snake case as a label.
 * @param {string} name
 */
export function label(name) {
  const words = name.replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/**
 * Reads JSON. An integer that a float would round becomes a bigint, where the browser gives its digits.
 * @param {string} text
 */
export function parseExactly(text) {
  /** @type {(key: string, value: unknown, context?: {source?: string}) => unknown} */
  const revive = (_key, value, { source = "" } = {}) =>
    /^-?\d+$/.test(source) && !Number.isSafeInteger(value) ? BigInt(source) : value;
  return JSON.parse(text, revive);
}

/**
 * The reverse of {@link parseExactly}. A browser that cannot write a bigint bare puts it in quotes.
 * @param {unknown} value
 */
export function writeExactly(value) {
  const bare = Reflect.get(JSON, "rawJSON") ?? String;
  return JSON.stringify(value ?? null, (_key, part) => (typeof part === "bigint" ? bare(String(part)) : part));
}

const TOKEN = /"(?:[^"\\]|\\.)*"|[[{]\s*[\]}]|[[\]{},:]|[^\s"[\]{},:]+/g;

/**
 * Indents JSON without parsing it, which would round large integers and reorder keys that look like numbers.
 * @param {string} text
 */
export function indented(text) {
  let depth = 0;
  const line = () => `\n${"  ".repeat(Math.min(Math.max(depth, 0), 32))}`;
  const pieces = (text.match(TOKEN) ?? ["null"]).map((token) => {
    if (token === "{" || token === "[") {
      depth += 1;
      return token + line();
    }
    if (token === "}" || token === "]") {
      depth -= 1;
      return line() + token;
    }
    if (token === ",") return token + line();
    return token === ":" ? ": " : token;
  });
  return pieces.join("");
}

/** Words with which the gateway's sentences start. Any other first word may be a name, which keeps its spelling. */
const OPENING_WORD = new RegExp(
  "^(a|access|after|an|another|ask|at|bidding|cannot|each|every|give|insufficient|it|its|ledger|line|no|nobody|nothing|only|put|row|" +
    "save|say|send|secret|some|that|the|there|this|too|transaction|until|use|voters|with|write|you|your) ",
);

/**
 * An error as a sentence.
 * @param {unknown} error
 */
export function messageOf(error) {
  const message = error instanceof Error ? error.message : String(error);
  const opened = message.replace(OPENING_WORD, (word) => word.charAt(0).toUpperCase() + word.slice(1));
  return /[.!?]$/.test(opened) ? opened : `${opened}.`;
}

/**
 * A name as one word for a shell, since someone will paste it into one.
 * @param {string} name
 */
export function shellWord(name) {
  return /^\w[\w.-]*$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;
}
