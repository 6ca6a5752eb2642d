//! The market's limits, each with its reason.

use std::{ops::RangeInclusive, time::Duration};

use orderless_sdk::Money;

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// A trillion. Its cents fit a sealed bid, and are exact in JavaScript.
pub const MAX_AMOUNT: Money = Money::from_cents(100_000_000_000_000);
/// A soft close takes two seals, and a call has 256.
pub const MAX_LOTS_PER_CALL: usize = 128;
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
/// A bid must have time to be ordered, and the last call is no second auction.
pub const SOFT_CLOSE_SECONDS: RangeInclusive<u32> = 5..=86_400;

/// Sealed bids that one ordered call opens. Checking them holds the lane for about 20 ms.
pub const ENVELOPES_PER_PILE: usize = 32;
/// Of the bidders in a tie, a node names only the first few: only the first can win.
pub const MAX_REPORTED_BIDDERS: usize = 16;
/// After this long, a majority's reports decide a tie. The crash-only engine runs with no more.
pub const TIE_PATIENCE: Duration = Duration::from_secs(30);
/// Sealed bids that nobody has helped to open for this long never will be.
pub const OPENING_PATIENCE: Duration = DAY;

/// With the longest titles and links, a page still fits an answer.
pub const MAX_LOTS_PER_PAGE: u32 = 200;
/// Lots that one page of a search looks at.
pub const MAX_LOTS_SEARCHED: usize = 5000;
