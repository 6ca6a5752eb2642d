//! Copies a folder's registers into a database.

use std::path::Path;

use orderless_link::log::Flaw;
use serde_json::value::RawValue;

use super::{
    book::Book,
    database::RegisterDatabase,
    journal::{Journal, State},
    place::{OUTBOX_LOG, Place, REGISTER_LOG, REGISTERS_FOLDER, entries_of},
};
use crate::{Error, Result};

/// Lines go together until they have this size.
const BATCH_BYTES: usize = 1 << 20;

/// A log's lines, unread.
#[derive(Default)]
struct Lines(Vec<Box<RawValue>>);

impl State for Lines {
    type Entry = Box<RawValue>;

    const MAX_LINE_BYTES: u64 = Book::MAX_LINE_BYTES;

    fn apply(&mut self, line: Box<RawValue>) -> Result<(), Flaw> {
        self.0.push(line);
        Ok(())
    }
}

/// Copies each register in a network's folder, with its key and its outbox, and counts them. It blocks.
pub fn copy_registers(dir: &Path, database: &dyn RegisterDatabase) -> Result<usize> {
    let all = dir.join(REGISTERS_FOLDER);
    let mut count = 0;
    for election in entries_of(&all)?.iter().filter(|path| path.is_dir()) {
        for folder in entries_of(election)?.into_iter().filter(|folder| folder.join(REGISTER_LOG).exists()) {
            let name = folder.strip_prefix(&all).expect("it was found there").display().to_string();
            let place = Place::Folder(folder);
            for log in [REGISTER_LOG, OUTBOX_LOG] {
                let journal = Journal::<Lines>::new(&place, log);
                copy_lines(&journal.current()?.0, database, &format!("{name}/{log}"))?;
            }
            if let Some(key) = place.key()? {
                database.add_key(&name, key)?;
            }
            count += 1;
        }
    }
    Ok(count)
}

fn copy_lines(lines: &[Box<RawValue>], database: &dyn RegisterDatabase, log: &str) -> Result<()> {
    let mut copied = 0;
    while copied < lines.len() {
        let mut bytes = 0;
        let fits = |line: &&[u8]| {
            let has_room = bytes < BATCH_BYTES;
            bytes += line.len();
            has_room
        };
        let batch: Vec<&[u8]> =
            lines[copied..].iter().map(|line| line.get().as_bytes()).take_while(fits).collect();
        if !database.append(log, copied as u64, &batch, None)? {
            return Err(Error::Storage(format!("the database has {log} already")));
        }
        copied += batch.len();
    }
    Ok(())
}
