use std::{
    fs::{self, File},
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use orderless_ledger::store::{Changes, MemoryStore, Store, StoreError, View};
use orderless_node::RocksStore;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use tempfile::TempDir;

/// The largest file with this extension.
pub fn largest(folder: &Path, extension: &str) -> PathBuf {
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = files.filter(|path| path.extension().is_some_and(|found| found == extension));
    files.max_by_key(|path| path.metadata().unwrap().len()).unwrap()
}

pub fn flip(path: &Path, place: impl FnOnce(usize) -> usize) {
    let mut bytes = fs::read(path).unwrap();
    let place = place(bytes.len());
    bytes[place] ^= 0x10;
    fs::write(path, bytes).unwrap();
}

pub fn cut(path: &Path, bytes: u64) {
    let file = File::options().write(true).open(path).unwrap();
    file.set_len(file.metadata().unwrap().len().saturating_sub(bytes)).unwrap();
}

fn scan(view: &dyn View, prefix: &[u8], from: &[u8]) -> Result<Vec<[Vec<u8>; 2]>, StoreError> {
    let mut found = Vec::new();
    view.scan(prefix, from, &mut |key, value| {
        found.push([key.to_vec(), value.to_vec()]);
        ControlFlow::Continue(())
    })?;
    Ok(found)
}

#[test]
fn it_reads_like_the_store_in_memory_also_through_snapshots_and_restarts() {
    let (dir, model, mut random) =
        (TempDir::new().unwrap(), MemoryStore::default(), StdRng::seed_from_u64(1));
    let key = |random: &mut StdRng| -> Vec<u8> {
        (0..random.random_range(1..4))
            .map(|_| [0, 0x1f, 0x20, 0x40, 0xff][random.random_range(0..5)])
            .collect()
    };
    for _ in 0..3 {
        let store = RocksStore::open(&dir, 1).unwrap();
        for _ in 0..20 {
            let (frozen, expected) = (store.snapshot(), model.snapshot());
            let change = |_| {
                let value = vec![random.random(); [0, 9, 5000][random.random_range(0..3)]];
                (key(&mut random), random.random_bool(0.7).then_some(value))
            };
            let changes: Changes = (0..10).map(change).collect();
            store.write(changes.clone()).unwrap();
            model.write(changes).unwrap();
            for (real, expected) in [(&store as &dyn View, &model as &dyn View), (&*frozen, &*expected)] {
                let from = key(&mut random);
                let prefix = &from[..random.random_range(1..=from.len())];
                assert_eq!(real.get(&from), expected.get(&from));
                assert_eq!(scan(real, prefix, &from), scan(expected, prefix, &from));
            }
        }
    }
}

#[test]
fn every_key_is_read_right_while_a_restarted_store_learns_its_old_keys() {
    let (dir, model, mut random) =
        (TempDir::new().unwrap(), MemoryStore::default(), StdRng::seed_from_u64(2));
    let key = |number: u16| {
        [&[[0x20, 0x21, 0x57, 0xff][usize::from(number % 4)]][..], &number.to_be_bytes()].concat()
    };
    let old: Changes = (0..3000).map(|number| (key(number), Some(vec![1]))).collect();
    RocksStore::open(&dir, 1).unwrap().write(old.clone()).unwrap();
    model.write(old).unwrap();

    let store = RocksStore::open(&dir, 1).unwrap();
    let (frozen, before) = (store.snapshot(), model.snapshot());
    for round in 0..15 {
        let change = |_| {
            let value = vec![round; [0, 9, 300][random.random_range(0..3)]];
            (key(random.random_range(2950..3050)), random.random_bool(0.8).then_some(value))
        };
        let changes: Changes = (0..30).map(change).collect();
        store.write(changes.clone()).unwrap();
        model.write(changes).unwrap();
        for key in (0..3100).map(key) {
            assert_eq!(store.get(&key), model.get(&key));
            assert_eq!(frozen.get(&key), before.get(&key));
        }
    }
}

fn write(store: &RocksStore, number: u8) {
    let value = (0..200).map(|_| rand::random()).collect();
    store.write(Changes::from([(vec![0x40, number], Some(value))])).unwrap();
}

/// A closed store with ten writes, all of them still in its log.
fn written() -> TempDir {
    let dir = TempDir::new().unwrap();
    let store = RocksStore::open(&dir, 1).unwrap();
    (0..10).for_each(|number| write(&store, number));
    dir
}

fn read_all(dir: &TempDir) -> Result<usize, StoreError> {
    Ok(scan(&RocksStore::open(dir, 1)?, &[0x40], &[0x40])?.len())
}

#[test]
fn a_store_that_has_lost_acknowledged_writes_does_not_open_however_often_it_is_tried() {
    type Harm = fn(&Path);
    let harms: [(&str, Harm); 10] = [
        ("a cut log", |folder| cut(&largest(folder, "log"), 1)),
        ("an emptied log", |folder| cut(&largest(folder, "log"), u64::MAX)),
        ("a missing log", |folder| fs::remove_file(largest(folder, "log")).unwrap()),
        ("damage in the middle", |folder| flip(&largest(folder, "log"), |length| length / 2)),
        ("damage in the last write", |folder| flip(&largest(folder, "log"), |length| length - 1)),
        ("a damaged length", |folder| flip(&largest(folder, "log"), |_| 5)),
        ("no witness", |folder| fs::remove_file(folder.join("WITNESS")).unwrap()),
        ("a cut witness", |folder| cut(&folder.join("WITNESS"), 2)),
        ("a changed witness", |folder| {
            let text = fs::read_to_string(folder.join("WITNESS")).unwrap();
            fs::write(folder.join("WITNESS"), text.replacen("0a ", "02 ", 1)).unwrap();
        }),
        ("no manifest", |folder| fs::remove_file(folder.join("CURRENT")).unwrap()),
    ];
    for (harm, inflict) in harms {
        let dir = written();
        inflict(dir.path());
        for _ in 0..2 {
            let outcome = read_all(&dir);
            assert!(matches!(outcome, Err(StoreError::Damaged(_))), "{harm}: {outcome:?}");
        }
    }
}

#[test]
fn a_write_that_a_crash_cut_short_or_tore_is_dropped_without_alarm() {
    let harms: [fn(&Path); 2] = [|log| cut(log, 100), |log| flip(log, |length| length - 1)];
    for inflict in harms {
        let dir = written();
        let store = RocksStore::open(&dir, 1).unwrap();
        let acknowledged = fs::read(dir.path().join("WITNESS")).unwrap();
        write(&store, 10);
        drop(store);
        inflict(&largest(dir.path(), "log"));
        fs::write(dir.path().join("WITNESS"), acknowledged).unwrap();
        assert_eq!(read_all(&dir), Ok(10));
        write(&RocksStore::open(&dir, 1).unwrap(), 11);
        assert_eq!(read_all(&dir), Ok(11));
    }
}

#[test]
fn a_damaged_table_is_never_read_from() {
    let harms: [fn(&Path); 3] =
        [|table| flip(table, |_| 100), |table| cut(table, 100), |table| fs::remove_file(table).unwrap()];
    for inflict in harms {
        let dir = written();
        assert_eq!(read_all(&dir), Ok(10));
        inflict(&largest(dir.path(), "sst"));
        let outcome = read_all(&dir);
        assert!(matches!(outcome, Err(StoreError::Damaged(_))), "{outcome:?}");
    }
}
