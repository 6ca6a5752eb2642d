// Merkle trees. A parent is SHA-256 of the byte 1 and its two children; a node without a sibling moves up.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";

export interface Tree {
  root: string;
  /** The path of one of the leaves that the tree was built from. */
  path(index: number): string[];
}

const siblingOf = (index: number) => (index % 2 === 0 ? index + 1 : index - 1);

/** The part of a tree that some leaves, in rising order, and their proof give, if they fit exactly. */
export function rebuild(size: number, leaves: [number, string][], proof: string[]): Tree | undefined {
  const inOrder = leaves.every(([index], at) => index < (leaves[at + 1]?.[0] ?? size));
  if (leaves.length === 0 || !inOrder) return undefined;
  const levels: Map<number, string>[] = [];
  let known = new Map(leaves);
  let used = 0;
  for (let width = size; width > 1; width = Math.ceil(width / 2)) {
    const parents = new Map<number, string>();
    for (const [index, node] of [...known]) {
      const parent = Math.floor(index / 2);
      const sibling = siblingOf(index);
      if (parents.has(parent)) continue;
      if (sibling === width) {
        parents.set(parent, node);
        continue;
      }
      const other = known.get(sibling) ?? proof[used++];
      if (other === undefined) return undefined;
      known.set(sibling, other);
      parents.set(
        parent,
        bytesToHex(sha256(hexToBytes(`01${index < sibling ? node + other : other + node}`))),
      );
    }
    levels.push(known);
    known = parents;
  }
  const root = known.get(0);
  if (root === undefined || used !== proof.length) return undefined;
  const path = (index: number) =>
    levels.flatMap((level, height) => level.get(siblingOf(Math.floor(index / 2 ** height))) ?? []);
  return { root, path };
}

/** The root that one leaf and its path lead to. */
export function rootFrom(size: number, index: number, leaf: string, path: string[]): string | undefined {
  return rebuild(size, [[index, leaf]], path)?.root;
}
