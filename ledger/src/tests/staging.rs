//! A block that changes much agreed state is written in pieces, and is seen whole or not at all.

use std::sync::{Mutex, OnceLock, Weak};

use orderless_abi::HostCall;

use super::{audit::open, *};
use crate::{
    format::limits::{PIECE_KEYS, STAGED_FROM_KEYS},
    org::commit::batch::Batch,
    store::{
        Changes, MemoryStore, Store, StoreError, View, Visitor,
        reading::Records,
        tables::{AGREED, STAGED, STAGED_PAGES},
    },
    wire::{LogBlock, LogPosition},
};

/// How things stood after one write.
struct Moment {
    keys_written: usize,
    seen: Vec<Blob>,
    disk: MemoryStore,
}

struct Watched {
    store: MemoryStore,
    org: OnceLock<Weak<Organisation>>,
    moments: Mutex<Vec<Moment>>,
}

impl View for Watched {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        self.store.get(key)
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        self.store.scan(prefix, from, visit)
    }
}

impl Store for Watched {
    fn snapshot(&self) -> Box<dyn View + '_> {
        self.store.snapshot()
    }

    fn write(&self, changes: Changes) -> Result<(), StoreError> {
        let keys_written = changes.len();
        self.store.write(changes)?;
        let org = self.org.get().and_then(Weak::upgrade).unwrap();
        let seen = agreed_keys(&Batch::draft(&org.replication().chains).store);
        self.moments.lock().unwrap().push(Moment { keys_written, seen, disk: self.store.clone() });
        Ok(())
    }
}

fn agreed_keys(view: &dyn View) -> Vec<Blob> {
    let keys: Vec<Blob> =
        view.all(&AGREED.with(APP).range()).unwrap().into_iter().map(|((key,), _)| key).collect();
    let has = |key: &str| view.has(&AGREED.with(APP).with(key.as_bytes())).unwrap();
    assert_eq!((has("journal"), has("999")), (keys.len() == 1, keys.len() > 1), "a scan and a look agree");
    keys
}

#[test]
fn readers_and_a_restart_find_all_of_a_large_block_or_none() {
    let mut test = network(4, 2);
    test.order(0, &test.client("ann"), (APP, "note"), json!({"text": "old"})).unwrap();
    test.settle();
    let before = agreed_keys(&**test.store(0));
    let put =
        |number: usize| HostCall::Put { key: number.to_string().as_str().into(), value: Some("x".into()) };
    let delete = HostCall::Put { key: "journal".into(), value: None };
    let calls: Vec<_> = (0..STAGED_FROM_KEYS).map(put).chain([delete]).collect();
    let call = test.signed("ann", "ordered_host", json!({"calls": calls, "quiet": true}));
    test.record(0, Request::Order { ledger: APP.into(), calls: vec![call] });

    let store = MemoryStore::clone(test.store(0));
    let watched = Arc::new(Watched { store, org: OnceLock::new(), moments: Mutex::default() });
    let org = Arc::new(open(&test, 0, watched.clone()).unwrap());
    watched.org.set(Arc::downgrade(&org)).unwrap();
    loop {
        let blobs: Vec<Blob> = (0..4).filter_map(|index| test.chunk(index)).collect();
        if blobs.is_empty() {
            break;
        }
        let position = LogPosition { era: 0, height: org.lane().position().height + 1 };
        let block = LogBlock { position, blobs: blobs.clone() };
        assert_eq!(org.lane().execute(&block, CHECKING), Ok(Progress::Done));
        test.agree(blobs);
    }
    let after = agreed_keys(&watched.store);
    assert_eq!(after.len(), STAGED_FROM_KEYS);

    let mut half_written = 0;
    for Moment { keys_written, seen, disk } in watched.moments.lock().unwrap().drain(..) {
        assert!(keys_written <= PIECE_KEYS);
        assert!(seen == before || seen == after);
        if !disk.has(&STAGED_PAGES.key()).unwrap() {
            assert_eq!(agreed_keys(&disk), seen);
            continue;
        }
        half_written += 1;
        let disk = Arc::new(disk);
        let scratch = Arc::new(MemoryStore::default());
        crate::audit(test.network().clone(), disk.clone(), scratch, Arc::new(contracts()), [3; 32]).unwrap();
        open(&test, 0, disk.clone()).unwrap();
        assert_eq!(agreed_keys(&*disk), after);
        assert!(!disk.has_any(&STAGED.key()).unwrap());
    }
    assert!(half_written > STAGED_FROM_KEYS / PIECE_KEYS);
}
