//! How a call can end badly, whichever system it went to.

use orderless_ledger::TxId;

/// A call that was not acknowledged.
#[derive(Debug)]
pub struct Failure {
    pub cause: String,
    pub message: String,
    /// Whether it may yet take effect.
    pub unknown: bool,
    pub id: Option<TxId>,
}
