//! Every limit of the protocol, with its reason. Those on a transaction decide its validity, so they can only
//! change with the format.

use std::time::Duration;

/// A proposal and its write-set together. Room for a 64 KiB chunk of a file, in hexadecimal and then as bytes.
pub const MAX_BODY_BYTES: usize = 256 << 10;
/// Room for a model of a few thousand weights.
pub const MAX_OPERATIONS: usize = 4096;
/// Committing reads every ancestor of a path.
pub const MAX_PATH_DEPTH: usize = 16;
/// A path, and a poll's choice, become part of keys in the store.
pub const MAX_PATH_BYTES: usize = 1024;
/// A scope is part of every key under it.
pub const MAX_SCOPE_BYTES: usize = 256;
/// Each transaction that a write-set supersedes leaves a mark that is kept for good.
pub const MAX_SUPERSEDED: usize = 4096;
/// Subscribers receive every event.
pub const MAX_EVENTS: usize = 256;

/// Proposals, transactions, calls, queries or ids in one request.
pub const MAX_BATCH: usize = 4096;
/// Items of any list in a message. An empty one is a byte on the wire and dozens in memory.
pub const MAX_LIST: usize = 1 << 16;
/// Ids in one query for the clients that exist. Each costs a scan of the store.
pub const MAX_CLIENTS_ASKED: usize = 256;
/// Other spellings that the answer lists for one id.
pub const MAX_LOOKALIKES: usize = 4;
/// A request or a response, encoded. Holds the largest block of the lane.
pub const MAX_MESSAGE_BYTES: usize = 8 << 20;
/// An answer that lists things stops growing here, and the asker comes back for the rest.
pub const REPLY_BYTES: usize = 2 << 20;
/// A block is read whole to serve one of its transactions, so it ends at this many entries...
pub const MAX_BLOCK_ENTRIES: usize = 4096;
/// ...or once its bodies pass this size.
pub const BLOCK_BYTES: usize = 1 << 20;
/// An answer to a fetch ends once its transactions' blocks have had bodies of this size, so that it comes in time.
pub const FETCH_READ_BYTES: usize = 32 * BLOCK_BYTES;
/// Fewer transactions than this are applied sooner than other threads wake.
pub const PARALLEL_TRANSACTIONS: usize = 64;
/// A large block of the lane is written in pieces of this size, each of which holds up commits for about a millisecond.
pub const PIECE_BYTES: usize = 256 << 10;
/// The same in keys.
pub const PIECE_KEYS: usize = 1024;
/// A block that changes fewer keys of agreed state writes them itself, since staging writes everything twice.
pub const STAGED_FROM_KEYS: usize = 4 * PIECE_KEYS;

/// An ordered call with its attachments or module. It must fit in one chunk.
pub const MAX_CALL_BYTES: usize = 2 << 20;
/// Attachments are verified while the lane waits.
pub const MAX_ATTACHMENTS: usize = 1024;
/// The calls in a chunk stop growing here, so that with its ids and notes it fits an engine's blob.
pub const CHUNK_CALL_BYTES: usize = MAX_CALL_BYTES;
/// Ids in one chunk.
pub const MAX_CHUNK_CALLS: usize = 8192;
/// Seal reports and attestations in one chunk.
pub const MAX_CHUNK_NOTES: usize = 1024;
/// Unordered calls that one organisation may have introduced, however many organisations there are.
pub const LANE_QUOTA: usize = 512;
/// From format 2 on, a few organisations share this many instead, so that a round can carry more. The rules cost more
/// than linearly in the backlog.
pub const LANE_BACKLOG: usize = 6144;
/// With fewer new calls than this, every organisation's chunk has their bodies. That costs less than a further round.
pub const FEW_BODIES: usize = 32;
/// The bytes of those calls, which are held in memory.
pub const LANE_QUOTA_BYTES: usize = 16 << 20;
/// One part in this many of both quotas is kept for clients that have no call waiting, in equal shares by member.
pub const LANE_RESERVE: usize = 4;
/// A silent organisation owes at most this many of the calls filled in for it; older debts are forgotten.
pub const MAX_OWED: usize = 1024;

/// A call of up to this many bytes is ordinary, and no ration counts it. A larger one is charged the rest.
pub const FREE_CALL_BYTES: u64 = 4 << 10;
/// The same for the work of an ordered function, which is counted in bytes written; see the two constants below.
pub const FREE_WORK: u64 = 16 << 10;
/// A request to the host takes about as long as writing this many bytes, and so does reading 16 times as many.
pub const WORK_PER_HOST_CALL: u64 = 16;
/// This much fuel takes about as long as writing one byte.
pub const FUEL_PER_WORK: u64 = 400;
/// What one client's ordered calls may cost in a second, in bytes and in each function's work. A roll of 50,000 names
/// costs about 20 s. A member's clients together get twice as much.
pub const LANE_RATION: (u64, u64) = (128 << 10, 256 << 10);
/// The bytes that one endorser signs in a second for one client's large calls, and for those of a member's clients.
pub const ENDORSER_RATION: (u64, u64) = (1 << 20, 8 << 20);
/// How far ahead a ration may be spent. Past this, calls wait; past twice this, those already in the lane are refused.
pub const RATION_CREDIT: Duration = Duration::from_secs(30);
/// Once one member's waiting calls are this much over their free bytes, its further large calls wait outside the
/// lane. So a block has about one roll of each member.
pub const WAITING_EXCESS_BYTES: u64 = 512 << 10;

/// A key of agreed state.
pub const MAX_AGREED_KEY_BYTES: usize = 1024;
/// All that one ordered function writes. A roll of 100,000 voters fits.
pub const MAX_AGREED_WRITE_BYTES: usize = 16 << 20;
/// Requests to the host in one invocation, which bounds the store's work for a contract that loops.
pub const MAX_HOST_CALLS: usize = 250_000;
/// The bytes of the host's replies in one invocation, for the same reason.
pub const MAX_READ_BYTES: usize = 64 << 20;

/// The same for a seal, from format 2 on. It runs once, and may have to read every ballot of an election.
pub const MAX_SEAL_READ_BYTES: usize = 512 << 20;
/// The parts of earlier values that are converted for one invocation. An empty part takes no byte, but takes time.
pub const MAX_CONVERSION_STEPS: usize = 16 << 20;
/// A line of a contract's debug log is cut here.
pub const MAX_LOG_BYTES: usize = 4096;
/// Ledgers that are running at once, each called by the one before. Each may hold a module's whole memory.
pub const MAX_CALL_DEPTH: usize = 4;
/// Calls between ledgers within one ordered call or seal, at any depth. Each gets an entry on a chain. The limits on
/// one invocation hold for all of them together.
pub const MAX_LEDGER_CALLS: usize = 1024;
/// What such a call costs before its function runs: starting a module, and the entry on a chain.
pub const FUEL_PER_LEDGER_CALL: u64 = 40_000;
/// The fuel of all the functions that one ordered call leads to on other ledgers: as much as it has itself.
pub const CALLED_FUEL: u64 = 100_000_000;
/// The same for a seal.
pub const CALLED_FUEL_OF_SEAL: u64 = 1_000_000_000;
/// Scopes that one ordered call seals. Each needs a report from every organisation.
pub const MAX_SEALS_PER_CALL: usize = 256;
/// Seals that one member's clients have under way. Every block rewrites them all, and an amendment may wait for them.
pub const SEAL_SLOTS: usize = MAX_SEALS_PER_CALL;
/// Queued seals that one client gets to open before the next of its member's clients has a turn.
pub const SEALS_PER_TURN: usize = 16;
/// Once a member's seals have burnt this much fuel in a block, which takes some hundredths of a second, its others
/// wait for the next.
pub const SEAL_FUEL_PER_BLOCK: u64 = 50_000_000;
/// Ids in a page of a reported set, unless it would then have too many pages. One id that differs costs a page.
pub const MIN_PAGE_IDS: u64 = 64;
/// Pages of a reported set, so that its outline takes at most 1 MiB.
pub const MAX_OUTLINE_PAGES: u64 = 1 << 14;
/// Ids of reported sets that are asked for at once, and so can be made up without being found out yet.
pub const SET_IDS: usize = 1 << 16;
/// The pages of a larger set would not fit an answer, so nobody fetches it.
pub const MAX_SET_SIZE: u64 = MAX_OUTLINE_PAGES * SET_IDS as u64;
/// Amendments that wait for open seals, besides one restore of each member. Only the first of them can apply.
pub const MAX_DEFERRED: usize = 16;
/// Restores that an organisation's own administrator can make at any time. Each starts an epoch, which voids the
/// amendments that are gathering approvals, so without a limit one liar could stop all governance.
pub const FREE_RESTORES: u32 = 3;
/// The pause before each further one, which doubles from the first of these to the second.
pub const RESTORE_PAUSE: (Duration, Duration) =
    (Duration::from_secs(60), Duration::from_secs(7 * 24 * 60 * 60));
/// The result and events of a query, an ordered function or a seal.
pub const MAX_OUTPUT_BYTES: usize = 1 << 20;
/// The terms in a result certificate. A thousand choices with the longest names fit.
pub const MAX_TERMS_BYTES: usize = 512 << 10;
/// A refusal's message is cut here.
pub const MAX_REFUSAL_BYTES: usize = 4096;

/// Every member gossips with every other.
pub const MAX_MEMBERS: usize = 256;
/// Every ledger has its own chain and cursors.
pub const MAX_LEDGERS: usize = 1024;

/// The ids in a leaf of the tree that peers compare. A leaf is listed and rewritten whole. It decides fingerprints, so
/// it can only change with the format.
pub const SLOT_IDS: usize = 128;
/// Slots in one request, so that the answer fits a message even with the longest names of scopes.
pub const MAX_SLOTS_ASKED: usize = 64;
/// Changed leaves of those trees are written once they hold this many ids. A start reads about as many again.
pub const UNSAVED_IDS: usize = 1 << 15;
/// Remembered fingerprints of peers' slots that differ from the own, and have nothing to fetch.
pub const COVERED_SLOTS: usize = 1 << 15;

/// A client whose clock ran ahead could not supersede its own writes until time caught up.
pub const MAX_CLOCK_LEAD: Duration = Duration::from_secs(5 * 60);
/// A stolen session proof is useless after this.
pub const MAX_SESSION: Duration = Duration::from_secs(60 * 60);
/// On average an organisation records one rejection on its chains in this time...
pub const REJECTION_INTERVAL: Duration = Duration::from_millis(100);
/// ...after a burst of this many.
pub const REJECTION_BURST: u32 = 100;

/// The clients and functions that one ledger's access names. Every node and client holds them for each epoch.
pub const MAX_ACCESS_NAMES: usize = 256;

/// Public keys whose points are kept in memory, at about 400 bytes each.
pub const CACHED_KEYS: usize = 1 << 14;
/// Checked certificates kept in memory, at about 300 bytes each.
pub const CACHED_CERTIFICATES: usize = 1 << 16;
/// Scopes of which it is remembered that they have nothing to attach, at about 200 bytes each.
pub const CACHED_SCOPES: usize = 1 << 15;
/// Recently committed ids kept in memory, so that gossip seldom asks the store whether one is known.
pub const CACHED_IDS: usize = 1 << 17;

/// Records that one write of a store's migration changes. It bounds the memory taken, and the work lost to a kill.
pub const MIGRATION_RECORDS: usize = 1024;

/// A checkpoint holds up the lane while it is cut, so one administrator alone can order one only this often.
pub const CHECKPOINT_PAUSE: Duration = Duration::from_secs(60 * 60);
/// A piece of a checkpoint, which is one answer. It decides the digest, so it can only change with the format.
pub const CHECKPOINT_PIECE_BYTES: usize = 1 << 20;
/// The entries that stay of an archived scope's CRDTs, and the most that one of its agreed maps may have and stay.
pub const SUMMARY_ENTRIES: usize = 64;
