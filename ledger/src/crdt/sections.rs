//! The tables under each view of a scope.

use orderless_abi::{Ballot, Blob, ClientId, Entry, Path, Step, Timestamp, TxId, Value};
use serde::{Deserialize, Serialize};

use crate::store::{
    parts::{Part, write_segments},
    table::Table,
};

/// A map's path with its depth in front, so that its children lie together and apart from their own.
pub(super) struct Parent;

impl Part for Parent {
    type Borrowed = [Blob];

    fn write(path: &[Blob], key: &mut Vec<u8>) {
        key.push(path.len() as u8 + 1);
        write_segments(path, key);
    }
}

/// What a removable operation holds.
#[derive(Serialize, Deserialize)]
pub(super) enum LiveContent {
    Value(Blob),
    Step(Step),
    Rank(Blob),
}

impl LiveContent {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Value(_) => VALUE_KIND,
            Self::Step(_) => STEP_KIND,
            Self::Rank(_) => RANK_KIND,
        }
    }
}

/// An operation that nothing has superseded.
#[derive(Serialize, Deserialize)]
pub(super) struct Live {
    pub(super) path: Path,
    pub(super) client: ClientId,
    pub(super) clock: Timestamp,
    pub(super) id: TxId,
    /// Its place in its transaction.
    pub(super) index: u16,
    pub(super) content: LiveContent,
}

/// Who has named a transaction at a path. Naming one's own transaction has no effect.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) enum NamedBy {
    One(ClientId),
    Several,
}

/// What both indexes of live operations hold.
#[derive(Serialize, Deserialize)]
pub(super) struct Pointer {
    pub(super) writer: ClientId,
    pub(super) clock: Timestamp,
    /// The operation's key in [`LIVE`].
    pub(super) key: Blob,
}

/// What some additions and raises do to a score: they add to it, and leave it no lower than a floor.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct Effect {
    pub(super) added: u128,
    pub(super) floor: u128,
}

/// The score that counts for a key of a ranked map.
#[derive(Serialize, Deserialize)]
pub(super) struct Rank {
    pub(super) score: Blob,
    /// Its operation's key in [`LIVE`].
    pub(super) live: Blob,
}

/// A node of the tree that orders a ranked map.
#[derive(Serialize, Deserialize)]
pub(super) enum RankingNode {
    Leaf {
        key: Blob,
        score: Blob,
    },
    Fork {
        /// What the positions of all its leaves start with.
        prefix: Blob,
        /// The bytes that follow the prefix in them, in order.
        branches: Blob,
    },
}

/// Keeps the live operations of the types at one path apart.
type Kind = u8;
pub(super) const VALUE_KIND: Kind = 0;
const STEP_KIND: Kind = 1;
pub(super) const RANK_KIND: Kind = 2;

/// A clock with every bit flipped, so that the newest come first.
type InvertedClock = u64;
/// A client's id as a key's last part.
type ClientBytes = Blob;

/// Entries, by their parent and their last segment.
pub(super) const ENTRIES: Table<(Parent, Blob), Entry> = Table::new(1);
/// The entry of the empty path, which lies among the others at depth 0.
pub(super) const ROOT_ENTRY: Table<(u8,), Entry> = Table::new(1);
pub(super) const LIVE: Table<(Path, Kind, InvertedClock, TxId, u16), Live> = Table::new(2);
/// Finds a client's live operations.
pub(super) const BY_CLIENT: Table<(ClientId, Path, Timestamp, TxId, u16), Pointer> = Table::new(3);
/// Finds a transaction's live operations.
pub(super) const BY_TRANSACTION: Table<(TxId, Path, u16), Pointer> = Table::new(4);
/// The highest clock at which a client assigned or removed a path.
pub(super) const CLOCK_MARKS: Table<(Path, ClientBytes), Timestamp> = Table::new(5);
/// Who named a transaction at a path.
pub(super) const NAMED_MARKS: Table<(Path, TxId), NamedBy> = Table::new(6);
pub(super) const BALLOTS: Table<(Path, ClientBytes), Ballot> = Table::new(7);
/// The number of ballots for each choice.
pub(super) const TALLIES: Table<(Path, Blob), u64> = Table::new(8);
/// The leaders of a map other than the first, by score and key.
pub(super) const TIES: Table<(Path, u128, Blob), ()> = Table::new(9);
/// The effect on a score of all clocks that start with some bytes, by the number of those bytes and the bytes.
pub(super) const SPANS: Table<(Path, u8, Blob), Effect> = Table::new(10);
/// The scores that have been raised, each with the sum of the additions whose clocks were not kept.
pub(super) const RAISED: Table<(Path,), u128> = Table::new(11);
/// By the path of the key.
pub(super) const RANKS: Table<(Path,), Rank> = Table::new(12);
/// By the path of the map, and the node's address: its parent's prefix and its own branch. The root's is empty.
pub(super) const RANKING: Table<(Path, Blob), RankingNode> = Table::new(13);

/// Under a scope's arrivals: each member's first transaction, by the path of the set and the member's place.
pub(super) const ARRIVAL_LOG: Table<(Path, u64), Value> = Table::new(1);
/// Under a scope's arrivals: each member's place, by its path.
pub(super) const ARRIVAL_NUMBERS: Table<(Path,), u64> = Table::new(2);
