//! A store whose `MANIFEST` has lost its end. Only some states show harm, so these tests search them.

use std::{
    collections::BTreeMap,
    fs,
    ops::ControlFlow,
    path::{Path, PathBuf},
    process::Command,
};

use orderless_ledger::{
    EngineKind,
    store::{Changes, Store, StoreError, View},
};
use orderless_node::{NodeError, RocksStore};
use rand::{RngExt, SeedableRng, rngs::StdRng};
use tempfile::TempDir;

use crate::{cluster::Cluster, store::cut};

const SEEDS: u64 = 8;
/// A first byte of each family's keys.
const FAMILIES: [u8; 3] = [0x01, 0x21, 0x41];

fn contents(store: &RocksStore) -> Result<Changes, StoreError> {
    let mut found = Changes::new();
    for first in 0..=u8::MAX {
        store.scan(&[first], &[first], &mut |key, value| {
            found.insert(key.to_vec(), Some(value.to_vec()));
            ControlFlow::Continue(())
        })?;
    }
    Ok(found)
}

fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder).unwrap().map(|file| file.unwrap().path());
    paths.map(|path| (path.file_name().unwrap().into(), fs::read(path).unwrap())).collect()
}

fn manifest(folder: &Path) -> PathBuf {
    folder.join(fs::read_to_string(folder.join("CURRENT")).unwrap().trim_end())
}

/// The lengths at which a short manifest's records start.
fn record_starts(manifest: &[u8]) -> Vec<usize> {
    let next = |start: &usize| {
        let length = u16::from_le_bytes([manifest[start + 4], manifest[start + 5]]);
        Some(start + 7 + usize::from(length)).filter(|next| *next < manifest.len())
    };
    std::iter::successors(Some(0), next).collect()
}

/// Cuts a copy of a closed store to each length. It must hold all it held, or be refused untouched. Returns how
/// many were refused.
fn try_cuts(folder: &Path, lengths: &[usize], expected: &Changes, state: &str) -> usize {
    let whole = files(folder);
    let is_refused = |length: &&usize| {
        let copy = TempDir::new().unwrap();
        whole.iter().for_each(|(name, bytes)| fs::write(copy.path().join(name), bytes).unwrap());
        let manifest = manifest(copy.path());
        cut(&manifest, manifest.metadata().unwrap().len() - **length as u64);
        let before = files(copy.path());
        match RocksStore::open(&copy, 1) {
            Ok(store) => {
                assert!(contents(&store).unwrap() == *expected, "{state} lost writes in a cut to {length}");
                false
            }
            Err(error) => {
                assert!(matches!(error, StoreError::Damaged(_)), "{state}, cut to {length}: {error}");
                assert!(files(copy.path()) == before, "{state} was changed after a cut to {length}");
                true
            }
        }
    };
    lengths.iter().filter(is_refused).count()
}

/// At the start of each record, and inside it.
fn every_cut(folder: &Path) -> Vec<usize> {
    let starts = record_starts(&fs::read(manifest(folder)).unwrap());
    starts.into_iter().flat_map(|start| [start, start + 8]).collect()
}

#[test]
fn a_store_with_a_cut_manifest_is_whole_or_refused_in_every_state() {
    let mut refused = 0;
    for seed in 0..SEEDS {
        let mut random = StdRng::seed_from_u64(seed);
        let dir = TempDir::new().unwrap();
        let mut expected = Changes::new();
        // Each start turns the log into tables, and enough tables are compacted.
        for _ in 0..2 + seed {
            let store = RocksStore::open(&dir, 1).unwrap();
            for _ in 0..random.random_range(0..4) {
                let key = vec![FAMILIES[random.random_range(0..3)], random.random_range(0..8)];
                let value = vec![random.random(); [9, 5000][random.random_range(0..2)]];
                let change = Changes::from([(key, random.random_bool(0.8).then_some(value))]);
                store.write(change.clone()).unwrap();
                expected.extend(change);
            }
        }
        expected.retain(|_, value| value.is_some());
        refused += try_cuts(dir.path(), &every_cut(dir.path()), &expected, &format!("seed {seed}"));
        assert!(contents(&RocksStore::open(&dir, 1).unwrap()).unwrap() == expected, "seed {seed}");
    }
    assert!(refused > 0);
}

#[test]
fn the_first_releases_store_with_a_cut_manifest_is_whole_or_refused_before_and_after_its_first_write() {
    let archive = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/releases/0.1.0-sabr.tar.gz");
    let unpack = || {
        let dir = TempDir::new().unwrap();
        assert!(
            Command::new("tar")
                .arg("-xzf")
                .arg(&archive)
                .arg("-C")
                .arg(dir.path())
                .status()
                .unwrap()
                .success()
        );
        let folder = dir.path().join("org2/data/store");
        (dir, folder)
    };
    let (_dir, folder) = unpack();
    let store = RocksStore::open(&folder, 1).unwrap();
    let mut expected = contents(&store).unwrap();
    let (_other, untouched) = unpack();
    let inside_records: Vec<_> = every_cut(&untouched).into_iter().skip(1).step_by(2).collect();
    assert!(try_cuts(&untouched, &inside_records, &expected, "the release's store") > 0);

    for number in 0..2 {
        let change = Changes::from([(vec![0xee, number], Some(vec![1]))]);
        store.write(change.clone()).unwrap();
        expected.extend(change);
    }
    drop(store);
    assert!(try_cuts(&folder, &every_cut(&folder), &expected, "the written store") > 0);
}

/// With no peer in reach, nothing but its store can tell a node what it has signed.
#[tokio::test]
async fn a_node_with_a_cut_manifest_does_not_start_below_a_height_that_it_has_signed() {
    let mut cluster = Cluster::running(1, EngineKind::Sabr).await;
    cluster.open_auction().await;
    let store = cluster.config(1).data.join("store");
    for _ in 0..2 {
        cluster.stop(&[1]).await;
        cluster.start(&[1]).await;
        cluster.bid(&cluster.admin, 2).await;
    }
    let signed = cluster.status(1).await.unwrap().ledgers;
    cluster.stop(&[1]).await;

    let manifest = manifest(&store);
    let whole = fs::read(&manifest).unwrap();
    for length in (1..10).map(|tenths| whole.len() * tenths / 10) {
        fs::write(&manifest, &whole[..length]).unwrap();
        let error = cluster.try_start(&[1]).await.unwrap_err();
        assert!(matches!(error, NodeError::Store { cause: StoreError::Damaged(_), .. }), "{error}");
    }
    fs::write(&manifest, whole).unwrap();
    cluster.start(&[1]).await;
    assert_eq!(cluster.status(1).await.unwrap().ledgers, signed);
    cluster.finish().await;
}
