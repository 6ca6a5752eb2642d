// Reads the vectors that the Rust tests read too.

import { readFileSync } from "node:fs";
import { parseFile } from "../src/json.ts";
import { Network } from "../src/network.ts";

// biome-ignore lint/suspicious/noExplicitAny: each test knows the shape of its own file.
export type Loose = any;

/** The tests run from the package's folder. */
export const text = (name: string) => readFileSync(`../../../ledger/vectors/${name}.json`, "utf8");
export const vectors = (name: string): Loose => parseFile(text(name));
export const cases = (name: string): Loose[] => vectors(name).cases;

export const latest = Network.parse(text("network"));
export const first = Network.parse(JSON.stringify({ ...vectors("network"), amendments: [] }));

/** The file with one of its values changed, in every way that there is one. */
export function alterations(value: Loose): Loose[] {
  if (value === null) return [];
  if (typeof value === "boolean") return [!value];
  if (typeof value === "string") return [(value.startsWith("a") ? "b" : "a") + value.slice(1)];
  if (typeof value !== "object") return [BigInt(value) ^ 1n];
  const replace = (key: string, inner: Loose) =>
    Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: inner });
  return Object.keys(value).flatMap((key) => alterations(value[key]).map((inner) => replace(key, inner)));
}
