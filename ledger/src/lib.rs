//! The Orderless protocol as plain synchronous code. Time and randomness are arguments, and storage is a trait.
//!
//! A call's way, in the order to read it: `transaction` (what is signed), `org::endorse`, `verify`,
//! `org::commit`, `crdt`, `chain` and `receipt`. Peers exchange it through `org::gossip`. An ordered call goes
//! through `ordered`, `lane`, `org::execute` and `org::seal`.
//!
//! Only the types in `orderless-client`'s signatures are stable. Any release can change the rest.

mod bundle;
mod chain;
mod config;
mod crdt;
mod crypto;
mod encoding;
mod governance;
mod identity;
mod keys;
mod lane;
pub mod limits;
mod merkle;
mod network;
mod ordered;
mod org;
mod proof;
mod receipt;
pub mod store;
mod sync;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;
mod transaction;
mod verify;
pub mod wire;

pub use bundle::Bundle;
pub use chain::{Block, BlockId, ChainEntry, ChainError, Fork, Header, SignedHeader, Verdict};
pub use config::{Config, ConfigError, ContractSource, EngineKind, Epoch, GOVERNANCE, LedgerConfig, Member};
pub use crypto::{Checking, PublicKey, SecretKey, Signature, SignatureBatch};
pub use encoding::{FORMAT, Malformed, NetworkId, decode, encode};
pub use governance::{Amendment, AmendmentError, Approval, Change, module_hash};
pub use identity::{Certificate, Credential, Denied, OrgId, Revocation, Sender, Session};
pub use network::{Network, NetworkError};
pub use ordered::{CallBody, Execution, FinalSet, Inclusion, OrderedCall, Outcome, Place, seal_id};
pub use orderless_abi as abi;
pub use orderless_abi::{Blob, ClientId, Hash, Json, Refusal, Timestamp, TxId};
pub use orderless_order as order;
pub use org::{
    AuditError, AuditReport, Fault, GossipError, Need, Organisation, Origin, Progress, Runtime, Seat, Setup,
    Source, Stretch, Submission, audit,
};
pub use proof::{Claim, Proof, ProofError, Proven};
pub use receipt::{BlockReceipts, Receipt, VerifiedReceipt};
pub use transaction::{Body, Endorsement, Proposal, Transaction};
pub use verify::{Checked, Rejection, VerifiedTransaction, verify_bundle};
