//! A small file beside RocksDB's own that says how far its log has been synced.
//!
//! RocksDB cannot tell a write that a crash cut short, which nobody was told of, from a log that lost its tail
//! afterwards, for which receipts may be out. The witness is written after each sync and before the answer, so a
//! store that recovers less than it says has lost acknowledged data. It is not synced itself: after a power cut it
//! may say too little, never too much.

use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    os::unix::fs::FileExt,
    path::Path,
};

use orderless_ledger::{FORMAT, Fault, store::StoreError};

const FILE: &str = "WITNESS";
const TITLE: &str = "orderless-store";

pub(super) struct Witness(File);

fn failed(cause: io::Error) -> StoreError {
    StoreError::Io(format!("its {FILE} file: {cause}"))
}

/// Always of one length, so that overwriting it needs no room on the disk.
fn line(sequence: u64) -> String {
    format!("{TITLE} {FORMAT} {sequence:020}\n")
}

/// Every release starts the file with the title and its format.
fn format_in(text: &str) -> Option<u8> {
    text.strip_prefix(TITLE)?.split_whitespace().next()?.parse().ok()
}

impl Witness {
    /// The sequence number that the store in this folder must reach, or `None` if it has no witness.
    pub(super) fn read(folder: &Path) -> Result<Option<u64>, StoreError> {
        let bytes = match fs::read(folder.join(FILE)) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => bytes.map_err(failed)?,
        };
        let text = String::from_utf8_lossy(&bytes);
        match (format_in(&text), text.split_whitespace().nth(2).and_then(|word| word.parse().ok())) {
            (_, Some(sequence)) if text == line(sequence) => Ok(Some(sequence)),
            (Some(format), _) if format > FORMAT => Err(StoreError::Io(Fault::Format(format).to_string())),
            _ => Err(StoreError::Damaged(format!("its {FILE} file is unreadable"))),
        }
    }

    pub(super) fn format(folder: &Path) -> Option<u8> {
        format_in(&String::from_utf8_lossy(&fs::read(folder.join(FILE)).ok()?))
    }

    /// Gives a folder its witness, durably and all at once.
    pub(super) fn create(folder: &Path, sequence: u64) -> Result<(), StoreError> {
        let create = || {
            let draft = folder.join(FILE).with_extension("new");
            fs::create_dir_all(folder)?;
            fs::write(&draft, line(sequence))?;
            File::open(&draft)?.sync_all()?;
            fs::rename(draft, folder.join(FILE))?;
            folder.canonicalize()?.ancestors().take(3).try_for_each(|above| File::open(above)?.sync_all())
        };
        create().map_err(failed)
    }

    pub(super) fn open(folder: &Path) -> Result<Self, StoreError> {
        File::options().write(true).open(folder.join(FILE)).map(Self).map_err(failed)
    }

    pub(super) fn record(&self, sequence: u64) -> Result<(), StoreError> {
        self.0.write_all_at(line(sequence).as_bytes(), 0).map_err(failed)
    }
}
