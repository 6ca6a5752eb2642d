//! Why the mirror stops, or leaves a chain for a while.

use orderless_ledger::ClientId;
use orderless_sql::SqlError;

#[derive(Debug, thiserror::Error)]
pub enum MirrorError {
    #[error(transparent)]
    Database(#[from] SqlError),
    #[error(transparent)]
    Network(#[from] orderless_client::Error),
    #[error("the database's encoding is {0}; the mirror needs one that was created with UTF8")]
    Encoding(String),
    #[error(
        "the schema {schema} mirrors the network {found}, and this folder is of {own}; choose another schema or database"
    )]
    OtherNetwork { schema: String, found: String, own: String },
    #[error(
        "ledger {ledger} is private, and {client} is not among its auditors. Mirror it as an auditor with `--as NAME`, \
         add one with `orderless admin apply set-access {ledger} --add-auditor {client}`, or name the other ledgers \
         with `--ledger`"
    )]
    Private { ledger: String, client: ClientId },
    #[error("{org} refuses its blocks of {ledger} after height {height}: {cause}")]
    BlocksRefused { ledger: String, org: String, height: u64, cause: String },
    #[error(
        "no organisation gives the blocks that the mirror needs next. If they were pruned, `--skip-archived` goes on \
         without them; {0}"
    )]
    AllRefuse(Box<Self>),
    #[error(
        "{org} may have started from a checkpoint, so its chain of {ledger} may lack the calls before that, and too few \
         other organisations show them; the tables would miss history"
    )]
    MissingHistory { ledger: String, org: String },
    #[error("the chain of {org} is not the one that it showed before, and will be read from its start")]
    Forked { org: String },
    #[error("the final set of {scope:?} has {size} transactions, and the chains have shown {shown}")]
    FinalSet { scope: String, size: i64, shown: i64 },
    #[error("too few organisations' chains of {ledger} could be read; {cause}")]
    TooFewChains { ledger: String, cause: String },
}

impl From<tokio_postgres::Error> for MirrorError {
    fn from(error: tokio_postgres::Error) -> Self {
        Self::Database(error.into())
    }
}

impl MirrorError {
    /// Whether the mirror cannot go on. What one organisation does is no reason to stop.
    pub(crate) fn is_fatal(&self) -> bool {
        match self {
            Self::Database(error) => !error.may_pass(),
            Self::Network(_)
            | Self::BlocksRefused { .. }
            | Self::MissingHistory { .. }
            | Self::Forked { .. }
            | Self::FinalSet { .. } => false,
            _ => true,
        }
    }
}
