//! Dates, and the names of months and days in English, French, German and Spanish.

use jiff::civil::{Date, Weekday};

const MONTHS: [&str; 12] = [
    "january janvier januar jänner enero",
    "february février fevrier februar febrero",
    "march mars märz maerz marzo",
    "april avril abril",
    "may mai mayo",
    "june juin juni junio",
    "july juillet juli julio",
    "august août aout agosto",
    "september septembre septiembre",
    "october octobre oktober octubre",
    "november novembre noviembre",
    "december décembre decembre dezember diciembre",
];

const WEEKDAYS: [&str; 7] = [
    "monday lundi montag lunes",
    "tuesday mardi dienstag martes",
    "wednesday mercredi mittwoch miércoles",
    "thursday jeudi donnerstag jueves",
    "friday vendredi freitag viernes",
    "saturday samedi samstag sábado",
    "sunday dimanche sonntag domingo",
];

/// From 1.
pub(super) fn month(word: &str) -> Option<i8> {
    position(&MONTHS, word)
}

pub(super) fn weekday(word: &str) -> Option<Weekday> {
    Weekday::from_monday_one_offset(position(&WEEKDAYS, word)?).ok()
}

/// That of the only entry with a name that starts so, from 1.
fn position(entries: &[&str], word: &str) -> Option<i8> {
    let start = Some(word.trim_end_matches('.')).filter(|start| start.chars().count() >= 3)?;
    let mut fitting =
        (1..).zip(entries).filter(|(_, names)| names.split(' ').any(|name| name.starts_with(start)));
    let (position, _) = fitting.next()?;
    fitting.next().is_none().then_some(position)
}

/// A date in one word, such as `2027-03-01`, `1.3.2027` or `1-mar-2027`. `None` if the word is something else.
pub(super) fn date_in(word: &str) -> Option<Result<Date, String>> {
    let separator = word.chars().find(|character| "-/.".contains(*character))?;
    let parts: Vec<&str> = word.trim_end_matches('.').split(separator).collect();
    let [first, middle, last] = parts[..] else { return None };
    let named = month(middle);
    let numbers = [number(first)?, named.map(i16::from).or_else(|| number(middle))?, number(last)?];
    Some(match numbers {
        [year, month, day] if first.len() == 4 => date(year, month, day),
        _ if last.len() != 4 => Err("write the year in full, as in 2027-03-01".into()),
        // Points are used only where the day comes first.
        [day, month, year] if separator == '.' || named.is_some() || day > 12 || day == month => {
            date(year, month, day)
        }
        [month, day, year] if day > 12 => date(year, month, day),
        [one, other, year] => either(year, one, other),
    })
}

fn either(year: i16, one: i16, other: i16) -> Result<Date, String> {
    let day_first = date(year, other, one)?;
    let month_first = date(year, one, other)?;
    Err(format!(
        "its date could be {} or {}; write {day_first} or {month_first}",
        day_first.strftime("%-d %B"),
        month_first.strftime("%-d %B")
    ))
}

pub(super) fn date(year: i16, month: i16, day: i16) -> Result<Date, String> {
    let date = || Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok();
    date().ok_or_else(|| format!("{year} has no day {day} in month {month}"))
}

/// One to four digits.
pub(super) fn number(digits: &str) -> Option<i16> {
    let is_plain = digits.len() <= 4 && digits.bytes().all(|byte| byte.is_ascii_digit());
    digits.parse().ok().filter(|_| is_plain)
}
