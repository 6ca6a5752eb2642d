//! Users' text, JSON and clocks as PostgreSQL can hold them. One value that it refused would stop the mirror for good.

use std::{
    borrow::Cow,
    time::{Duration, SystemTime},
};

use orderless_ledger::{Json, Timestamp};
use serde_json::{Value, value::RawValue};

use crate::limits::{EXPONENT_DIGITS, JSON_DEPTH, LATEST_TIME, NUMBER_CHARACTERS};

/// Stands for NUL, which neither `text` nor `jsonb` can hold.
const NUL: char = '␀';
/// Goes before itself and before [`NUL`] where a user wrote those, so that different texts stay different.
const ESCAPE: char = '␛';

pub(crate) fn text(raw: &str) -> String {
    let mut stored = String::with_capacity(raw.len());
    for character in raw.chars() {
        match character {
            '\0' => stored.push(NUL),
            NUL | ESCAPE => stored.extend([ESCAPE, character]),
            _ => stored.push(character),
        }
    }
    stored
}

/// The text of a `jsonb` value, or nothing for `null`. Numbers keep their digits.
pub(crate) fn json(raw: &Json) -> Option<String> {
    let raw = raw.as_str();
    (raw != "null").then(|| as_jsonb(raw).unwrap_or_else(|| quoted(raw)))
}

pub(crate) fn time(time: Timestamp) -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_micros(time.0.min(LATEST_TIME))
}

fn quoted(raw: &str) -> String {
    Value::String(text(raw)).to_string()
}

/// Nothing if it is not JSON, nests too deeply, or has a huge number or half of a surrogate pair.
fn as_jsonb(raw: &str) -> Option<String> {
    let mut rest = serde_json::from_str::<&RawValue>(raw).ok()?.get();
    let mut stored = String::with_capacity(rest.len());
    let mut depth = 0;
    while let Some(first) = rest.bytes().next() {
        let length = match first {
            b'"' => string_length(rest)?,
            b'-' | b'0'..=b'9' => number_length(rest)?,
            _ => 1,
        };
        let (token, after) = rest.split_at(length);
        match first {
            b'[' | b'{' if depth == JSON_DEPTH => return None,
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth -= 1,
            _ => {}
        }
        stored.push_str(&stored_token(token)?);
        rest = after;
    }
    Some(stored)
}

fn stored_token(token: &str) -> Option<Cow<'_, str>> {
    if !token.contains(['\\', NUL, ESCAPE]) {
        return Some(token.into());
    }
    Some(quoted(&serde_json::from_str::<String>(token).ok()?).into())
}

fn string_length(json: &str) -> Option<usize> {
    let mut strings = serde_json::Deserializer::from_str(json).into_iter::<&RawValue>();
    Some(strings.next()?.ok()?.get().len())
}

fn number_length(json: &str) -> Option<usize> {
    let length = json.find(|character: char| !"0123456789+-.eE".contains(character)).unwrap_or(json.len());
    let (_, exponent) = json[..length].split_once(['e', 'E']).unwrap_or_default();
    let fits =
        length <= NUMBER_CHARACTERS && exponent.trim_start_matches(['+', '-']).len() <= EXPONENT_DIGITS;
    fits.then_some(length)
}
