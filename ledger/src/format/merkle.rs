//! Merkle trees, with one proof for any number of leaves.
//!
//! A parent is SHA-256 of the byte 1 and its two children; a node without a sibling moves up unchanged. Leaves
//! are tagged hashes already, and whatever signs a root also signs the number of leaves.

use orderless_abi::Hash;
use sha2::{Digest, Sha256};

/// The nodes of a tree that are known: all of them, or those on and beside the paths from some leaves.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    size: u32,
    /// From the leaves up, each in order of index.
    levels: Vec<Vec<(u32, Hash)>>,
}

fn parent(left: &Hash, right: &Hash) -> Hash {
    Hash(Sha256::new_with_prefix([1]).chain_update(left.0).chain_update(right.0).finalize().into())
}

impl Tree {
    /// The whole tree over these leaves. With none, its root is all zeros.
    pub(crate) fn new(leaves: impl IntoIterator<Item = Hash>) -> Self {
        let leaves: Vec<_> = (0..).zip(leaves).collect();
        if leaves.is_empty() {
            return Self { size: 0, levels: vec![vec![(0, Hash::default())]] };
        }
        Self::rebuild(leaves.len() as u32, leaves, &[]).expect("a whole tree needs no proof")
    }

    /// The part of a tree that some leaves, in rising order, and their proof give. `None` unless they fit exactly.
    pub(crate) fn rebuild(size: u32, leaves: Vec<(u32, Hash)>, proof: &[Hash]) -> Option<Self> {
        if leaves.last()?.0 >= size || !leaves.is_sorted_by(|first, second| first.0 < second.0) {
            return None;
        }
        let (mut levels, mut known, mut width, mut proof) = (Vec::new(), leaves, size, proof.iter());
        while width > 1 {
            let mut level = Vec::with_capacity(known.len() + 1);
            let mut parents = Vec::with_capacity(known.len().div_ceil(2));
            for family in known.chunk_by(|first, second| first.0 / 2 == second.0 / 2) {
                let (index, node) = family[0];
                let (left, right) = match family {
                    [_, (_, right)] => (node, Some(*right)),
                    _ if index % 2 == 1 => (*proof.next()?, Some(node)),
                    _ if index + 1 < width => (node, Some(*proof.next()?)),
                    _ => (node, None),
                };
                level.push((index & !1, left));
                level.extend(right.map(|right| (index | 1, right)));
                parents.push((index / 2, right.map_or(left, |right| parent(&left, &right))));
            }
            levels.push(level);
            (known, width) = (parents, width.div_ceil(2));
        }
        levels.push(known);
        proof.next().is_none().then_some(Self { size, levels })
    }

    /// The root that one leaf and its proof lead to.
    pub(crate) fn root_from(size: u32, index: u32, leaf: Hash, proof: &[Hash]) -> Option<Hash> {
        Self::rebuild(size, vec![(index, leaf)], proof).map(|tree| tree.root())
    }

    pub(crate) fn size(&self) -> u32 {
        self.size
    }

    pub(crate) fn root(&self) -> Hash {
        self.levels[self.levels.len() - 1][0].1
    }

    pub(crate) fn leaf(&self, index: u32) -> Option<&Hash> {
        self.node(0, index)
    }

    fn node(&self, level: usize, index: u32) -> Option<&Hash> {
        let level = &self.levels[level];
        if let Some((_, node)) = level.get(index as usize).filter(|(found, _)| *found == index) {
            // No node is missing before it, as in every whole tree.
            return Some(node);
        }
        let place = level.binary_search_by_key(&index, |node| node.0).ok()?;
        Some(&level[place].1)
    }

    /// The missing siblings of these leaves, level by level and from left to right.
    ///
    /// The indices must rise, and be among the leaves that this tree was built from.
    pub(crate) fn prove(&self, mut indices: Vec<u32>) -> Vec<Hash> {
        let mut proof = Vec::with_capacity(self.levels.len() - 1);
        let mut width = self.size;
        for level in 0..self.levels.len() - 1 {
            for family in indices.chunk_by(|first, second| first / 2 == second / 2) {
                if family.len() == 1 && family[0] ^ 1 < width {
                    proof.push(*self.node(level, family[0] ^ 1).expect("a known node has a known sibling"));
                }
            }
            indices.iter_mut().for_each(|index| *index /= 2);
            indices.dedup();
            width = width.div_ceil(2);
        }
        proof
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn leaves(indices: &[u32]) -> Vec<(u32, Hash)> {
        indices.iter().map(|&index| (index, Hash([index as u8 + 1; 32]))).collect()
    }

    #[test]
    fn every_subset_proves_the_root_and_can_prove_each_of_its_leaves() {
        for size in 1..=9 {
            let all: Vec<u32> = (0..size).collect();
            let tree = Tree::new(leaves(&all).into_iter().map(|leaf| leaf.1));
            for subset in 1u32..1 << size {
                let indices: Vec<u32> = (0..size).filter(|index| subset >> index & 1 == 1).collect();
                let mut proof = tree.prove(indices.clone());
                let part = Tree::rebuild(size, leaves(&indices), &proof).unwrap();
                assert_eq!(part.root(), tree.root());
                for &index in &indices {
                    assert_eq!(part.prove(vec![index]), tree.prove(vec![index]));
                }
                proof.push(Hash::default());
                assert!(Tree::rebuild(size, leaves(&indices), &proof).is_none());
            }
        }
    }

    #[test]
    fn leaves_out_of_range_or_order_give_no_tree() {
        assert!(Tree::rebuild(2, leaves(&[1, 0]), &[]).is_none());
        assert!(Tree::rebuild(2, leaves(&[1, 1]), &[]).is_none());
        assert!(Tree::rebuild(2, leaves(&[2]), &[Hash::default()]).is_none());
        assert!(Tree::rebuild(2, leaves(&[]), &[]).is_none());
        assert!(Tree::rebuild(u32::MAX, vec![(u32::MAX - 1, Hash::default())], &[]).is_none());
    }
}
