//! Scopes that are applied side by side, and commits that go on beside a block of the lane.

use std::{
    sync::{
        Mutex,
        mpsc::{Receiver, Sender, channel},
    },
    thread,
    time::Duration,
};

use orderless_abi::{Contract, Host, Invocation, Schema, WriteSet};

use super::{audit::open, *};
use crate::{
    org::commit::batch::Batch,
    store::{MemoryStore, chains::Chains, reading::Records, tables::FINAL_PAGES},
    testing::LastFirst,
    wire::{LogBlock, LogPosition},
};

const PATIENCE: Duration = Duration::from_secs(60);

struct Threads;

impl Workers for Threads {
    fn count(&self) -> usize {
        3
    }

    fn run_all(&self, tasks: Vec<Task<'_>>) {
        thread::scope(|scope| tasks.into_iter().for_each(|task| drop(scope.spawn(task))));
    }
}

fn endorsed(test: &mut TestNetwork, client: &str, function: &str, arguments: Value) -> Endorsed {
    let client = test.client(client);
    let proposal = test.propose(&client, APP, function, arguments);
    test.endorse(&client, &proposal, &[0, 1]).unwrap()
}

#[test]
fn any_workers_store_and_answer_what_one_thread_does() {
    let mut test = network(4, 2);
    let mut ballots = Vec::new();
    for number in 0..90 {
        let vote = json!({"scope": format!("poll{}", number % 7), "choice": format!("party{}", number % 3)});
        ballots.push(endorsed(&mut test, &format!("voter{}", number % 11), "vote", vote));
    }
    test.commit(2, &ballots[1]);
    test.order(0, &test.client("ann"), (APP, "close"), json!({"scope": "poll3"})).unwrap();
    test.settle();
    ballots.extend_from_within(5..9);

    let commit_with = |workers: &dyn Workers| {
        let store = Arc::new(MemoryStore::clone(test.store(2)));
        let org = open(&test, 2, store.clone()).unwrap();
        let bundles = ballots.iter().map(|ballot| (APP, ballot.bundle())).collect();
        let verdicts = org.verify(bundles, CHECKING).unwrap().into_iter();
        let submission = |checked| Submission { ledger: APP.into(), checked, origin: Origin::Client };
        let submissions = verdicts.map(Result::unwrap).map(submission).collect();
        (org.commit_with(submissions, test.now, workers).unwrap(), store)
    };
    let (answers, store) = commit_with(&OneThread);
    for workers in [&LastFirst as &dyn Workers, &Threads] {
        let (other_answers, other_store) = commit_with(workers);
        assert_eq!(other_answers, answers);
        assert!(other_store.entries() == store.entries());
    }
    assert_eq!(answers[90], answers[5], "a repeat gets the first one's receipt");
    let head = store.head(APP).unwrap();
    assert_eq!((head.accepted, head.late), (77, 13));
    test.restart_on(2, store);
    test.audit(2).unwrap();
}

/// The function to stop in, where to say that it has been entered, and where to hear that it may go on.
type Stop = (&'static str, Sender<()>, Receiver<()>);

/// The test contract, which stops in one function once it is armed.
struct Stopping {
    app: contract::App,
    stop: Mutex<Option<Stop>>,
}

impl Contract for Stopping {
    fn schema(&self) -> &Schema {
        self.app.schema()
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let stop = self.stop.lock().unwrap().take_if(|(function, ..)| *function == invocation.function);
        if let Some((_, entered, resume)) = stop {
            entered.send(()).unwrap();
            resume.recv_timeout(PATIENCE).expect("a commit has waited for the lane");
        }
        self.app.invoke(invocation, host)
    }
}

fn stopping_network() -> (TestNetwork, Arc<Stopping>) {
    let contract = Arc::new(Stopping { app: contract::App::default(), stop: Mutex::default() });
    (TestNetwork::new(4, 2, Contracts([(APP.into(), contract.clone() as _)].into())), contract)
}

/// Runs the lane until it rests. While the first member is in `function`, it is sent these transactions.
fn commit_during(
    test: &mut TestNetwork,
    contract: &Stopping,
    function: &'static str,
    sent: &[&Endorsed],
) -> Vec<Verdict> {
    let mut verdicts = Vec::new();
    loop {
        let blobs: Vec<Blob> = (0..4).filter_map(|index| test.chunk(index)).collect();
        if blobs.is_empty() {
            return verdicts;
        }
        let position = LogPosition { era: 0, height: test.org(0).lane().position().height + 1 };
        let block = LogBlock { position, blobs: blobs.clone() };
        let (entered, has_entered) = channel();
        let (resume, resumed) = channel();
        *contract.stop.lock().unwrap() = Some((function, entered, resumed));
        let lane = test.org(0).lane();
        thread::scope(|scope| {
            scope.spawn(|| {
                assert_eq!(lane.execute(&block, CHECKING), Ok(Progress::Done));
                contract.stop.lock().unwrap().take();
            });
            if has_entered.recv().is_ok() {
                verdicts.extend(sent.iter().map(|endorsed| test.commit(0, endorsed).unwrap()));
                resume.send(()).unwrap();
            }
        });
        test.agree(blobs);
        test.gossip();
    }
}

#[test]
fn a_deposit_commits_during_a_withdrawal_that_attaches_it_and_counts_once() {
    let (mut test, contract) = stopping_network();
    let deposit = |amount: u64| json!({"scope": "ann", "amount": amount});
    let attached = endorsed(&mut test, "bob", "deposit", deposit(100));
    let other = endorsed(&mut test, "bob", "deposit", deposit(5));
    test.commit(1, &attached);
    let call = test.ordered_call(1, &test.client("ann"), (APP, "withdraw"), deposit(60)).unwrap();
    test.record(1, Request::Order { ledger: APP.into(), calls: vec![call] });
    test.agree(test.chunk(1).into_iter().collect());

    let verdicts = commit_during(&mut test, &contract, "withdraw", &[&attached, &other]);
    assert_eq!(verdicts, [Verdict::Accepted; 2]);
    test.settle();
    test.assert_all("balance", "ann", json!(45));
}

#[test]
fn ballots_commit_during_a_seal_and_the_sealed_scopes_are_late() {
    let (mut test, contract) = stopping_network();
    test.cast("ann", "a", &[0, 1]);
    let late = test.ballot("bob", "b", &[0, 1]);
    let elsewhere = endorsed(&mut test, "bob", "vote", json!({"scope": "town", "choice": "b"}));
    test.gossip();
    let close = test.signed("ann", "close", json!({"scope": "city"}));
    test.record(0, Request::Order { ledger: APP.into(), calls: vec![close] });

    let verdicts = commit_during(&mut test, &contract, "count", &[&late, &elsewhere]);
    assert_eq!(verdicts, [Verdict::Late, Verdict::Accepted]);
    test.settle();
    test.assert_all("tally", "city", json!({"a": 1}));
    test.assert_all("tally", "town", json!({"b": 1}));
}

#[test]
fn pages_written_ahead_of_a_seal_that_a_crash_stops_do_no_harm() {
    let mut test = network(4, 2);
    let ballot = test.cast("ann", "a", &[0, 1]);
    let page = |number: u64| FINAL_PAGES.with(APP).with("city").with(&number);
    let mut draft = Batch::draft(&test.org(0).replication().chains);
    for number in 0..20 {
        draft.store.put(page(number), &vec![ballot.transaction.id(); 1024]);
    }
    drop(draft.take_turn().unwrap());
    assert!(test.store(0).has(&page(15)).unwrap());
    assert!(!test.store(0).has(&page(16)).unwrap());
    test.restart(0);
    test.audit(0).unwrap();
}
