//! What clients and peers say to an organisation, and what it answers.
//!
//! A message is its version followed by canonical bytes. A request is the body of `POST /v1/rpc`, with a
//! [`crate::Session`] in the `Authorization` header. Variants are only ever added at the end.

use std::sync::Arc;

use orderless_abi::{Blob, ClientId, Hash, Json, Refusal, Schema, Timestamp, TxId, WriteSet};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{
    amendment::Amendment,
    anchor::Anchor,
    bundle::Bundle,
    chain::{Block, BlockId, ChainEntry, Fork, SignedHeader, Verdict},
    checkpoint::SignedCheckpoint,
    config::{Epoch, OrgId},
    events::{BlockEvents, Called, EntryEvents},
    gossip::{Pushed, Slot},
    identity::Certificate,
    ordered::{CallBody, Execution, Inclusion, OrderedCall, Outcome},
    receipt::BlockReceipts,
    reported::{Listed, PageHead, ReportedSet},
    revocation::Revoked,
    transaction::Proposal,
    verify::Rejection,
};
use crate::format::{
    crypto::Signature,
    encoding::{Malformed, decode, encode_into, listed},
    limits::MAX_MESSAGE_BYTES,
    versions::FormatRange,
};

/// The first byte of a message.
pub const MESSAGE_VERSION: u8 = 1;

/// The bytes of a [`Request`] or a [`Response`].
pub fn to_message<T: Serialize>(value: &T) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(1024);
    bytes.push(MESSAGE_VERSION);
    encode_into(&mut bytes, value);
    bytes
}

/// Reads a [`Request`] or a [`Response`].
pub fn from_message<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Malformed> {
    let malformed = |cause: String| Err(Malformed::new("message", cause));
    match bytes.split_first() {
        _ if bytes.len() > MAX_MESSAGE_BYTES => {
            malformed(format!("it is larger than {MAX_MESSAGE_BYTES} bytes"))
        }
        Some((&MESSAGE_VERSION, rest)) => decode("message", rest),
        Some((other, _)) => {
            malformed(format!("it is of format {other}, and this release speaks format {MESSAGE_VERSION}"))
        }
        None => malformed("it is empty".into()),
    }
}

/// A request. Each is answered by the [`Response`] that it names, or by [`Response::Refused`].
///
/// Lists hold at most [`crate::limits::MAX_BATCH`] items. An answer that lists blocks or transactions may stop
/// early, but not before its first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Request {
    /// [`Response::Endorsed`]. The node waits briefly for `version` of the ledger's agreed state.
    Endorse { ledger: String, version: u64, certificates: Vec<Arc<Certificate>>, proposals: Vec<Proposal> },
    /// [`Response::Recorded`], after the sync.
    Commit { ledger: String, bundle: Bundle },
    /// [`Response::Recorded`]. The node waits a while for the calls to run. Sending one again is harmless.
    Order { ledger: String, calls: Vec<Arc<OrderedCall>> },
    /// [`Response::Recorded`], for ids of transactions, ordered calls or seals. With `wait`, the node waits a
    /// while for all to be recorded.
    Lookup { ledger: String, ids: Vec<TxId>, wait: bool },
    /// [`Response::Answers`]. The node waits a while for `epoch`, which may upgrade the contract, for `version`, and
    /// for the ids in `after` to be recorded.
    Query {
        ledger: String,
        epoch: Epoch,
        version: u64,
        after: Vec<TxId>,
        #[serde(deserialize_with = "listed")]
        queries: Vec<Query>,
    },
    /// [`Response::Schema`].
    Schema { ledger: String },
    /// [`Response::Amendments`]: those of epoch `from` and later that the lane has run.
    Amendments { from: Epoch },
    /// [`Response::Status`]. A digest costs a scan of the ledger's ids.
    Status { digests: bool },
    /// [`Response::Inclusion`]: whether a transaction is in a sealed scope's final set.
    Counted { ledger: String, scope: String, id: TxId },
    /// [`Response::Bundle`], with those of the transactions that are held, in any order.
    Fetch { ledger: String, ids: Vec<TxId>, certificates: bool },
    /// [`Response::Certificates`], with those that are held.
    Certificates { ids: Vec<Hash> },
    /// [`Response::Blocks`]: the organisation's own chain after a height. An incarnation older than the one asked
    /// for serves nothing, or the reader's cursor would stand above the new chain.
    Blocks { ledger: String, incarnation: u32, after: u64 },
    /// [`Response::Blocks`]: what it keeps of another's chain, all branches, in order of height and then hash.
    Mirror { ledger: String, org: OrgId, after: BlockId },
    /// [`Response::Headers`]: for each ledger, the highest header that it holds of another's incarnation, or of
    /// a later one.
    Heads { org: OrgId, incarnation: u32 },
    /// [`Response::Explored`]: up to `limit` blocks of its own chain after a height, with their contents. With
    /// `wait`, the node waits a while for there to be one.
    Explore { ledger: String, after: u64, limit: u32, wait: bool },
    /// [`Response::Forks`].
    Forks,
    /// [`Response::Log`]: the lane's log after a position.
    Log { after: LogPosition },
    /// From a peer: its chains have reached these heights. [`Response::Done`].
    Announce {
        #[serde(deserialize_with = "listed")]
        heights: Vec<(String, u64)>,
    },
    /// From a peer: messages for the engine of an era. [`Response::Done`].
    Engine {
        era: u32,
        #[serde(deserialize_with = "listed")]
        messages: Vec<Blob>,
    },
    /// [`Response::Formats`]: those that its release speaks.
    Formats,
    /// [`Response::Anchor`], with one if the entry is the latest for its id on the organisation's chain.
    Anchor { ledger: String, entry: ChainEntry },
    /// [`Response::Latest`]: each client's latest transaction that a later one could supersede, if its clock is at
    /// least the one given. The bundle carries its certificates, and is empty only if there is none.
    Latest {
        ledger: String,
        #[serde(deserialize_with = "listed")]
        clients: Vec<(ClientId, Timestamp)>,
    },
    /// [`Response::Events`]: like [`Request::Explore`], with only what the sender may read of the events.
    Events { ledger: String, after: u64, limit: u32, wait: bool },
    /// [`Response::Bundle`]: like [`Request::Fetch`] with certificates, for those of the ids that these queries list
    /// as attachments of their client's ordered calls.
    Attachments {
        ledger: String,
        #[serde(deserialize_with = "listed")]
        queries: Vec<Query>,
        ids: Vec<TxId>,
    },
    /// [`Response::Revoked`].
    Revoked { client: ClientId },
    /// [`Response::Module`], with the WebAssembly module of this [`crate::module_hash`] if it was ever deployed.
    Module { hash: Hash },
    /// From a peer: [`Response::Outlines`], with one for each of the first sets. It is empty if the set is not held.
    Outlines {
        #[serde(deserialize_with = "listed")]
        sets: Vec<ReportedSet>,
    },
    /// From a peer: [`Response::Pages`], with the ids of the first of these pages for each of the first sets. A set's
    /// page numbers must rise.
    Pages {
        #[serde(deserialize_with = "listed")]
        pages: Vec<(ReportedSet, Vec<u32>)>,
    },
    /// From a peer: what clients have committed there. [`Response::Done`].
    Push {
        #[serde(deserialize_with = "listed")]
        ledgers: Vec<Pushed>,
    },
    /// From a peer: [`Response::Survey`], with the own headers at these `heights` and the heads held of `third`.
    Survey {
        #[serde(deserialize_with = "listed")]
        heights: Vec<(String, u64)>,
        third: OrgId,
    },
    /// From a peer: [`Response::Slots`], one for each prefix. A prefix has one byte for each digit.
    Slots {
        ledger: String,
        #[serde(deserialize_with = "listed")]
        prefixes: Vec<Blob>,
    },
    /// [`Response::Call`], with an ordered call's body if the lane's log holds it.
    Call { ledger: String, id: TxId },
    /// [`Response::Executions`], for those of the ids that have run.
    Executions { ledger: String, ids: Vec<TxId> },
    /// [`Response::Emitted`]: like [`Request::Events`], for the latest entries of these ids, in any order.
    Emitted { ledger: String, ids: Vec<TxId> },
    /// [`Response::Checkpoint`].
    Checkpoint,
    /// From a peer: [`Response::Piece`], with this piece of a checkpoint's state if it is held.
    Piece { checkpoint: u64, index: u32 },
}

impl Request {
    /// A [`Request::Query`] that waits for nothing.
    pub fn query(ledger: impl Into<String>, queries: Vec<Query>) -> Self {
        Self::Query { ledger: ledger.into(), epoch: 0, version: 0, after: Vec::new(), queries }
    }
}

/// An answer. Only what is signed in it can be trusted.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Response {
    /// The request as a whole cannot be served, and nothing has changed.
    Refused(Refusal),
    Done,
    Endorsed(Endorsed),
    Recorded(Recorded),
    /// One result for each query. `caught_up` says whether all that the request waited for was there.
    Answers {
        version: u64,
        caught_up: bool,
        #[serde(deserialize_with = "listed")]
        results: Vec<Result<Json, Refusal>>,
    },
    Schema {
        contract_version: u32,
        schema: Schema,
    },
    Amendments(Vec<Amendment>),
    Status(Status),
    Inclusion(Option<Inclusion>),
    Bundle(Bundle),
    Certificates(Vec<Arc<Certificate>>),
    Blocks(Vec<Block>),
    Headers(Vec<SignedHeader>),
    Explored(Vec<ExploredBlock>),
    Forks(Vec<Fork>),
    Log(Vec<LogBlock>),
    Formats(FormatRange),
    Anchor(Option<Anchor>),
    Latest {
        epoch: Epoch,
        bundle: Bundle,
    },
    Events(Vec<BlockEvents>),
    Revoked(Option<Revoked>),
    Module(Option<Blob>),
    Outlines(#[serde(deserialize_with = "listed")] Vec<Vec<PageHead>>),
    Pages(#[serde(deserialize_with = "listed")] Vec<Vec<Listed>>),
    /// How far its lane has run, the fingerprint of each ledger's set, its own heads with the headers that were asked
    /// for, and the heads that it holds of a third organisation.
    Survey {
        position: LogPosition,
        roots: Vec<(String, Hash)>,
        headers: Vec<SignedHeader>,
        hearsay: Vec<SignedHeader>,
    },
    /// Each with its prefix, which may be longer than the one asked for if no id is left out by that.
    Slots(#[serde(deserialize_with = "listed")] Vec<(Blob, Slot)>),
    Call(Option<Box<CallBody>>),
    Executions(#[serde(deserialize_with = "listed")] Vec<(TxId, Execution)>),
    Emitted(#[serde(deserialize_with = "listed")] Vec<EntryEvents>),
    /// Its latest checkpoint, the one that it has pruned at or started from, and for each of its chains the block up to
    /// which that is archived.
    Checkpoint {
        latest: Option<SignedCheckpoint>,
        pruned: u64,
        #[serde(deserialize_with = "listed")]
        archived: Vec<(String, BlockId)>,
    },
    Piece(Option<Blob>),
}

/// One query. On a private ledger `client` must be the sender. On an open one it only says whose view to give.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub struct Query {
    pub client: ClientId,
    pub function: String,
    pub arguments: Json,
}

impl Query {
    /// The code of the refusal that a query gets when the answer is full. It can be asked again.
    pub const AGAIN: &str = "again";
    /// A query that every ledger answers, with no contract. It takes a list of clients' ids, and gives for each the
    /// clients of that or a like name that have made a call on any ledger.
    pub const CLIENTS: &str = "@clients";
}

/// An endorser's answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Endorsed {
    /// The endorser's epoch.
    pub epoch: Epoch,
    /// The version of agreed state that the contract read.
    pub version: u64,
    /// One for each proposal.
    #[serde(deserialize_with = "listed")]
    pub results: Vec<Endorsing>,
    /// Over the ids of those that have a write-set, in order; see [`crate::Endorsement::open`].
    pub signature: Option<Signature>,
}

/// What became of one proposal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Endorsing {
    /// The write-set, in canonical bytes.
    WriteSet(Blob),
    /// The contract or the endorser says no.
    Refused(Refusal),
    /// Send it again with its certificate.
    UnknownCertificate,
    /// The proposal is not of the endorser's epoch.
    OtherEpoch,
    /// The answer is full; send it again.
    Again,
}

/// What an organisation has on its chain for the things that a request named.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Recorded {
    /// One for each transaction, call or id.
    #[serde(deserialize_with = "listed")]
    pub results: Vec<Recording>,
    /// Receipts for all of them that are on the chain.
    pub receipts: Vec<BlockReceipts>,
}

impl Recorded {
    /// The last header of its receipts, if all is accepted, and most of it in blocks above a height.
    pub fn head_if_new(&self, above: u64) -> Option<&SignedHeader> {
        let is_accepted = self.results.iter().all(|result| *result == Recording::Committed)
            && self.receipts.iter().all(BlockReceipts::are_accepted);
        let new = self.receipts.iter().filter(|block| block.signed.header.height > above);
        let is_new = 2 * new.map(|block| block.entries.len()).sum::<usize>() >= self.results.len();
        self.head().filter(|_| is_accepted && is_new)
    }

    /// The highest header among the receipts.
    pub fn head(&self) -> Option<&SignedHeader> {
        self.receipts.last().map(|block| &block.signed)
    }
}

/// What became of one transaction, call or id.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Recording {
    /// The transaction has a receipt, which says whether it was accepted or late.
    Committed,
    /// The call or seal has a receipt, which carries the hash of this outcome.
    Executed(Box<Outcome>),
    /// The transaction is invalid. Unless rejections came too fast, its envelope has a receipt.
    Rejected(Rejection),
    /// The call was not let into the lane, or what would answer for it or the transaction is archived.
    Refused(Refusal),
    /// Send the transaction again with its certificate.
    UnknownCertificate,
    /// The organisation has not reached the transaction's epoch; send it again.
    UnknownEpoch,
    /// The call is in the lane and has not run yet.
    Pending,
    /// The lane's quota or this answer is full; ask again.
    Again,
    /// Nothing is known of this id.
    Unknown,
}

/// A block with what its entries stand for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ExploredBlock {
    /// The block.
    pub block: Block,
    /// One for each entry.
    #[serde(deserialize_with = "listed")]
    pub contents: Vec<Content>,
}

impl ExploredBlock {
    /// Its events, each with its caller.
    pub fn into_events(self) -> BlockEvents {
        let entries = self.block.entries.into_iter().zip(self.contents);
        let entries = entries.filter_map(|(entry, content)| content.into_events(entry));
        BlockEvents { entries: entries.collect(), signed: self.block.signed, hidden: Vec::new() }
    }
}

/// What one entry stands for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Content {
    /// A transaction. `was` is the earlier verdict that this entry overrides, if any.
    Transaction { client: ClientId, proposal: Proposal, write_set: WriteSet, was: Option<Verdict> },
    /// An ordered call, a seal, or an entry that one of them gave rise to.
    Execution(Execution),
    /// A rejected envelope, of which nothing is kept.
    Rejected,
}

impl Content {
    /// The events that its entry gives or withdraws, if any.
    pub(crate) fn into_events(self, entry: ChainEntry) -> Option<EntryEvents> {
        let (client, function, time, events) = match self {
            Self::Transaction { was: None, .. } if entry.verdict == Verdict::Late => return None,
            Self::Transaction { client, proposal, write_set, .. } => {
                (client, proposal.function, proposal.clock, write_set.events)
            }
            Self::Execution(Execution { client, function, outcome, .. }) => {
                (client, function, outcome.time, outcome.contract_events().to_vec())
            }
            Self::Rejected => return None,
        };
        let called = Some(Called { client, function });
        let retracted = entry.verdict == Verdict::Late;
        (!events.is_empty()).then_some(EntryEvents { id: entry.id, called, time, events, retracted })
    }
}

/// A place in the lane's log. The default lies before the first block.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct LogPosition {
    /// The era of the engine that agreed on it.
    pub era: u32,
    /// The engine's height, which has gaps.
    pub height: u64,
}

/// One block of the lane's log.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LogBlock {
    /// Its place.
    pub position: LogPosition,
    /// What the members submitted: signed chunks, unless they lie.
    #[serde(deserialize_with = "listed")]
    pub blobs: Vec<Blob>,
}

/// An organisation's account of itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    /// Who it is.
    pub org: OrgId,
    /// Its incarnation.
    pub incarnation: u32,
    /// The epoch that its lane has reached.
    pub epoch: Epoch,
    /// Its lane.
    pub lane: LaneStatus,
    /// One for each chain.
    pub ledgers: Vec<LedgerStatus>,
    /// How many proofs of forks it holds.
    pub forks: u64,
}

/// How far an organisation has followed the lane.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct LaneStatus {
    /// The last block that it has run, or height 0 of a new era.
    pub position: LogPosition,
    /// Lane time.
    pub time: Timestamp,
    /// Calls and seals run.
    pub executed: u64,
    /// Calls that it has received and not yet run.
    pub pending: u64,
    /// Scopes that are closing.
    pub open_seals: u64,
    /// Organisations whose votes are being filled in.
    pub silent: Vec<OrgId>,
}

/// One chain of one organisation. Two organisations agree on a ledger when their digests are equal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LedgerStatus {
    /// The ledger.
    pub name: String,
    /// The height of the chain, which differs between organisations.
    pub height: u64,
    /// Transactions applied.
    pub accepted: u64,
    /// Transactions held but late.
    pub late: u64,
    /// Rejections recorded.
    pub rejected: u64,
    /// The version of agreed state.
    pub version: u64,
    /// SHA-256 over the sorted ids of accepted transactions, and of calls and seals with their outcomes. After a
    /// checkpoint, its digest stands for all that it covers.
    pub digest: Option<Hash>,
}
