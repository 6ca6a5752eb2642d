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
