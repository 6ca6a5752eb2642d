//! Slow, literal statements of what a fair order is.

use std::collections::BTreeMap;

/// How many votes put one call before another. A listed call precedes an unlisted one.
pub struct Support(Vec<BTreeMap<u32, usize>>);

impl Support {
    pub fn new(votes: &[Vec<u32>]) -> Self {
        Self(votes.iter().map(|vote| vote.iter().copied().zip(0..).collect()).collect())
    }

    pub fn of(&self, first: u32, second: u32) -> usize {
        let place = |vote: &BTreeMap<u32, usize>, call| vote.get(&call).copied().unwrap_or(usize::MAX);
        self.0.iter().filter(|vote| place(vote, first) < place(vote, second)).count()
    }
}

/// A pair that breaks Ramseyer and Goel's Definition 3.2 for some gamma, given the true receive orders.
///
/// If `k` organisations received `later` first, a chain of calls must lead forward through the order from
/// `earlier` to `later`, each link of which `k - 2 * liars` organisations received that way round.
pub fn unfair_pair(order: &[u32], received: &[Vec<u32>], liars: usize) -> Option<(u32, u32)> {
    let support = Support::new(received);
    let table: Vec<Vec<usize>> =
        order.iter().map(|&one| order.iter().map(|&other| support.of(one, other)).collect()).collect();
    for earlier in 0..order.len() {
        let mut strongest_chain = vec![0; order.len()];
        strongest_chain[earlier] = received.len();
        for later in earlier + 1..order.len() {
            let chains = (earlier..later).map(|via| strongest_chain[via].min(table[via][later]));
            strongest_chain[later] = chains.max().unwrap();
            if strongest_chain[later] + 2 * liars < table[later][earlier] {
                return Some((order[earlier], order[later]));
            }
        }
    }
    None
}

#[test]
fn the_checker_refuses_an_overruled_majority_unless_liars_or_a_cycle_explain_it() {
    let majority = [vec![0, 1], vec![0, 1], vec![0, 1], vec![1, 0]];
    assert_eq!(unfair_pair(&[0, 1], &majority, 0), None);
    assert_eq!(unfair_pair(&[1, 0], &majority, 0), Some((1, 0)));
    assert_eq!(unfair_pair(&[1, 0], &majority, 1), None);
    assert_eq!(unfair_pair(&[1, 0], &vec![vec![0, 1]; 4], 1), Some((1, 0)));

    let cycle = [vec![0, 1, 2], vec![1, 2, 0], vec![2, 0, 1]];
    assert_eq!(unfair_pair(&[1, 2, 0], &cycle, 0), None);
    assert_eq!(unfair_pair(&[0, 2, 1], &cycle, 0), Some((0, 2)));
}
