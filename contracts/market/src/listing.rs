//! A lot as its seller describes it, and the terms that follow from that.

use std::time::Duration;

use orderless_sdk::{
    Describe,
    abi::is_plain,
    prelude::*,
    serde::{Deserialize, Serialize},
    serde_json::Value,
};

use crate::{error::Error, limits::*};

/// The ledger in which lots settle.
pub const BANK: &str = "bank";

/// The ends of the names of a lot's other scopes.
pub(crate) const END_SUFFIX: &str = "/end";
pub(crate) const RESULT_SUFFIX: &str = "/result";

/// eBay's steps, in cents.
const USUAL_STEPS: [(u128, u128); 10] = [
    (0, 5),
    (100, 25),
    (500, 50),
    (2500, 100),
    (10_000, 250),
    (25_000, 500),
    (50_000, 1000),
    (100_000, 2500),
    (250_000, 5000),
    (500_000, 10_000),
];

/// How a lot is sold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(crate = "orderless_sdk::serde", rename_all = "kebab-case")]
pub enum Kind {
    /// Bidders give a maximum, and the price rises in steps.
    #[default]
    English,
    /// The highest sealed bid wins, and is the price.
    SealedFirst,
    /// The highest sealed bid wins, and the second is the price.
    SealedSecond,
}

impl Describe for Kind {
    fn schema() -> Value {
        json!({"type": "string", "enum": ["english", "sealed-first", "sealed-second"]})
    }
}

/// Pairs of a price and the step from there up, the lowest price first.
#[data]
pub struct Steps(pub Vec<(Money, Money)>);

/// A lot to list.
#[data]
#[derive(Default)]
pub struct Listing {
    /// Its name, which no other lot may have.
    pub lot: String,
    /// The least bid.
    pub start: Money,
    /// By default english.
    pub kind: Option<Kind>,
    /// By default its name.
    pub title: Option<String>,
    pub description: Option<String>,
    /// The https address of a picture.
    pub picture: Option<String>,
    /// A label for its amounts, such as EUR.
    pub currency: Option<String>,
    /// The name of the sale that it is part of.
    pub sale: Option<String>,
    /// Pairs of a price and the step from there up. By default eBay's.
    pub steps: Option<Steps>,
    /// The least that it sells for. Only the seller sees it.
    pub reserve: Option<Money>,
    /// The price for which anyone can end the auction.
    pub buy_now: Option<Money>,
    /// By default at once.
    pub opens_at: Option<Time>,
    /// By default a week after it opens.
    pub closes_at: Option<Time>,
    /// A bid within so many seconds of the close moves it to that long after the bid.
    pub soft_close_seconds: Option<u32>,
    /// Whether the seller may close it early. Bidders see this.
    pub early_close: Option<bool>,
    /// Whether bids must be covered by money locked in the bank, which then pays the seller.
    pub settle: Option<bool>,
}

/// What never changes of a lot, but for its description.
#[data]
pub(crate) struct Terms {
    pub kind: Kind,
    pub title: String,
    pub picture: Option<String>,
    pub currency: Option<String>,
    pub sale: Option<String>,
    pub start: Money,
    pub steps: Steps,
    pub reserve: Option<Money>,
    pub buy_now: Option<Money>,
    pub opens_at: Option<Time>,
    /// As listed.
    pub closes_at: Time,
    pub soft_close_seconds: Option<u32>,
    pub early_close: bool,
    pub settle: bool,
}

impl Kind {
    /// Whether bids are encrypted.
    pub fn is_sealed(self) -> bool {
        self != Self::English
    }
}

impl Steps {
    /// The step at a price. Below the first row it is that row's.
    pub fn at(&self, price: Money) -> Money {
        let row = self.0.iter().rfind(|(from, _)| *from <= price).or(self.0.first());
        row.map_or(Money::ZERO, |(_, step)| *step)
    }

    fn usual() -> Self {
        Self(USUAL_STEPS.map(|(from, step)| (Money::from_cents(from), Money::from_cents(step))).into())
    }

    fn check(&self) -> Result<(), Error> {
        require((1..=MAX_STEPS).contains(&self.0.len()), "steps", || format!("give 1 to {MAX_STEPS} pairs"))?;
        let is_rising = self.0.windows(2).all(|pair| pair[0].0 < pair[1].0);
        require(is_rising, "steps", || "each pair's price must be above the one before".into())?;
        self.0.iter().try_for_each(|(_, step)| check_amount("steps", *step))
    }
}

impl Terms {
    pub fn soft_close(&self) -> Option<Duration> {
        self.soft_close_seconds.map(|seconds| Duration::from_secs(seconds.into()))
    }

    /// From when bids are ordered.
    pub fn last_call_at(&self) -> Option<Time> {
        self.soft_close().map(|window| self.closes_at - window)
    }
}

impl Listing {
    /// Checks all that does not depend on the network, for a lot that is listed at `now`.
    pub fn check(&self, now: Time) -> Result<(), Refusal> {
        Names::check("lot", &self.lot)?;
        for suffix in [END_SUFFIX, RESULT_SUFFIX] {
            require(!self.lot.ends_with(suffix), "lot", || format!("a name cannot end in {suffix}"))?;
        }
        if let Some(sale) = &self.sale {
            Names::check("sale", sale)?;
        }
        self.check_texts()?;
        self.check_amounts()?;
        self.check_kind()?;
        Ok(self.check_times(now)?)
    }

    pub(crate) fn terms(&self, ordered: &Ordered) -> Result<Terms, Refusal> {
        self.check(ordered.time())?;
        let kind = self.kind.unwrap_or_default();
        let settle = self.settle.unwrap_or(false);
        let has_bank = || ordered.ledgers().iter().any(|ledger| ledger == BANK);
        require(!settle || has_bank(), "settle", || format!("this network has no ledger {BANK}"))?;
        let has_trustees = || ordered.organisations().len() > 1;
        require(!kind.is_sealed() || has_trustees(), "kind", || {
            "sealed bids need two organisations or more, and this network has one".into()
        })?;
        Ok(Terms {
            kind,
            title: self.title.clone().unwrap_or_else(|| self.lot.clone()),
            picture: self.picture.clone(),
            currency: self.currency.clone(),
            sale: self.sale.clone(),
            start: self.start,
            steps: self.steps.clone().unwrap_or_else(Steps::usual),
            reserve: self.reserve,
            buy_now: self.buy_now,
            opens_at: self.opens_at,
            closes_at: self.closing(ordered.time()),
            soft_close_seconds: self.soft_close_seconds,
            early_close: self.early_close.unwrap_or(false),
            settle,
        })
    }

    fn opening(&self, now: Time) -> Time {
        self.opens_at.map_or(now, |opens_at| opens_at.max(now))
    }

    fn closing(&self, now: Time) -> Time {
        self.closes_at.unwrap_or_else(|| self.opening(now) + USUAL_LIFE)
    }

    fn check_texts(&self) -> Result<(), Error> {
        check_line("title", self.title.as_deref(), MAX_TITLE_CHARACTERS)?;
        check_line("currency", self.currency.as_deref(), MAX_CURRENCY_CHARACTERS)?;
        let is_prose = |text: &str| {
            text.chars().count() <= MAX_DESCRIPTION_CHARACTERS
                && !text.contains(|letter: char| letter.is_ascii_control() && !"\n\r\t".contains(letter))
        };
        require(self.description.as_deref().is_none_or(is_prose), "description", || {
            format!("write up to {MAX_DESCRIPTION_CHARACTERS} characters, with no control characters")
        })?;
        let is_link = |text: &str| {
            text.len() <= MAX_PICTURE_BYTES
                && text.strip_prefix("https://").is_some_and(|rest| !rest.is_empty())
                && is_plain(text)
                && !text.contains(' ')
        };
        require(self.picture.as_deref().is_none_or(is_link), "picture", || {
            format!(
                "give an address that starts with https://, of up to {MAX_PICTURE_BYTES} bytes, with no spaces"
            )
        })
    }

    fn check_amounts(&self) -> Result<(), Error> {
        let start = self.start;
        check_amount("start", start)?;
        if let Some(steps) = &self.steps {
            steps.check()?;
        }
        if let Some(reserve) = self.reserve {
            check_amount("reserve", reserve)?;
            require(reserve >= start, "reserve", || format!("it cannot be below the start of {start}"))?;
        }
        if let Some(buy_now) = self.buy_now {
            check_amount("buy_now", buy_now)?;
            require(buy_now > start, "buy_now", || format!("it must be above the start of {start}"))?;
            require(Some(buy_now) >= self.reserve, "buy_now", || "it cannot be below the reserve".into())?;
        }
        Ok(())
    }

    fn check_kind(&self) -> Result<(), Error> {
        if !self.kind.unwrap_or_default().is_sealed() {
            return Ok(());
        }
        let only_english = || "only an english lot can have that".to_string();
        require(self.steps.is_none(), "steps", only_english)?;
        require(self.buy_now.is_none(), "buy_now", only_english)?;
        require(self.soft_close_seconds.is_none(), "soft_close_seconds", only_english)
    }

    fn check_times(&self, now: Time) -> Result<(), Error> {
        let opens_at = self.opening(now);
        let too_far = || format!("it must be within {} days from now", MAX_LIFE.as_secs() / 86_400);
        require(opens_at <= now + MAX_LIFE, "opens_at", too_far)?;
        let closes_at = self.closing(now);
        require(closes_at > now, "closes_at", || format!("{closes_at} has passed"))?;
        require(closes_at > opens_at, "closes_at", || format!("it must be after the opening at {opens_at}"))?;
        require(closes_at <= now + MAX_LIFE, "closes_at", too_far)?;
        require(
            self.soft_close_seconds.is_none_or(|seconds| SOFT_CLOSE_SECONDS.contains(&seconds)),
            "soft_close_seconds",
            || format!("give {} to {}", SOFT_CLOSE_SECONDS.start(), SOFT_CLOSE_SECONDS.end()),
        )
    }
}

fn require(holds: bool, field: &'static str, problem: impl FnOnce() -> String) -> Result<(), Error> {
    ensure!(holds, Error::BadLot { field, problem: problem() });
    Ok(())
}

fn check_amount(field: &'static str, amount: Money) -> Result<(), Error> {
    require(amount > Money::ZERO && amount <= MAX_AMOUNT, field, || {
        format!("an amount is from 0.01 to {MAX_AMOUNT}")
    })
}

fn check_line(field: &'static str, text: Option<&str>, most: usize) -> Result<(), Error> {
    require(text.is_none_or(|text| is_line(text, most)), field, || {
        format!("write 1 to {most} characters on one line, with no space at either end")
    })
}

pub(crate) fn is_line(text: &str, most_characters: usize) -> bool {
    (1..=most_characters).contains(&text.chars().count()) && is_plain(text)
}
