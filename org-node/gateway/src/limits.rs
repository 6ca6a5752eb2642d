//! The gateway's fixed limits, each with its reason. Those that an operator may choose are in [`crate::Limits`].

use std::{ops::RangeInclusive, time::Duration};

/// A request's line and headers, which hold a query's arguments.
pub const MAX_HEADER_BYTES: usize = 64 << 10;
/// The bodies of all open requests. Each is copied a few times on its way to the organisations.
pub const TOTAL_BODY_BYTES: usize = 32 << 20;
/// A body up to this size needs none of that room, so that one sender's large ones cannot stop every call.
pub const SMALL_BODY_BYTES: usize = 4 << 10;
/// Answers to GETs that wait for their readers...
pub const UNREAD_BYTES: usize = 64 << 20;
/// ...and those of one identity, or of all who show no token.
pub const UNREAD_BYTES_EACH: usize = 16 << 20;
/// An answer up to this size is not counted: its stream costs about as much.
pub const SMALL_ANSWER_BYTES: u64 = 4 << 10;
/// The largest body arrives within this time at about 0.5 Mbit/s.
pub const BODY_TIMEOUT: Duration = Duration::from_secs(30);
/// A connection that has shown no token is closed after this long, and any that sends no headers for as long.
pub const STRANGER_TIMEOUT: Duration = Duration::from_secs(30);
/// A connection that is being closed gets this long for the answers that it is owed.
pub const CLOSING_TIMEOUT: Duration = Duration::from_secs(5);
/// Open requests on one HTTP/2 connection.
pub const MAX_HTTP2_STREAMS: u32 = 1024;
/// Descriptors that connections leave to the stores and the links to the organisations.
pub const RESERVED_FILES: u64 = 384;

/// Room for a UUID with any prefix.
pub const MAX_IDEMPOTENCY_KEY_BYTES: usize = 255;
/// Transactions that one query may wait for.
pub const MAX_AFTER: usize = 64;
/// A token's life unless another is asked for.
pub const TOKEN_LIFETIME: Duration = Duration::from_secs(30 * 24 * 60 * 60);
/// Every token expires.
pub const MAX_TOKEN_LIFETIME: Duration = Duration::from_secs(3650 * 24 * 60 * 60);
/// The file of tokens is rewritten once it has this many dead lines more than live ones.
pub const DEAD_TOKEN_LINES: usize = 1024;
/// Callers whose keys and allowances stay in memory, at about a kilobyte each.
pub const CACHED_CALLERS: usize = 32_768;

/// An answer of another server. A provider's keys with their certificates have some tens of kilobytes.
pub const OUTBOUND_ANSWER_BYTES: usize = 512 << 10;
/// A connection to another server is kept for less long than servers usually keep it.
pub const OUTBOUND_IDLE: Duration = Duration::from_secs(4);
/// One request to the provider of sign-in.
pub const PROVIDER_TIMEOUT: Duration = Duration::from_secs(10);
/// A key that the provider has withdrawn is believed for at most this long.
pub const PROVIDER_AGE: Duration = Duration::from_secs(300);
/// Sign-ins that wait for the provider, so that a slow one leaves voters most of their open requests.
pub const SIGN_INS: usize = 128;

/// The Standard Webhooks specification's sizes of a secret.
pub const WEBHOOK_SECRET_BYTES: RangeInclusive<usize> = 24..=64;
/// One attempt, as that specification advises.
pub const WEBHOOK_TIMEOUT: Duration = Duration::from_secs(15);
/// The pause after a first failure. It doubles with each further one...
pub const WEBHOOK_FIRST_PAUSE: Duration = Duration::from_secs(1);
/// ...up to this, which is short because all later events wait too.
pub const WEBHOOK_LONGEST_PAUSE: Duration = Duration::from_secs(300);
/// The longest that an endpoint can ask to be left alone.
pub const WEBHOOK_LONGEST_RETRY_AFTER: Duration = Duration::from_secs(3600);
/// The pause before events that could not be read are tried again.
pub const WEBHOOK_BLOCKED_PAUSE: Duration = Duration::from_secs(2);

/// A roll's file: 100,000 rows of 250 bytes.
pub const MAX_ROLL_BYTES: usize = 24 << 20;
/// What a roll's workbook may unpack to: 100,000 rows of 50 cells.
pub const MAX_ROLL_UNPACKED_BYTES: u64 = 256 << 20;
/// The largest roll arrives within this time at about 1.7 Mbit/s.
pub const ROLL_BODY_TIMEOUT: Duration = Duration::from_secs(120);
/// Rolls' files that are read or loaded at a time. Each zip is held in memory a few times over.
pub const ROLL_FILES: usize = 3;
/// How long a change of a roll waits for another, which is less than proxies wait for an answer.
pub const ROLL_TURN_TIMEOUT: Duration = Duration::from_secs(20);
/// Registers that stay in memory, so that paging, searching and voters' sign-ins do not read them again.
pub const CACHED_REGISTERS: usize = 8;
/// Requests for lost links, from everyone together. As many may wait for the mail server.
pub const LOST_LINKS_PER_MINUTE: usize = 300;
/// No mail server takes a longer address.
pub const MAX_EMAIL_BYTES: usize = 320;

/// A sale's file: 10,000 lots of 800 bytes.
pub const MAX_SALE_BYTES: usize = 8 << 20;
/// What a sale's workbook may unpack to.
pub const MAX_SALE_UNPACKED_BYTES: u64 = 64 << 20;
/// The largest sale arrives within this time at about 1.1 Mbit/s.
pub const SALE_BODY_TIMEOUT: Duration = Duration::from_secs(60);
/// Sales that are read or listed at a time. Each is held in memory a few times over.
pub const SALE_FILES: usize = 4;

/// Writes that share one sync.
pub const GROUP_WRITES: usize = 4096;
/// The page cache of each of the two stores.
pub const STORE_CACHE_BYTES: usize = 16 << 20;

/// A gateway's connections to its database, unless it is told another number.
pub const DATABASE_CONNECTIONS: u32 = 8;
/// A database that takes longer over a statement is treated as down.
pub const STATEMENT_TIMEOUT: Duration = Duration::from_secs(15);
/// A lease is free this long after it was last renewed...
pub const LEASE_LIFE: Duration = Duration::from_secs(10);
/// ...which its holder does this often. It gives the lease up as long before its end.
pub const LEASE_RENEWAL: Duration = Duration::from_secs(1);
/// How often a gateway deletes what has expired from its database...
pub const SWEEP_INTERVAL: Duration = Duration::from_secs(60);
/// ...and how many rows with one statement.
pub const SWEEP_ROWS: i64 = 10_000;
/// How often gateways on one database learn what the others have let through.
pub const ALLOWANCE_INTERVAL: Duration = Duration::from_millis(250);
/// PostgreSQL indexes no key of over 2,700 bytes.
pub const MAX_RECORD_NAME_BYTES: usize = 1024;

/// Rows of a listing unless another number is asked for...
pub const PAGE_ROWS: u32 = 20;
/// ...and at most.
pub const MAX_PAGE_ROWS: u32 = 1000;
/// A listing of blocks shows this many entries of each.
pub const PREVIEW_ENTRIES: usize = 20;
/// A listing of blocks stops growing once it has read this many entries.
pub const PAGE_ENTRIES: usize = 16_384;
/// One request of a search stops once it has read as many entries, or this many blocks...
pub const SEARCH_BLOCKS: u64 = 2048;
/// ...or for this long, since it holds up other explorer requests.
pub const SEARCH_TIME: Duration = Duration::from_secs(2);
/// With fewer digits, ids would match by chance, and so would words such as `add`.
pub const MIN_SEARCH_DIGITS: usize = 6;
/// Users in a listing with details. The organisations are asked about each.
pub const DETAILED_USERS: usize = 100;
/// Such a listing shows this many tokens of each.
pub const LISTED_TOKENS: usize = 20;
/// Explorer requests at a time. Each may hold several megabytes of blocks.
pub const EXPLORERS: usize = 4;
/// An organisation that takes longer to describe itself is shown as down.
pub const STATUS_TIMEOUT: Duration = Duration::from_secs(3);
/// All who ask for the network's status within this time share one answer.
pub const STATUS_AGE: Duration = Duration::from_millis(500);
/// Longer than a node waits for a block, with time for the largest answer.
pub const EXPLORE_TIMEOUT: Duration = Duration::from_secs(10);

/// Blocks asked for at once when following a chain.
pub const FOLLOW_BLOCKS: u32 = 512;
/// The pause after a round of following, so that a busy chain's events share syncs.
pub const FOLLOW_PAUSE: Duration = Duration::from_millis(20);
/// The pause before the next organisation is tried.
pub const FOLLOW_RETRY: Duration = Duration::from_millis(250);
/// A ledger is followed for this long after its last subscriber has left.
pub const FOLLOW_LINGER: Duration = Duration::from_secs(60);
/// Events that are read from the log for one subscriber at a time, which is all that a slow one holds.
pub const STREAM_CHUNK_BYTES: usize = 32 << 10;
/// How often a quiet stream sends a comment and has its token checked.
pub const STREAM_KEEP_ALIVE: Duration = Duration::from_secs(5);
/// The followed organisation is left if it lacks what others held this long ago. Gossip takes a fraction of that.
pub const FOLLOW_PATIENCE: Duration = Duration::from_secs(5);
/// The longest that a market's other events wait for the prices of a batch of bids.
pub const NOTICES_TIMEOUT: Duration = Duration::from_secs(5);
/// The pause before a lot's prices are asked for again, so that one lot cannot hold up every batch.
pub const NOTICES_RETRY: Duration = Duration::from_secs(10);
/// Bids in one query for their prices. The answer stays far below a result's limit.
pub const NOTICES_BIDS: usize = 1000;
/// Such queries at a time, well below the open requests that a node allows one sender.
pub const NOTICES_IN_FLIGHT: usize = 32;
/// How often the gateway asks for amendments, so that it learns of new members and upgraded contracts.
pub const REFRESH_INTERVAL: Duration = Duration::from_secs(2);
/// A caller's certificate is looked up again after this long, in case it has been renewed.
pub const CERTIFICATE_AGE: Duration = Duration::from_secs(5);
/// Exports of elections that are made at once. Each is held in memory, and checking it takes every core.
pub const EXPORTS: usize = 1;
/// The ballots, shuffles and decryptions of a secret election that is exported. Its zip has about three times as much.
pub const SECRET_EXPORT_BYTES: u64 = 32 << 20;
/// Those of one that a page is given to recount: some 350 ballots of five choices.
pub const EVIDENCE_BYTES: u64 = 512 << 10;
/// Elections whose evidence is kept.
pub const CACHED_EVIDENCE: usize = 8;
/// A connection sends this much of its small answers in one write, and holds no more for a slow reader.
pub const CORKED_BYTES: usize = 32 << 10;
