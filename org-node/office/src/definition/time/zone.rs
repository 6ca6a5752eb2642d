//! Time zones, and the one instant that a local time stands for.

use jiff::{
    Timestamp,
    civil::DateTime,
    tz::{self, AmbiguousOffset, Offset, TimeZone},
};

use super::words::Typed;
use crate::definition::fields::shortened;

/// Abbreviations that have one meaning in the zone database, each with a zone that uses it. CST, IST, BST and PST have
/// several in common use.
const ABBREVIATIONS: [(&[&str], &str); 9] = [
    (&["CET", "CEST"], "Europe/Berlin"),
    (&["WET", "WEST"], "Europe/Lisbon"),
    (&["EET", "EEST"], "Europe/Athens"),
    (&["EST", "EDT"], "America/New_York"),
    (&["MST", "MDT"], "America/Denver"),
    (&["PDT"], "America/Los_Angeles"),
    (&["AEST", "AEDT"], "Australia/Sydney"),
    (&["NZST", "NZDT"], "Pacific/Auckland"),
    (&["JST"], "Asia/Tokyo"),
];

/// A zone of the IANA database.
#[derive(Clone, Debug)]
pub struct Zone(TimeZone);

impl Zone {
    /// In any case. An abbreviation is no name: the database's `EST` has no summer time, and its writer's has.
    pub fn named(name: &str) -> Result<Self, String> {
        let spelt = name.trim().replace(' ', "_");
        let is_name = spelt.contains('/') || spelt.eq_ignore_ascii_case("UTC");
        if let Some(rules) = TimeZone::get(&spelt).ok().filter(|rules| is_name && rules.iana_name().is_some())
        {
            return Ok(Self(rules));
        }
        let advice = match nearest(&shortened(&spelt)) {
            Some(nearest) => format!("did you mean {nearest}?"),
            None => "name one such as Europe/Berlin, America/New_York or UTC".into(),
        };
        Err(format!("{:?} is not the name of a time zone; {advice}", shortened(name)))
    }

    /// As the database spells it.
    pub fn name(&self) -> &str {
        self.0.iana_name().expect("only a zone with a name is kept")
    }

    pub(super) fn rules(&self) -> &TimeZone {
        &self.0
    }
}

/// A zone whose name or city is spelt almost so.
fn nearest(written: &str) -> Option<String> {
    let written = written.to_lowercase();
    let city = |name: &str| name.rsplit('/').next().unwrap_or(name).to_lowercase();
    let names = tz::db().available().map(|name| name.to_string()).filter(|name| name.contains('/'));
    let distances = names.map(|name| (strsim::osa_distance(&city(&written), &city(&name)), name));
    let (distance, name) = distances.min()?;
    (distance <= city(&written).len() / 5).then_some(name)
}

/// All that a typed time says of where it is.
pub(super) struct Place {
    rules: TimeZone,
    /// Either tells apart the two times that the clocks show twice.
    offset: Option<Offset>,
    abbreviation: Option<String>,
    /// The zone, if the text named it.
    pub named: Option<Zone>,
}

impl Place {
    pub fn of(typed: &Typed, usual: Option<&Zone>) -> Result<Self, String> {
        let place = |rules| Self { rules, offset: typed.offset, abbreviation: None, named: None };
        let is_abbreviation = |word: &str| {
            (2..=5).contains(&word.len())
                && word.ends_with('t')
                && word.bytes().all(|byte| byte.is_ascii_alphabetic())
        };
        match (&typed.zone, typed.offset, usual) {
            (Some(word), ..) if is_abbreviation(word) => {
                let abbreviation = word.to_uppercase();
                let rules = zone_using(&abbreviation, usual)?;
                Ok(Self { abbreviation: Some(abbreviation), ..place(rules) })
            }
            (Some(name), ..) => {
                let zone = Zone::named(name)?;
                Ok(Self { named: Some(zone.clone()), ..place(zone.0) })
            }
            (None, Some(offset), _) => Ok(place(TimeZone::fixed(offset))),
            (None, None, Some(usual)) => Ok(place(usual.0.clone())),
            (None, None, None) => Err("it has no time zone; add one, such as Europe/Berlin or UTC".into()),
        }
    }

    pub fn local(&self, time: Timestamp) -> DateTime {
        self.rules.to_datetime(time)
    }

    pub fn resolve(&self, local: DateTime) -> Result<Timestamp, String> {
        let zone = self.rules.iana_name().unwrap_or("that zone");
        let offsets = match self.rules.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } => vec![offset],
            AmbiguousOffset::Fold { before, after } => vec![before, after],
            AmbiguousOffset::Gap { .. } => {
                return Err(format!("the clocks of {zone} go forward that night, and skip that time"));
            }
        };
        let times: Result<Vec<_>, _> = offsets.iter().map(|offset| offset.to_timestamp(local)).collect();
        let times = times.map_err(|_| "it is too far away")?;
        let shown = |time: &Timestamp, format| {
            time.to_zoned_datetime(self.rules.clone()).strftime(format).to_string()
        };
        let fits = |time: &&Timestamp| {
            self.offset.is_none_or(|offset| offset == self.rules.to_offset(**time))
                && self.abbreviation.as_ref().is_none_or(|given| *given == shown(time, "%Z"))
        };
        match times.iter().filter(fits).collect::<Vec<_>>()[..] {
            [time] => Ok(*time),
            [first, second] => Err(format!(
                "the clocks of {zone} go back that night, and show that time twice; add {} for the first or {} \
                 for the second",
                shown(first, "%:z"),
                shown(second, "%:z")
            )),
            _ => Err(format!(
                "on that day {zone} keeps {}; write only the zone's name, or only an offset",
                shown(&times[0], "%Z (%:z)")
            )),
        }
    }
}

/// The election's own zone says what an abbreviation means there.
fn zone_using(abbreviation: &str, usual: Option<&Zone>) -> Result<TimeZone, String> {
    let uses_it = |zone: &&Zone| {
        let latest = zone.0.preceding(Timestamp::MAX).take(2);
        latest.into_iter().any(|transition| transition.abbreviation() == abbreviation)
    };
    if let Some(zone) = usual.filter(uses_it) {
        return Ok(zone.0.clone());
    }
    match ABBREVIATIONS.iter().find(|(known, _)| known.contains(&abbreviation)) {
        Some((_, name)) => Ok(Zone::named(name)?.0),
        None => Err(format!(
            "{abbreviation} could be more than one zone; name it, as in Europe/London or America/Chicago"
        )),
    }
}
