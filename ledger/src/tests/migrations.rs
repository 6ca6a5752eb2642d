//! A store of version 1 comes out the same, however often its migration is cut short.

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    time::Duration,
};

use super::{audit::open, *};
use crate::{
    limits::MIGRATION_RECORDS,
    store::{
        Changes, MemoryStore, STORE_VERSION, Store, StoreError, View, Visitor, migrate,
        overlay::Overlay,
        reading::Records,
        tables::{CALLS, CLIENTS, LANE, MIGRATED, OWNER, REVOKED, TIMERS},
    },
    types::lane::shares::Shares,
};

/// A store whose process is killed after so many writes.
struct Doomed<'a>(&'a MemoryStore, AtomicUsize);

impl View for Doomed<'_> {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        self.0.get(key)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        self.0.scan(prefix, from, visit)
    }
}

impl Store for Doomed<'_> {
    fn snapshot(&self) -> Box<dyn View + '_> {
        self.0.snapshot()
    }

    fn write(&self, changes: Changes) -> Result<(), StoreError> {
        if self.1.fetch_sub(1, Ordering::SeqCst) == 0 {
            return Err(StoreError::Io("killed".into()));
        }
        self.0.write(changes)
    }
}

/// The same contents, as the first release stored them.
fn as_version_1(store: &MemoryStore) -> MemoryStore {
    let mut changes = Changes::new();
    for ((client,), until) in store.all(&REVOKED.key().range()).unwrap() {
        changes.insert(REVOKED.with(&client).into_bytes(), Some(encode(&(&client, until))));
    }
    for ((at, ledger, scope), _) in store.all(&TIMERS.key().range()).unwrap() {
        let key = TIMERS.with(&at).with(&ledger).with(&scope);
        changes.insert(key.into_bytes(), Some(encode(&(ledger, scope))));
    }
    if let Some(lane) = store.get(LANE.key().bytes()).unwrap() {
        let without_shares = lane.strip_suffix(&encode(&Shares::default())[..]).unwrap();
        changes.insert(LANE.key().into_bytes(), Some(without_shares.into()));
    }
    for ((folded, client), ()) in store.all(&CLIENTS.key().range()).unwrap() {
        changes.insert(CLIENTS.with(&folded).with(&client).into_bytes(), None);
    }
    for ((ledger, id), _) in store.all(&CALLS.key().range()).unwrap() {
        changes.insert(CALLS.with(&ledger).with(&id).into_bytes(), None);
    }
    let mut owner = store.get(OWNER.key().bytes()).unwrap().unwrap();
    owner[0] = 1;
    changes.insert(OWNER.key().into_bytes(), Some(owner));
    changes.insert(MIGRATED.key().into_bytes(), None);
    let old = store.clone();
    old.write(changes).unwrap();
    old
}

#[test]
fn a_migration_goes_on_after_a_kill_at_any_write() {
    let expected = MemoryStore::clone(network(1, 1).store(0));
    let mut changes = Overlay::new(&expected);
    for number in 0..2 * MIGRATION_RECORDS as u64 + 5 {
        changes.put(REVOKED.with(&format!("client{number}@org1").parse().unwrap()), &Timestamp(number));
        changes.put(TIMERS.with(&Timestamp(number)).with(APP).with("city"), &None);
    }
    expected.write(changes.into_changes()).unwrap();
    let old = as_version_1(&expected);

    let mut kills = 0;
    loop {
        let store = old.clone();
        let finished = migrate(&Doomed(&store, AtomicUsize::new(kills))).is_ok();
        let version = store.get(OWNER.key().bytes()).unwrap().unwrap()[0];
        assert!(
            version == STORE_VERSION || store.entries() == old.entries(),
            "an earlier release could read it"
        );
        migrate(&store).unwrap();
        assert!(store.entries() == expected.entries(), "after a kill at write {kills}");
        if finished {
            break;
        }
        kills += 1;
    }
    assert_eq!(kills, 12);
    migrate(&Doomed(&expected, AtomicUsize::new(0))).expect("a store that is up to date is not written");
}

#[test]
fn the_clients_of_both_lanes_are_known_after_the_migration() {
    let mut test = network_in(Format::FIRST, 2);
    test.cast("Zoe\u{308}", "a", &[0]);
    let bob = test.client("bob");
    test.order(0, &bob, (APP, "note"), json!({})).unwrap();
    let ids = json!(["zo\u{eb}@org1", "bob@org1", "cat@org1"]);
    let known = |test: &TestNetwork| test.query(0, &bob, (APP, "@clients"), ids.clone()).unwrap();
    let expected = json!([["Zoe\u{308}@org1"], ["bob@org1"], []]).into();
    assert_eq!(known(&test), expected);
    test.restart_on(0, Arc::new(as_version_1(test.store(0))));
    assert_eq!(known(&test), expected);
}

#[test]
fn an_ordered_call_is_found_after_the_migration() {
    let mut test = network_in(Format::FIRST, 2);
    let bob = test.client("bob");
    let call = test.ordered_call(0, &bob, (APP, "note"), json!({})).unwrap();
    test.run(0, &call).unwrap();
    test.restart_on(0, Arc::new(as_version_1(test.store(0))));
    let request = Request::Call { ledger: APP.into(), id: call.body.id(test.network().id()) };
    assert_eq!(test.ask(0, request), Response::Call(Some(Box::new(call.body.clone()))));
}

#[test]
fn revocations_and_deadlines_hold_after_the_migration() {
    let mut test = network_in(Format::FIRST, 4);
    let (ann, admin) = (test.client("ann"), test.client("admin"));
    let id = *test.network().id();
    test.cast("bob", "a", &[0, 1]);
    let revocation = Revocation::sign(&id, &test.keys(0).admin, ann.client().clone(), test.now);
    let call = CallBody::revoke(&admin, test.tick(), &revocation).sign(&id, &admin.secret);
    test.run(0, &Arc::new(call)).unwrap().result.unwrap();
    let at = test.now + Duration::from_secs(60);
    test.order(0, &admin, (APP, "close"), json!({ "scope": "city", "at": at })).unwrap();

    let old = Arc::new(as_version_1(test.store(0)));
    let before = old.entries();
    assert!(matches!(open(&test, 1, old.clone()), Err(Fault::OtherOwner { .. })));
    assert!(old.entries() == before, "another member's store was migrated");
    test.restart_on(0, old);

    let proposal = test.propose(&ann, APP, "vote", json!({ "scope": "city", "choice": "b" }));
    assert!(test.endorse(&ann, &proposal, &[0]).unwrap_err().message.contains("revoked"));
    test.advance(Duration::from_secs(61));
    let sealed = test.outcome(0, APP, seal_id(&id, APP, "city")).unwrap();
    assert_eq!(sealed.result, Ok(json!({ "a": 1 }).into()));
    test.assert_all("tally", "city", json!({ "a": 1 }));
}
