//! BubbleRank and CrossMerge, which emit all of a step's fully reported calls as one batch and keep no state.
//!
//! Both are reconstructions: only a fragment of their description is public.

use crate::profile::{Block, Profile};
use crate::tally::{Rivals, all_calls};

pub(crate) fn step(profile: &Profile, sort: fn(&Block) -> Vec<usize>) -> Vec<usize> {
    let mut emitted = Vec::new();
    for block in profile.blocks(&profile.fully_reported()) {
        match block.calls[..] {
            [only] => emitted.push(only),
            _ => emitted.extend(sort(&block).into_iter().map(|index| block.calls[index])),
        }
    }
    emitted
}

/// Repeatedly takes the call whose worst defeat by those left is smallest; the lowest id among equals.
pub(crate) fn bubble_rank(block: &Block) -> Vec<usize> {
    let tally = block.tally();
    let mut left = all_calls(tally.calls());
    // For each call, how many voters prefer each of its rivals, with the worst defeat on top.
    let mut defeats: Vec<Vec<(u32, Rivals)>> = vec![Vec::new(); tally.calls()];
    for (call, stack) in defeats.iter_mut().enumerate() {
        left.remove(call);
        tally.by_support(call, &left, |support, rivals| stack.push((tally.voters() - support, rivals)));
        left.insert(call);
        stack.sort_unstable_by_key(|&(defeat, _)| defeat);
    }

    let mut order = Vec::with_capacity(tally.calls());
    while let Some(next) = left.ones().min_by_key(|&call| {
        let stack = &mut defeats[call];
        while stack.pop_if(|(_, rivals)| !rivals.any_in(&left)).is_some() {}
        stack.last().map_or(0, |&(defeat, _)| defeat)
    }) {
        left.remove(next);
        order.push(next);
    }
    order
}

/// Merge-sorts the calls, starting from id order. A call overtakes another only with a strict majority.
pub(crate) fn cross_merge(block: &Block) -> Vec<usize> {
    let calls: Vec<usize> = (0..block.calls.len()).collect();
    let mut places = Vec::with_capacity(block.rankings.len());
    for (weight, ranking) in &block.rankings {
        let mut place_of = vec![0; calls.len()];
        for (place, &call) in ranking.iter().enumerate() {
            place_of[call] = place;
        }
        places.push((i64::from(*weight), place_of));
    }
    merge_sort(&calls, &|one, other| {
        let leads =
            places.iter().map(|(weight, place)| if place[one] < place[other] { *weight } else { -weight });
        leads.sum::<i64>() > 0
    })
}

/// Majorities can form cycles, on which the standard sort may panic and promises no particular result.
fn merge_sort(calls: &[usize], beats: &impl Fn(usize, usize) -> bool) -> Vec<usize> {
    if calls.len() < 2 {
        return calls.to_vec();
    }
    let (left, right) = calls.split_at(calls.len() / 2);
    let mut right = merge_sort(right, beats).into_iter().peekable();
    let mut merged = Vec::with_capacity(calls.len());
    for call in merge_sort(left, beats) {
        merged.extend(std::iter::from_fn(|| right.next_if(|&rival| beats(rival, call))));
        merged.push(call);
    }
    merged.extend(right);
    merged
}
