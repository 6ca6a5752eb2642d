//! The lots of a seed that holds a sale on the market, and how its faulty trustees behave.

use std::{ops::Range, time::Duration};

use orderless_market::Kind;

use crate::dice::Dice;

/// Seeds from this one on hold a sale of lots, in place of the other contests.
pub const FIRST_SALE_SEED: u64 = 2_000_000;
/// So many of them, from the first, have set lots and no fault of the network.
pub const CALM_SALES: u64 = CONDUCTS.len() as u64;

pub const START_PRICE: u64 = 10;
pub const BUY_NOW_PRICE: u64 = 60;
/// Pairs of a price and the step from there up.
pub const STEPS: [(u64, u64); 2] = [(0, 2), (25, 5)];
pub const SOFT_CLOSE: Duration = Duration::from_secs(5);
const NAMES: [&str; 4] = ["vase", "clock", "chair", "rug"];

/// How a faulty trustee departs from the protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conduct {
    Correct,
    /// Reports each tie the wrong way round, sends false parts of openings, and tries to have those lots made void.
    Lies,
    SilentAfterKeying,
    BadShare,
    Silent,
}

const CONDUCTS: [Conduct; 5] =
    [Conduct::Correct, Conduct::Lies, Conduct::SilentAfterKeying, Conduct::BadShare, Conduct::Silent];

/// A call that ends a lot before its deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Close,
    Cancel,
    Buy,
}

/// Every lot settles in the bank. It has a life, a stop, or both.
#[derive(Clone, Debug, Default)]
pub struct Lot {
    pub name: &'static str,
    pub kind: Kind,
    pub reserve: Option<u64>,
    /// From its listing to its deadline.
    pub life: Option<Duration>,
    pub stop: Option<Stop>,
    pub has_soft_close: bool,
    /// Whether two bidders mean to bid the same highest amount.
    pub has_tie: bool,
    pub has_strike: bool,
    /// Whether its seller also bids on the other lots, and is of an organisation that may leave.
    pub is_by_bidder: bool,
}

#[derive(Debug)]
pub struct Sale {
    pub lots: Vec<Lot>,
    pub conduct: Conduct,
    /// When the bank is paused in a calm seed, so that a deadline falls within that time.
    pub pause: Option<Range<Duration>>,
}

pub fn is_calm(seed: u64) -> bool {
    seed - FIRST_SALE_SEED < CALM_SALES
}

impl Sale {
    pub fn draw(seed: u64, dice: &Dice) -> Self {
        let conduct = CONDUCTS[((seed - FIRST_SALE_SEED) % CALM_SALES) as usize];
        let lots = if is_calm(seed) {
            set_lots(conduct)
        } else {
            (0..dice.within(2..=NAMES.len() as u64)).map(|_| any_lot(dice)).collect()
        };
        let lots = lots.into_iter().zip(NAMES).map(|(lot, name)| Lot { name, ..lot }).collect();
        let is_paused = is_calm(seed) && conduct == Conduct::Silent;
        Self { lots, conduct, pause: is_paused.then(|| Duration::from_secs(2)..Duration::from_secs(5)) }
    }
}

/// Together they end in every way, and give each faulty trustee its turn.
fn set_lots(conduct: Conduct) -> Vec<Lot> {
    let stopped = |stop| Lot { stop: Some(stop), ..Lot::default() };
    let timed = |seconds| Lot { life: Some(Duration::from_secs(seconds)), ..Lot::default() };
    match conduct {
        Conduct::Correct => vec![
            Lot { has_soft_close: true, ..timed(7) },
            Lot { has_strike: true, reserve: Some(12), ..stopped(Stop::Close) },
            Lot { reserve: Some(50), is_by_bidder: true, ..timed(3) },
            stopped(Stop::Buy),
        ],
        Conduct::Lies => vec![
            Lot { has_tie: true, ..stopped(Stop::Close) },
            Lot { kind: Kind::SealedSecond, ..stopped(Stop::Close) },
        ],
        Conduct::SilentAfterKeying => {
            vec![Lot { kind: Kind::SealedFirst, has_tie: true, ..stopped(Stop::Close) }]
        }
        Conduct::BadShare => vec![Lot { kind: Kind::SealedFirst, ..stopped(Stop::Cancel) }],
        Conduct::Silent => {
            vec![Lot { kind: Kind::SealedSecond, has_tie: true, ..stopped(Stop::Close) }, timed(3)]
        }
    }
}

fn any_lot(dice: &Dice) -> Lot {
    let kind =
        dice.pick(&[Kind::English, Kind::English, Kind::English, Kind::SealedFirst, Kind::SealedSecond]);
    let is_english = kind == Kind::English;
    let has_soft_close = is_english && dice.percent(35);
    let has_deadline = has_soft_close || dice.percent(35);
    let stop = dice.pick(&[Stop::Close, Stop::Close, Stop::Close, Stop::Close, Stop::Cancel, Stop::Buy]);
    let stop = if stop == Stop::Buy && !is_english { Stop::Close } else { stop };
    let life = match kind {
        Kind::English if has_soft_close => SOFT_CLOSE + dice.millis(2000..=15_000),
        Kind::English => dice.millis(4000..=20_000),
        _ => dice.millis(10_000..=40_000),
    };
    Lot {
        name: "",
        kind,
        reserve: dice.percent(35).then(|| dice.pick(&[20, 26, 33, 50])),
        life: has_deadline.then_some(life),
        stop: (!has_deadline || dice.percent(25)).then_some(stop),
        has_soft_close,
        has_tie: dice.percent(45),
        has_strike: is_english && dice.percent(30),
        is_by_bidder: has_deadline && dice.percent(30),
    }
}
