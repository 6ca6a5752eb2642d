//! Makes a row into a lot to list, and finds all that is wrong with it.

use std::{borrow::Cow, time::Duration};

use orderless_market::{Listing, Steps};
use orderless_office::definition::time;
use orderless_sdk::{Money, Names, Time};
use orderless_sheet::{
    cells::Kind as CellKind,
    numbers::{Mark, Notation},
};

use super::{
    cells,
    columns::Positions,
    fields::{Field, bare},
    reading::Reading,
};

/// The fields whose cells tell how the file writes its numbers.
pub(super) const AMOUNTS: [Field; 4] = [Field::Start, Field::Reserve, Field::BuyNow, Field::Steps];

/// What people write in a column for a lot that has no such thing.
const NOTHING: [&str; 6] = ["-", "–", "—", "none", "n/a", "no reserve"];

/// A spreadsheet's last row often adds up the others, under one of these labels.
const TOTALS: [&str; 7] = ["total", "totals", "grandtotal", "subtotal", "sum", "summe", "gesamt"];

pub(super) struct RowReader<'a> {
    pub reading: &'a Reading,
    pub positions: &'a Positions,
    pub notation: Notation,
    pub now: Time,
    /// How many lots have taken the default closing time.
    pub staggered: u32,
}

/// A row, as far as it could be read.
pub(super) struct Row {
    pub listing: Listing,
    /// Whether every cell could be read.
    pub is_whole: bool,
    pub faults: Vec<(Field, String)>,
}

impl RowReader<'_> {
    pub fn read(&mut self, texts: &[Cow<str>], kinds: &[CellKind]) -> Row {
        let mut listing = Listing::default();
        let mut faults = Vec::new();
        for field in Field::all() {
            let position = self.positions.get(&field).copied();
            let cell = position.and_then(|position| texts.get(position)).map_or("", AsRef::as_ref);
            let kind = position.and_then(|position| kinds.get(position)).copied().unwrap_or(CellKind::Text);
            let is_optional_amount = matches!(field, Field::Reserve | Field::BuyNow);
            let result = match cell {
                "" => self.set_default(&mut listing, field),
                _ if is_optional_amount && NOTHING.contains(&cell.to_lowercase().as_str()) => Ok(()),
                _ => self.set(&mut listing, field, (cell, kind), &self.notation),
            };
            faults.extend(result.err().map(|cause| (field, cause)));
        }
        let name = listing.lot.strip_prefix(&self.reading.prefix).unwrap_or_default();
        if listing.title.is_none() && TOTALS.contains(&bare(name).as_str()) {
            faults.push((Field::Lot, format!("{name:?} looks like a row of totals, not a lot; delete it")));
        }
        let is_whole = faults.is_empty();
        add_broken_rules(listing.clone(), self.now, &mut faults);
        Row { listing, is_whole, faults }
    }

    /// So that a mistyped default is named once, and not in every row.
    pub fn check_defaults(&self) -> Result<(), String> {
        let defaults = &self.reading.defaults;
        if defaults.contains_key(&Field::Lot) {
            return Err("lot: each lot needs a name of its own, from a column".into());
        }
        if self.reading.stagger_seconds > 0 && !defaults.contains_key(&Field::ClosesAt) {
            return Err("closes_at: a stagger needs the time at which the first lot closes".into());
        }
        let notation = Notation::new(self.reading.decimal);
        for (&field, text) in defaults.iter().filter(|(_, text)| !text.trim().is_empty()) {
            let result = self.set(&mut Listing::default(), field, (text.trim(), CellKind::Text), &notation);
            result.map_err(|cause| format!("{field}: {cause}"))?;
        }
        Ok(())
    }

    fn set_default(&mut self, listing: &mut Listing, field: Field) -> Result<(), String> {
        let text = self.reading.defaults.get(&field).map_or("", |text| text.trim());
        let is_only_english = matches!(field, Field::Steps | Field::BuyNow | Field::SoftCloseSeconds);
        let has_own_kinds = self.positions.contains_key(&Field::Kind);
        if is_only_english && has_own_kinds && listing.kind.unwrap_or_default().is_sealed() {
            return Ok(());
        }
        if text.is_empty() {
            let is_needed = matches!(field, Field::Lot | Field::Start);
            return if is_needed { Err("it is empty, and every lot needs one".into()) } else { Ok(()) };
        }
        // How the file writes its numbers does not bear on one that was typed beside it.
        self.set(listing, field, (text, CellKind::Text), &Notation::new(self.reading.decimal))?;
        if field == Field::ClosesAt {
            let delay = Duration::from_secs(self.reading.stagger_seconds.into()) * self.staggered;
            listing.closes_at = listing.closes_at.map(|first| first + delay);
            self.staggered += 1;
        }
        Ok(())
    }

    fn set(
        &self,
        listing: &mut Listing,
        field: Field,
        (cell, kind): (&str, CellKind),
        notation: &Notation,
    ) -> Result<(), String> {
        cells::check(cell, kind)?;
        let mut amount = || self.amount(&mut listing.currency, (cell, kind), notation);
        let time = || time::read(cell, self.reading.zone.as_ref(), self.now).map(|read| read.time);
        match field {
            Field::Lot => listing.lot = format!("{}{}", self.reading.prefix, cells::name(cell, kind)?),
            Field::Title => listing.title = Some(cells::line(cell)),
            Field::Description => listing.description = Some(cells::prose(cell)),
            Field::Picture => listing.picture = Some(cell.into()),
            Field::Sale => listing.sale = Some(cells::label(cell)),
            Field::Kind => listing.kind = Some(cells::kind(cell)?),
            Field::Currency => listing.currency = Some(cells::label(cell)),
            Field::Start => listing.start = amount()?,
            Field::Reserve => listing.reserve = Some(amount()?),
            Field::BuyNow => listing.buy_now = Some(amount()?),
            Field::Steps if cell.starts_with('[') => listing.steps = Some(cells::steps(cell)?),
            Field::Steps => listing.steps = Some(Steps(vec![(Money::ZERO, amount()?)])),
            Field::OpensAt => listing.opens_at = Some(time()?),
            Field::ClosesAt => listing.closes_at = Some(time()?),
            Field::SoftCloseSeconds => listing.soft_close_seconds = Some(cells::seconds(cell)?),
            Field::EarlyClose => listing.early_close = Some(cells::yes_or_no(cell)?),
            Field::Settle => listing.settle = Some(cells::yes_or_no(cell)?),
        }
        Ok(())
    }

    /// A lot that has no currency takes that of its first amount that names one.
    fn amount(
        &self,
        currency: &mut Option<String>,
        (cell, kind): (&str, CellKind),
        notation: &Notation,
    ) -> Result<Money, String> {
        let quoted = cells::shortened(cell);
        let (number, mark) = cells::split_currency(cell);
        // A workbook's number is in no notation of the file's own.
        let typed = Notation::new(Some(Mark::Point));
        let plain = if kind == CellKind::Number { &typed } else { notation }.read(number);
        let plain = plain.map_err(|_| match self.reading.decimal {
            Some(_) => format!("{quoted:?} does not have the decimal mark that was named"),
            None => {
                format!("{quoted:?} could be two amounts; say whether the decimal mark is point or comma")
            }
        })?;
        let amount = cells::money(&plain, cell)?;
        if let Some(mark) = mark {
            let currency = currency.get_or_insert_with(|| mark.into());
            if !cells::is_same_currency(mark, currency) {
                return Err(format!(
                    "{quoted:?} is not in the lot's currency, {}",
                    cells::shortened(currency)
                ));
            }
        }
        Ok(amount)
    }
}

/// The market names only the first fault of a lot, so each is set aside in turn to find the next.
fn add_broken_rules(mut listing: Listing, now: Time, faults: &mut Vec<(Field, String)>) {
    faults.iter().for_each(|(field, _)| set_aside(&mut listing, *field));
    while let Err(refusal) = listing.check(now) {
        let (field, cause) = match refusal.message.split_once(": ") {
            Some((word, cause)) if refusal.code == "bad_lot" => (word.parse().unwrap_or(Field::Lot), cause),
            _ if Names::check("lot", &listing.lot).is_ok() => (Field::Sale, refusal.message.as_str()),
            _ => (Field::Lot, refusal.message.as_str()),
        };
        if faults.iter().any(|(known, _)| *known == field) {
            return;
        }
        faults.push((field, cause.into()));
        set_aside(&mut listing, field);
    }
}

/// Gives a field a value that breaks no rule.
fn set_aside(listing: &mut Listing, field: Field) {
    match field {
        Field::Lot => listing.lot = "lot".into(),
        Field::Start => listing.start = Money::from_cents(1),
        Field::Title => listing.title = None,
        Field::Description => listing.description = None,
        Field::Picture => listing.picture = None,
        Field::Sale => listing.sale = None,
        Field::Kind => listing.kind = None,
        Field::Currency => listing.currency = None,
        Field::Reserve => listing.reserve = None,
        Field::BuyNow => listing.buy_now = None,
        Field::Steps => listing.steps = None,
        Field::OpensAt => listing.opens_at = None,
        Field::ClosesAt => listing.closes_at = None,
        Field::SoftCloseSeconds => listing.soft_close_seconds = None,
        Field::EarlyClose | Field::Settle => {}
    }
}
