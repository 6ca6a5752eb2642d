//! The service's own limits, each with its reason. Those of the protocol are in [`orderless_ledger::limits`].

use std::time::Duration;

use orderless_ledger::limits::{MAX_BATCH, MAX_MESSAGE_BYTES};

/// Open requests of one sender, and of one connection. Clients coalesce calls, so they need few.
pub const MAX_REQUESTS: usize = 512;
/// Authenticated session proofs kept in memory, at about a kilobyte each.
pub const CACHED_SESSIONS: usize = 16_384;
/// Proofs that may wait for their first check.
pub const MAX_PENDING_SESSIONS: usize = 4096;

/// Requests and answers held for one sender.
pub const SENDER_BYTES: usize = 3 * MAX_MESSAGE_BYTES;
/// Requests and answers held for all. Past it, only senders that hold less than `SMALL_BYTES` get in, and past
/// twice as much only peers.
pub const TOTAL_BYTES: usize = 64 << 20;
/// Far more than one call needs.
pub const SMALL_BYTES: usize = 256 << 10;
/// With this many proposals, transactions, calls and queries in hand, which is about a second's work, the busy
/// senders get no new work in. Commits get three times the room, since their endorsement has been paid for.
pub const BUSY_ITEMS: usize = 2 * MAX_BATCH;
/// A sender with fewer items in hand than this is not among the busy ones.
pub const SMALL_ITEMS: usize = BUSY_ITEMS / 16;
/// How long a request waits for a version, an id or a block.
pub const LONG_WAIT: Duration = Duration::from_secs(2);
/// An endorser waits less, since it can use the version that it has.
pub const ENDORSE_WAIT: Duration = Duration::from_millis(500);

/// Signature batches get no cheaper beyond this many transactions, and those at the front would wait longer.
pub const VERIFY_BATCH: usize = 1024;
/// Transactions asked of a peer at once. A client's commit may queue behind them.
pub const FETCH_BATCH: usize = 2048;
/// The same for a peer that has just sent an invalid one. Its signatures are checked one by one.
pub const SUSPECT_BATCH: usize = 64;
/// Reconciling fetches at once when this many transactions are lacking. Fewer may be on their way in pushes.
pub const LONG_BACKLOG: usize = 4 * MAX_BATCH;
/// Slots that a peer may list in one walk with no debt. Under load an honest one lists some each time, and has no news.
pub const FREE_SLOTS: usize = 256;
/// The bundles that wait to be pushed to one peer, which all go in one request.
pub const PUSH_BYTES: usize = MAX_MESSAGE_BYTES / 2;
/// Pushed transactions that may be verified in vain, beyond those that new ones have paid for.
pub const MAX_PUSH_WASTE: usize = 4 * MAX_BATCH;
/// Past that, or after an invalid one, a peer's pushes are refused for this long.
pub const PUSH_BAN: Duration = Duration::from_secs(60);
/// Peers' heads get a write of their own at most this often.
pub const HEADS_INTERVAL: Duration = Duration::from_secs(5);
/// An announcement is out of date soon anyway.
pub const ANNOUNCE_TIMEOUT: Duration = Duration::from_secs(2);
/// A peer that has not sent bodies within this time no longer keeps others from being asked for them.
pub const CLAIM_TIMEOUT: Duration = Duration::from_secs(2);
/// How long a peer has to answer. The largest answer fits at about 7 Mbit/s.
pub const PEER_TIMEOUT: Duration = Duration::from_secs(10);
/// How long a starting node waits to hear that no peer holds a later block of its own.
pub const START_CHECK_TIMEOUT: Duration = Duration::from_secs(2);
/// How long a newcomer waits for each peer's word on its latest checkpoint.
pub const CHECKPOINT_TIMEOUT: Duration = Duration::from_secs(3);
/// The pause after a peer has failed doubles from the first of these to the second.
pub const PEER_BACKOFF: (Duration, Duration) = (Duration::from_millis(100), Duration::from_secs(5));

/// A report that its peer has not served is asked for again this often, well within a seal's grace.
pub const REPORT_RETRY: Duration = Duration::from_millis(250);
/// The engine may lose a chunk, so it gets it again this often until it is in the log.
pub const RESUBMIT_INTERVAL: Duration = Duration::from_secs(1);
/// The longest that a busy node waits after a block before its next chunk. Rounds then take under a tenth of its time.
pub const MAX_CHUNK_PAUSE: Duration = Duration::from_millis(200);
/// Calls a second for each core. A node is idle up to the first of these, and fully busy from the second.
pub const BUSY_RATE: (f64, f64) = (250.0, 2000.0);
/// Calls are counted over at least this long, since they come in batches.
pub const RATE_WINDOW: Duration = Duration::from_millis(250);
/// So many calls are worth a round, and are not held back.
pub const FULL_CHUNK: usize = 256;
/// How long an idle leader waits for the other members' chunks. Those of one call come about this close together.
pub const IDLE_LINGER: Duration = Duration::from_millis(4);
/// An idle lane reads the wall clock this often, so that the others soon learn when it has been put right.
pub const CLOCK_CHECK: Duration = Duration::from_secs(5);
/// If a peer's log is longer and the engine brings nothing for this long, the node reads the log from its peers.
pub const LANE_PATIENCE: Duration = Duration::from_secs(1);
/// The engine's messages waiting for one peer. Past it the oldest are dropped.
pub const OUTBOX_BYTES: usize = 2 * MAX_MESSAGE_BYTES;
/// Requests with such messages in flight to one peer, so that a vote does not wait a round trip for the one before.
pub const OUTBOX_WINDOW: usize = 8;
