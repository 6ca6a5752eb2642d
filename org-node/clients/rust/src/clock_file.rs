//! The clocks that the calls from one folder have used, so that no process goes back behind them.

use std::{
    collections::BTreeMap,
    fs,
    io::ErrorKind,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use orderless_ledger::{ClientId, Timestamp};
use orderless_link::{
    checksum,
    files::{self, Access, FileError, UnknownVersion},
    log::Lock,
};
use serde::{Deserialize, Serialize};

use crate::{
    Error, lock,
    shared_wallet::{SharedWallet, UsedClock},
};

const FILE: &str = "clock";
const LOCK_FILE: &str = "clock.lock";
/// What the file starts with.
const VERSION: u8 = 1;

/// Clocks that endorsers have accepted. So none is far ahead, however wrong the machine's has been.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Used {
    /// The highest that came from this machine.
    pub machine: Timestamp,
    /// The clients that are beyond it. They are kept apart, or one user's fast device would move everyone's clock.
    ahead: BTreeMap<ClientId, Timestamp>,
}

impl Used {
    pub fn by(&self, client: &ClientId) -> Timestamp {
        self.ahead.get(client).map_or(self.machine, |&clock| clock.max(self.machine))
    }

    /// Adds a call, for which this machine alone would have chosen `machine`.
    pub fn add(&mut self, client: &ClientId, clock: Timestamp, machine: Timestamp) {
        self.machine = self.machine.max(machine);
        if clock > self.by(client) {
            self.ahead.insert(client.clone(), clock);
        }
    }

    pub fn listed(&self) -> Vec<UsedClock> {
        let ahead = self.ahead.iter().map(|(client, &clock)| (Some(client.clone()), clock));
        [(None, self.machine)].into_iter().chain(ahead).collect()
    }

    fn of(listed: Vec<UsedClock>) -> Self {
        let mut used = Self::default();
        for (client, clock) in listed {
            match client {
                Some(client) => used.add(&client, clock, Timestamp::default()),
                None => used.machine = used.machine.max(clock),
            }
        }
        used
    }

    fn merge(&mut self, other: &Self) {
        self.machine = self.machine.max(other.machine);
        for (client, &clock) in &other.ahead {
            self.add(client, clock, other.machine);
        }
        self.ahead.retain(|_, clock| *clock > self.machine);
    }
}

/// Its methods block.
pub(crate) struct ClockFile {
    folder: PathBuf,
    /// All that this process has used. Whoever writes takes it along, so that threads share a sync.
    used: Mutex<Used>,
    /// Takes the place of the file.
    pub shared: Option<Arc<dyn SharedWallet>>,
}

impl ClockFile {
    pub fn new(folder: PathBuf, shared: Option<Arc<dyn SharedWallet>>) -> Self {
        Self { folder, used: Mutex::default(), shared }
    }

    pub fn read(&self) -> Result<Used, Error> {
        if let Some(shared) = &self.shared {
            return shared.clocks().map(Used::of).map_err(unusable);
        }
        let path = self.folder.join(FILE);
        match fs::read(&path) {
            Ok(bytes) => parse(&path, &bytes),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(Used::default()),
            Err(cause) => Err(unusable(FileError::io("read", &path)(cause))),
        }
    }

    /// Returns once these clocks are on disk. A folder that may not be written keeps none.
    pub fn keep(&self, used: &Used) -> Result<(), Error> {
        if let Some(shared) = &self.shared {
            return shared.keep_clocks(used.listed()).map_err(unusable);
        }
        lock(&self.used).merge(used);
        let taken =
            files::create_private_dir(&self.folder).and_then(|()| Lock::take(&self.folder.join(LOCK_FILE)));
        let _alone = match taken {
            Err(error) if is_forbidden(&error) => return Ok(()),
            taken => taken.map_err(unusable)?,
        };
        let before = self.read()?;
        let mut after = before.clone();
        after.merge(used);
        if after == before {
            return Ok(());
        }
        after.merge(&lock(&self.used));
        let text = format!("{VERSION} {}", serde_json::to_string(&after).expect("it has only text keys"));
        match files::replace(&self.folder.join(FILE), checksum::line(&text).as_bytes(), Access::Private) {
            Err(error) if is_forbidden(&error) => Ok(()),
            written => written.map_err(unusable),
        }
    }
}

fn parse(path: &Path, bytes: &[u8]) -> Result<Used, Error> {
    let path = path.display();
    let damaged = || unusable(format!("{path} is damaged; check this machine's clock, and delete the file"));
    let (version, json) =
        checksum::text_of(bytes).and_then(|text| text.split_once(' ')).ok_or_else(damaged)?;
    let found = version.parse().map_err(|_| damaged())?;
    if found != u64::from(VERSION) {
        return Err(unusable(format!("{path}: {}", UnknownVersion { found, known: VERSION })));
    }
    serde_json::from_str(json).map_err(|_| damaged())
}

fn is_forbidden(error: &FileError) -> bool {
    let FileError::Io { cause, .. } = error else { return false };
    matches!(cause.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

fn unusable(cause: impl std::fmt::Display) -> Error {
    Error::Unavailable(format!("the call was not made, since its clock cannot be kept: {cause}"))
}
