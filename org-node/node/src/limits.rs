//! The limits of the node's connections and files, each with its reason.

use std::time::Duration;

pub use orderless_service::MAX_REQUESTS;

/// At this many connections, each new one evicts a stranger's or else the one that has been idle longest.
pub const MAX_CONNECTIONS: usize = 4096;
/// Descriptors that connections leave to the store and the engine.
pub const RESERVED_FILES: u64 = 896;
/// A connection must finish its handshakes and authenticate within this time.
pub const STRANGER_TIMEOUT: Duration = Duration::from_secs(10);
/// An authenticated connection is closed after this long without a request.
pub const IDLE_TIMEOUT: Duration = Duration::from_secs(120);
/// A connection that is being closed gets this long for the answers that it is owed.
pub const CLOSING_TIMEOUT: Duration = Duration::from_secs(3);
/// The largest request arrives within this time at about 2 Mbit/s.
pub const BODY_TIMEOUT: Duration = Duration::from_secs(30);
/// A session proof with the longest client name takes under a kilobyte.
pub const MAX_HEADER_BYTES: u32 = 16 << 10;
/// Holding back a refusal keeps a sender that retries at once from spinning.
pub const REFUSAL_DELAY: Duration = Duration::from_millis(250);

/// After the disk has failed, the store is tried again this often.
pub const REOPEN_INTERVAL: Duration = Duration::from_secs(1);
/// Room for the store's small files, the engine's, and the first new writes.
pub const ROOM_MARGIN_BYTES: u64 = 4 << 20;
/// A killed node or a backup lets go of the data folder within this time.
pub const LOCK_PATIENCE: Duration = Duration::from_secs(3);
