//! The market's limits, each with its reason.

use std::{ops::RangeInclusive, time::Duration};

use orderless_sdk::Money;

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// A trillion. Its cents fit a sealed bid, and are exact in JavaScript.
pub const MAX_AMOUNT: Money = Money::from_cents(100_000_000_000_000);
/// A lot takes up to three seals, and a call has 256.
pub const MAX_LOTS_PER_CALL: usize = 80;
/// Two lines in a catalogue.
pub const MAX_TITLE_CHARACTERS: usize = 200;
/// A page of a catalogue.
pub const MAX_DESCRIPTION_CHARACTERS: usize = 4000;
/// Long enough for a signed link.
pub const MAX_PICTURE_BYTES: usize = 1000;
/// A code or a symbol.
pub const MAX_CURRENCY_CHARACTERS: usize = 8;
/// A sentence or two.
pub const MAX_REASON_CHARACTERS: usize = 300;
/// Auction houses' tables have about a dozen.
pub const MAX_STEPS: usize = 32;
/// A lot's history and its certificate name each one.
pub const MAX_STRIKES: u32 = 100;

/// How long a lot with no closing time runs.
pub const USUAL_LIFE: Duration = DAY.saturating_mul(7);
/// Money that is locked for a lot must come free some day.
pub const MAX_LIFE: Duration = DAY.saturating_mul(366);
/// Or two cents a day would keep the leader's money locked for ever.
pub const MAX_EXTENSION: Duration = DAY.saturating_mul(7);
/// A bid must have time to be ordered, and the last call is no second auction.
pub const SOFT_CLOSE_SECONDS: RangeInclusive<u32> = 5..=86_400;

/// Sealed bids that one ordered call opens. Checking them holds the lane for about 20 ms.
pub const ENVELOPES_PER_PILE: usize = 32;
/// Of the bidders in a tie, a node names only the first few: only the first can win.
pub const MAX_REPORTED_BIDDERS: usize = 16;
/// A node orders the bids of so many bidders in a tie, which one query can read.
pub const MAX_ORDERED_BIDS: usize = 50_000;
/// After this long, fewer than n − f reports may decide a tie, since the crash-only engine runs with a majority.
pub const TIE_PATIENCE: Duration = Duration::from_secs(30);
/// A lot that no node has helped to decide for this long gets its last chance.
pub const NODES_PATIENCE: Duration = DAY;
/// Time enough for nodes that could not call, because the ledger was paused or the lane was down.
pub const LAST_CHANCE: Duration = Duration::from_secs(10 * 60);
/// Every node keeps a share and a task for each. Further lots share the latest.
pub const MAX_LIVE_KEYS: usize = 64;

/// With the longest titles and links, a page still fits an answer.
pub const MAX_LOTS_PER_PAGE: u32 = 100;
/// Lots that one page of a search looks at.
pub const MAX_LOTS_SEARCHED: usize = 5000;
/// A lot's price can take a read for each of its bids, so a page ends once its lots have had so many.
pub const MAX_BIDS_PER_PAGE: u64 = 20_000;
/// A history ends after so many bids, which one query can read.
pub const MAX_REPLAYED_BIDS: usize = 100_000;
