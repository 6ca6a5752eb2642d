// JSON that keeps whole numbers exact: those past 2^53 are bigints. The built-in parser does the work. While it
// runs, such numbers pass as strings behind a random mark.

import { bytesToHex, randomBytes } from "@noble/hashes/utils.js";
import { Malformed } from "./bcs.ts";
import { isObject } from "./codec.ts";
import { unreadable } from "./versions.ts";

/** In valid JSON: a string, with its colon if it is a key; a number; or a brace. */
const TOKENS = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|-?\d[\d.eE+-]*|[{}]/g;

const freshMark = () => bytesToHex(randomBytes(16));

/** A key that comes twice is refused, or a file could show one value to a person and another to us. */
export function parseJson(source: string): unknown {
  return parse(source, "refuse");
}

function parse(source: string, repeatedKeys: "refuse" | "take the last"): unknown {
  const text = source.replace(/^\uFEFF/, "");
  const mark = freshMark();
  const keys: Set<string>[] = [];
  const inspect = (token: string, quoted?: string, colon?: string) => {
    if (token === "{") keys.push(new Set());
    if (token === "}") keys.pop();
    if (quoted && colon && repeatedKeys === "refuse") {
      const key = JSON.parse(quoted);
      if (keys.at(-1)?.has(key)) throw new Error(`the key ${quoted.slice(0, 60)} comes twice`);
      keys.at(-1)?.add(key);
    }
    return /^-?\d{16,40}$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${mark}${token}"` : token;
  };
  try {
    const plain = JSON.parse(text);
    const marked = text.replace(TOKENS, inspect);
    if (marked === text) return plain;
    return JSON.parse(marked, (_, value) =>
      typeof value === "string" && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value,
    );
  } catch (error) {
    throw new Malformed(`it is not JSON: ${error instanceof Error ? error.message : error}`);
  }
}

export function stringifyJson(value: unknown, indent?: number): string {
  const mark = freshMark();
  const text =
    JSON.stringify(value, (_, one) => (typeof one === "bigint" ? `${mark}${one}` : one), indent) ?? "null";
  return text.replace(new RegExp(`"${mark}(-?\\d+)"`, "g"), "$1");
}

/**
 * Arguments and results travel as text, in which nothing stands for `null`. Nodes let a contract repeat a key, and
 * the last one holds, as in the Rust client.
 */
export function parseCarried(text: string): unknown {
  return text === "" ? null : parse(text, "take the last");
}

/** The result of a call that has counted, which must not look failed: one that cannot be read is given as text. */
export function parseResult(text: string): unknown {
  try {
    return parseCarried(text);
  } catch {
    return text;
  }
}

/** Reads a network file or a proof. Its `format` is looked at first, since a newer one may have any other fields. */
export function parseFile(text: string): unknown {
  const json = parseJson(text);
  const cause = isObject(json) && typeof json.format === "number" && unreadable(json.format);
  if (cause) throw new Malformed(cause);
  return json;
}
