use std::{
    collections::BTreeSet,
    sync::atomic::{AtomicBool, Ordering},
};

use super::*;
use crate::store::{
    Changes, MemoryStore, STORE_VERSION, Store, StoreError, View, Visitor,
    tables::{CALLS, CLIENTS, CURSORS, LATEST, MIRROR_HEIGHTS, MIRRORS, NEWLY_ACCEPTED, OWNER},
};

#[test]
fn audit_fails_when_any_record_that_it_covers_is_altered_or_lost() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[1]);
    test.call(0, &test.client("bank"), (APP, "deposit"), json!({ "scope": "ann", "amount": 9 })).unwrap();
    test.order(0, &test.client("ann"), (APP, "withdraw"), json!({ "scope": "ann", "amount": 4 })).unwrap();
    test.start_close();
    test.settle();
    let (sound, mut tables) = (test.store(0).clone(), BTreeSet::new());
    assert_eq!(test.audit(0).unwrap().executions, 3);
    // These only say how far gossip has come, and a wrong one makes it read again.
    let uncovered = [
        OWNER.key().bytes()[0],
        CURSORS.key().bytes()[0],
        MIRROR_HEIGHTS.key().bytes()[0],
        MIRRORS.key().bytes()[0],
        // These are hints to clients, which a migrated store has otherwise than a replay would.
        CALLS.key().bytes()[0],
        CLIENTS.key().bytes()[0],
        LATEST.key().bytes()[0],
    ];
    for (key, value) in sound.entries().iter().filter(|(key, _)| !uncovered.contains(&key[0])) {
        let mut altered = value.clone();
        match altered.get_mut(value.len() / 2) {
            Some(byte) => *byte ^= 1,
            None => altered.push(0),
        }
        // Without such a record the tree reads the block itself.
        let lost = (key[0] != NEWLY_ACCEPTED.key().bytes()[0]).then_some(None);
        for change in [Some(altered)].into_iter().chain(lost) {
            let (copy, scratch) = (Arc::new(MemoryStore::clone(&sound)), Arc::new(MemoryStore::default()));
            copy.write([(key.clone(), change.clone())].into()).unwrap();
            let result = crate::audit(test.network().clone(), copy, scratch, Arc::new(contracts()), [3; 32]);
            assert!(result.is_err(), "{} can become {change:?}", key.escape_ascii());
        }
        tables.insert(key[0]);
    }
    assert!(tables.len() >= 16);
}

#[derive(Default)]
struct Failing(MemoryStore, AtomicBool);

impl View for Failing {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        self.0.get(key)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        self.0.scan(prefix, from, visit)
    }
}

impl Store for Failing {
    fn snapshot(&self) -> Box<dyn View + '_> {
        self.0.snapshot()
    }

    fn write(&self, changes: Changes) -> Result<(), StoreError> {
        if self.1.load(Ordering::SeqCst) {
            Err(StoreError::Io("the disk is full".into()))
        } else {
            self.0.write(changes)
        }
    }
}

pub(super) fn open(test: &TestNetwork, index: usize, store: Arc<dyn Store>) -> Result<Organisation, Fault> {
    let (network, keys) = (test.network().clone(), test.keys(index).node.clone());
    Organisation::open(Setup {
        network,
        org: OrgId(index as u16 + 1),
        keys: keys.into(),
        store,
        runtime: Arc::new(contracts()),
    })
}

#[test]
fn after_a_failed_write_nothing_is_acknowledged_until_the_store_is_opened_again() {
    let mut test = network(4, 2);
    let request = Request::Commit { ledger: APP.into(), bundle: test.ballot("ann", "a", &[0, 1]).bundle() };
    let store = Arc::new(Failing::default());
    let org = open(&test, 0, store.clone()).unwrap();
    store.1.store(true, Ordering::SeqCst);
    assert!(matches!(org.answer(request.clone(), test.now, CHECKING), Err(Fault::Store(_))));
    store.1.store(false, Ordering::SeqCst);
    assert_eq!(org.answer(request.clone(), test.now, CHECKING), Err(Fault::Halted));
    assert!(matches!(
        open(&test, 0, store).unwrap().answer(request, test.now, CHECKING),
        Ok(Response::Recorded(_))
    ));
}

#[test]
fn the_data_of_another_member_or_a_newer_format_is_refused_untouched() {
    let test = network(4, 2);
    let store = Arc::new(MemoryStore::clone(test.store(0)));
    assert!(matches!(open(&test, 1, store.clone()), Err(Fault::OtherOwner { org: OrgId(1), .. })));
    store.write([(OWNER.key().into_bytes(), Some(vec![STORE_VERSION + 1]))].into()).unwrap();
    let before = store.entries();
    assert!(matches!(open(&test, 0, store.clone()), Err(Fault::Store(StoreError::Newer(3)))));
    assert_eq!(store.entries(), before);
}
