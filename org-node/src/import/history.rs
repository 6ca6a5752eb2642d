//! The folder of journals: which earlier import a file continues, and which clocks are still free.

use std::{
    fs::File,
    io::ErrorKind,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, bail};
use orderless_ledger::{ClientId, Hash, Timestamp, encode};
use orderless_link::{
    checksum,
    files::{self, Access},
};
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::journal::{Journal, RowKey};
use crate::output::counted;

const FOLDER: &str = "imports";
/// Holds the first clock that no import has taken.
const CLOCK_FILE: &str = "clock";

/// What the user says of a file that has been imported before.
#[derive(clap::Args, Default)]
pub struct Intent {
    /// Count all rows anew, although this file has been imported
    #[arg(long)]
    again: bool,
    /// The file is an edited copy of the last one with this name: skip the rows committed from that
    #[arg(long, conflicts_with = "again")]
    resume: bool,
}

/// Where rows come from. An edited file is known by this.
pub struct Origin<'a> {
    pub file: &'a Path,
    pub worksheet: Option<String>,
    /// Whether `--sheet` chose it, so that the file may hold other imports too.
    pub is_one_of_several: bool,
    /// The client of `--as`.
    pub caller: Option<ClientId>,
}

/// The folder, locked against other imports until this is dropped.
pub struct History {
    folder: PathBuf,
    _lock: File,
}

pub fn fingerprint(value: &impl Serialize) -> Hash {
    Hash(Sha256::digest(encode(value)).into())
}

impl Origin<'_> {
    /// The files that may name its journal, the most telling first.
    fn pointers(&self, target: Hash) -> Vec<String> {
        // A pipe has no path.
        let Some(mut path) = self.file.canonicalize().ok().filter(|path| path.is_file()) else {
            return Vec::new();
        };
        let mut hashes = Vec::new();
        // Importing another sheet, or as another client, must not make this import forgotten.
        if self.worksheet.is_some() || self.caller.is_some() {
            hashes.push(fingerprint(&(
                target,
                path.as_os_str().as_encoded_bytes(),
                &self.worksheet,
                &self.caller,
            )));
        }
        if !self.is_one_of_several {
            // People correct `may.csv` in a spreadsheet and save it as `may.xlsx`, or the other way round.
            if self.worksheet.is_some() {
                path.set_extension("csv");
            }
            hashes.push(fingerprint(&(target, path.as_os_str().as_encoded_bytes())));
        }
        hashes.iter().map(|hash| format!("{hash}.path")).collect()
    }
}

impl History {
    pub fn open(dir: &Path) -> Result<Self> {
        let folder = dir.join(FOLDER);
        files::create_private_dir(&folder)?;
        let lock = files::open_private(&folder.join("lock"))?;
        lock.lock().with_context(|| format!("cannot lock {}", folder.display()))?;
        Ok(Self { _lock: lock, folder })
    }

    /// The journal of these rows. A file continues an import with the same rows, wherever it has been moved, or one
    /// from the same path, if rows have only been added or corrected since. `target` stands for what is called.
    pub fn journal(
        &self,
        target: Hash,
        origin: &Origin,
        rows: &[RowKey],
        intent: &Intent,
    ) -> Result<Journal> {
        // A file with no usable row is like no other, and must not take the place of an earlier one.
        if rows.is_empty() {
            return Journal::open(&self.folder.join("empty.journal"));
        }
        let by_rows = format!("{}.rows", fingerprint(&(target, rows)));
        let pointers = origin.pointers(target);
        let by_path = pointers.iter().find(|name| self.folder.join(name).exists());

        let earlier = match (self.journal_number(&by_rows, intent)?, by_path) {
            (Some(number), _) => {
                Some(self.numbered(number)?).filter(|(_, old)| !(intent.again && old.is_finished()))
            }
            (None, Some(by_path)) if !intent.again => match self.journal_number(by_path, intent)? {
                Some(number) => {
                    let (number, old) = self.numbered(number)?;
                    (intent.resume || continues(&old, rows)?).then_some((number, old))
                }
                None => None,
            },
            (None, _) => None,
        };
        let (number, journal) = earlier.map_or_else(|| self.numbered(rand::random()), Ok)?;
        pointers.iter().chain([&by_rows]).try_for_each(|name| self.write(name, number))?;
        Ok(journal)
    }

    /// The start of a stretch of clocks that no other import uses. Equal calls at one clock would be one call.
    pub fn reserve_clocks(&self, now: Timestamp, earliest: Timestamp, length: Duration) -> Result<Timestamp> {
        /// No import takes more, so a later clock was written while the machine's was wrong.
        const LONGEST: Duration = Duration::from_secs(4 * 60);
        let taken = self.read(CLOCK_FILE)?.map(Timestamp).filter(|&taken| taken < now + LONGEST);
        let start = taken.unwrap_or_default().max(earliest);
        self.write(CLOCK_FILE, (start + length).0)?;
        Ok(start)
    }

    fn numbered(&self, number: u64) -> Result<(u64, Journal)> {
        Ok((number, Journal::open(&self.journal_path(number))?))
    }

    fn journal_path(&self, number: u64) -> PathBuf {
        self.folder.join(format!("{number}.journal"))
    }

    /// The journal that a file names. A journal is made first, so one that is not there has been lost.
    fn journal_number(&self, name: &str, intent: &Intent) -> Result<Option<u64>> {
        match self.read(name)? {
            Some(number) if !self.journal_path(number).exists() => {
                if intent.again {
                    return Ok(None);
                }
                bail!(
                    "this file has been imported before, and its journal {} is gone, so nothing tells which rows \
                     were sent; check the ledger, and import what is missing with --again",
                    self.journal_path(number).display()
                )
            }
            number => Ok(number),
        }
    }

    fn read(&self, name: &str) -> Result<Option<u64>> {
        let path = self.folder.join(name);
        let bytes = match files::read(&path, files::MAX_SETTINGS_BYTES) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => bytes.with_context(|| format!("cannot read {}", path.display()))?,
        };
        // The first release wrote a bare number.
        let text = checksum::text_of(&bytes).or_else(|| str::from_utf8(&bytes).ok()?.strip_suffix('\n'));
        let number = text.and_then(|text| text.parse().ok());
        number.map(Some).with_context(|| {
            format!("{} is damaged; check the ledger, delete it, and import what is missing", path.display())
        })
    }

    fn write(&self, name: &str, number: u64) -> Result<()> {
        let line = checksum::line(&number.to_string());
        Ok(files::replace(&self.folder.join(name), line.as_bytes(), Access::Private)?)
    }
}

/// Whether a changed file is the old one, or another under its name.
fn continues(old: &Journal, rows: &[RowKey]) -> Result<bool> {
    let kept = rows.iter().filter(|row| old.rows().contains_key(row)).count();
    match old.rows().len() - kept {
        0 => Ok(true),
        _ if kept == 0 => Ok(false),
        gone => bail!(
            "it is ambiguous whether this is a new file: of the rows sent from one with this name, it has {kept} \
             and lacks {gone}. Add --resume to skip the {}, or --again to count every row",
            counted(kept, "row")
        ),
    }
}

#[cfg(test)]
mod tests {
    use crate::context::now;
    use std::fs;

    use super::{super::journal::Signed, *};

    /// Commits the rows, and returns how many an earlier run had.
    fn import(dir: &Path, name: &str, rows: &[u8], intent: Intent, finishes: bool) -> Result<usize> {
        let file = dir.join(name);
        let rows = rows.iter().map(|&row| Hash([row; 32])).collect::<Vec<_>>();
        fs::write(&file, "")?;
        let origin = Origin { file: &file, worksheet: None, is_one_of_several: false, caller: None };
        let mut journal = History::open(dir)?.journal(Hash::default(), &origin, &rows, &intent)?;
        let earlier = rows.iter().filter(|row| journal.rows().contains_key(row)).count();
        journal.record(rows.iter().map(|&row| (row, Signed { clock: now(), call: None })).collect())?;
        if finishes {
            journal.finish(&[])?;
        }
        Ok(earlier)
    }

    #[test]
    fn a_file_is_known_when_moved_or_extended_and_another_file_is_not() {
        let dir = tempfile::tempdir().unwrap();
        let plain = |name, rows| import(dir.path(), name, rows, Intent::default(), true).unwrap();
        assert_eq!(plain("monday", &[1, 2]), 0);
        assert_eq!(plain("moved", &[1, 2]), 2);
        assert_eq!(plain("monday", &[]), 0);
        assert_eq!(plain("monday", &[1, 3, 2]), 2);
        assert_eq!(plain("tuesday", &[1, 4]), 0);
        assert_eq!(plain("monday", &[5]), 0);
        assert_eq!(plain("monday", &[1, 3, 2]), 3);
    }

    #[test]
    fn the_user_settles_what_is_ambiguous() {
        let dir = tempfile::tempdir().unwrap();
        let run = |rows, again, resume, finishes| {
            import(dir.path(), "bids", rows, Intent { again, resume }, finishes)
        };
        run(&[1, 2], false, false, true).unwrap();
        assert!(run(&[1, 3], false, false, true).unwrap_err().to_string().contains("--resume"));
        assert_eq!(run(&[1, 3], false, true, true).unwrap(), 1);
        assert_eq!(run(&[1, 3], true, false, false).unwrap(), 0);
        // Repeating the interrupted command, flag and all, must not start a third time.
        assert_eq!(run(&[1, 3], true, false, true).unwrap(), 2);
    }

    #[test]
    fn a_damaged_or_lost_record_does_not_make_a_file_new() {
        let dir = tempfile::tempdir().unwrap();
        let run = |again| import(dir.path(), "bids", &[1, 2], Intent { again, resume: false }, true);
        let file_ending_in = |extension: &str| {
            let mut files = fs::read_dir(dir.path().join(FOLDER)).unwrap().map(|file| file.unwrap().path());
            files.find(|file| file.extension().is_some_and(|found| found == extension)).unwrap()
        };
        run(false).unwrap();
        let pointer = file_ending_in("rows");
        let checked = fs::read_to_string(&pointer).unwrap();
        let bare = format!("{}\n", checked.split(' ').next().unwrap());
        for whole in [checked, bare] {
            for place in 0..whole.len() {
                let mut damaged = whole.clone().into_bytes();
                damaged[place] ^= 1;
                fs::write(&pointer, damaged).unwrap();
                assert!(run(false).is_err(), "byte {place}");
            }
            fs::write(&pointer, whole).unwrap();
            assert_eq!(run(false).unwrap(), 2);
        }

        fs::remove_file(file_ending_in("journal")).unwrap();
        assert!(run(false).unwrap_err().to_string().contains("--again"));
        assert_eq!(run(true).unwrap(), 0);
    }

    #[test]
    fn two_imports_never_share_a_clock() {
        let dir = tempfile::tempdir().unwrap();
        let minute = Duration::from_secs(60);
        let reserve = || History::open(dir.path()).unwrap().reserve_clocks(now(), now(), minute).unwrap();
        assert!(reserve() + minute <= reserve());
    }
}
