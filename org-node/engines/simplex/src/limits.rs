//! Every time and size that tunes the engine, with its reason.

use std::{
    num::{NonZeroU16, NonZeroU64, NonZeroUsize},
    time::Duration,
};

use orderless_engine::host::Retention;

/// An idle leader proposes an empty block after this long. Idle cost falls as it grows, but so must the timeouts.
pub const HEARTBEAT: Duration = Duration::from_millis(1500);
/// A dead leader stalls the log for this long. It leaves an idle, live one a round trip of 500 ms.
pub const LEADER_TIMEOUT: Duration = Duration::from_millis(2000);
/// A view must spread its block and notarise it within this time.
pub const CERTIFICATION_TIMEOUT: Duration = Duration::from_millis(3500);
/// A leader that has been silent for this long is skipped at once. It must exceed the certification timeout; at under
/// two leader timeouts, a dead leader is waited for twice at most.
pub const SKIP_TIMEOUT: Duration = Duration::from_millis(3600);
/// How often a member that is stuck in a view repeats its vote.
pub const RETRY_INTERVAL: Duration = Duration::from_secs(1);
/// How long a member has to answer a request for a block or certificate.
pub const FETCH_TIMEOUT: Duration = Duration::from_secs(2);
/// The pause before a failed request goes to another member.
pub const FETCH_RETRY_DELAY: Duration = Duration::from_millis(100);
/// A member caught lying is not heard for this long. Not for ever: it may have been repaired.
pub const MUTE_PERIOD: Duration = Duration::from_secs(10);
/// Fetched blocks that one member gets in a second. The engine's one thread reads and hashes each, and must also vote.
pub const SERVED_BYTES_PER_SECOND: u64 = 32 << 20;
/// What a request for a block counts as, beyond the size of its answer.
pub const REQUEST_BYTES: u64 = 16 << 10;
/// How far a member may run ahead of that rate: a little more than a repair window of the largest blocks.
pub const SERVED_BURST_BYTES: u64 = 160 << 20;

/// How often a member checks whether it should skip blocks, and asks another for a place to go on from.
pub const ANCHOR_INTERVAL: Duration = Duration::from_secs(1);
/// How many heights are searched for one with a certificate of its own. Nearly all have one.
pub const ANCHOR_SEARCH: usize = 64;

/// What one member may have waiting on each channel: votes, certificates, requests for certificates, requests for
/// blocks, proposed blocks, requests for anchors, and anchors. Those that carry blocks must hold the largest.
pub const QUEUE_BYTES: [usize; CHANNELS] = [256 << 10, 1 << 20, 1 << 20, 16 << 20, 16 << 20, 256, 8 << 20];
pub const CHANNELS: usize = 7;
/// Messages between commonware's actors.
pub const MAILBOX_SIZE: NonZeroUsize = NonZeroUsize::new(256).unwrap();
/// Proposed blocks kept in memory for each leader. Older ones can be fetched.
pub const BUFFERED_BLOCKS: usize = 4;
/// Blocks that a lagging member asks for at once.
pub const REPAIR_WINDOW: NonZeroUsize = NonZeroUsize::new(32).unwrap();
/// How far back a leader looks for blobs that are already on their way. Missing one costs only a duplicate.
pub const ANCESTORS_SEARCHED: usize = 16;
/// Views behind the finalised one for which votes and unfinalised blocks are kept for slower members.
pub const RETAINED_VIEWS: u64 = 16;

/// With commonware's checksum this fills a 4 KiB page.
pub const PAGE_BYTES: NonZeroU16 = NonZeroU16::new(4084).unwrap();
/// Half a megabyte: reads are rare, and the system caches them too.
pub const CACHED_PAGES: NonZeroUsize = NonZeroUsize::new(128).unwrap();
/// The buffer of each open file. Every block is synced, so little gathers in it.
pub const BUFFER_BYTES: NonZeroUsize = NonZeroUsize::new(16 << 10).unwrap();

/// The figures that tests shrink.
#[derive(Clone, Copy)]
pub struct Limits {
    /// Divides the heartbeat and the leader, certification and skip timeouts.
    pub haste: u32,
    pub retention: Retention,
    /// Finalised blocks are pruned this many at a time. Each section keeps four files open.
    pub section_blocks: NonZeroU64,
    /// Proposals and their certificates are dropped this many views at a time.
    pub section_views: NonZeroU64,
}

impl Limits {
    pub const STANDARD: Self = Self {
        haste: 1,
        retention: Retention::STANDARD,
        section_blocks: NonZeroU64::new(512).unwrap(),
        section_views: NonZeroU64::new(128).unwrap(),
    };
}
