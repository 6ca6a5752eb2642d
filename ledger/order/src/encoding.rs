//! How a rule is written down: compactly where it is signed or stored, and as people would type it in text.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{AequitasParameters, Fraction, Rule};

/// The order of the variants is part of the binary format.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Rule", rename_all = "lowercase")]
enum Tagged {
    #[serde(rename = "ranked-pairs")]
    RankedPairs,
    Aequitas(AequitasParameters),
    BubbleRank,
    CrossMerge,
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() && Rule::ALL.contains(self) {
            return serializer.collect_str(self);
        }
        Tagged::serialize(self, serializer)
    }
}

impl<'de> Deserialize<'de> for Rule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            return deserializer.deserialize_any(RuleVisitor);
        }
        Tagged::deserialize(deserializer)
    }
}

struct RuleVisitor;

impl<'de> Visitor<'de> for RuleVisitor {
    type Value = Rule;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("the name of an ordering rule, or `aequitas` with a table of parameters")
    }

    fn visit_str<E: Error>(self, name: &str) -> Result<Rule, E> {
        name.parse().map_err(E::custom)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Rule, A::Error> {
        let rule = Tagged::deserialize(MapAccessDeserializer::new(&mut map))?;
        match map.next_key::<String>()? {
            Some(key) => {
                Err(Error::custom(format!("unexpected {key:?} beside {rule}: put parameters under it")))
            }
            None => Ok(rule),
        }
    }
}

impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            return serializer.collect_str(self);
        }
        (self.numerator, self.denominator).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Fraction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            return deserializer.deserialize_any(FractionVisitor);
        }
        let (numerator, denominator) = Deserialize::deserialize(deserializer)?;
        Ok(Self { numerator, denominator })
    }
}

/// A number is read from its shortest decimal spelling, so 0.8 is exactly 8/10.
struct FractionVisitor;

impl Visitor<'_> for FractionVisitor {
    type Value = Fraction;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a fraction such as \"2/3\" or 0.8")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Fraction, E> {
        text.parse().map_err(E::custom)
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Fraction, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Fraction, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Fraction, E> {
        self.visit_str(&number.to_string())
    }
}
