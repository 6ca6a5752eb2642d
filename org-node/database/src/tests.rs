use std::{fs, os::unix::fs::FileExt, path::PathBuf};

use redb::{Error, ReadableTable, TableDefinition, WriteTransaction};
use tempfile::TempDir;

use crate::{Database, is_damage};

const VOTES: TableDefinition<u8, &str> = TableDefinition::new("votes");
const ALL: [&str; 3] = ["first vote", "second vote", "third vote"];
const PAGE_BYTES: usize = 4096;
const HEADER_BYTES: usize = 320;

fn insert(transaction: &WriteTransaction, number: u8) -> Result<(), Error> {
    transaction.open_table(VOTES)?.insert(number, ALL[usize::from(number)])?;
    Ok(())
}

fn votes(database: &Database) -> Result<Vec<String>, Error> {
    let table = database.read()?.open_table(VOTES)?;
    table.iter()?.map(|entry| Ok(entry?.1.value().to_owned())).collect()
}

/// With a commit for each vote, and no cache.
fn written() -> (TempDir, PathBuf, Database) {
    let dir = TempDir::new().unwrap();
    let path = dir.path().join("votes.redb");
    Database::create(&path).unwrap();
    let database = Database::open(&path, 0).unwrap();
    (0..3).for_each(|number| database.write(|transaction| insert(transaction, number)).unwrap());
    (dir, path, database)
}

fn places_of(text: &str, bytes: &[u8]) -> Vec<usize> {
    let windows = bytes.windows(text.len()).enumerate();
    windows.filter(|(_, window)| *window == text.as_bytes()).map(|(place, _)| place).collect()
}

/// Whether a file with these bytes is refused. If it is not, it must hold every vote.
#[track_caller]
fn is_refused(bytes: &[u8], harm: &str) -> bool {
    let dir = TempDir::new().unwrap();
    let path = dir.path().join("copy.redb");
    fs::write(&path, bytes).unwrap();
    match Database::open(&path, 0) {
        Ok(database) => {
            assert_eq!(votes(&database).unwrap(), ALL, "{harm}");
            false
        }
        Err(error) => {
            assert!(is_damage(&error), "{harm}: {error}");
            assert!(Database::open(&path, 0).is_err(), "{harm}, opened again");
            true
        }
    }
}

fn flipped(bytes: &[u8], place: usize, bit: usize) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[place] ^= 1 << bit;
    bytes
}

#[test]
fn no_damage_changes_a_value_or_takes_a_commit_back_after_a_kill_or_a_stop() {
    /// It says which commit is the last, and whether that had two phases.
    const FLAGS: usize = 9;
    let (_dir, path, database) = written();
    let killed = fs::read(&path).unwrap();
    drop(database);
    for whole in [killed, fs::read(&path).unwrap()] {
        assert!(!is_refused(&whole, "nothing"));
        let pages = whole.chunks(PAGE_BYTES).enumerate().filter(|(_, page)| page[0] != 0);
        let places = pages.map(|(number, _)| number * PAGE_BYTES + 2).chain((0..HEADER_BYTES).step_by(7));
        let flips = places.map(|place| (place, place % 8)).chain((0..8).map(|bit| (FLAGS, bit)));
        for (place, bit) in flips {
            is_refused(&flipped(&whole, place, bit), &format!("bit {bit} of byte {place}"));
        }
        for length in [0, 100, PAGE_BYTES, whole.len() / 2, whole.len() - 30] {
            is_refused(&whole[..length], &format!("a cut to {length}"));
        }
        let places = places_of(ALL[2], &whole);
        assert!(places.into_iter().any(|place| is_refused(&flipped(&whole, place, 0), "the last vote")));
    }
}

/// After a power cut the witness may lack the last commit, and only its two phases protect it.
#[test]
fn a_damaged_last_commit_is_not_taken_for_a_torn_one() {
    let (_dir, path, database) = written();
    crate::witness::record(&database.file, 2).unwrap();
    let killed = fs::read(&path).unwrap();
    let places = places_of(ALL[2], &killed);
    assert!(places.into_iter().any(|place| is_refused(&flipped(&killed, place, 0), "the last vote")));
}

#[test]
fn damage_that_comes_while_the_file_is_open_is_never_read() {
    let (_dir, path, database) = written();
    assert_eq!(votes(&database).unwrap(), ALL);
    for place in places_of(ALL[0], &fs::read(&path).unwrap()) {
        database.file.write_all_at(b"worst", place as u64).unwrap();
    }
    assert!(is_damage(&votes(&database).unwrap_err()));
}

#[test]
fn a_file_that_plain_redb_wrote_opens_whole_and_is_checked() {
    let dir = TempDir::new().unwrap();
    let path = dir.path().join("plain.redb");
    let plain = redb::Database::create(&path).unwrap();
    let transaction = plain.begin_write().unwrap();
    (0..3).for_each(|number| insert(&transaction, number).unwrap());
    transaction.commit().unwrap();
    assert!(!is_refused(&fs::read(&path).unwrap(), "a kill"));
    drop(plain);
    let whole = fs::read(&path).unwrap();
    assert!(!is_refused(&whole, "a stop"));
    assert!(is_refused(&flipped(&whole, places_of(ALL[0], &whole)[0], 0), "the first vote"));
}
