//! Keeps one client's rows in their order, although thousands of rows travel at once.
//!
//! Coordination-free calls are ordered by their clocks, so they may arrive in any order. Ordered calls run as they
//! arrive, so those of one client in a round each name the one before. Format 1 cannot, and a round holds at most one.

use std::{
    collections::{HashMap, HashSet},
    hash::Hash,
    time::Duration,
};

use orderless_ledger::{ClientId, Timestamp};

/// Between the clocks of one client's rows. It leaves room for rows that are corrected later, and is less than a
/// row takes, so the clocks do not run ahead of time.
pub const CLOCK_STEP: Duration = Duration::from_micros(16);
const TICK: Duration = Duration::from_micros(1);
/// Two rounds are under way at a time. Together they stay well within what a node queues.
pub const ROUND_ROWS: usize = 1024;
/// A private ledger takes each row in its caller's own session, so rows share no request and no signature.
pub const PRIVATE_ROUND_ROWS: usize = 128;
/// A round waits for its slowest call, and must not outlast the timeout when arguments are large.
const ROUND_BYTES: usize = 2 << 20;

/// For each row, how many with the same key precede it.
pub fn ranks(keys: impl Iterator<Item = impl Hash + Eq>) -> Vec<u32> {
    let mut counts = HashMap::new();
    keys.map(|key| *counts.entry(key).and_modify(|count| *count += 1).or_insert(0)).collect()
}

/// The turn of each ordered row, given its client and whether an earlier run has signed it.
///
/// New rows share a turn, since they can be signed to follow each other. A signed one has a turn of its own.
pub fn turns_in_sequence(rows: impl Iterator<Item = (impl Hash + Eq, bool)>) -> Vec<u32> {
    let mut latest = HashMap::new();
    let turn_of = |(caller, is_signed): (_, bool)| {
        let turn = match latest.get(&caller) {
            Some(&(turn, was_signed)) => turn + u32::from(is_signed || was_signed),
            None => 0,
        };
        latest.insert(caller, (turn, is_signed));
        turn
    };
    rows.map(turn_of).collect()
}

/// A clock for each row, given those that earlier runs have used. A row that was refused then, and has been
/// corrected, goes before the client's rows that follow it in the file.
pub fn clocks(rows: &[(&ClientId, Option<Timestamp>)], ranks: &[u32], start: Timestamp) -> Vec<Timestamp> {
    let used: HashSet<_> = rows.iter().filter_map(|&(caller, clock)| Some((caller, clock?))).collect();
    let mut following = HashMap::new();
    let mut clocks = vec![start; rows.len()];
    for (index, &(caller, known)) in rows.iter().enumerate().rev() {
        let next = following.get(caller).copied();
        let mut clock = known.or(next).unwrap_or(start + CLOCK_STEP * ranks[index]);
        while known.is_none() && (Some(clock) == next || used.contains(&(caller, clock))) {
            clock = clock - TICK;
        }
        if known.is_some() || next.is_some() {
            following.insert(caller, next.map_or(clock, |next| next.min(clock)));
        }
        clocks[index] = clock;
    }
    clocks
}

/// Splits rows into rounds, none of which mixes turns. `weigh` gives a row's turn and its size.
pub fn rounds<T>(mut rows: Vec<T>, most_rows: usize, weigh: impl Fn(&T) -> (u32, usize)) -> Vec<Vec<T>> {
    rows.sort_by_key(|row| weigh(row).0);
    let mut rounds = Vec::<Vec<T>>::new();
    let mut bytes = 0;
    for row in rows {
        let (turn, size) = weigh(&row);
        bytes += size;
        match rounds.last_mut() {
            Some(round) if round.len() < most_rows && bytes <= ROUND_BYTES && weigh(&round[0]).0 == turn => {
                round.push(row);
            }
            _ => {
                rounds.push(vec![row]);
                bytes = size;
            }
        }
    }
    rounds
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clocks_rise_along_a_clients_rows_also_for_a_corrected_one() {
        let [ann, bob] = ["ann@org1", "bob@org1"].map(|id| id.parse::<ClientId>().unwrap());
        let rows = [
            (&ann, Some(100)),
            (&ann, None),
            (&bob, None),
            (&ann, None),
            (&ann, Some(116)),
            (&ann, None),
            (&bob, None),
        ];
        let rows = rows.map(|(caller, clock)| (caller, clock.map(Timestamp)));
        let clocks = clocks(&rows, &ranks(rows.iter().map(|row| row.0)), Timestamp(1000));
        assert_eq!(clocks, [100, 114, 1000, 115, 116, 1064, 1016].map(Timestamp));
    }

    #[test]
    fn new_rows_share_a_turn_and_a_signed_one_has_its_own() {
        let rows =
            [('a', false), ('a', true), ('b', false), ('a', true), ('a', false), ('b', false), ('a', false)];
        assert_eq!(turns_in_sequence(rows.into_iter()), [0, 1, 0, 2, 3, 0, 3]);
    }

    #[test]
    fn a_clock_is_never_used_twice() {
        let ann = "ann@org1".parse().unwrap();
        let rows = [Some(115), None, Some(116)].map(|clock| (&ann, clock.map(Timestamp)));
        assert_eq!(clocks(&rows, &[0, 1, 2], Timestamp(1000)), [115, 114, 116].map(Timestamp));
    }

    #[test]
    fn rounds_are_bounded_and_keep_turns_apart() {
        assert_eq!(
            rounds(vec![(0, 'a'), (1, 'a'), (0, 'b')], ROUND_ROWS, |row| (row.0, 1)),
            [vec![(0, 'a'), (0, 'b')], vec![(1, 'a')]]
        );
        let lengths = |count, size| {
            rounds(vec![(); count], ROUND_ROWS, |()| (0, size)).iter().map(Vec::len).collect::<Vec<_>>()
        };
        assert_eq!(lengths(ROUND_ROWS + 1, 1), [ROUND_ROWS, 1]);
        assert_eq!(lengths(5, ROUND_BYTES / 2), [2, 2, 1]);
    }
}
