//! Every table of a store, with the parts of its keys and the type of its values.
//!
//! A table's byte decides its [`super::Family`]. Changing a table, or a type that it holds, takes a migration.

use std::{collections::BTreeMap, sync::Arc};

use orderless_abi::{Blob, ClientId, Hash, ScopeStatus, Timestamp, TxId, layout::Layout};

use super::{
    backend::Changes,
    records::{
        Cursor, Cut, Evidence, Head, Location, Migrated, MirroredBlock, Orders, Origin, Owner, Pruned,
        Settled, Spent,
    },
    table::{Nested, Table},
};
use crate::{
    format::crypto::PublicKey,
    types::{
        amendment::Amendment,
        bundle::Bundle,
        chain::{Block, Fork},
        checkpoint::Archiving,
        config::{Epoch, OrgId},
        fate::Fate,
        gossip::{Dated, Slot},
        identity::Certificate,
        lane::{chunk::SealName, state::Lane},
        ordered::{Execution, OrderedCall},
        wire::LogPosition,
    },
};

/// A ledger's name, or that of the chain of governance.
type Ledger = String;
type ScopeName = String;
type Height = u64;
type Era = u32;
type Incarnation = u32;
type MemberName = String;
type ClientName = String;
type Ticket = u64;
type CheckpointNumber = u64;
type ContractVersion = u32;

/// One view of every scope. The tables under each scope are in `crdt::sections`.
pub(crate) type ViewTable = Table<(Ledger, ScopeName), Nested>;

/// The bytes that tables may have.
pub(crate) const TABLE_BYTES: std::ops::RangeInclusive<u8> = 0x01..=0x7f;

/// The own chain.
pub(crate) const BLOCKS: Table<(Ledger, Height), Block> = Table::new(0x01);
/// The transactions that first appear in a block.
pub(crate) const BODIES: Table<(Ledger, Height), Bundle> = Table::new(0x02);
/// What is behind the entry with this index in a block.
pub(crate) const EXECUTIONS: Table<(Ledger, Height, u16), Execution> = Table::new(0x03);
/// A scope's ids in a block, each with whether it is accepted.
pub(crate) const SCOPE_IDS: Table<(Ledger, ScopeName, Height), Vec<(TxId, bool)>> = Table::new(0x04);
/// Other organisations' blocks, with the hashes of their headers.
pub(crate) const MIRRORS: Table<(Ledger, OrgId, Height, Hash), MirroredBlock> = Table::new(0x05);
/// The chunks of each block of the lane's log.
pub(crate) const LOG: Table<(Era, Height), Vec<Blob>> = Table::new(0x06);
/// A final set's ids, in numbered pages.
pub(crate) const FINAL_PAGES: Table<(Ledger, ScopeName, u64), Vec<TxId>> = Table::new(0x07);
/// The first id and the root of each of those pages.
pub(crate) const FINAL_ROOTS: Table<(Ledger, ScopeName), Vec<(TxId, Hash)>> = Table::new(0x08);
/// WebAssembly modules.
pub(crate) const MODULES: Table<(Hash,), Blob> = Table::new(0x09);
/// The amendment of each epoch.
pub(crate) const AMENDMENTS: Table<(Epoch,), Amendment> = Table::new(0x0a);
/// Those ids of a final set's page that do not count. A page whose ids all count has no record.
pub(crate) const FINAL_FATES: Table<(Ledger, ScopeName, u64), BTreeMap<TxId, Fate>> = Table::new(0x0b);
/// The reported sets that are held, by their size and digest.
pub(crate) const EVIDENCE: Table<(Ledger, ScopeName, u64, Hash), Evidence> = Table::new(0x10);
/// The state at the latest checkpoint, and at the one that the store has started from.
pub(crate) const PIECES: Table<(CheckpointNumber, u32), Blob> = Table::new(0x11);
/// What a block accepts, until the tree of ids has taken it in. Without a record the tree reads the block.
pub(crate) const NEWLY_ACCEPTED: Table<(Ledger, Height), Vec<Dated>> = Table::new(0x18);
/// Numbered pages of changes to agreed state that have not all reached their keys.
pub(crate) const STAGED: Table<(u32,), Changes> = Table::new(0x1f);

/// Where the latest entry for an id is.
pub(crate) const INDEX: Table<(Ledger, TxId), Location> = Table::new(0x20);
/// Certificates by id, each with the key of its issuer.
pub(crate) const CERTIFICATES: Table<(Hash,), (Arc<Certificate>, PublicKey)> = Table::new(0x21);
/// A block of [`LOG`] that carries an ordered call's body.
pub(crate) const CALLS: Table<(Ledger, TxId), LogPosition> = Table::new(0x2c);
/// The calls that ran before the latest checkpoint, and whose certificates had not expired by then.
pub(crate) const SPENT: Table<(Ledger, TxId), Spent> = Table::new(0x22);

pub(crate) const OWNER: Table<(), Owner> = Table::new(0x40);
/// The end of the own chain.
pub(crate) const HEADS: Table<(Ledger,), Head> = Table::new(0x41);
pub(crate) const CURSORS: Table<(Ledger, OrgId), Cursor> = Table::new(0x42);
pub(crate) const FORKS: Table<(OrgId, Incarnation, Ledger), Fork> = Table::new(0x43);
/// The greatest height in an organisation's mirror.
pub(crate) const MIRROR_HEIGHTS: Table<(Ledger, OrgId), Height> = Table::new(0x44);
/// The tree of the ids that were ever accepted, by prefix.
pub(crate) const SLOTS: Table<(Ledger, Blob), Slot> = Table::new(0x4a);
/// How much of the own chain that tree has.
pub(crate) const TREE_HEIGHTS: Table<(Ledger,), Height> = Table::new(0x4b);
pub(crate) const MIGRATED: Table<(), Migrated> = Table::new(0x45);
/// The clients that have made a call, under their folded ids.
pub(crate) const CLIENTS: Table<(String, ClientId), ()> = Table::new(0x4c);

pub(crate) const LANE: Table<(), Lane> = Table::new(0x50);
/// Calls that are in the log and have not run.
pub(crate) const WAITING: Table<(TxId,), Arc<OrderedCall>> = Table::new(0x51);
/// Contracts' agreed state.
pub(crate) const AGREED: Table<(Ledger, Blob), Blob> = Table::new(0x52);
/// A scope's status, unless it is open.
pub(crate) const SCOPES: Table<(Ledger, ScopeName), ScopeStatus> = Table::new(0x53);
/// Seals that lane time will start, each with the client that asked for it. Format 1 does not name one.
pub(crate) const TIMERS: Table<(Timestamp, Ledger, ScopeName), Option<ClientId>> = Table::new(0x54);
/// The time up to which a client's certificates are revoked.
pub(crate) const REVOKED: Table<(ClientId,), Timestamp> = Table::new(0x55);
/// The clients whose revocation also shuts out later certificates, since it has not been lifted.
pub(crate) const SHUT_OUT: Table<(ClientId,), ()> = Table::new(0x59);
/// Transactions that a seal must count: those attached to an ordered call, and those that a retirement has kept.
pub(crate) const ATTACHED: Table<(Ledger, ScopeName, TxId), ()> = Table::new(0x56);
/// How many retired epochs have had their transactions fixed.
pub(crate) const FIXED_EPOCHS: Table<(Ledger,), u32> = Table::new(0x5f);
pub(crate) const LOCAL_VIEW: ViewTable = Table::new(0x57);
/// Only of scopes that are not final.
pub(crate) const AGREED_VIEW: ViewTable = Table::new(0x58);
/// Seals that wait for a slot, by the member and the client that asked for them.
pub(crate) const SEAL_QUEUE: Table<(MemberName, ClientName, Ticket), SealName> = Table::new(0x5c);
/// The highest clock of each client, with its transaction. Those that the first release stored are left out.
pub(crate) const LATEST: Table<(Ledger, ClientId), (Timestamp, TxId)> = Table::new(0x5d);
/// The layout of each contract that an upgrade has replaced, from format 2 on.
pub(crate) const LAYOUTS: Table<(Ledger, ContractVersion), Option<Layout>> = Table::new(0x60);
/// Which contract wrote a value of [`AGREED`], once a ledger has such a layout.
pub(crate) const AGREED_VERSIONS: Table<(Ledger, Blob), ContractVersion> = Table::new(0x61);
/// Which contract wrote a transaction's registers, unless it was the first or ran in format 1.
pub(crate) const REGISTER_VERSIONS: Table<(Ledger, TxId), ContractVersion> = Table::new(0x62);
/// The order in which this organisation first held the members of sets. Its tables are in `crdt::sections`.
pub(crate) const ARRIVALS: ViewTable = Table::new(0x63);
/// How many pages of [`STAGED`] are in force.
pub(crate) const STAGED_PAGES: Table<(), u32> = Table::new(0x7f);

pub(crate) const ORDERS: Table<(), Orders> = Table::new(0x70);
/// What the checkpoint archives that has been ordered and is not cut yet.
pub(crate) const DUE: Table<(), Vec<Archiving>> = Table::new(0x71);
pub(crate) const CUT: Table<(), Cut> = Table::new(0x72);
pub(crate) const SETTLED: Table<(Ledger, ScopeName), Settled> = Table::new(0x73);
/// The maps of [`AGREED`] that are archived, by what their keys start with, each with its scope.
pub(crate) const ARCHIVED_MAPS: Table<(Ledger, Blob), ScopeName> = Table::new(0x74);
/// The checkpoint whose settled scopes the trees of ids no longer list.
pub(crate) const TRIMMED: Table<(), CheckpointNumber> = Table::new(0x75);
pub(crate) const PRUNED: Table<(), Pruned> = Table::new(0x76);
/// The part of the archive that a scope has moved to.
pub(crate) const MOVED: Table<(Ledger, ScopeName), String> = Table::new(0x77);
/// There while the store is on its way to a checkpoint.
pub(crate) const JOINING: Table<(), ()> = Table::new(0x78);
pub(crate) const ORIGIN: Table<(), Origin> = Table::new(0x79);
