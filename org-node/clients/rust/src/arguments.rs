//! Reading a function's arguments from text, by its schema: command lines, query strings and cells.
//!
//! The schema decides what is text and what is JSON, so the choice `007` stays `"007"`. Whether a value makes
//! sense is for the contract to say.

use orderless_ledger::{Json, Refusal, abi::FunctionSchema};
use serde_json::{Map, Value};

use crate::Error;

/// An error quotes no more of the input than this many characters.
const QUOTED: usize = 60;

/// The arguments that a function takes.
///
/// ```no_run
/// # async fn example(client: orderless_client::Client) -> Result<(), orderless_client::Error> {
/// let create = orderless_client::Arguments::of(&client.function("voting", "create").await?);
/// let json = create.read_words(&["election=2026", r#"choices=["a","b"]"#])?;
/// assert_eq!(json.as_str(), r#"{"election":"2026","choices":["a","b"]}"#);
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct Arguments {
    function: String,
    arguments: Vec<Argument>,
}

/// One argument.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Argument {
    /// Its name.
    pub name: String,
    /// What it means.
    pub description: String,
    /// Whether it must be given.
    pub required: bool,
    /// Its JSON Schema.
    pub schema: Value,
}

impl Arguments {
    /// Those of this function.
    pub fn of(function: &FunctionSchema) -> Self {
        let schema: Value = function.arguments.parse().unwrap_or_default();
        let required =
            |name: &str| schema["required"].as_array().is_some_and(|all| all.contains(&name.into()));
        let arguments =
            schema["properties"].as_object().into_iter().flatten().map(|(name, schema)| Argument {
                name: name.clone(),
                description: schema["description"].as_str().unwrap_or_default().into(),
                required: required(name),
                schema: schema.clone(),
            });
        Self { function: function.name.clone(), arguments: arguments.collect() }
    }

    /// In the order of their declaration.
    pub fn iter(&self) -> std::slice::Iter<'_, Argument> {
        self.arguments.iter()
    }

    /// The one with this name, or a refusal that lists them all.
    pub fn get(&self, name: &str) -> Result<&Argument, Error> {
        let found = self.iter().find(|argument| argument.name == name);
        found.ok_or_else(|| self.refuse(&format!("there is no argument {}", quoted(name))))
    }

    /// Reads words of the form `key=value`.
    pub fn read_words(&self, words: &[impl AsRef<str>]) -> Result<Json, Error> {
        let pairs = words.iter().map(|word| {
            let word = word.as_ref();
            word.split_once('=').ok_or_else(|| self.refuse(&format!("{} is not key=value", quoted(word))))
        });
        self.read_pairs(pairs.collect::<Result<Vec<_>, _>>()?)
    }

    /// Reads names with their text, and checks that none is unknown, repeated or missing.
    pub fn read_pairs(
        &self,
        pairs: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Json, Error> {
        let mut values = Map::new();
        for (name, text) in pairs {
            let argument = self.get(name.as_ref())?;
            if values.insert(argument.name.clone(), argument.read(text.as_ref())?).is_some() {
                return Err(self.refuse(&format!("the argument {} is given twice", argument.name)));
            }
        }
        match self.iter().find(|argument| argument.required && !values.contains_key(&argument.name)) {
            Some(missing) => Err(self.refuse(&format!("the argument {} is missing", missing.name))),
            None => Ok(Value::Object(values).into()),
        }
    }

    fn refuse(&self, problem: &str) -> Error {
        let describe = |argument: &Argument| match argument.required {
            true => argument.name.clone(),
            false => format!("{} (optional)", argument.name),
        };
        let names = self.iter().map(describe).collect::<Vec<_>>().join(", ");
        let takes = if names.is_empty() { "no arguments" } else { &names };
        Error::refused(Refusal::BAD_ARGUMENTS, format!("{problem}; {} takes {takes}", self.function))
    }
}

impl Argument {
    /// For a string: `decimal`, `date-time`, `client`, `integer` or `hex`, if the schema says so.
    pub fn format(&self) -> Option<&str> {
        self.schema["format"].as_str()
    }

    /// The value that some text stands for.
    pub fn read(&self, text: &str) -> Result<Value, Error> {
        read(&self.schema, text).map_err(|expected| {
            Error::refused(
                Refusal::BAD_ARGUMENTS,
                format!("{}: {} is not {expected}", self.name, quoted(text)),
            )
        })
    }
}

/// Fails with what was expected.
fn read(schema: &Value, text: &str) -> Result<Value, String> {
    if let Some(choices) = schema["enum"].as_array() {
        let spelling = |choice: &Value| choice.as_str().map_or_else(|| choice.to_string(), String::from);
        let found = choices.iter().find(|choice| spelling(choice) == text).cloned();
        return found.ok_or_else(|| {
            format!("one of {}", choices.iter().map(spelling).collect::<Vec<_>>().join(", "))
        });
    }
    let json = || serde_json::from_str::<Value>(text);
    let fitting = |fits: fn(&Value) -> bool, expected: &str| match json() {
        Ok(value) if fits(&value) => Ok(value),
        Err(cause) if text.trim_start().starts_with(['[', '{']) => Err(format!("{expected}: {cause}")),
        _ => Err(expected.into()),
    };
    match schema["type"].as_str() {
        Some("string") => Ok(text.into()),
        Some("integer") => integer(schema, text),
        Some("number") => fitting(Value::is_number, "a number"),
        Some("boolean") => match text.trim().to_lowercase().as_str() {
            "true" | "yes" | "1" => Ok(true.into()),
            "false" | "no" | "0" => Ok(false.into()),
            _ => Err("true or false".into()),
        },
        Some("array") => {
            fitting(Value::is_array, r#"a JSON list, such as '["a","b"]' with the quotes in a shell"#)
        }
        Some("object") => {
            fitting(Value::is_object, r#"a JSON object, such as '{"a":1}' with the quotes in a shell"#)
        }
        _ => {
            // Of several forms, the first that takes the text; with none, whatever it is.
            let forms = ["anyOf", "oneOf"].into_iter().filter_map(|key| schema[key].as_array()).flatten();
            let taken = forms.filter(|form| form["type"] != "null").find_map(|form| read(form, text).ok());
            Ok(taken.or_else(|| json().ok()).unwrap_or_else(|| text.into()))
        }
    }
}

fn integer(schema: &Value, text: &str) -> Result<Value, String> {
    let bound = |key: &str| schema[key].as_number().and_then(serde_json::Number::as_i128);
    let least = bound("minimum").unwrap_or(i64::MIN.into());
    let most = bound("maximum").unwrap_or(u64::MAX.into());
    let number = text.trim().parse().ok().filter(|number| (least..=most).contains(number));
    let number = number.and_then(serde_json::Number::from_i128);
    number.map(Value::Number).ok_or_else(|| format!("a whole number from {least} to {most}"))
}

fn quoted(text: &str) -> String {
    match text.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("{:?}..", &text[..end]),
        None => format!("{text:?}"),
    }
}
