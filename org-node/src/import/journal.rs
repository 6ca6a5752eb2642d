//! What the runs of one import have signed and seen committed.
//!
//! A call is on disk here before it is sent, and a later run sends those very bytes. So no row counts twice, wherever
//! a run is cut off. The file is a series of frames with one sync each, of which only the last can be torn.
//!
//! Its head says how much of it has been synced, so that a file that was cut later is not taken for a torn one.
//! The head is written after each sync: it may say too little, never too much.

use std::{
    collections::HashMap,
    fs::{self, File},
    io::{self, BufReader, Read},
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};
use orderless_ledger::{Blob, Hash, Timestamp, decode, encode};
use orderless_link::{
    checksum,
    files::{self, Access},
};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// The file's first byte.
const JOURNAL_VERSION: u8 = 2;
/// The first release's journal has no more of a head than that byte.
const FIRST_VERSION: u8 = 1;
/// The version, and a line with the length of the synced frames.
const HEAD: usize = 1 + 30;
const DAMAGED: &str = "it is damaged, so nothing tells which rows were sent; check the ledger, delete it, and \
    import what is missing with --again";
/// A frame starts with its length, the length's complement, and the SHA-256 of what follows.
const FRAME_HEAD: usize = 8 + 8 + 32;

/// Names a row by its caller, its arguments and how many equal rows precede it, and not by its line.
pub type RowKey = Hash;

/// A row whose call has been signed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Signed {
    pub clock: Timestamp,
    /// The call, until it is known to be committed.
    pub call: Option<Blob>,
}

#[derive(Serialize, Deserialize)]
struct Frame {
    rows: Vec<(RowKey, Signed)>,
    is_finished: bool,
}

pub struct Journal {
    path: PathBuf,
    file: File,
    /// The length of the whole frames.
    length: u64,
    rows: HashMap<RowKey, Signed>,
    is_finished: bool,
    /// The journal itself is replaced at the end, so it cannot carry the lock.
    _lock: File,
}

impl Journal {
    /// Opens or creates a journal, for this process alone.
    pub fn open(path: &Path) -> Result<Self> {
        let lock = files::open_private(&path.with_extension("lock"))?;
        ensure!(lock.try_lock().is_ok(), "another import of this file is running; wait for it to end");
        if !path.exists() {
            write_anew(path, &[])?;
        }
        let file = open_file(path)?;
        let mut journal = Self {
            path: path.into(),
            file,
            length: 0,
            rows: HashMap::new(),
            is_finished: false,
            _lock: lock,
        };
        journal.replay().with_context(|| cannot("read", path))?;
        Ok(journal)
    }

    fn replay(&mut self) -> Result<()> {
        let mut reader = BufReader::new(self.file.try_clone()?);
        let size = self.file.metadata()?.len();
        let [version] = read_array(&mut reader).context(DAMAGED)?;
        let (start, synced) = match version {
            FIRST_VERSION => (1, 0),
            JOURNAL_VERSION => (HEAD as u64, read_synced_length(&mut reader).context(DAMAGED)?),
            _ => bail!("it is of format {version}, and this release reads up to format {JOURNAL_VERSION}"),
        };
        while let Some(bytes) = read_frame(&mut reader, size - start - self.length)? {
            self.apply(decode("import journal", &bytes)?);
            self.length += (FRAME_HEAD + bytes.len()) as u64;
        }
        ensure!(self.length >= synced, DAMAGED);
        if version == FIRST_VERSION {
            write_anew(&self.path, &fs::read(&self.path)?[1..][..self.length as usize])?;
            self.file = open_file(&self.path)?;
        }
        self.file.set_len(HEAD as u64 + self.length)?;
        // A run that was killed may have written a frame and not synced it.
        Ok(self.append(&[])?)
    }

    fn append(&mut self, frames: &[u8]) -> io::Result<()> {
        self.file.write_all_at(frames, HEAD as u64 + self.length)?;
        self.file.sync_data()?;
        self.length += frames.len() as u64;
        self.file.write_all_at(&head(self.length), 0)
    }

    fn apply(&mut self, frame: Frame) {
        self.rows.extend(frame.rows);
        self.is_finished = frame.is_finished;
    }

    pub fn rows(&self) -> &HashMap<RowKey, Signed> {
        &self.rows
    }

    /// Whether the last run had an answer for every row.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// Returns once the rows are on disk.
    pub fn record(&mut self, rows: Vec<(RowKey, Signed)>) -> Result<()> {
        if rows.is_empty() {
            return Ok(());
        }
        let frame = Frame { rows, is_finished: false };
        self.append(&frame.to_bytes()).with_context(|| cannot("write", &self.path))?;
        self.apply(frame);
        Ok(())
    }

    /// Shrinks the file to what is still needed. Rows that were refused for good are new to the next run.
    pub fn finish(mut self, refused: &[RowKey]) -> Result<()> {
        for key in refused {
            self.rows.remove(key);
        }
        let frame = Frame { rows: self.rows.into_iter().collect(), is_finished: true };
        write_anew(&self.path, &frame.to_bytes())
    }
}

fn open_file(path: &Path) -> Result<File> {
    File::options().read(true).write(true).open(path).with_context(|| cannot("open", path))
}

fn write_anew(path: &Path, frames: &[u8]) -> Result<()> {
    Ok(files::replace(path, &[&head(frames.len() as u64), frames].concat(), Access::Private)?)
}

fn head(synced_length: u64) -> Vec<u8> {
    [&[JOURNAL_VERSION], checksum::line(&format!("{synced_length:020}")).as_bytes()].concat()
}

fn read_synced_length(reader: &mut impl Read) -> Option<u64> {
    let line: [u8; HEAD - 1] = read_array(reader).ok()?;
    checksum::text_of(&line)?.parse().ok()
}

impl Frame {
    fn to_bytes(&self) -> Vec<u8> {
        let body = encode(self);
        let length = body.len() as u64;
        [&length.to_le_bytes()[..], &(!length).to_le_bytes(), &Sha256::digest(&body), &body].concat()
    }
}

/// The next frame's body, unless the `left` bytes up to the end of the file are a torn one or none.
fn read_frame(reader: &mut impl Read, left: u64) -> Result<Option<Vec<u8>>> {
    let Some(left) = left.checked_sub(FRAME_HEAD as u64) else { return Ok(None) };
    let length = u64::from_le_bytes(read_array(reader)?);
    let complement = u64::from_le_bytes(read_array(reader)?);
    let checksum: [u8; 32] = read_array(reader)?;
    let has_length = length == !complement;
    let mut body = Vec::new();
    reader.take(if has_length { length } else { left }).read_to_end(&mut body)?;
    if has_length && Sha256::digest(&body)[..] == checksum {
        return Ok(Some(body));
    }
    // After a power cut, what had not been synced is missing, or zeros.
    let is_torn = if has_length { length > left } else { length == 0 && body.iter().all(|&byte| byte == 0) };
    if is_torn || (length == left && body.ends_with(&[0; 64])) {
        return Ok(None);
    }
    bail!(DAMAGED)
}

fn read_array<const N: usize>(reader: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    reader.read_exact(&mut bytes).map(|()| bytes)
}

fn cannot(verb: &str, path: &Path) -> String {
    format!("cannot {verb} the import's journal {}", path.display())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(number: u8, call: Option<&[u8]>) -> (RowKey, Signed) {
        (
            Hash([number; 32]),
            Signed { clock: Timestamp(number.into()), call: call.map(|call| call.to_vec().into()) },
        )
    }

    /// A journal of two frames, and its length after the first.
    fn written(path: &Path) -> (Vec<u8>, usize) {
        let mut journal = Journal::open(path).unwrap();
        journal.record(vec![row(1, Some(b"one"))]).unwrap();
        let first = fs::read(path).unwrap().len();
        journal.record(vec![row(1, None), row(2, Some(b"two"))]).unwrap();
        (fs::read(path).unwrap(), first)
    }

    #[test]
    fn a_torn_last_frame_is_dropped_and_the_file_goes_on() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("journal");
        let (mut bytes, first) = written(&path);
        bytes[..HEAD].copy_from_slice(&head((first - HEAD) as u64));
        let cut = (first..bytes.len()).step_by(13).map(|length| bytes[..length].to_vec());
        for torn in cut.chain([[&bytes[..first], &[0; 200]].concat()]) {
            fs::write(&path, torn).unwrap();
            Journal::open(&path).unwrap().record(vec![row(3, None)]).unwrap();
            assert_eq!(Journal::open(&path).unwrap().rows, [row(1, Some(b"one")), row(3, None)].into());
        }
    }

    #[test]
    fn any_other_damage_is_refused_and_left_alone() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("journal");
        let (bytes, _) = written(&path);
        for at in 0..bytes.len() {
            let mut damaged = bytes.clone();
            damaged[at] ^= 0x40;
            fs::write(&path, &damaged).unwrap();
            assert!(Journal::open(&path).is_err(), "byte {at}");
            assert_eq!(fs::read(&path).unwrap(), damaged);
        }
    }

    #[test]
    fn a_journal_that_has_lost_synced_rows_is_refused_also_if_the_first_release_began_it() {
        for is_of_first_release in [false, true] {
            let dir = tempfile::tempdir().unwrap();
            let path = dir.path().join("journal");
            let (bytes, _) = written(&path);
            if is_of_first_release {
                fs::write(&path, [&[FIRST_VERSION], &bytes[HEAD..], b"torn"].concat()).unwrap();
                assert_eq!(Journal::open(&path).unwrap().rows, [row(1, None), row(2, Some(b"two"))].into());
                assert_eq!(fs::read(&path).unwrap(), bytes);
            }
            for length in 0..bytes.len() {
                fs::write(&path, &bytes[..length]).unwrap();
                let error = format!("{:#}", Journal::open(&path).err().unwrap());
                assert!(error.contains("it is damaged"), "{length}: {error}");
            }
        }
    }

    #[test]
    fn one_run_at_a_time_and_a_finished_one_forgets_refusals() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("journal");
        written(&path);
        let journal = Journal::open(&path).unwrap();
        assert!(!journal.is_finished() && Journal::open(&path).is_err());
        journal.finish(&[Hash([2; 32])]).unwrap();
        let journal = Journal::open(&path).unwrap();
        assert!(journal.is_finished());
        assert_eq!(journal.rows, [row(1, None)].into());
    }
}
