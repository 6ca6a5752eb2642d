//! What a running contract may ask of its host. The host decides by the kind of function what is allowed.

use serde::{Deserialize, Serialize};

use crate::{Ballot, Blob, ClientId, Entry, Json, Path, Refusal, StateRead, Timestamp, TxId, Value};

/// The most items in one reply; values of more than 2 MiB together end one sooner. A contract asks again, `after`
/// the last item, for more.
pub const MAX_PAGE: u32 = 1024;

/// The organisation, as a contract sees it. It reads and writes only the contract's own ledger.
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
    /// Reads CRDTs: a query sees the local view, an ordered or seal function the agreed view. A call may
    /// make only the read [`StateRead::Published`], of the local view.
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
    /// Runs an ordered function of another ledger. Ordered and seal functions, from format 2 on; answers
    /// [`HostReply::Invoked`].
    Invoke {
        /// The ledger.
        ledger: String,
        /// The function.
        function: String,
        /// Its arguments.
        arguments: Json,
    },
    /// Which ledger has invoked this function, if one has. From format 2 on; answers [`HostReply::Caller`].
    Caller,
    /// The names of the network's ledgers. Any function, from format 2 on; answers [`HostReply::Ledgers`].
    Ledgers,
    /// A line for the contract's author, which is not stored. Any function, from format 2 on; answers
    /// [`HostReply::Done`].
    Log {
        /// The line.
        text: String,
    },
    /// Seals a scope at this time, in place of any time given before; does nothing if it is closing or final. Ordered
    /// functions, and seal functions if the scope is open and has a time. From format 2 on; answers
    /// [`HostReply::Done`].
    MoveSeal {
        /// The scope.
        scope: String,
        /// When lane time reaches this.
        at: Timestamp,
    },
    /// The id of the ordered call that a client has made to this function, if one has. From format 2 on; answers
    /// [`HostReply::Ids`], with one or none.
    CallId,
}

/// A ledger that calls another.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Caller {
    /// Its name.
    pub ledger: String,
    /// The call that it is running, if a client made that call to it.
    pub call: Option<SignedCall>,
}

/// An ordered call as its client signed it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SignedCall {
    /// Its id.
    pub id: TxId,
    /// Its client.
    pub client: ClientId,
    /// Its arguments.
    pub arguments: Json,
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
    Invoked(Result<Json, Refusal>),
    Caller(Option<Caller>),
    Ledgers(Vec<String>),
    /// `Bytes`, `Pairs` or `Values`, and for each value in it how many of its field's last migrations it has not been
    /// through. Only a contract that has migrations gets this.
    Unmigrated(Box<HostReply>, Vec<u32>),
    Number(Option<u64>),
    Arrivals(Vec<(u64, Value)>),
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
