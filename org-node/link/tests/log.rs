//! The append-only log, as other processes, crashes and editors leave it.

use std::{fs, io::Write, path::PathBuf};

use orderless_link::log::{Flaw, Lock, Log, LogError, Place, State};
use tempfile::TempDir;

#[derive(Default)]
struct Words(Vec<(String, Place)>);

impl State for Words {
    type Entry = String;

    const MAX_LINE_BYTES: u64 = 16;

    fn apply(&mut self, word: String, place: Place) -> Result<(), Flaw> {
        self.0.push((word, place));
        Ok(())
    }
}

struct Fixture {
    log: Log<Words>,
    lock: Lock,
    path: PathBuf,
    _dir: TempDir,
}

impl Fixture {
    /// A log with the word `one`, and then these bytes.
    fn ending_in(tail: &str) -> Self {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("words.jsonl");
        let lock = Lock::take(&dir.path().join("lock")).unwrap();
        let log = Log::new(path.clone());
        log.append(&lock, ["one"]).unwrap();
        fs::File::options().append(true).open(&path).unwrap().write_all(tail.as_bytes()).unwrap();
        Self { log, lock, path, _dir: dir }
    }

    /// Each word with its line.
    fn words(&self) -> Vec<String> {
        self.log.current().unwrap().0.iter().map(|(word, place)| format!("{} {word}", place.line)).collect()
    }
}

#[test]
fn a_torn_last_line_is_cut_off_and_a_whole_one_is_ended() {
    let torn = Fixture::ending_in("\"a torn wo");
    assert_eq!(torn.words(), ["1 one"]);
    torn.log.append(&torn.lock, ["two"]).unwrap();
    assert_eq!(fs::read_to_string(&torn.path).unwrap(), "\"one\"\n\"two\"\n");

    let unended = Fixture::ending_in("\n\"two\"");
    assert_eq!(unended.words(), ["1 one", "3 two"]);
    unended.log.append(&unended.lock, ["three"]).unwrap();
    assert_eq!(unended.words(), ["1 one", "3 two", "4 three"]);
    let place = unended.log.current().unwrap().0[2].1;
    assert_eq!(unended.log.fetch::<String>(place).unwrap(), "three");
}

#[test]
fn a_damaged_or_endless_line_is_named_and_nothing_is_written() {
    for tail in ["two\n", "\"a line that goes on and on"] {
        let fixture = Fixture::ending_in(tail);
        let error = fixture.log.append(&fixture.lock, ["three"]).unwrap_err();
        assert!(matches!(error, LogError::Line { line: 2, flaw: Flaw::Damaged, .. }), "{error:?}");
        assert_eq!(fs::read_to_string(&fixture.path).unwrap(), format!("\"one\"\n{tail}"));
    }
}

#[test]
fn a_reader_starts_afresh_when_the_file_is_replaced_or_removed() {
    let fixture = Fixture::ending_in("");
    assert_eq!(fixture.words(), ["1 one"]);
    Log::<Words>::new(fixture.path.clone()).rewrite(&fixture.lock, ["two"]).unwrap();
    assert_eq!(fixture.words(), ["1 two"]);
    fs::remove_file(&fixture.path).unwrap();
    assert!(fixture.words().is_empty());
}
