//! How large an election may be. Together these keep its count within what a seal may read and return, since a seal
//! runs only once.

use std::time::Duration;

/// Questions on one ballot.
pub const MAX_QUESTIONS: usize = 50;
/// A choice is one byte of a ballot.
pub const MAX_CHOICES: usize = 200;
/// A ballot's salt, and a byte for each question and mark. With its signature it must fit in a max-register.
pub const MAX_CONTENT_BYTES: usize = 900;
/// The marks of one question on all ballots, which the count holds in memory.
pub const MAX_MARKS_CAST: u64 = orderless_count::limits::MAX_DISTINCT_MARKS as u64;
/// Keys on a roll, with those that were struck or replaced.
pub const MAX_KEYS: u64 = 300_000;
/// Keys that are struck or replaced after the opening. Turnout reads each of them.
pub const MAX_VOIDED: u64 = 50_000;
/// Keys that one call enrols or strikes.
pub const MAX_KEYS_PER_CALL: usize = 5000;
/// Keys that one query asks about.
pub const MAX_KEYS_PER_QUERY: usize = 1000;
/// One voter's weight. A full roll of them is still exact in JavaScript.
pub const MAX_WEIGHT: u64 = 1_000_000_000;
/// Officers of one election.
pub const MAX_OFFICERS: usize = 64;
/// A title, a contact or a reason.
pub const MAX_LINE_BYTES: usize = 400;
/// A description.
pub const MAX_TEXT_BYTES: usize = 10_000;
/// A draft as JSON. Every voter's phone loads it.
pub const MAX_DRAFT_BYTES: usize = 200 << 10;
/// The most that the counts of all questions could come to, as JSON. A result certificate holds 1 MiB.
pub const MAX_COUNT_BYTES: usize = 900 << 10;
/// What a provisional count may read, which is less than a query may.
pub const MAX_PROVISIONAL_BYTES: u64 = 48 << 20;
/// Turnout over time is drawn from at most this many ballots.
pub const MAX_SAMPLE: usize = 25_000;
/// Points in turnout over time.
pub const MAX_POINTS: u64 = 200;
/// How far a ballot's clock may be ahead of its relay's. Without a limit, whoever used a link first could take the
/// highest clock, and its voter could never vote again.
pub const MAX_CLOCK_LEAD: Duration = Duration::from_secs(24 * 60 * 60);
/// Voters who were told of no deadline get this long, or setting one would be a way to close early.
pub const LEAST_NOTICE: Duration = Duration::from_secs(24 * 60 * 60);
/// An encrypted ballot. It takes a phone some seconds to make one this large.
pub const MAX_SECRET_BALLOT_BYTES: usize = 48 << 10;
/// The weights of a secret election together. Finding a total takes time in proportion to its square root.
pub const MAX_SECRET_WEIGHT: u64 = 10_000_000_000;
/// The rankings of a secret election, over all its questions. Each trustee holds them in memory.
pub const MAX_SECRET_RANKINGS: u64 = 200_000;
/// Pieces of one shuffle or partial decryption.
pub const MAX_PIECES: usize = 1024;
/// Spoiled ballots that a result names. Only a quorum of lying endorsers lets one in.
pub const MAX_LISTED_SPOILED: usize = 500;
/// A count that has stood still this long may be cancelled.
pub const STALLED_AFTER: Duration = Duration::from_secs(7 * 24 * 60 * 60);

const _: () = assert!(MAX_KEYS * MAX_CHOICES as u64 <= MAX_MARKS_CAST);
const _: () = assert!(MAX_KEYS * MAX_WEIGHT <= orderless_count::limits::MAX_WEIGHT);
