//! The Orderless protocol as plain synchronous code. Time and randomness are arguments, and storage is a trait.
//!
//! Each folder imports only from those before it: `format`, `types`, `store`, `crdt`, `org`.
//!
//! A call's way, in the order to read it: `types::transaction` (what is signed), `org::commit::endorse`,
//! `types::verify`, `org::commit::batch`, `crdt` and `types::receipt`. Peers exchange it through `org::replication`.
//! An ordered call goes through `types::ordered`, `types::lane`, `org::lane` and `org::seal`.
//!
//! Only the types in `orderless-client`'s signatures are stable. Any release can change the rest.

mod crdt;
mod format;
mod org;
pub mod store;
mod sync;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;
mod types;
mod workers;

pub use format::{
    crypto::{Checking, PublicKey, SecretKey, Signature, SignatureBatch},
    encoding::{HASH_VERSION, Malformed, NetworkId, decode, encode},
    limits,
    versions::{Format, FormatRange},
};
pub use orderless_abi as abi;
pub use orderless_abi::{Blob, ClientId, Hash, Json, Refusal, Timestamp, TxId};
pub use orderless_order as order;
pub use orderless_spelling as spelling;
pub use org::{
    audit::{
        audit, audit_with_archive,
        report::{AuditError, AuditReport},
    },
    contracts::cache::Runtime,
    fault::Fault,
    join::{JoinError, Joining},
    keys::Keyring,
    lane::{committee::Committee, evidence::Lack, execute::Progress, state::OrderedLane},
    membership::admission::Membership,
    organisation::{Organisation, Setup},
    prune::{PruneReport, error::PruneError},
    replication::{
        state::Replication,
        stretch::{GossipError, Source, Stretch},
        walk::Walk,
    },
    requests::submit::{Origin, Submission},
    seal::{
        format1::ChainNeed,
        gathering::{GatherStep, Gathering},
    },
};
pub use types::{
    access::{Access, ReadPolicy, Restriction},
    amendment::{Amendment, AmendmentError, Approval},
    anchor::Anchor,
    bundle::Bundle,
    chain::{Block, BlockId, ChainEntry, ChainError, Fork, Header, SignedHeader, Verdict},
    change::{Change, module_hash},
    checkpoint::{ARCHIVED, Archiving, Checkpoint, CheckpointCertificate, CheckpointOrder, SignedCheckpoint},
    config::{
        Config, ConfigError, ContractSource, EngineKind, Epoch, GOVERNANCE, LedgerConfig, Member, OrgId,
    },
    events::{BlockEvents, Called, EntryEvents},
    fate::Fate,
    format1,
    gossip::{Dated, Pushed, Slot},
    identity::{Certificate, Credential, Denied},
    lane::chunk::CHUNK_VERSION,
    network::{Network, NetworkError},
    ordered::{
        CallBody, Execution, FinalSet, Inclusion, OrderedCall, Outcome, Place, retirement_id, seal_id,
    },
    proof::{
        error::{ProofError, Shortfall, VerifyError},
        file::{Claim, Proof},
        verify::{Examined, Proven},
    },
    receipt::{BlockReceipts, Receipt, VerifiedReceipt},
    reported,
    revocation::{Reinstatement, Revocation, Revoked},
    session::{Sender, Session},
    transaction::{Body, Endorsement, Proposal, Transaction},
    upgrade::review::{Review, review_upgrade},
    verify::{Checked, Rejection, VerifiedTransaction, verify_bundle},
    wire,
};
pub use workers::{OneThread, Task, Workers};
