//! No arguments make a built-in contract panic or break the host's rules. The input is `LEDGER FUNCTION JSON`.

#![no_main]

use std::{
    collections::BTreeMap,
    sync::{Arc, LazyLock},
};

use orderless_fuzz::seed;
use orderless_ledger::abi::{
    Blob, Contract, FunctionKind, Host, HostCall, HostReply, Invocation, Json, Refusal, StateRead, Timestamp,
};

const SEEDS: [&str; 10] = [
    r#"voting create {"election":"e","choices":["a","b"],"closes_at":"2030-01-01 12:00 UTC"}"#,
    r#"auction create {"auction":"e","reserve":12.5}"#,
    r#"voting create {"election":"f","choices":["\u00e9"],"roll":["ann@org1"],"keys":{"ann@org1":"00"}}"#,
    r#"voting vote {"election":"e","choice":"a"}"#,
    r#"voting elections {"after":"a","limit":4294967295}"#,
    r#"voting close {"election":"e"}"#,
    r#"auction bid {"auction":"e","increase":"184467440737095516.15"}"#,
    r#"auction bids {"auction":"e","after":"bob@org2"}"#,
    r#"bank deposit {"account":"bob@org2","amount":"184467440737095516.15"}"#,
    r#"bank transfer {"to":"bob@org2","amount":1}"#,
];

type Contracts = BTreeMap<&'static str, Arc<dyn Contract>>;

/// The present contracts, and those of format 1.
static RELEASES: LazyLock<[Contracts; 2]> = LazyLock::new(|| {
    let present = [
        ("voting", orderless_voting::contract()),
        ("auction", orderless_auction::contract()),
        ("bank", orderless_bank::contract()),
    ];
    let first = [
        ("voting", orderless_format1::voting::contract()),
        ("auction", orderless_format1::auction::contract()),
        ("bank", orderless_format1::bank::contract()),
    ];
    [present.into(), first.into()]
});

/// Agreed state, and CRDTs that are empty. With no signatures it is far quicker than a network.
#[derive(Default)]
struct Agreed(BTreeMap<Blob, Option<Blob>>);

impl Host for Agreed {
    fn call(&mut self, call: HostCall) -> Result<HostReply, Refusal> {
        Ok(match call {
            HostCall::Get { key } => HostReply::Bytes(self.0.get(&key).cloned().flatten()),
            HostCall::Put { key, value } => {
                self.0.insert(key, value);
                HostReply::Done
            }
            HostCall::Range { .. } => HostReply::Pairs(Vec::new()),
            HostCall::Status { .. } => HostReply::Status(Default::default()),
            HostCall::Organisations => HostReply::Organisations(vec!["org1".into(), "org2".into()]),
            HostCall::Bind { .. } | HostCall::Seal { .. } | HostCall::RequireAuditor { .. } => {
                HostReply::Done
            }
            HostCall::Read { read: StateRead::Entry, .. } => HostReply::Entry(Box::default()),
            _ => return Err(Refusal::new("empty", "this host holds no CRDTs")),
        })
    }
}

fn invoke(contracts: &Contracts, input: &str, host: &mut Agreed) -> Option<()> {
    let (ledger, rest) = input.split_once(' ')?;
    let (function, arguments) = rest.split_once(' ')?;
    let (contract, client) = (contracts.get(ledger)?, "ann@org1".parse().unwrap());
    let kind: FunctionKind = contract.schema().function(function).ok()?.kind;
    let invocation = Invocation {
        kind,
        function: function.into(),
        arguments: Json(arguments.into()),
        owner: Clone::clone(&client),
        client,
        client_key: Default::default(),
        time: Timestamp(1),
    };
    let refusal = contract.invoke(&invocation, host).err()?;
    assert_ne!(refusal.code, Refusal::CONTRACT_FAILED, "{refusal}");
    Some(())
}

libfuzzer_sys::fuzz_target!(init: seed("arguments", SEEDS), |input: &str| {
    for contracts in &*RELEASES {
        let mut host = Agreed::default();
        for input in [SEEDS[0], SEEDS[1], input] {
            invoke(contracts, input, &mut host);
        }
    }
});
