//! What can go wrong with a database, in words for its operator.

use std::error::Error;

#[derive(Debug, Clone, thiserror::Error)]
pub enum SqlError {
    #[error("the database's URL cannot be used: {0}")]
    Url(String),
    #[error("{0:?} cannot name a schema: use up to 63 of a to z, 0 to 9 and _, and no digit first")]
    SchemaName(String),
    /// It may pass by itself. A statement that ends so may still have been committed.
    #[error("the database is unavailable: {0}")]
    Unavailable(String),
    #[error("the database refuses: {0}")]
    Refused(String),
    #[error("the database cannot be used: {0}")]
    Unfit(String),
    #[error(
        "the schema {schema} is at version {found}, and this program knows only {known}; use a newer `orderless`"
    )]
    Newer { schema: String, found: usize, known: usize },
    #[error("the schema {schema} belongs to {owner}; choose another")]
    Taken { schema: String, owner: String },
}

impl SqlError {
    /// Whether the same request may succeed later, with nothing changed by the operator.
    pub fn may_pass(&self) -> bool {
        matches!(self, Self::Unavailable(_))
    }
}

/// The classes of SQLSTATE for a lost connection, a deadlock, a lack of resources, a shutdown and a failing disk.
const PASSING_CLASSES: [&str; 5] = ["08", "40", "53", "57", "58"];
/// What a former primary answers after a failover.
const READ_ONLY: &str = "25006";

impl From<tokio_postgres::Error> for SqlError {
    fn from(error: tokio_postgres::Error) -> Self {
        if let Some(answer) = error.as_db_error() {
            // Its detail is left out, since that quotes rows.
            let message = answer.message().to_owned();
            let code = answer.code().code();
            let passes = code == READ_ONLY || PASSING_CLASSES.iter().any(|class| code.starts_with(class));
            return if passes { Self::Unavailable(message) } else { Self::Refused(message) };
        }
        let is_io = error.source().is_some_and(|cause| cause.is::<std::io::Error>());
        let message = with_causes(&error);
        if is_io || error.is_closed() { Self::Unavailable(message) } else { Self::Refused(message) }
    }
}

impl From<deadpool_postgres::PoolError> for SqlError {
    fn from(error: deadpool_postgres::PoolError) -> Self {
        match error {
            deadpool_postgres::PoolError::Backend(cause) => cause.into(),
            _ => Self::Unavailable("no connection could be had in time".into()),
        }
    }
}

pub(crate) fn with_causes(error: &dyn Error) -> String {
    match error.source() {
        Some(cause) => format!("{error}: {}", with_causes(cause)),
        None => error.to_string(),
    }
}
