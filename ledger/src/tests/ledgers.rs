//! Calls between ledgers: their fuel, what governance says of them, who can read of them, and format 1.

use orderless_abi::{Contract, Event, FunctionKind, Host, HostCall, Invocation, Schema, WriteSet};

use super::*;

const OTHER: &str = "other";
const FUEL: u64 = 40_000_000;

/// The test contract. Each run burns [`FUEL`], and on the lane tells ann and bob of itself.
struct Costly {
    app: contract::App,
    schema: Schema,
}

impl Contract for Costly {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let mut write_set = self.app.invoke(invocation, host)?;
        if matches!(invocation.kind, FunctionKind::Ordered | FunctionKind::Seal) {
            let event = Event { name: "ran".into(), data: json!({}).into() };
            let tell = |client: &str| event.clone().addressed_to(&client.parse().unwrap());
            write_set.events = vec![tell("ann@org1"), tell("bob@org1")];
        }
        Ok(write_set)
    }

    fn invoke_metered(
        &self,
        invocation: &Invocation,
        host: &mut dyn Host,
    ) -> (Result<WriteSet, Refusal>, u64) {
        (self.invoke(invocation, host), FUEL)
    }
}

fn two_ledgers(format: Format) -> TestNetwork {
    let app = contract::App::default();
    let mut schema = app.schema().clone();
    let note = schema.functions.iter_mut().find(|function| function.name == "note").unwrap();
    note.attach = Some(format!("unagreed,{APP}.unagreed"));
    let mut runtime = contracts();
    runtime.0.insert(OTHER.into(), Arc::new(Costly { app, schema }));
    let genesis = Config { format, ..TestNetwork::genesis(4, 2, runtime.0.keys()) };
    TestNetwork::with_config(genesis, Arc::new(runtime))
}

fn note() -> HostCall {
    HostCall::Invoke { ledger: OTHER.into(), function: "note".into(), arguments: json!({"text": 1}).into() }
}

impl TestNetwork {
    fn run_host_calls(&mut self, calls: &[HostCall]) -> Outcome {
        let call = self.signed("ann", "ordered_host", json!({"calls": calls}));
        self.run(0, &call).unwrap()
    }

    fn journal_of_other(&self) -> Value {
        self.query(3, &self.client("ann"), (OTHER, "journal"), json!({})).unwrap().parse().unwrap()
    }
}

#[test]
fn the_called_ledgers_share_one_budget_of_fuel() {
    let mut test = two_ledgers(Format::LATEST);
    let outcome = test.run_host_calls(&[note(), note(), note()]);
    assert_eq!(
        outcome.result.unwrap_err().message,
        "the ledgers that the contract called have run out of fuel"
    );
    assert_eq!(test.journal_of_other(), Value::Null);

    let outcome = test.run_host_calls(&[note(), note()]);
    assert_eq!(outcome.called_ledgers(), [(OTHER.into(), 2)].into());
    assert_eq!(outcome.contract_events(), []);
    assert_eq!(test.journal_of_other(), json!([1, 1]));
    test.assert_all("journal", "", Value::Null);
}

#[test]
fn a_pause_and_a_restriction_hold_for_a_calling_ledger_too() {
    let only = |caller: &str| {
        let restrictions =
            vec![Restriction { function: "note".into(), callers: vec![caller.parse().unwrap()] }];
        Change::SetAccess(Access { restrictions, ..Access::open(OTHER) })
    };
    let mut test = two_ledgers(Format::LATEST);
    for (change, reply) in [
        (only("ann@org1"), Refusal::RESTRICTED_FUNCTION),
        (only("app@ledger"), "Ok"),
        (Change::Pause { ledger: OTHER.into() }, Refusal::PAUSED),
    ] {
        test.enact(change);
        let replies = test.run_host_calls(&[note()]).result.unwrap();
        assert!(replies.as_str().contains(reply), "{replies:?}");
    }
    assert_eq!(test.journal_of_other(), json!([1]));
}

#[test]
fn only_the_lane_calls_other_ledgers() {
    let mut test = two_ledgers(Format::LATEST);
    let ann = test.client("ann");
    let calls = json!({"calls": [note()]});
    assert_eq!(
        test.query(0, &ann, (APP, "query_host"), calls.clone()).unwrap_err().code,
        Refusal::CONTRACT_FAILED
    );
    assert_eq!(test.call(0, &ann, (APP, "call_host"), calls).unwrap_err().code, Refusal::CONTRACT_FAILED);
}

#[test]
fn a_call_carries_the_transactions_of_each_ledger_that_it_names() {
    let mut test = two_ledgers(Format::LATEST);
    let ann = test.client("ann");
    let account = json!({"scope": "ann", "amount": 5});
    for ledger in [APP, OTHER] {
        test.call(0, &ann, (ledger, "deposit"), account.clone()).unwrap();
    }
    test.order(0, &ann, (OTHER, "note"), account.clone()).unwrap();
    for ledger in [APP, OTHER] {
        assert_eq!(test.query(3, &ann, (ledger, "unagreed"), account.clone()).unwrap().as_str(), "[]");
    }
    test.assert_all("balance", "ann", json!(5));
}

#[test]
fn a_private_ledgers_outcomes_show_no_event_for_another() {
    let mut test = two_ledgers(Format::LATEST);
    test.enact(Change::SetAccess(Access { read: ReadPolicy::Private, ..Access::open(OTHER) }));
    let addressees =
        |events: &[Event]| Vec::from_iter(events.iter().map(|event| event.addressee().unwrap().to_string()));
    let close =
        test.ordered_call(0, &test.client("ann"), (OTHER, "close"), json!({"scope": "city"})).unwrap();
    assert_eq!(addressees(test.run(0, &close).unwrap().contract_events()), ["ann@org1"]);
    let seal = test.outcome(0, OTHER, seal_id(test.network().id(), OTHER, "city")).unwrap();
    assert_eq!(seal.contract_events(), []);

    let bob = Sender::Client(test.client("bob").certificate);
    let request = Request::Events { ledger: OTHER.into(), after: 0, limit: 99, wait: false };
    let Ok(Response::Events(blocks)) = test.org(0).answer_to(&bob, request, test.now, CHECKING) else {
        panic!()
    };
    let entries: Vec<_> = blocks.into_iter().flat_map(|block| block.entries).collect();
    assert_eq!(entries.iter().map(|entry| addressees(&entry.events)).collect::<Vec<_>>(), [["bob@org1"]; 2]);
    // The entry that holds his event of the seal holds Ann's too.
    let lookup = Request::Lookup { ledger: OTHER.into(), ids: vec![entries[1].id], wait: false };
    assert!(matches!(test.org(0).answer_to(&bob, lookup, test.now, CHECKING), Ok(Response::Refused(_))));
    test.audit(0).unwrap();
}

#[test]
fn format_1_refuses_all_of_it_as_the_first_release_did() {
    let mut test = two_ledgers(Format::FIRST);
    for call in [
        note(),
        HostCall::Caller,
        HostCall::CallId,
        HostCall::Ledgers,
        HostCall::Log { text: "hello".into() },
    ] {
        assert_eq!(test.run_host_calls(&[call]).result.unwrap_err().code, Refusal::CONTRACT_FAILED);
    }
    let contract = ContractSource::Wasm(module_hash(test.network().id(), OTHER.as_bytes()));
    let amendment = test.amendment(Change::Upgrade { ledger: APP.into(), contract }, &[0, 1, 2]);
    assert_eq!(test.amend(0, &amendment, OTHER.as_bytes()).unwrap_err().code, "bad_contract");

    let ann = test.client("ann");
    let account = json!({"scope": "ann", "amount": 5});
    test.call(0, &ann, (APP, "deposit"), account.clone()).unwrap();
    test.order(0, &ann, (OTHER, "note"), account.clone()).unwrap();
    assert_ne!(test.query(0, &ann, (APP, "unagreed"), account).unwrap().as_str(), "[]");
}
