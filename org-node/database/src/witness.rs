//! The number of the last commit that was acknowledged, where redb cannot roll it back.
//!
//! redb gives its header a whole page and uses the first 320 bytes. The number stands in the rest, so that it goes
//! wherever the file is copied. It is written after the commit's sync: it may say too little, never too much.

use std::{fs::File, io, os::unix::fs::FileExt};

use redb::Error;

/// In a sector of its own.
const OFFSET: u64 = 2048;

/// A file that has no witness yet has zeros there. One that is too short for it is refused.
pub fn read(file: &File) -> Result<u64, Error> {
    let mut words = [[0; 8]; 2];
    file.read_exact_at(words.as_flattened_mut(), OFFSET)?;
    match words.map(u64::from_le_bytes) {
        [0, 0] => Ok(0),
        [number, complement] if number == !complement => Ok(number),
        _ => Err(Error::Corrupted("its count of commits is unreadable".into())),
    }
}

pub fn record(file: &File, number: u64) -> io::Result<()> {
    file.write_all_at([number, !number].map(u64::to_le_bytes).as_flattened(), OFFSET)
}
