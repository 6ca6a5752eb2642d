//! Times as people type them. What could mean two different times is refused, with the reason.

mod calendar;
mod words;
mod zone;

use jiff::{Timestamp, civil::DateTime, tz::TimeZone};
use orderless_sdk::Time;
pub use zone::Zone;

use self::{
    words::{Day, Typed},
    zone::Place,
};
use super::fields::shortened;

/// Longer than any way to write a time.
const MAX_BYTES: usize = 200;

/// A time that was typed.
#[derive(Clone, Debug)]
pub struct Reading {
    pub time: Time,
    /// The zone that it named, if it named one.
    pub zone: Option<Zone>,
}

/// A time that names no zone is read in `zone`. A time of day alone is the next such after `now`.
pub fn read(text: &str, zone: Option<&Zone>, now: Time) -> Result<Reading, String> {
    let reading = || {
        if text.len() > MAX_BYTES {
            return Err("it is too long".into());
        }
        let typed = Typed::read(text)?;
        let place = Place::of(&typed, zone)?;
        let local = local_time(&typed, &place, timestamp(now))?;
        let micros = place.resolve(local)?.as_microsecond().try_into().map_err(|_| "it is before 1970")?;
        Ok(Reading { time: orderless_ledger::Timestamp(micros).into(), zone: place.named })
    };
    reading().map_err(|cause: String| format!("cannot read {:?} as a time: {cause}", shortened(text)))
}

/// As in `Monday 1 March 2027, 09:00 Europe/Berlin (08:00 UTC)`.
pub fn show(time: Time, zone: Option<&Zone>) -> String {
    let utc = timestamp(time).to_zoned_datetime(TimeZone::UTC);
    let clock = if utc.second() == 0 { "%H:%M" } else { "%H:%M:%S" };
    let full = format!("%A %-d %B %Y, {clock}");
    let Some(zone) = zone.filter(|zone| zone.name() != "UTC") else {
        return format!("{} UTC", utc.strftime(&full));
    };
    let local = utc.with_time_zone(zone.rules().clone());
    let brief = if local.date() == utc.date() { clock.into() } else { format!("%-d %B, {clock}") };
    format!("{} {} ({} UTC)", local.strftime(&full), zone.name(), utc.strftime(&brief))
}

fn timestamp(time: Time) -> Timestamp {
    let micros = orderless_ledger::Timestamp::from(time).0.try_into().unwrap_or(i64::MAX);
    Timestamp::from_microsecond(micros).unwrap_or(Timestamp::MAX)
}

fn local_time(typed: &Typed, place: &Place, now: Timestamp) -> Result<DateTime, String> {
    let now = place.local(now);
    let out_of_range = |_| "it is too far away".to_owned();
    let date = match typed.day {
        Some(Day::Date(date)) => date,
        Some(Day::Tomorrow) => now.date().tomorrow().map_err(out_of_range)?,
        None if typed.time <= now.time() && !typed.is_end_of_day => {
            now.date().tomorrow().map_err(out_of_range)?
        }
        Some(Day::Today) | None => now.date(),
    };
    if typed.weekday.is_some_and(|weekday| weekday != date.weekday()) {
        return Err(date.strftime("%-d %B %Y is a %A").to_string());
    }
    let date = if typed.is_end_of_day { date.tomorrow().map_err(out_of_range)? } else { date };
    Ok(date.to_datetime(typed.time))
}

#[cfg(test)]
mod tests;
