//! Why a call or a query failed, and whether it may count nonetheless.

use orderless_ledger::{Refusal, TxId};

/// A failure. Only after [`Error::Unknown`] can the call still count.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The contract, the organisations or the client itself say no.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// The organisations do not accept the session's identity.
    #[error("access denied: {0}")]
    Denied(String),
    /// The network is overloaded, and [`crate::Options::retry_busy`] is off.
    #[error("the network is overloaded; try again later")]
    Busy,
    /// Too few organisations answered in time.
    #[error("{0}")]
    Unavailable(String),
    /// Its scope was sealed, or its epoch retired, without it.
    #[error("transaction {id} came after the close or after its epoch was retired, and does not count")]
    Late {
        /// The transaction.
        id: TxId,
    },
    /// It was signed and sent, and too few receipts came in time. Submit it again, or look it up.
    #[error("the outcome of {id} is unknown: {cause}")]
    Unknown {
        /// The transaction or the ordered call.
        id: TxId,
        /// What went wrong.
        cause: String,
    },
}

impl Error {
    /// A stable name in snake case. A refusal has its own.
    pub fn code(&self) -> &str {
        match self {
            Self::Refused(refusal) => &refusal.code,
            Self::Denied(_) => "denied",
            Self::Busy => "busy",
            Self::Unavailable(_) => "unavailable",
            Self::Late { .. } => "late",
            Self::Unknown { .. } => "outcome_unknown",
        }
    }

    /// The id under which the call can be looked up.
    pub fn id(&self) -> Option<TxId> {
        match self {
            Self::Late { id } | Self::Unknown { id, .. } => Some(*id),
            _ => None,
        }
    }

    /// A task of the client has ended without an answer.
    pub(crate) fn shutting_down() -> Self {
        Self::Unavailable("the client's runtime is shutting down".into())
    }

    pub(crate) fn refused(code: &str, message: impl Into<String>) -> Self {
        Self::Refused(Refusal::new(code, message))
    }
}
