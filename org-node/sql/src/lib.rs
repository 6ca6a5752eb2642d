//! A pool of connections to one schema of a PostgreSQL database, and that schema's migrations.
//!
//! No error or log line holds the URL's password.

mod address;
mod database;
mod error;
#[cfg(feature = "testing")]
pub mod testing;

pub use database::Database;
pub use deadpool_postgres::{Client as Connection, GenericClient, Transaction};
pub use error::SqlError;
