//! Deployed seal functions that burn all their fuel hold up neither commits nor others' seals.

use std::{
    sync::{
        Mutex,
        atomic::{AtomicUsize, Ordering::SeqCst},
        mpsc::{Sender, channel},
    },
    time::Duration,
};

use orderless_abi::{Contract, FunctionKind, Host, HostCall, Invocation, Schema, WriteSet};

use super::*;
use crate::wire::{LogBlock, LogPosition, Recording};

const DEPLOYED: &str = "deployed";
const SCOPES: u64 = 12;
/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// The test contract, whose seal function runs out of fuel for any scope but `city`.
#[derive(Default)]
struct Burner {
    app: contract::App,
    runs: AtomicUsize,
    /// If set, the next such run sends a way to end it, and waits for that.
    pause: Mutex<Option<Sender<Sender<()>>>>,
}

impl Contract for Burner {
    fn schema(&self) -> &Schema {
        self.app.schema()
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        self.invoke_metered(invocation, host).0
    }

    fn invoke_metered(
        &self,
        invocation: &Invocation,
        host: &mut dyn Host,
    ) -> (Result<WriteSet, Refusal>, u64) {
        if invocation.kind != FunctionKind::Seal || invocation.arguments.as_str().contains("city") {
            return (self.app.invoke(invocation, host), 1000);
        }
        self.runs.fetch_add(1, SeqCst);
        if let Some(started) = self.pause.lock().unwrap().take() {
            let (end, ended) = channel();
            started.send(end).unwrap();
            ended.recv_timeout(PATIENCE).expect("the commit had to wait");
        }
        (Err(Refusal::new(Refusal::CONTRACT_FAILED, "out of fuel")), 1_000_000_000)
    }
}

/// A network in which `x@org4` has just closed many scopes of the deployed ledger.
fn burning(format: Format) -> (TestNetwork, Arc<Burner>) {
    let burner = Arc::new(Burner::default());
    let genesis = Config { format, ..TestNetwork::genesis(4, 2, contracts().0.keys()) };
    let mut runtime = contracts();
    runtime.0.insert(DEPLOYED.into(), burner.clone());
    let mut test = TestNetwork::with_config(genesis, Arc::new(runtime));
    let create = Change::CreateLedger {
        name: DEPLOYED.into(),
        quorum: 2,
        allow_weak_quorum: false,
        contract: ContractSource::Wasm(module_hash(test.network().id(), DEPLOYED.as_bytes())),
        owner: "admin@org1".parse().unwrap(),
    };
    test.amend(0, &test.amendment(create, &[0, 1, 2]), DEPLOYED.as_bytes()).unwrap();
    test.close_deployed("x@org4", (0..SCOPES).map(|number| format!("a{number}")));
    test.lane_round();
    (test, burner)
}

impl TestNetwork {
    fn close_deployed(&mut self, client: &str, scopes: impl IntoIterator<Item = String>) {
        let seals: Vec<_> = scopes.into_iter().map(|scope| HostCall::Seal { scope, at: None }).collect();
        let call =
            self.ordered_call(0, &self.client(client), (DEPLOYED, "ordered_host"), json!({ "calls": seals }));
        self.send(&call.unwrap());
    }
}

#[test]
fn seals_that_burn_their_fuel_run_one_a_block_and_others_go_ahead() {
    let (mut test, burner) = burning(Format::LATEST);
    test.close_deployed("clerk@org4", ["city".into()]);
    test.send_amendment(
        &test.client("admin"),
        &test.amendment(Change::Restore { name: "org3".into() }, &[2]),
    );
    let city = seal_id(test.network().id(), DEPLOYED, "city");
    let left = test.closing_once(|test| test.outcome(0, DEPLOYED, city).is_some());
    assert!(left as u64 >= SCOPES / 2, "it waited until only {left} were left");
    assert_eq!(test.status(0).epoch, 2);

    test.stop(2);
    test.restart(1);
    burner.runs.store(0, SeqCst);
    test.settle();
    test.advance(Duration::from_secs(9));
    assert_eq!(test.status(0).lane.open_seals, 0);
    assert_eq!(burner.runs.load(SeqCst), 3 * left, "a function ran more than once in a member");
    test.assert_all("journal", "", Value::Null);
}

#[test]
fn a_client_whose_seals_have_burnt_its_ration_waits_and_its_colleague_does_not() {
    let (mut test, _) = burning(Format::LATEST);
    test.settle();
    let calls = ["x@org4", "clerk@org4"]
        .map(|client| test.ordered_call(0, &test.client(client), (DEPLOYED, "note"), json!({})).unwrap());
    assert_eq!(calls.map(|call| test.submit(0, &call)), [Recording::Again, Recording::Pending]);
}

#[test]
fn a_transaction_commits_while_a_deployed_seal_function_runs() {
    for (format, run_at_once) in [(Format::LATEST, 1), (Format::FIRST, SCOPES)] {
        let (mut test, burner) = burning(format);
        let ballot = test.ballot("ann", "a", &[0, 1]);
        test.lane_round();
        test.gossip();
        let last = test.org(0).lane().position();
        let position = LogPosition { height: last.height + 1, ..last };
        let block = LogBlock { position, blobs: (0..4).filter_map(|index| test.chunk(index)).collect() };
        let (started, running) = channel();
        *burner.pause.lock().unwrap() = Some(started);
        std::thread::scope(|threads| {
            threads.spawn(|| test.org(0).lane().execute(&block, CHECKING).unwrap());
            let end = running.recv_timeout(PATIENCE).unwrap();
            assert_eq!(test.commit(0, &ballot), Some(Verdict::Accepted));
            end.send(()).expect("the function was still running");
        });
        assert_eq!(test.status(0).lane.open_seals, SCOPES - run_at_once, "in {format}");
        test.agree(block.blobs);
        test.settle();
        test.assert_all("tally", "city", json!({ "a": 1 }));
    }
}
