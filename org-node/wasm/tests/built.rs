//! Real crates, built to WebAssembly and run on the test network.

use std::{collections::VecDeque, fs, path::Path, sync::Arc};

use orderless_abi::{Contract, Host, HostCall, HostReply, Invocation, Schema, WriteSet};
use orderless_sdk::testing::*;

fn built(folder: &str) -> Arc<dyn Contract> {
    let module = orderless_wasm::build(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    orderless_wasm::compile(&fs::read(module.unwrap_or_else(|error| panic!("{error}"))).unwrap()).unwrap()
}

/// Records a host's answers, or with no host plays them back.
struct Tape<'a> {
    host: Option<&'a mut dyn Host>,
    exchanges: VecDeque<(HostCall, Result<HostReply, Refusal>)>,
}

impl Host for Tape<'_> {
    fn call(&mut self, call: HostCall) -> Result<HostReply, Refusal> {
        if let Some(host) = &mut self.host {
            let reply = host.call(call.clone());
            self.exchanges.push_back((call, reply.clone()));
            return reply;
        }
        let (recorded, reply) = self.exchanges.pop_front().expect("the native build asked for less");
        assert_eq!(call, recorded);
        reply
    }
}

/// Runs both builds, and insists that they ask the same and give the same.
struct Twins {
    native: Arc<dyn Contract>,
    deployed: Arc<dyn Contract>,
}

impl Contract for Twins {
    fn schema(&self) -> &Schema {
        assert_eq!(self.deployed.schema(), self.native.schema());
        self.native.schema()
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let mut tape = Tape { host: Some(host), exchanges: VecDeque::new() };
        let result = self.native.invoke(invocation, &mut tape);
        tape.host = None;
        assert_eq!(self.deployed.invoke(invocation, &mut tape), result, "{invocation:?}");
        assert!(tape.exchanges.is_empty());
        result
    }
}

#[test]
fn voting_gives_the_same_write_sets_results_and_refusals_as_its_native_build() {
    let twins = Twins { native: orderless_voting::contract(), deployed: built("../../contracts/voting") };
    let mut network = TestNetwork::of(Arc::new(twins));
    let roll: Vec<String> = (0..200).map(|voter| format!("v{voter}@org1")).collect();
    let terms =
        json!({"election": "é", "choices": ["a", "b\"c"], "roll": roll, "closes_at": "2099-01-01 12:00 UTC"});
    network.call("clerk", "create", terms).unwrap();
    for (voter, choice) in [("v1", "a"), ("v2", "a"), ("v2", "b\"c")] {
        network.call(voter, "vote", json!({"election": "é", "choice": choice})).unwrap();
    }
    let refused = [
        (json!({"election": "é", "choice": "a"}), "not_on_roll"),
        (json!({"election": "é", "choice": "z"}), "unknown_choice"),
        (json!({"election": 1, "choice": "a"}), "bad_arguments"),
    ];
    for (arguments, code) in refused {
        assert_eq!(network.call("eve", "vote", arguments).unwrap_err().code, code);
    }
    assert_eq!(network.query("elections", json!({})).unwrap()["items"][0]["voters"], 2);
    network.call("clerk", "close", json!({"election": "é"})).unwrap();
    assert_eq!(network.outcome("é").unwrap()["counts"], json!({"a": 1, "b\"c": 1}));
}

#[test]
fn a_fault_on_either_lane_fails_that_call_alone() {
    let mut network = TestNetwork::of(built("tests/unruly"));
    let faults = [
        ("panic", "panicked: number 7"),
        ("overflow", "overflow"),
        ("loop", "ran out of fuel"),
        ("hoard", "ran out of memory"),
        ("recurse", "ran out of stack"),
        ("clock", "panicked"),
    ];
    for function in ["call", "ordered"] {
        for (fault, cause) in faults {
            let refusal = network.call("ann", function, json!({"fault": fault})).unwrap_err();
            assert!(
                refusal.code == "contract_failed" && refusal.message.contains(cause),
                "{fault}: {refusal}"
            );
            network.call("ann", function, json!({})).unwrap();
        }
    }
    assert_eq!(network.query("counts", json!({})).unwrap(), json!(["6", "6"]));
}
