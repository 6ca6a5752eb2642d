//! Who is behind each key on an organisation's part of a roll. Names, addresses and links stay here, and never reach
//! the ledger.
//!
//! A register is a private folder, which commands and a running gateway use at once. Its methods block.

mod book;
mod names;
mod vault;

use std::{
    fs, io,
    path::{Path, PathBuf},
    sync::Arc,
};

use orderless_elections::Stage;
use orderless_link::{
    files::{self, FileError},
    log::{Current, Flaw, Lock, Log, LogError},
};
use sha2::{Digest, Sha256};

pub use self::book::Voter;
pub(crate) use self::{
    book::{Book, Details, Line, Step},
    names::{Names, fold},
    vault::Vault,
};
use crate::{Elections, Error, link::Code};

const FOLDER: &str = "elections";
const LOG_FILE: &str = "register.jsonl";
const LOCK_FILE: &str = "register.lock";
const KEY_FILE: &str = "links.key";

/// One organisation's register for one election. Clones share what has been read of it.
#[derive(Clone)]
pub struct Register {
    election: String,
    folder: PathBuf,
    log: Arc<Log<Book>>,
}

impl Register {
    /// Creates its folder, within the network's folder `dir`.
    pub fn open(dir: &Path, election: &str, org: &str) -> Result<Self, Error> {
        let folder = election_folder(dir, election).join(org);
        files::create_private_dir(&dir.join(FOLDER))?;
        files::create_private_dir(&folder)?;
        Ok(Self::at(folder, election))
    }

    /// Those of all the organisations that keep one here. It creates nothing.
    pub fn all(dir: &Path, election: &str) -> Result<Vec<Self>, Error> {
        let parent = election_folder(dir, election);
        let listed =
            fs::read_dir(&parent).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut folders: Vec<PathBuf> = match listed {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Vec::new(),
            listed => listed.map_err(FileError::io("read", &parent))?,
        };
        folders.retain(|folder| folder.join(LOG_FILE).exists());
        folders.sort();
        Ok(folders.into_iter().map(|folder| Self::at(folder, election)).collect())
    }

    fn at(folder: PathBuf, election: &str) -> Self {
        let log = Arc::new(Log::new(folder.join(LOG_FILE), folder.join(LOCK_FILE)));
        Self { election: election.into(), folder, log }
    }

    /// One of the `recent` registers if it is the same, which spares reading it again. Otherwise this one joins them,
    /// and the last `most` are kept.
    pub fn shared_with(self, recent: &mut Vec<Self>, most: usize) -> Self {
        let position = recent.iter().position(|other| other.folder == self.folder);
        let register = position.map_or(self, |position| recent.remove(position));
        recent.insert(0, register.clone());
        recent.truncate(most);
        register
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Those whose key the ledger has confirmed, in the order of their ids, with those who were struck since.
    pub fn voters(&self) -> Result<Vec<Voter>, Error> {
        Ok(self.book()?.voters.clone())
    }

    /// The voters with these ids, as they stand now.
    pub(crate) fn numbered(&self, ids: &[u32]) -> Result<Vec<Voter>, Error> {
        let book = self.book()?;
        Ok(ids.iter().filter_map(|&id| book.voters.get(id as usize).cloned()).collect())
    }

    /// By any spelling of their id or address. Of several who share an address, the first who is not struck.
    pub fn find(&self, text: &str) -> Result<Option<Voter>, Error> {
        Ok(self.book()?.named(text).into_iter().min_by_key(|voter| voter.struck).cloned())
    }

    /// All who have this address, in any spelling.
    pub fn sharers(&self, email: &str) -> Result<Vec<Voter>, Error> {
        let book = self.book()?;
        Ok(book.names.sharers(email).iter().map(|&id| book.voters[id as usize].clone()).collect())
    }

    /// The code of each one's `key`. None if it was erased, or has been replaced since the voter was read.
    pub fn codes(&self, voters: &[Voter]) -> Result<Vec<Option<Code>>, Error> {
        let book = self.book()?;
        let vault = Vault::open(&self.folder.join(KEY_FILE))?;
        let code = |voter: &Voter| vault.as_ref()?.unseal(book.links.get(voter.id as usize)?, voter.key);
        Ok(voters.iter().map(code).collect())
    }

    /// Whether it holds any link that was made since the last erasure.
    pub fn has_links(&self) -> bool {
        self.folder.join(KEY_FILE).exists()
    }

    /// Forgets every link for good. They still work for the voters who have them.
    pub fn erase_links(&self) -> Result<(), Error> {
        Ok(Vault::erase(&self.folder.join(KEY_FILE))?)
    }

    /// Drop it before the register is used again.
    pub(crate) fn book(&self) -> Result<Current<'_, Book>, Error> {
        self.log.current().map_err(unusable)
    }

    pub(crate) fn vault(&self) -> Result<Vault, Error> {
        Ok(Vault::open_or_create(&self.folder.join(KEY_FILE))?)
    }

    /// They are synced when it returns.
    pub(crate) fn append(&self, lines: impl IntoIterator<Item = Line>) -> Result<(), Error> {
        let lock = Lock::take(&self.folder.join(LOCK_FILE))?;
        let first = Line::Register { format: book::VERSION, election: self.election.clone() };
        let first = (!self.book()?.is_started).then_some(first);
        self.log.append(&lock, first.into_iter().chain(lines)).map_err(unusable)
    }
}

/// Erases the links of every register here, if the election is final or cancelled. That cannot be undone, so it takes
/// the word of f+1 organisations. Where no links are kept it asks nothing.
pub async fn erase_links_if_over(ledger: &Elections, dir: &Path, election: &str) -> Result<(), Error> {
    let mut registers = Register::all(dir, election)?;
    registers.retain(Register::has_links);
    if !registers.is_empty() && is_over(ledger.notice(election).await?.stage) {
        registers.iter().try_for_each(Register::erase_links)?;
    }
    Ok(())
}

pub fn is_over(stage: Stage) -> bool {
    matches!(stage, Stage::Final | Stage::Cancelled)
}

/// An election's name can be any text, so only its plain start is shown. The hash tells names apart.
fn election_folder(dir: &Path, election: &str) -> PathBuf {
    let start: String = election.chars().filter(char::is_ascii_alphanumeric).take(32).collect();
    dir.join(FOLDER).join(format!("{start}_{}", hex::encode(&Sha256::digest(election)[..16])))
}

pub(crate) fn unusable(error: LogError) -> Error {
    let cure = "restore its folder from a copy";
    Error::Storage(match error {
        LogError::File(error) => return error.into(),
        LogError::Line { path, flaw: Flaw::Version(format), .. } => {
            format!(
                "{} is of format {format}, which this release does not read; upgrade Orderless",
                path.display()
            )
        }
        LogError::Line { path, line, .. } => format!("line {line} of {} is damaged; {cure}", path.display()),
        LogError::Altered(path) => format!("{} has been changed or has lost lines; {cure}", path.display()),
    })
}
