//! JSON or TOML as one kind of value.

use std::{collections::BTreeSet, fmt};

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::MAX_DEFINITION_BYTES;
use crate::{Error, Result};

/// The text tells which it is, whatever its file is called.
pub(super) fn parse(text: &str) -> Result<Value> {
    if text.len() > MAX_DEFINITION_BYTES {
        return Err(Error::invalid(format!("it is over {MAX_DEFINITION_BYTES} bytes")));
    }
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    let mut lines = text.lines().map(str::trim_start).filter(|line| !line.is_empty());
    let is_json = |line: &str| line.starts_with(['{', '/']) || line == "[" || line.starts_with("[{");
    let (format, parsed) = match lines.next() {
        None => return Err(Error::invalid("it is empty")),
        Some(line) if is_json(line) => ("JSON", from_json(&text)),
        Some(_) => ("TOML", from_toml(&text)),
    };
    parsed.map_err(|cause| Error::invalid(format!("it is not valid {format}: {cause}{}", hint(&text))))
}

/// What pasting from a page or a word processor leaves, and an editor hardly shows.
fn hint(text: &str) -> &'static str {
    if text.trim_start().starts_with("```") {
        "; remove the lines of backticks around it"
    } else if text.trim_start().starts_with('/') {
        "; JSON has no comments"
    } else if text.contains(['“', '”']) {
        "; text goes between plain quotes (\"), not curly ones"
    } else if text.contains('\u{a0}') {
        "; it has no-break spaces, so type that line's spaces again"
    } else {
        ""
    }
}

fn from_json(text: &str) -> Result<Value, String> {
    serde_json::from_str::<DistinctKeys>(text).map_err(|cause| cause.to_string())?;
    serde_json::from_str(text).map_err(|cause| cause.to_string())
}

fn from_toml(text: &str) -> Result<Value, String> {
    let table: toml::Table = text.parse().map_err(|cause: toml::de::Error| {
        let before = cause.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        format!("{} at line {}", cause.message().trim_end(), before.matches('\n').count() + 1)
    })?;
    Ok(convert(toml::Value::Table(table)))
}

fn convert(value: toml::Value) -> Value {
    match value {
        toml::Value::String(text) => text.into(),
        toml::Value::Integer(number) => number.into(),
        toml::Value::Float(number) if number.is_finite() => number.into(),
        toml::Value::Float(number) => number.to_string().into(),
        toml::Value::Boolean(flag) => flag.into(),
        toml::Value::Datetime(time) => time.to_string().into(),
        toml::Value::Array(items) => items.into_iter().map(convert).collect(),
        toml::Value::Table(table) => table.into_iter().map(|(key, value)| (key, convert(value))).collect(),
    }
}

/// Any JSON in which no object has a key twice. A `Value` would keep the last, and say nothing.
struct DistinctKeys;

impl<'de> Deserialize<'de> for DistinctKeys {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

impl<'de> Visitor<'de> for DistinctKeys {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("JSON")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        let mut keys = BTreeSet::new();
        while let Some(key) = map.next_key::<String>()? {
            if let Some(key) = keys.replace(key) {
                return Err(de::Error::custom(format!("{key:?} is given twice")));
            }
            map.next_value::<Self>()?;
        }
        Ok(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Self, A::Error> {
        while items.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_str<E>(self, _: &str) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_u64<E>(self, _: u64) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_i64<E>(self, _: i64) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_f64<E>(self, _: f64) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_bool<E>(self, _: bool) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(self)
    }
}
