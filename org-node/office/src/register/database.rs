//! A database in which several machines keep their registers. The gateway provides it.

use crate::Result;

/// Its methods block. It encrypts what it is given.
pub trait RegisterDatabase: Send + Sync {
    /// The names of the logs that have any line and start with `prefix`, in order.
    fn logs(&self, prefix: &str) -> Result<Vec<String>>;

    /// The next of a log's lines after its first `known`. With none there are no more.
    fn read(&self, log: &str, known: u64) -> Result<Vec<Vec<u8>>>;

    /// Adds lines to a log, provided that it has just `known` and that the lease is still held. Says whether it did.
    fn append(&self, log: &str, known: u64, lines: &[&[u8]], lease: Option<&dyn Lease>) -> Result<bool>;

    fn key(&self, name: &str) -> Result<Option<[u8; 32]>>;

    /// A key that is there already stays.
    fn add_key(&self, name: &str, key: [u8; 32]) -> Result<()>;

    fn delete_key(&self, name: &str) -> Result<()>;

    /// None while another holds it.
    fn try_lease(&self, name: &str) -> Result<Option<Box<dyn Lease>>>;

    fn is_leased(&self, name: &str) -> Result<bool>;
}

/// A right that one process has until it drops it, ends or loses touch with the database.
pub trait Lease: Send + Sync {
    fn name(&self) -> &str;

    /// Tells this holder from all others.
    fn holder(&self) -> i64;
}
