//! Archiving scopes, and moving history to the archive.

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    time::Duration,
};

use super::*;
use crate::{
    abi::{HostCall, StateRead, layout::agreed_key},
    limits::SUMMARY_ENTRIES,
    store::{
        Archive, Changes, MemoryStore, NewPart, Store, StoreError, View, Visitor,
        reading::Records,
        tables::{CALLS, LANE, LOG, NEWLY_ACCEPTED, SPENT},
    },
    testing::MemoryArchive,
    wire::{LogPosition, Recording},
};

fn roll_key(scope: &str, voter: usize) -> Blob {
    Blob(agreed_key([scope.as_bytes(), b"roll"].into_iter(), &voter.to_be_bytes()))
}

fn is_archived(response: &Response) -> bool {
    matches!(response, Response::Refused(refusal) if refusal.code == ARCHIVED)
}

impl TestNetwork {
    /// A sealed poll whose roll is too large to stay. Returns the ballots.
    fn hold_poll(&mut self, scope: &str, voters: usize) -> Vec<Endorsed> {
        let enrol = |voter| HostCall::Put { key: roll_key(scope, voter), value: Some("on the roll".into()) };
        self.ordered_host_calls((0..=SUMMARY_ENTRIES).map(enrol).collect()).unwrap();
        let vote = |voter| {
            let arguments = json!({ "scope": scope, "choice": "a" });
            self.call(0, &self.client(&format!("v{voter}")), (APP, "vote"), arguments).unwrap()
        };
        let ballots = (0..voters).map(vote).collect();
        self.close_scope(scope);
        ballots
    }

    fn host_query(&self, index: usize, call: HostCall) -> Result<Json, Refusal> {
        self.query(index, &self.client("reader"), (APP, "query_host"), json!({ "calls": [call] }))
    }

    /// Has the fourth member put calls into the log, whatever has become of them.
    fn replay_as_liar(&mut self, calls: &[Arc<OrderedCall>]) {
        let number = self.store(0).require(&LANE.key()).unwrap().voters[&OrgId(4)].next;
        self.agree(vec![self.forge_calls(3, number, calls)]);
        self.advance(Duration::from_secs(3));
        self.advance(Duration::from_secs(3));
    }

    fn note_following(&mut self, text: &str, earlier: &OrderedCall) -> Result<Json, Refusal> {
        let ann = self.client("ann");
        let body = CallBody::new(&ann, self.tick(), APP, "note", json!({ "text": text }).into());
        let call =
            body.following(earlier.body.id(self.network().id())).sign(self.network().id(), &ann.secret);
        self.run(0, &Arc::new(call))?.result
    }
}

#[test]
fn an_archived_scope_keeps_its_result_and_gives_the_rest_only_with_the_archive() {
    let mut test = network(4, 2);
    test.deposit_for("ann", 9);
    let ballots = test.hold_poll("city", 5);
    let id = ballots[0].transaction.id();
    let certificate = test.result_certificate(APP, "city", &[id], &[0, 1]);
    assert_eq!(test.prune(0), Err(PruneError::NoCheckpoint));
    test.checkpoint(&[APP]);
    assert_eq!(test.org(0).prune(&[]), Err(PruneError::Uncertified { number: 1, has: 0, needs: 3 }));
    let report = test.prune(0).unwrap();
    assert_eq!(report.scopes, 1);
    assert_eq!(test.prune(0).unwrap().part, None);
    test.prune(1).unwrap();
    test.restart(0);

    let ballot = HostCall::Read {
        scope: "city".into(),
        path: vec!["poll".into()],
        read: StateRead::Ballot(test.client("v1").client().clone()),
    };
    let roll = HostCall::Range { prefix: Blob(roll_key("city", 0)[..11].into()), after: None, limit: 9 };
    let reads = [ballot, HostCall::Get { key: roll_key("city", 1) }, roll];
    for read in &reads {
        assert_eq!(test.host_query(0, read.clone()), Ok(test.host_query(3, read.clone()).unwrap()));
        assert_eq!(test.ordered_host_calls(vec![read.clone()]).unwrap_err().code, ARCHIVED);
    }
    let write = HostCall::Put { key: roll_key("city", 1), value: None };
    let across = HostCall::Range { prefix: Blob::default(), after: None, limit: 9 };
    for call in [write, across] {
        assert_eq!(test.ordered_host_calls(vec![call]).unwrap_err().code, ARCHIVED);
    }
    assert_eq!(test.result_certificate(APP, "city", &[id], &[0, 1]), certificate);
    test.assert_all("tally", "city", json!({ "a": 5 }));

    let part = test.archive(0).parts.lock().unwrap().pop_first().unwrap();
    for read in reads {
        assert_eq!(test.host_query(0, read).unwrap_err().code, ARCHIVED);
    }
    for request in [
        Request::Counted { ledger: APP.into(), scope: "city".into(), id },
        Request::Explore { ledger: APP.into(), after: 0, limit: 1, wait: false },
        Request::Log { after: LogPosition::default() },
    ] {
        assert!(is_archived(&test.ask(0, request)));
    }
    assert!(matches!(test.audit(0), Err(AuditError::Archived(name)) if name == part.0));
    assert_eq!(test.read(0, "tally", "city"), json!({ "a": 5 }));
    assert!(test.anchored(&certificate, &[0, 1]).examine(test.network()).is_ok());

    // What is not archived has its receipts, and can be attached and sealed.
    test.order(0, &test.client("ann"), (APP, "withdraw"), json!({ "scope": "ann", "amount": 4 })).unwrap();
    test.close_scope("ann");
    test.archive(0).parts.lock().unwrap().extend([part.clone()]);
    test.assert_all("balance", "ann", json!(5));
    for key in part.1.entries().keys().filter(|key| !CALLS.holds(key)).step_by(7) {
        let damaged = MemoryStore::clone(&part.1);
        damaged.write([(key.clone(), None)].into()).unwrap();
        test.archive(0).parts.lock().unwrap().insert(part.0.clone(), Arc::new(damaged));
        assert!(test.audit(0).is_err(), "{} can be lost", key.escape_ascii());
    }
}

#[test]
fn nothing_that_was_pruned_can_be_replayed() {
    let mut test = network(4, 2);
    let ballots = test.hold_poll("city", 2);
    let lasting = test.signed("ann", "note", json!({ "text": "lasting" }));
    let mut brief = test.client("ann");
    let life = (test.now, test.now + Duration::from_secs(60));
    let certificate = Certificate::issue(
        test.network().id(),
        &test.keys(0).issuer,
        brief.client().clone(),
        brief.secret.public(),
        life,
    );
    brief.certificate = Arc::new(certificate.unwrap());
    let expiring = test.ordered_call(0, &brief, (APP, "note"), json!({ "text": "expiring" })).unwrap();
    let calls = [lasting.clone(), expiring.clone()];
    for call in &calls {
        test.run(0, call).unwrap();
    }
    let spent = SPENT.with(APP).with(&expiring.body.id(test.network().id()));

    for has_expired in [false, true] {
        test.checkpoint(&[APP]);
        test.prune(0).unwrap();
        test.prune(1).unwrap();
        assert_eq!(test.store(0).has(&spent).unwrap(), !has_expired);
        let executed = test.status(0).lane.executed;
        for call in &calls {
            assert!(matches!(test.submit(0, call), Recording::Refused(_)));
        }
        test.replay_as_liar(&calls);
        assert!((0..4).all(|index| test.status(index).lane.executed == executed));

        let replayed = test.record(0, Request::Commit { ledger: APP.into(), bundle: ballots[0].bundle() });
        assert!(matches!(&replayed.results[..], [Recording::Refused(refusal)] if refusal.code == ARCHIVED));
        let admin = test.client("admin");
        let attach = CallBody::new(&admin, test.tick(), APP, CallBody::ATTACH, Json::default());
        let attach =
            CallBody { attachments: ballots[1].bundle(), ..attach }.sign(test.network().id(), &admin.secret);
        test.run(0, &Arc::new(attach)).unwrap();
        test.assert_all("tally", "city", json!({ "a": 2 }));
        test.advance(Duration::from_secs(120));
    }
    assert!(test.note_following("after", &lasting).is_ok());
    assert_eq!(test.note_following("never", &expiring).unwrap_err().code, CallBody::OUT_OF_SEQUENCE);
    test.assert_all("journal", "", json!(["lasting", "expiring", "after"]));
}

#[test]
fn a_store_grows_by_little_with_each_election_that_is_archived() {
    let mut test = network(1, 1);
    let size = |store: &MemoryStore| {
        store.entries().iter().map(|(key, value)| key.len() + value.len()).sum::<usize>()
    };
    let mut sizes = Vec::new();
    for round in 0..3 {
        test.hold_poll(&format!("poll{round}"), 200);
        let before = size(test.store(0));
        test.checkpoint(&[APP]);
        test.prune(0).unwrap();
        sizes.push((before, size(test.store(0))));
    }
    let election = sizes[2].0 - sizes[1].1;
    assert!(sizes[2].1 - sizes[1].1 < election / 30, "{sizes:?}");
    assert_eq!(test.store(0).all(&CALLS.key().range()).unwrap().len(), 1);
    assert!(!test.store(0).has_any(&NEWLY_ACCEPTED.key()).unwrap());
    test.assert_all("tally", "poll0", json!({ "a": 200 }));
}

#[test]
fn the_history_of_format_1_is_pruned_too() {
    let mut test = network_in(Format::FIRST, 4);
    test.hold_poll("city", 2);
    test.enact(Change::UpgradeFormat { format: Format::LATEST });
    test.checkpoint(&[APP]);
    test.admit_fifth();
    (0..4).for_each(|index| drop(test.prune(index).unwrap()));
    assert!(!test.store(0).has_any(&store::tables::MIRRORS.key()).unwrap());
    test.start_from_checkpoint(4, 0);
    test.settle();
    test.assert_all("tally", "city", json!({ "a": 2 }));
}

/// Takes all that it is given, and has none of it.
struct Forgetful;

impl Archive for Forgetful {
    fn create(&self, _: u64) -> Result<Box<dyn NewPart + '_>, StoreError> {
        Ok(Box::new(Self))
    }

    fn open(&self, _: &str) -> Result<Option<Arc<dyn View + Send + Sync>>, StoreError> {
        Ok(Some(Arc::new(MemoryStore::default())))
    }
}

impl NewPart for Forgetful {
    fn add(&mut self, _: Changes) -> Result<(), StoreError> {
        Ok(())
    }

    fn finish(self: Box<Self>) -> Result<String, StoreError> {
        Ok("empty".into())
    }
}

#[test]
fn nothing_is_dropped_that_the_archive_does_not_give_back() {
    let mut test = network(4, 2);
    test.hold_poll("city", 2);
    test.checkpoint(&[APP]);
    let before = test.store(0).entries();
    let org = Organisation::open(test.setup(0)).unwrap();
    org.set_archive(Arc::new(Forgetful));
    assert!(matches!(org.prune(&test.checkpoints()), Err(PruneError::Archive(_))));
    assert_eq!(test.store(0).entries(), before);
}

/// Fails once it has taken so many writes.
struct Mortal(Arc<MemoryStore>, AtomicUsize);

impl View for Mortal {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        self.0.get(key)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        self.0.scan(prefix, from, visit)
    }
}

impl Store for Mortal {
    fn snapshot(&self) -> Box<dyn View + '_> {
        self.0.snapshot()
    }

    fn write(&self, changes: Changes) -> Result<(), StoreError> {
        let left = self.1.fetch_update(Ordering::SeqCst, Ordering::SeqCst, |left| left.checked_sub(1));
        left.map_err(|_| StoreError::Io("the power is cut".into()))?;
        self.0.write(changes)
    }
}

#[test]
fn a_crash_at_any_write_of_a_checkpoint_or_a_pruning_is_made_good() {
    let mut test = network(4, 2);
    // Its keys take more than one write to drop.
    let long = |number: usize| HostCall::Put {
        key: Blob([&roll_key("city", number)[..], &[0; 900]].concat()),
        value: Some("x".into()),
    };
    test.ordered_host_calls((0..300).map(long).collect()).unwrap();
    test.advance(Duration::from_secs(60));
    test.hold_poll("city", 2);
    let before = MemoryStore::clone(test.store(0));
    test.checkpoint(&[APP]);
    let certificates = test.checkpoints();
    for writes in 0.. {
        let store = Arc::new(before.clone());
        let archive = Arc::new(MemoryArchive::default());
        let go_on = |writes: usize| -> Result<(), PruneError> {
            let mortal = Arc::new(Mortal(store.clone(), writes.into()));
            let org = Organisation::open(Setup { store: mortal, ..test.setup(0) })?;
            org.set_archive(archive.clone());
            for block in &test.log {
                assert_eq!(org.lane().execute(block, CHECKING)?, Progress::Done);
            }
            org.prune(&certificates).map(drop)
        };
        let has_survived = go_on(writes).is_ok();
        go_on(usize::MAX).unwrap();
        assert_eq!(store.all(&LOG.key().range()).unwrap().len(), 1);
        let scratch = Arc::new(MemoryStore::default());
        audit_with_archive(
            test.network().clone(),
            store,
            Some(&*archive),
            scratch,
            Arc::new(contracts()),
            [3; 32],
        )
        .unwrap();
        if has_survived {
            assert!(writes > 6);
            break;
        }
    }
}
