//! The client's own limits, each with its reason.

use std::time::Duration;

/// Calls in one request. Signatures get no cheaper beyond this, and the first call would wait longer.
pub const BATCH: usize = 1024;
/// Calls of one ledger in flight. Half of what makes a node answer 429.
pub const WINDOW: usize = 4096;
/// Ordered calls in one request.
pub const ORDERED_BATCH: usize = 512;
/// Ordered calls of one ledger that may be in flight in any network. A larger quota in the lane allows more.
pub const ORDERED_WINDOW: usize = orderless_ledger::limits::LANE_QUOTA;
/// A request stops growing at this many bytes of calls.
pub const BATCH_BYTES: usize = 1 << 20;
/// The calls of a batch share its latest deadline, so theirs may be this far apart.
pub const DEADLINE_SPREAD: Duration = Duration::from_millis(500);
/// The longest that a call waits for others to join it.
pub const MAX_LINGER: Duration = Duration::from_millis(40);
/// More signatures than this are made off tokio's workers.
pub const INLINE_SIGNATURES: usize = 8;

/// After this long a request is given up, and may be sent again.
pub const REQUEST_TIMEOUT: Duration = Duration::from_secs(10);
/// What an answer is taken to need until one has been timed.
pub const FIRST_LATENCY: Duration = Duration::from_millis(150);
/// Another organisation is asked when one takes three times the usual plus the first of these, or the second.
pub const HEDGE: (Duration, Duration) = (Duration::from_millis(100), Duration::from_secs(3));
/// The pause before an organisation is asked again doubles from the first of these to the second.
pub const BACKOFF: (Duration, Duration) = (Duration::from_millis(10), Duration::from_secs(1));
/// Requests that one organisation may have repeated without a pause, for a certificate or a full answer.
pub const PROMPT_REPEATS: u32 = 4;
/// If no organisation takes a connection for this long, the network is not running.
pub const UNREACHABLE: Duration = Duration::from_secs(3);
/// Once enough have answered, the rest get this long.
pub const STRAGGLERS: Duration = Duration::from_millis(500);
/// The pause before organisations are asked again about an epoch that too few of them have confirmed.
pub const EPOCH_PAUSE: Duration = Duration::from_millis(100);

/// The time for which an organisation is avoided doubles from the first of these to the second.
pub const AVOIDANCE: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(32));
/// After this long without a fault, an organisation starts again at the shortest.
pub const FORGIVENESS: Duration = Duration::from_secs(60);
/// An endorser that differs this often in a row is avoided, even if it read another version of the agreed state.
pub const STALE_ENDORSEMENTS: u32 = 3;

/// The latest writes to a ledger that a query waits for. As many as a request can name.
pub const MARKS: usize = orderless_ledger::limits::MAX_BATCH;
/// Of those, the ones kept in the wallet for later processes.
pub const KEPT_MARKS: usize = 256;
/// A write that gossip has not spread in this time is no longer waited for.
pub const MARK_LIFE: Duration = Duration::from_secs(10 * 60);

/// Blocks read at once for events.
pub const EVENT_BLOCKS: u32 = 256;
/// The time for other organisations to confirm what one has shown. Gossip brings a withheld transaction sooner.
pub const CONFIRMING: Duration = Duration::from_secs(7);
/// Entries in one request to confirm them, which leaves room for the ids of their seals.
pub const CONFIRMED_AT_ONCE: usize = 1024;
/// Proofs of being counted that are asked for at once.
pub const CONCURRENT_PROOFS: usize = 32;
/// How long the wallet's certificates last.
pub const CERTIFICATE_LIFE: Duration = Duration::from_secs(2 * 365 * 24 * 60 * 60);
