//! Decoding a function's arguments, with refusals that name the argument and list those that exist.

use std::fmt;

use orderless_abi::{Invocation, Refusal};
use serde::de::{self, DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::{Describe, value::quoted};

/// One argument's JSON, if it was given.
#[derive(Clone, Copy)]
pub struct Argument<'a> {
    function: &'a str,
    names: &'a [&'a str],
    name: &'a str,
    text: Option<&'a str>,
}

impl Argument<'_> {
    /// The argument's value. Only an `Option` may be left out.
    pub fn decode<T: DeserializeOwned + Describe>(self) -> Result<T, Refusal> {
        if self.text.is_none() && !T::OPTIONAL {
            return Err(refuse(self.function, self.names, &format!("the argument {} is missing", self.name)));
        }
        serde_json::from_str(self.text.unwrap_or("null")).map_err(|error| self.refuse(&error))
    }

    #[cold]
    fn refuse(&self, error: &serde_json::Error) -> Refusal {
        Refusal::new(Refusal::BAD_ARGUMENTS, format!("{}: {}", self.name, cause(error)))
    }
}

pub(crate) fn split<'a, const N: usize>(
    invocation: &'a Invocation,
    names: &'a [&'a str; N],
) -> Result<[Argument<'a>; N], Refusal> {
    let mut arguments =
        names.map(|name| Argument { function: &invocation.function, names, name, text: None });
    fill(invocation, names, &mut arguments)?;
    Ok(arguments)
}

fn fill<'a>(
    invocation: &'a Invocation,
    names: &[&str],
    arguments: &mut [Argument<'a>],
) -> Result<(), Refusal> {
    let text = invocation.arguments.as_str();
    if text == "null" {
        return Ok(());
    }
    let mut reader = serde_json::Deserializer::from_str(text);
    let read = reader.deserialize_map(Fields { names, arguments }).and_then(|()| reader.end());
    read.map_err(|error| {
        let problem =
            if error.is_data() { cause(&error) } else { format!("the arguments are not JSON: {error}") };
        refuse(&invocation.function, names, &problem)
    })
}

#[cold]
fn refuse(function: &str, names: &[&str], problem: &str) -> Refusal {
    let takes = if names.is_empty() { "no arguments".into() } else { names.join(", ") };
    Refusal::new(Refusal::BAD_ARGUMENTS, format!("{problem}; {function} takes {takes}"))
}

/// The message without its position, which is within text that the user may never have seen, and without
/// more of the user's input than fits a line or two.
fn cause(error: &serde_json::Error) -> String {
    const KEPT_AT_EACH_END: usize = 200;
    let message = error.to_string();
    let position = format!(" at line {} column {}", error.line(), error.column());
    let message = message.strip_suffix(&position).unwrap_or(&message);
    if message.len() <= 2 * KEPT_AT_EACH_END {
        return message.into();
    }
    let start = &message[..message.floor_char_boundary(KEPT_AT_EACH_END)];
    format!("{start}..{}", &message[message.ceil_char_boundary(message.len() - KEPT_AT_EACH_END)..])
}

struct Fields<'a, 'b> {
    names: &'b [&'b str],
    arguments: &'b mut [Argument<'a>],
}

impl<'a> Visitor<'a> for Fields<'a, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the arguments as a JSON object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut fields: A) -> Result<(), A::Error> {
        while let Some(index) = fields.next_key_seed(Position(self.names))? {
            let argument = &mut self.arguments[index];
            if argument.text.replace(fields.next_value::<&RawValue>()?.get()).is_some() {
                return Err(de::Error::custom(format_args!("the argument {} is given twice", argument.name)));
            }
        }
        Ok(())
    }
}

/// Reads a key as its position among the names, without allocating.
struct Position<'a>(&'a [&'a str]);

impl<'de> DeserializeSeed<'de> for Position<'_> {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Position<'_> {
    type Value = usize;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an argument's name")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<usize, E> {
        let unknown = || E::custom(format_args!("there is no argument {}", quoted(key)));
        self.0.iter().position(|name| *name == key).ok_or_else(unknown)
    }
}
