//! The append-only log, as other processes, crashes and editors leave it.

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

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

fn open(path: &Path) -> Log<Words> {
    Log::new(path.into(), path.with_file_name("lock"))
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
        let log = open(&path);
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
    open(&fixture.path).rewrite(&fixture.lock, ["two"]).unwrap();
    assert_eq!(fixture.words(), ["1 two"]);
    fs::remove_file(&fixture.path).unwrap();
    assert!(fixture.words().is_empty());
}

/// The words that a new reader finds, unless it refuses the log.
fn read_anew(path: &Path) -> Option<Vec<String>> {
    Some(open(path).current().ok()?.0.iter().map(|(word, _)| word.clone()).collect())
}

/// Every flipped bit and every cut either shows or changes nothing.
fn assert_protected(log: &Path) {
    let words = read_anew(log).unwrap();
    for file in [log.to_owned(), log.with_added_extension("sum")] {
        let whole = fs::read(&file).unwrap();
        let flip = |bit: usize| {
            let mut bytes = whole.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            bytes
        };
        let cuts = (0..whole.len()).map(|length| whole[..length].to_vec());
        for damaged in (0..8 * whole.len()).map(flip).chain(cuts) {
            fs::write(&file, &damaged).unwrap();
            let found = read_anew(log);
            assert!(found.as_ref().is_none_or(|found| *found == words), "{found:?} from {damaged:?}");
            assert_eq!(fs::read(&file).unwrap(), damaged);
        }
        fs::write(&file, whole).unwrap();
    }
    assert_eq!(read_anew(log), Some(words));
}

#[test]
fn no_flipped_bit_and_no_cut_changes_what_a_log_says() {
    let fixture = Fixture::ending_in("");
    fixture.log.append(&fixture.lock, ["two", "three"]).unwrap();
    assert_protected(&fixture.path);
    fixture.log.rewrite(&fixture.lock, ["four", "five"]).unwrap();
    assert_protected(&fixture.path);
    fs::remove_file(&fixture.path).unwrap();
    fixture.log.append(&fixture.lock, ["six"]).unwrap();
    assert_protected(&fixture.path);
}

#[test]
fn lines_of_the_first_release_are_protected_once_they_have_been_read() {
    for has_sum in [true, false] {
        let Fixture { lock, path, _dir, .. } = Fixture::ending_in("\"two\"\n");
        drop(lock);
        if !has_sum {
            fs::remove_file(path.with_added_extension("sum")).unwrap();
        }
        assert_eq!(read_anew(&path).unwrap(), ["one", "two"]);
        assert_protected(&path);
    }
}

#[test]
fn a_line_that_changes_under_a_reader_is_not_fetched() {
    let fixture = Fixture::ending_in("");
    let place = fixture.log.current().unwrap().0[0].1;
    fs::write(&fixture.path, "\"ono\"\n").unwrap();
    assert!(fixture.log.fetch::<String>(place).is_err());
}

#[test]
fn a_reader_takes_no_writer_for_damage() {
    let fixture = Fixture::ending_in("");
    std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            for round in 0..50 {
                fixture.log.rewrite(&fixture.lock, [round.to_string()]).unwrap();
                fixture.log.append(&fixture.lock, ["more"]).unwrap();
            }
        });
        while !writer.is_finished() {
            assert!(read_anew(&fixture.path).is_some());
        }
    });
}

#[test]
fn a_look_at_the_file_serves_only_earlier_moments_and_none_once_it_is_damaged() {
    let fixture = Fixture::ending_in("");
    let earlier = Instant::now() - Duration::from_millis(1);
    let count_at = |moment| fixture.log.current_at(moment).map(|words| words.0.len()).ok();
    assert_eq!(count_at(Instant::now()), Some(1));
    open(&fixture.path).append(&fixture.lock, ["two"]).unwrap();
    assert_eq!(count_at(earlier), Some(1));
    assert_eq!(count_at(Instant::now()), Some(2));

    fs::File::options().append(true).open(&fixture.path).unwrap().write_all(b"rubbish\n").unwrap();
    assert_eq!(count_at(Instant::now()), None);
    assert_eq!(count_at(earlier), None);
}
