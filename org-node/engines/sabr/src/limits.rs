//! Every time and size that tunes the engine, with its reason. Safety depends on none of them.

use std::time::Duration;

/// How often a member tells the others how much it has decided.
pub const HEARTBEAT: Duration = Duration::from_millis(250);
/// A member that has missed three heartbeats is passed over when it would lead.
pub const SILENCE: Duration = Duration::from_millis(750);
/// The least time that a ballot gets before another member opens a new one: a round trip between continents.
pub const PATIENCE: Duration = Duration::from_millis(300);
/// Patience doubles with each ballot of a slot this many times. That leaves the largest block at least 9.6 s.
pub const MAX_DOUBLINGS: u32 = 5;
/// Being behind for less than this is ordinary: the missing votes are probably on their way.
pub const FETCH_GRACE: Duration = Duration::from_millis(50);
/// How long a member has to answer a request for decided blocks.
pub const FETCH_TIMEOUT: Duration = Duration::from_millis(500);

/// A member votes in this many slots past its log, so that messages may overtake each other. Each can hold two blocks.
pub const OPEN_SLOTS: u64 = 8;
/// The most blocks in one answer to a member that lags, which writes them all with one sync.
pub const FETCH_BLOCKS: usize = 256;
/// The most messages that share one sync, so that a flood cannot hold back the answers.
pub const BATCH_MESSAGES: usize = 64;
/// What one member may have waiting: a few of the largest blocks.
pub const QUEUE_BYTES: usize = 32 << 20;
/// The store's cache. Only the newest blocks are read often.
pub const CACHE_BYTES: usize = 16 << 20;
