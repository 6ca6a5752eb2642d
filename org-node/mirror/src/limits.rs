//! The mirror's limits, each with its reason.

use std::time::Duration;

/// A ledger's chains take turns, so each busy ledger needs about one.
pub const CONNECTIONS: usize = 8;
/// Blocks asked for at once. A node also stops at 2 MiB.
pub const BLOCKS: u32 = 1024;
/// The pause after a batch of fewer entries than this, so that a busy chain's rows share commits.
pub const SMALL_BATCH: usize = 512;
pub const BATCH_PAUSE: Duration = Duration::from_millis(100);
/// How long a chain waits for its turn. The one that has it may be waiting for a lie to be confirmed.
pub const TURN_PATIENCE: Duration = Duration::from_secs(2);
/// The pause after a failure doubles from the first of these to the second.
pub const RETRY: (Duration, Duration) = (Duration::from_millis(250), Duration::from_secs(15));
/// A single pass gives a chain up after so many failures in a row.
pub const ATTEMPTS: u32 = 3;
/// How often the mirror looks for new ledgers, members and read policies.
pub const REFRESH: Duration = Duration::from_secs(2);
/// The server ends a write whose mirror has hung for this long, since it holds up the others.
pub const HUNG_WRITE: &str = "120s";

/// A row of an index holds about 2,700 bytes, and a contract can give an event any name.
pub const EVENT_NAME_CHARACTERS: usize = 256;
/// Well within the stack that PostgreSQL allows its parser.
pub const JSON_DEPTH: usize = 128;
/// Well within PostgreSQL's `numeric`.
pub const NUMBER_CHARACTERS: usize = 1000;
pub const EXPONENT_DIGITS: usize = 3;
/// The end of the year 9999, in microseconds. A caller chooses its own clock.
pub const LATEST_TIME: u64 = 253_402_300_799_999_999;
