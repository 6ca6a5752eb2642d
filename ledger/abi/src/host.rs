//! What a running contract may ask of its host. The host decides by the kind of function what is allowed.

use serde::{Deserialize, Serialize};

use crate::{Blob, ClientId, Json, Path, Refusal, Timestamp, TxId};

/// The most items in one reply; values of more than 2 MiB together end one sooner. A contract asks again, `after`
/// the last item, for more.
pub const MAX_PAGE: u32 = 1024;

/// The organisation, as a contract sees it. It reaches only the contract's own ledger.
pub trait Host {
    /// An error is final: it becomes the function's result, whatever the contract does next.
    fn call(&mut self, call: HostCall) -> Result<HostReply, Refusal>;
}

/// A request to the host.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum HostCall {
    /// Reads agreed state. Any function; answers [`HostReply::Bytes`].
    Get {
        /// The key.
        key: Blob,
    },
    /// Lists agreed state in order of key. Any function; answers [`HostReply::Pairs`] with whole keys.
    Range {
        /// What the keys start with.
        prefix: Blob,
        /// The last whole key already seen.
        after: Option<Blob>,
        /// At most this many, and at most [`MAX_PAGE`].
        limit: u32,
    },
    /// Writes or deletes agreed state; later reads see it. Ordered and seal functions; answers
    /// [`HostReply::Done`]. A refusal undoes all of the function's writes.
    Put {
        /// The key.
        key: Blob,
        /// `None` deletes.
        value: Option<Blob>,
    },
    /// Reads CRDTs: a query sees the local view, an ordered or seal function the agreed view, a call neither.
    Read {
        /// The scope.
        scope: String,
        /// The path within it.
        path: Path,
        /// What to read there.
        read: StateRead,
    },
    /// Any function; answers [`HostReply::Status`].
    Status {
        /// The scope.
        scope: String,
    },
    /// Seals a scope; does nothing if it is closing or final. Ordered functions; answers [`HostReply::Done`].
    Seal {
        /// The scope.
        scope: String,
        /// When lane time reaches this, or now.
        at: Option<Timestamp>,
    },
    /// Lists up to [`MAX_PAGE`] transactions of a scope that are committed here but not yet in the agreed view.
    /// Queries; answers [`HostReply::Ids`].
    Unagreed {
        /// The scope.
        scope: String,
    },
    /// Puts terms in the result certificate, in place of any given before. Seal functions; answers
    /// [`HostReply::Done`].
    Bind {
        /// A [`crate::terms::Terms`].
        terms: Json,
    },
    /// The names of the network's members in this epoch. Any function, from format 2 on; answers
    /// [`HostReply::Organisations`].
    Organisations,
    /// Refuses the query unless the ledger is open or this client is one of its auditors. Only a query; answers
    /// [`HostReply::Done`].
    RequireAuditor {
        /// The caller.
        client: ClientId,
    },
}

/// What to read at a path. Lists come in order of key, and hold at most [`MAX_PAGE`] items.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum StateRead {
    /// Answers [`HostReply::Entry`].
    Entry,
    /// A register's concurrent values, the highest clock first. Answers [`HostReply::Values`].
    Values {
        /// How many to leave out at the start.
        skip: u32,
    },
    /// A map's keys with their entries. Answers [`HostReply::Children`].
    Children {
        /// The last key already seen.
        after: Option<Blob>,
        /// At most this many.
        limit: u32,
    },
    /// The transactions with live removable writes at or under the path, to be named by a later
    /// assignment or removal. Answers [`HostReply::Ids`].
    Versions,
    /// A poll's choices that have ballots. Answers [`HostReply::Counts`].
    Tally {
        /// The last choice already seen.
        after: Option<Blob>,
    },
    /// One client's ballot. Answers [`HostReply::Ballot`].
    Ballot(ClientId),
    /// The children that share the highest score. Answers [`HostReply::Keys`].
    Leaders {
        /// The last key already seen.
        after: Option<Blob>,
    },
}

/// The host's answer. Each request names the variant that it gets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum HostReply {
    Done,
    Bytes(Option<Blob>),
    Pairs(Vec<(Blob, Blob)>),
    Status(ScopeStatus),
    Ids(Vec<TxId>),
    Entry(Box<Entry>),
    Values(Vec<Value>),
    Children(Vec<(Blob, Entry)>),
    Counts(Vec<(Blob, u64)>),
    Ballot(Option<Ballot>),
    Keys(Vec<Blob>),
    Organisations(Vec<String>),
}

/// How far a scope is from its final set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ScopeStatus {
    /// Takes calls.
    #[default]
    Open,
    /// Takes calls until this time.
    ClosesAt(Timestamp),
    /// Takes no calls; the organisations are reporting what they hold.
    Closing,
    /// Both views hold exactly the final set.
    Final,
}

/// The summary that is kept for every path, so that none of these figures needs a scan. The default is absent.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Entry {
    /// How many keys directly under this path hold anything.
    pub children: u64,
    /// How many concurrent values the register has.
    pub values: u64,
    /// How many live steps the removable counter has.
    pub steps: u64,
    /// The removable counter.
    pub count: Option<Totals>,
    /// The counter that cannot be removed.
    pub sum: Option<Totals>,
    /// The max-register.
    pub max: Option<Blob>,
    /// The poll.
    pub poll: Option<Poll>,
    /// This path's score.
    pub score: Option<u128>,
    /// The highest score among the children.
    pub lead: Option<Lead>,
}

/// A counter's steps, added up by direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Totals {
    /// All that was added.
    pub up: u128,
    /// All that was subtracted.
    pub down: u128,
}

/// A poll's turnout.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Poll {
    /// Clients with a ballot, spoiled or not.
    pub voters: u64,
    /// Clients whose latest ballots differ.
    pub spoiled: u64,
}

/// The highest score under a path.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Lead {
    /// The score.
    pub score: u128,
    /// The lowest key that has it.
    pub first: Blob,
    /// How many other keys have it.
    pub ties: u64,
}

/// One of a register's concurrent values.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Value {
    /// The transaction that wrote it.
    pub version: TxId,
    /// Its writer.
    pub client: ClientId,
    /// The writer's clock.
    pub clock: Timestamp,
    /// The value.
    pub bytes: Blob,
}

/// A client's latest ballot.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ballot {
    /// The client's clock.
    pub clock: Timestamp,
    /// `None` if the ballot is spoiled.
    pub choice: Option<Blob>,
}
