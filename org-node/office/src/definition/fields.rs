//! Reading the fields of one object, with errors that name them.

use orderless_sdk::Describe;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::{Error, Result};

pub(super) const SECRECY: &[&str] = &["threshold", "least_turnout", "free_changes"];
pub(super) const ELECTION: &[&str] = &[
    "election",
    "title",
    "description",
    "contact",
    "language",
    "zone",
    "opens_at",
    "closes_at",
    "early_close",
    "secret",
    "secrecy",
    "ties",
    "officers",
    "questions",
];
pub(super) const QUESTION: &[&str] =
    &["id", "title", "description", "method", "seats", "choices", "marks", "motion"];
pub(super) const CHOICE: &[&str] = &["name", "description"];
pub(super) const MOTION: &[&str] = &["threshold", "base", "quorum"];

/// An object whose keys are all known. A key whose value is null counts as left out.
pub(super) struct Fields<'a> {
    path: String,
    values: &'a Map<String, Value>,
}

impl<'a> Fields<'a> {
    pub fn of(value: &'a Value, path: String, known: &[&str]) -> Result<Self> {
        let Some(values) = value.as_object() else {
            let message = format!("it must be an object, with the keys {}", known.join(", "));
            return Err(Error::Invalid { field: Some(path).filter(|path| !path.is_empty()), message });
        };
        let fields = Self { path, values };
        match values.keys().find(|key| !known.contains(&key.as_str())) {
            Some(key) => Err(Error::invalid_field(fields.path_of(&shortened(key)), unknown_key(key, known))),
            None => Ok(fields),
        }
    }

    pub fn path_of(&self, key: &str) -> String {
        if self.path.is_empty() { key.into() } else { format!("{}.{key}", self.path) }
    }

    pub fn missing(&self, key: &str, what: &str) -> Error {
        Error::invalid_field(self.path_of(key), format!("it is missing; give {what}"))
    }

    pub fn get<T>(&self, key: &str, read: impl FnOnce(&'a Value, String) -> Result<T>) -> Result<Option<T>> {
        let value = self.values.get(key).filter(|value| !value.is_null());
        value.map(|value| read(value, self.path_of(key))).transpose()
    }

    /// Text that is blank counts as left out.
    pub fn line(&self, key: &str) -> Result<Option<String>> {
        Ok(self.get(key, line)?.filter(|line| !line.is_empty()))
    }

    /// Text of several lines.
    pub fn text(&self, key: &str) -> Result<Option<String>> {
        Ok(self.line(key)?.map(|text| text.replace("\r\n", "\n")))
    }

    pub fn flag(&self, key: &str) -> Result<Option<bool>> {
        self.get(key, |value, path| {
            let written = value.as_str().and_then(|text| text.trim().to_lowercase().parse().ok());
            value.as_bool().or(written).ok_or_else(|| Error::invalid_field(path, "write true or false"))
        })
    }

    pub fn number(&self, key: &str) -> Result<Option<u32>> {
        self.get(key, |value, path| {
            let written = value.as_str().map_or_else(|| value.to_string(), |text| text.trim().into());
            let number = written.strip_suffix(".0").unwrap_or(&written).parse();
            number.map_err(|_| Error::invalid_field(path, "write a whole number, such as 1"))
        })
    }

    /// One of the words of an enum, in any case.
    pub fn word<T: Describe + DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let Some(written) = self.line(key)? else { return Ok(None) };
        let word = written.to_lowercase().replace([' ', '_'], "-");
        serde_json::from_value(word.into()).map_err(|_| {
            let message = format!("{:?} is not one of {}", shortened(&written), words_of::<T>());
            Error::invalid_field(self.path_of(key), message)
        })
    }

    pub fn list<T>(
        &self,
        key: &str,
        mut read: impl FnMut(&'a Value, String) -> Result<T>,
    ) -> Result<Option<Vec<T>>> {
        self.get(key, |value, path| {
            let Some(items) = value.as_array() else {
                let example = if key == "questions" {
                    "[{..}, {..}], or [[questions]] in TOML"
                } else {
                    r#"["one", "two"]"#
                };
                return Err(Error::invalid_field(path, format!("it must be a list, as in {example}")));
            };
            items.iter().enumerate().map(|(index, item)| read(item, format!("{path}[{index}]"))).collect()
        })
    }
}

/// Text, without the spaces around it. A whole number, such as a year, needs no quotes.
pub(super) fn line(value: &Value, path: String) -> Result<String> {
    match value {
        Value::String(text) => Ok(text.trim().into()),
        Value::Number(number) if number.is_u64() => Ok(number.to_string()),
        _ => Err(Error::invalid_field(path, "it must be text, in quotes")),
    }
}

pub(super) fn words_of<T: Describe>() -> String {
    let schema = T::schema();
    let words = schema["enum"].as_array().into_iter().flatten().filter_map(Value::as_str);
    words.collect::<Vec<_>>().join(", ")
}

/// Enough of a stranger's text to recognise it.
pub(super) fn shortened(text: &str) -> String {
    text.chars().take(80).collect()
}

fn unknown_key(key: &str, known: &[&str]) -> String {
    /// Of Jaro and Winkler's measure, by which 1 is equal.
    const LEAST_LIKENESS: f64 = 0.8;
    if known == QUESTION && MOTION.contains(&key) {
        return "this key belongs in the question's `motion`".into();
    }
    if known != ELECTION && ELECTION.contains(&key) && !QUESTION.contains(&key) {
        return "this key belongs to the election; in TOML, put it above the first [[questions]]".into();
    }
    let written = shortened(key).trim().to_lowercase();
    let likenesses = known.iter().map(|known| (strsim::jaro_winkler(&written, known), known));
    match likenesses.max_by(|one, other| one.0.total_cmp(&other.0)) {
        Some((likeness, nearest)) if likeness >= LEAST_LIKENESS => {
            format!("there is no such key; did you mean `{nearest}`?")
        }
        _ => format!("there is no such key; the keys here are {}", known.join(", ")),
    }
}
