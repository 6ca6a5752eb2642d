//! What clients signed and were told, and what honest nodes were seen to do. The checks take it as the truth.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use orderless_ledger::{
    Blob, Certificate, ClientId, OrderedCall, Receipt, Timestamp, Transaction, TxId, wire::LogPosition,
};

use crate::plan::{AUCTION, BANK, VOTING};

/// The scope of the election, and of the auction.
pub const CONTEST: &str = "contest";

/// What a coordination-free call means.
#[derive(Clone, Debug)]
pub enum Action {
    Vote { choice: &'static str },
    Bid { increase: u64 },
    Deposit { account: ClientId, amount: u64 },
}

impl Action {
    pub fn ledger(&self) -> &'static str {
        match self {
            Self::Vote { .. } => VOTING,
            Self::Bid { .. } => AUCTION,
            Self::Deposit { .. } => BANK,
        }
    }
}

/// A transaction with what it means.
#[derive(Clone)]
pub struct Signed {
    pub transaction: Transaction,
    pub certificate: Arc<Certificate>,
    pub clock: Timestamp,
    pub action: Action,
}

/// A withdrawal, or a transfer if it has a payee.
pub struct Spending {
    pub payee: Option<ClientId>,
    pub amount: u64,
    /// The valid deposits that it carries.
    pub attached: Vec<TxId>,
}

#[derive(Default)]
pub struct History {
    /// Every valid transaction that has been signed. Any other is invalid.
    pub transactions: BTreeMap<TxId, Signed>,
    /// Every ordered call that has been signed by its client.
    pub calls: BTreeMap<TxId, Arc<OrderedCall>>,
    pub spendings: BTreeMap<TxId, Spending>,
    /// Invalid transactions, for liars to pass on.
    pub forgeries: Vec<Signed>,
    /// Every receipt that has reached a client and verified.
    pub receipts: Vec<Receipt>,
    /// Transactions with q accepting receipts, and calls with f+1 matching ones.
    pub acknowledged: BTreeSet<TxId>,
    /// Transactions that were shown to nobody until their scope had closed.
    pub smuggled: BTreeSet<TxId>,
    /// The scopes that were created, by ledger.
    pub contests: BTreeSet<&'static str>,
    /// The chunks that counted in each block of the log.
    pub log: BTreeMap<LogPosition, Vec<Blob>>,
    /// The block in which each ledger's contest got its final set.
    pub sealed_at: BTreeMap<&'static str, LogPosition>,
}
