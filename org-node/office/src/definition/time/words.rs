//! The parts of a typed time, in whatever order they come.

use jiff::{
    civil::{Date, Time, Weekday},
    tz::Offset,
};
use orderless_spelling::tidy;

use super::calendar::{self, number};

const FILLERS: &[&str] =
    &["at", "on", "of", "the", "-", "le", "à", "um", "den", "uhr", "h", "el", "de", "a", "las"];
const EXAMPLE: &str = "as in 2027-03-01 18:00 Europe/Berlin";

#[derive(Clone, Copy)]
pub(super) enum Day {
    Date(Date),
    Today,
    Tomorrow,
}

pub(super) struct Typed {
    pub day: Option<Day>,
    pub weekday: Option<Weekday>,
    pub time: Time,
    /// It was 24:00, and `time` is midnight.
    pub is_end_of_day: bool,
    pub offset: Option<Offset>,
    /// What is left, which can only be a zone.
    pub zone: Option<String>,
}

/// What the words so far have given.
#[derive(Default)]
struct Parts {
    day: Option<Day>,
    weekday: Option<Weekday>,
    month: Option<i8>,
    /// The day and the year, beside a month's name.
    numbers: Vec<i16>,
    clock: Option<Clock>,
    offset: Option<Offset>,
    others: Vec<String>,
}

struct Clock {
    hour: i16,
    /// Its minutes and seconds.
    past: Time,
}

impl Typed {
    pub fn read(text: &str) -> Result<Self, String> {
        let mut parts = Parts::default();
        for word in words(text) {
            parts.take(&word)?;
        }
        let day = parts.day()?;
        let Parts { weekday, clock, offset, others, .. } = parts;
        let Clock { hour, past } = clock.ok_or(format!("give the time of day, {EXAMPLE}"))?;
        if weekday.is_some() && day.is_none() {
            return Err(format!("give the date, {EXAMPLE}"));
        }
        let is_end_of_day = hour == 24 && past == Time::midnight();
        let time = if is_end_of_day { Ok(past) } else { past.with().hour(hour.min(24) as i8).build() };
        let time = time.map_err(|_| "a day runs from 0:00 to 24:00")?;
        let zone = Some(others.join("_")).filter(|zone| !zone.is_empty());
        Ok(Self { day, weekday, time, is_end_of_day, offset, zone })
    }
}

impl Parts {
    fn take(&mut self, word: &str) -> Result<(), String> {
        if let Some(date) = calendar::date_in(word) {
            set(&mut self.day, Day::Date(date?), "dates")
        } else if let Some(day) = relative_day(word) {
            set(&mut self.day, day, "dates")
        } else if let Some(month) = calendar::month(word) {
            set(&mut self.month, month, "months")
        } else if let Some(weekday) = calendar::weekday(word) {
            set(&mut self.weekday, weekday, "days of the week")
        } else if let Some(number) = ordinal(word) {
            self.numbers.push(number);
            Ok(())
        } else if let Some(offset) = offset(word) {
            set(&mut self.offset, offset, "time zones")
        } else if word == "midnight" {
            Err("midnight starts a day and ends it; write 0:00 for its start or 24:00 for its end".into())
        } else if word == "noon" || word.starts_with(|character: char| character.is_ascii_digit()) {
            self.take_clock(if word == "noon" { "12:00" } else { word })
        } else {
            self.others.push(word.into());
            Ok(())
        }
    }

    /// As in `18:00`, `6pm`, `18h30` and `18:00:00.5+01:00`.
    fn take_clock(&mut self, word: &str) -> Result<(), String> {
        let unclear = || format!("{word:?} is no date or time of day; write it {EXAMPLE}");
        let end = word.find(|character: char| !character.is_ascii_digit() && !":.h".contains(character));
        let (digits, rest) = word.split_at(end.unwrap_or(word.len()));
        let half = ["am", "pm"].into_iter().find(|half| rest.starts_with(half));
        // Without more, 01.03 could be a date.
        let has_date = self.day.is_some() || self.month.is_some();
        if !digits.contains([':', 'h']) && half.is_none() && !has_date {
            return Err(unclear());
        }
        let mut clock = clock(digits).filter(|_| half.is_some() || digits.len() > 2).ok_or_else(unclear)?;
        if let Some(half) = half {
            if !(1..=12).contains(&clock.hour) {
                return Err("with AM or PM, the hour is from 1 to 12".into());
            }
            clock.hour = clock.hour % 12 + if half == "pm" { 12 } else { 0 };
        }
        set(&mut self.clock, clock, "times of day")?;
        match &rest[half.map_or(0, str::len)..] {
            "" => Ok(()),
            zone => set(&mut self.offset, offset(zone).ok_or_else(unclear)?, "time zones"),
        }
    }

    fn day(&self) -> Result<Option<Day>, String> {
        match (self.day, self.month, &self.numbers[..]) {
            (day, None, []) => Ok(day),
            (None, Some(month), &[day, year @ 1000..=9999] | &[year @ 1000..=9999, day]) => {
                Ok(Some(Day::Date(calendar::date(year, month.into(), day)?)))
            }
            _ => Err(format!("give the day, the month, the year in full and the time of day, {EXAMPLE}")),
        }
    }
}

fn set<T>(part: &mut Option<T>, value: T, what: &str) -> Result<(), String> {
    part.replace(value).map_or(Ok(()), |_| Err(format!("it has two {what}")))
}

/// In lower case, with `6 PM` and `UTC +2` each as one word, and without those that add nothing.
fn words(text: &str) -> Vec<String> {
    let text = tidy(text).to_lowercase().replace(['−', '–'], "-").replace([',', '(', ')', '[', ']'], " ");
    let mut words: Vec<String> = Vec::new();
    for word in text.replace("a.m.", "am").replace("p.m.", "pm").split_whitespace() {
        let ends_in_digit = |word: &str| word.ends_with(|character: char| character.is_ascii_digit());
        let is_half = matches!(word, "am" | "pm");
        match (words.last_mut(), word.split_once('t')) {
            (Some(last), _) if is_half && ends_in_digit(last) => last.push_str(word),
            (Some(last), _) if matches!(last.as_str(), "utc" | "gmt") && offset(word).is_some() => {
                *last = word.into()
            }
            (_, Some((date, time))) if ends_in_digit(date) && calendar::date_in(date).is_some() => {
                words.extend([date.into(), time.into()]);
            }
            _ if FILLERS.contains(&word) => {}
            _ => words.push(word.into()),
        }
    }
    words
}

fn relative_day(word: &str) -> Option<Day> {
    match word {
        "today" | "aujourd'hui" | "heute" | "hoy" => Some(Day::Today),
        "tomorrow" | "demain" => Some(Day::Tomorrow),
        _ => None,
    }
}

fn ordinal(word: &str) -> Option<i16> {
    let digits = ["st", "nd", "rd", "th", "er", "."].iter().find_map(|ending| word.strip_suffix(ending));
    number(digits.unwrap_or(word))
}

fn clock(digits: &str) -> Option<Clock> {
    let (hour, past) = digits.split_once([':', '.', 'h']).unwrap_or((digits, ""));
    let is_two_digits = past.len() == 2 || past.get(2..3) == Some(":");
    let past = match past {
        "" => Time::midnight(),
        _ if is_two_digits => format!("00:{past}").parse().ok()?,
        _ => return None,
    };
    Some(Clock { hour: number(hour)?, past })
}

/// As in `z`, `utc`, `+01:00`, `-0500` and `gmt+2`.
fn offset(word: &str) -> Option<Offset> {
    /// No place is further from UTC.
    const MOST_HOURS: i16 = 14;
    if matches!(word, "z" | "ut" | "utc" | "gmt") {
        return Some(Offset::UTC);
    }
    let signed = word.strip_prefix("utc").or_else(|| word.strip_prefix("gmt")).unwrap_or(word);
    let digits = signed.strip_prefix(['+', '-'])?;
    let without_colon = || digits.split_at_checked(2).filter(|_| digits.len() == 4);
    let (hours, minutes) = digits.split_once(':').or_else(without_colon).unwrap_or((digits, "00"));
    let hours = number(hours).filter(|hours| *hours <= MOST_HOURS)?;
    let minutes = number(minutes).filter(|number| minutes.len() == 2 && *number < 60)?;
    let seconds = i32::from(hours) * 3600 + i32::from(minutes) * 60;
    Offset::from_seconds(if signed.starts_with('-') { -seconds } else { seconds }).ok()
}
