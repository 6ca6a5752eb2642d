//! The contract interface. A real module sends the input to a real host, as its schema, request or result.
//!
//! The first byte says which. Whatever it sends, only its own run fails.

#![no_main]

use std::{
    cell::RefCell,
    sync::{Arc, Mutex},
};

use orderless_fuzz::{World, seed};
use orderless_ledger::{
    Verdict,
    abi::{Contract, Host, HostCall, Invocation, Path, Refusal, Schema, StateRead, VERSION, WriteSet},
    encode,
};
use serde_json::json;

/// The built-in contract while the world is made, and afterwards each input's module.
struct Impostor {
    voting: Arc<dyn Contract>,
    module: Mutex<Option<Arc<dyn Contract>>>,
}

impl Contract for Impostor {
    fn schema(&self) -> &Schema {
        self.voting.schema()
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        self.module.lock().unwrap().as_ref().unwrap_or(&self.voting).invoke(invocation, host)
    }
}

thread_local!(static WORLD: (Arc<Impostor>, RefCell<World>) = {
    let impostor = Arc::new(Impostor { voting: orderless_voting::contract(), module: Mutex::default() });
    (impostor.clone(), RefCell::new(World::new(impostor)))
});

fn seeds(world: &mut World) -> Vec<Vec<u8>> {
    let (scope, write_set) = (|| String::from("city"), world.unsent.transaction.body.open().unwrap().1);
    let path: &Path = &write_set.operations[0].path;
    let reads = [
        StateRead::Entry,
        StateRead::Values { skip: 1 },
        StateRead::Children { after: Some("a".into()), limit: 9 },
        StateRead::Versions,
        StateRead::Tally { after: None },
        StateRead::Ballot("admin@org1".parse().unwrap()),
        StateRead::Leaders { after: None },
        StateRead::Rank,
        StateRead::Top { after: Some(("a".into(), "b".into())), limit: 9 },
        StateRead::ArrivalNumber,
        StateRead::Arrivals { after: 1, limit: 9 },
    ];
    let mut calls = reads.map(|read| HostCall::Read { scope: scope(), path: path.clone(), read }).to_vec();
    calls.extend([
        HostCall::Get { key: "a".into() },
        HostCall::Range { prefix: "".into(), after: Some("\0".into()), limit: 9 },
        HostCall::Put { key: "a".into(), value: Some("b".into()) },
        HostCall::Status { scope: scope() },
        HostCall::Seal { scope: scope(), at: Some(world.test.now) },
        HostCall::Unagreed { scope: scope() },
        HostCall::Organisations,
        HostCall::RequireAuditor { client: world.ann.client().clone() },
        HostCall::Bind { terms: json!({"creator": "a", "closed_early": true, "other": []}).into() },
    ]);
    let results = [Ok(WriteSet { events: Vec::new(), ..write_set }), Err(Refusal::new("no", "never"))];
    let schema = [(0, encode(&(VERSION, orderless_bank::contract().schema())))];
    let messages =
        calls.iter().map(|call| (1, encode(call))).chain(results.iter().map(|result| (2, encode(result))));
    messages.chain(schema).map(|(kind, bytes)| [vec![kind], bytes].concat()).collect()
}

/// A module that describes itself with the first message, and runs by sending the second and then the third.
fn module(messages: [&[u8]; 3]) -> Vec<u8> {
    let data: String = messages.concat().iter().map(|byte| format!("\\{byte:02x}")).collect();
    let [schema, request, result] = [0, 1, 2].map(|index| {
        format!("(i32.const {}) (i32.const {})", messages[..index].concat().len(), messages[index].len())
    });
    let text = format!(
        r#"(module
            (import "orderless" "call" (func $call (param i32 i32) (result i32)))
            (import "orderless" "finish" (func $finish (param i32 i32)))
            (memory (export "memory") 1) (data (i32.const 0) "{data}")
            (func (export "orderless_describe") (call $finish {schema}))
            (func (export "orderless_invoke") (param i32) (drop (call $call {request})) (call $finish {result})))"#
    );
    wat::parse_str(text).unwrap()
}

fn run(World { test, ann, .. }: &mut World) {
    test.query(0, ann, ("voting", "tally"), json!({})).ok();
    let proposal = test.propose(ann, "voting", "vote", json!({}));
    if let Ok(endorsed) = test.endorse(ann, &proposal, &[0, 1]) {
        let verdict = test.commit(0, &endorsed);
        assert!(matches!(verdict, Some(Verdict::Accepted | Verdict::Late)), "endorsed, and then {verdict:?}");
    }
}

fn order(World { test, ann, .. }: &mut World) {
    test.order(0, ann, ("voting", "close"), json!({})).ok();
    assert!(test.converged());
}

libfuzzer_sys::fuzz_target!(init: seed("interface", World::with(seeds)), |bytes: &[u8]| {
    let Some((&kind @ 0..3, input)) = bytes.split_first() else { return };
    let schema = encode(&(VERSION, Schema { name: "sample".into(), ..Schema::default() }));
    let (request, result) = (encode(&HostCall::Get { key: "".into() }), encode(&Ok::<_, ()>(WriteSet::default())));
    let mut messages = [&schema[..], &request, &result];
    messages[usize::from(kind)] = input;
    let (1.., Ok(module)) = (kind, orderless_wasm::compile(&module(messages))) else { return };
    WORLD.with(|(impostor, world)| {
        let world = &mut *world.borrow_mut();
        world.reset();
        *impostor.module.lock().unwrap() = Some(module);
        run(world);
        // The lane costs a hundred times as much, so it gets only what no other function may ask for.
        if let (1, Ok(HostCall::Put { .. } | HostCall::Seal { .. })) = (kind, orderless_ledger::decode("", input)) {
            order(world);
        }
    });
});
