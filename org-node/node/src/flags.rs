//! Reads flags that more than one command takes.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use orderless_ledger::EngineKind;

const ENGINES: [(EngineKind, &str, &str); 2] = [
    (EngineKind::Simplex, "simplex", "Tolerates liars: fewer than a third of the organisations"),
    (EngineKind::Sabr, "sabr", "Tolerates crashes only: fewer than half of the organisations"),
];

/// The `value_parser` of an `--engine` flag.
pub fn engine_parser() -> impl TypedValueParser<Value = EngineKind> {
    let values = ENGINES.map(|(_, name, help)| PossibleValue::new(name).help(help));
    PossibleValuesParser::new(values).map(|chosen| {
        let (engine, ..) = ENGINES.iter().find(|(_, name, _)| *name == chosen).expect("it is one of these");
        *engine
    })
}
