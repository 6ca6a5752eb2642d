//! Why the office could not do something.

use std::fmt::Display;

use orderless_elections::Flaw;
use orderless_ledger::Refusal;
use orderless_link::files::FileError;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure, sorted by who can mend it.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// The ledger, or the office for it, says no; or the organisations do not answer.
    #[error(transparent)]
    Ledger(#[from] orderless_client::Error),
    /// What was given is wrong.
    #[error("{}{message}", field.as_ref().map(|field| format!("{field}: ")).unwrap_or_default())]
    Invalid { field: Option<String>, message: String },
    /// The office's own files cannot be used. The cause names them, so it is for the operator.
    #[error("{0}")]
    Storage(String),
    /// The database of the registers cannot be used just now.
    #[error("{0}")]
    Database(String),
}

impl Error {
    /// A refusal with a stable code, like those of the contract.
    pub fn refused(code: &str, message: impl Display) -> Self {
        Self::Ledger(Refusal::new(code, message.to_string()).into())
    }

    pub fn invalid(message: impl Display) -> Self {
        Self::Invalid { field: None, message: message.to_string() }
    }

    pub fn invalid_field(field: impl Display, message: impl Display) -> Self {
        Self::Invalid { field: Some(field.to_string()), message: message.to_string() }
    }

    /// A stable name in snake case.
    pub fn code(&self) -> &str {
        match self {
            Self::Ledger(error) => error.code(),
            Self::Invalid { .. } => "bad_request",
            Self::Storage(_) => "storage_failed",
            Self::Database(_) => "database_unavailable",
        }
    }
}

impl From<Flaw> for Error {
    fn from(Flaw { field, message }: Flaw) -> Self {
        Self::Invalid { field: Some(field), message }
    }
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        let cause = std::error::Error::source(&error).map(|cause| format!(": {cause}"));
        Self::Storage(format!("{error}{}", cause.unwrap_or_default()))
    }
}
