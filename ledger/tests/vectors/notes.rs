//! The network that the vectors were made in, and its one small contract.

use std::sync::Arc;

use orderless_ledger::{
    Config, Format, Json, Refusal,
    abi::{
        Action, Contract, Event, EventSchema, FunctionKind, FunctionSchema, Host, HostCall, Invocation,
        Operation, Schema, Step, WriteSet,
    },
    testing::{Contracts, TestNetwork},
};

pub const LEDGER: &str = "notes";
pub const SCOPE: &str = "säle";

struct Notes(Schema);

impl Contract for Notes {
    fn schema(&self) -> &Schema {
        &self.0
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let output = Json(r#"{"large":18446744073709551615}"#.into());
        let events = vec![Event { name: "noted".into(), data: invocation.arguments.clone() }];
        match invocation.function.as_str() {
            "write" => {
                let operations =
                    vec![Operation { path: vec!["count".into()], action: Action::Sum(Step::Up(1)) }];
                Ok(WriteSet { scope: SCOPE.into(), operations, events, output })
            }
            "close" => {
                host.call(HostCall::Seal { scope: SCOPE.into(), at: None }).map(|_| WriteSet::default())
            }
            "refuse" => Err(Refusal::new("on_purpose", "these words are not signed")),
            "read" => Ok(WriteSet { output, ..WriteSet::default() }),
            _ => Ok(WriteSet { events, output, ..WriteSet::default() }),
        }
    }
}

/// Four organisations, two of which must endorse.
pub fn network(format: Format) -> TestNetwork {
    use FunctionKind::{Call, Ordered, Query, Seal};
    let object = || Json(r#"{"type":"object"}"#.into());
    let function = |(name, kind): (&str, _)| FunctionSchema {
        name: name.into(),
        kind,
        description: format!("It does {name}."),
        arguments: object(),
        result: object(),
        attach: (name == "refuse").then(|| "read".into()),
    };
    let functions = [
        ("write", Call),
        ("read", Query),
        ("note", Ordered),
        ("refuse", Ordered),
        ("close", Ordered),
        ("end", Seal),
    ];
    let schema = Schema {
        name: LEDGER.into(),
        description: "A contract for the vectors.".into(),
        functions: functions.map(function).into(),
        events: vec![EventSchema { name: "noted".into(), data: object() }],
    };
    let contracts = Contracts([(LEDGER.into(), Arc::new(Notes(schema)) as _)].into());
    let genesis = Config { format, ..TestNetwork::genesis(4, 2, contracts.0.keys()) };
    TestNetwork::with_config(genesis, Arc::new(contracts))
}
