//! A small file beside RocksDB's own that says how many writes have been synced.
//!
//! RocksDB cannot tell a write that a crash cut short, which nobody was told of, from a log that lost its tail
//! afterwards, for which receipts may be out. The witness is written after each sync and before the answer, so a
//! store that recovers less than it says has lost acknowledged data. It is not synced itself: after a power cut it
//! may say too little, never too much.
//!
//! It also repeats the store's version, so that an earlier release refuses the folder without opening RocksDB.

use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    os::unix::fs::FileExt,
    path::Path,
};

use orderless_ledger::store::{STORE_VERSION, StoreError};
use orderless_link::checksum;

const FILE: &str = "WITNESS";
const TITLE: &str = "orderless-store";
/// The first release kept no tally, and gave its witness no checksum.
pub(super) const FIRST_VERSION: u8 = 1;

/// What a witness file says.
#[derive(Clone, Copy)]
pub(super) struct Witnessed {
    pub(super) version: u8,
    /// What the store must reach: the number of a write in its tally, or in the first version RocksDB's sequence
    /// number.
    pub(super) sequence: u64,
}

pub(super) struct Witness(File);

fn failed(cause: io::Error) -> StoreError {
    StoreError::Io(format!("its {FILE} file: {cause}"))
}

/// Always of one length, so that overwriting it needs no room on the disk, and no crash tears it.
fn line(Witnessed { version, sequence }: Witnessed) -> String {
    match version {
        FIRST_VERSION => format!("{TITLE} {version} {sequence:020}\n"),
        _ => checksum::line(&format!("{TITLE} {version} {sequence:011x}")),
    }
}

fn sequence_in(text: &str) -> Option<u64> {
    let radix = if version_in(text)? == FIRST_VERSION { 10 } else { 16 };
    u64::from_str_radix(text.split_whitespace().nth(2)?, radix).ok()
}

/// Every release starts the file with the title and the store's version.
fn version_in(text: &str) -> Option<u8> {
    text.strip_prefix(TITLE)?.split_whitespace().next()?.parse().ok()
}

impl Witness {
    /// What the store in this folder has witnessed, or `None` if it has no witness.
    pub(super) fn read(folder: &Path) -> Result<Option<Witnessed>, StoreError> {
        let bytes = match fs::read(folder.join(FILE)) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => bytes.map_err(failed)?,
        };
        let text = String::from_utf8_lossy(&bytes);
        match (version_in(&text), sequence_in(&text)) {
            (Some(version), _) if version > STORE_VERSION => Err(StoreError::Newer(version)),
            (Some(version @ 1..), Some(sequence)) if text == line(Witnessed { version, sequence }) => {
                Ok(Some(Witnessed { version, sequence }))
            }
            _ => Err(StoreError::Damaged(format!("its {FILE} file is unreadable"))),
        }
    }

    pub(super) fn version_at(folder: &Path) -> Option<u8> {
        version_in(&String::from_utf8_lossy(&fs::read(folder.join(FILE)).ok()?))
    }

    /// Gives a folder its witness, durably and all at once.
    pub(super) fn create(folder: &Path, witnessed: Witnessed) -> Result<(), StoreError> {
        let create = || {
            let draft = folder.join(FILE).with_extension("new");
            fs::create_dir_all(folder)?;
            fs::write(&draft, line(witnessed))?;
            File::open(&draft)?.sync_all()?;
            fs::rename(draft, folder.join(FILE))?;
            folder.canonicalize()?.ancestors().take(3).try_for_each(|above| File::open(above)?.sync_all())
        };
        create().map_err(failed)
    }

    pub(super) fn open(folder: &Path) -> Result<Self, StoreError> {
        File::options().write(true).open(folder.join(FILE)).map(Self).map_err(failed)
    }

    pub(super) fn record(&self, witnessed: Witnessed) -> Result<(), StoreError> {
        self.0.write_all_at(line(witnessed).as_bytes(), 0).map_err(failed)
    }
}
