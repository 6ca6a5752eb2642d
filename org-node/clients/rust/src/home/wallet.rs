//! Identities on disk: one private file that only grows, with a line of JSON for each certificate.
//!
//! A client's last line counts. Writers hold a lock, and sync before they return. Readers take no lock: they pass
//! over a last line that is only partly there, which the next writer cuts off.

use std::{
    collections::HashMap,
    fs::{self, File, OpenOptions},
    io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write},
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};

use orderless_ledger::{Certificate, ClientId, Credential, FORMAT, NetworkId, SecretKey};
use orderless_link::files::{FileError, check_private, create_private_dir, sync_folder_of};
use serde::{Deserialize, Serialize};

use super::HomeError;
use crate::{Identity, lock};

const IDENTITIES_FILE: &str = "identities.jsonl";
const LOCK_FILE: &str = "lock";
/// A line has about 500 bytes; anything much longer is damage.
const MAX_LINE_BYTES: u64 = 16 << 10;

#[derive(Serialize, Deserialize)]
struct Line {
    format: u8,
    certificate: Arc<Certificate>,
    secret: SecretKey,
}

/// What the index needs of a line. Reading a key takes a hundred times as long.
#[derive(Deserialize)]
struct Glance {
    format: u64,
    certificate: Option<Named>,
}

#[derive(Deserialize)]
struct Named {
    client: Option<ClientId>,
}

pub(super) struct Wallet {
    folder: PathBuf,
    network: NetworkId,
    index: Mutex<Index>,
}

/// The lines read so far.
#[derive(Default)]
struct Index {
    bytes: u64,
    lines: usize,
    /// Whether the last is whole but for its line feed, as an editor may leave it.
    unended: bool,
    places: HashMap<ClientId, Place>,
}

#[derive(Clone, Copy)]
struct Place {
    first_line: usize,
    line: usize,
    offset: u64,
}

/// The right to write, among all threads and processes.
pub(super) struct Lock {
    _file: File,
}

impl Wallet {
    pub fn new(folder: PathBuf, network: NetworkId) -> Self {
        Self { folder, network, index: Mutex::default() }
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    pub fn lock(&self) -> Result<Lock, HomeError> {
        create_private_dir(&self.folder)?;
        let path = self.file(LOCK_FILE);
        let file = open_private(&path)?;
        file.lock().map_err(FileError::io("lock", &path))?;
        Ok(Lock { _file: file })
    }

    pub fn clients(&self, wanted: impl Fn(&ClientId) -> bool) -> Result<Vec<ClientId>, HomeError> {
        let mut index = lock(&self.index);
        self.read_on(&mut index)?;
        let mut clients: Vec<_> = index.places.iter().filter(|(client, _)| wanted(client)).collect();
        clients.sort_unstable_by_key(|(_, place)| place.first_line);
        Ok(clients.into_iter().map(|(client, _)| client.clone()).collect())
    }

    pub fn find(&self, client: &ClientId) -> Result<Option<Identity>, HomeError> {
        let mut index = lock(&self.index);
        self.read_on(&mut index)?;
        let Some(Place { line, offset, .. }) = index.places.get(client).copied() else { return Ok(None) };
        drop(index);
        let (path, mut text) = (self.file(IDENTITIES_FILE), Vec::new());
        let read =
            File::open(&path).and_then(|file| reader_at(file, offset, 1024)?.read_until(b'\n', &mut text));
        read.map_err(FileError::io("read", &path))?;
        match serde_json::from_slice(&text) {
            Ok(Line { certificate, secret, .. })
                if certificate.client == *client && certificate.key == secret.public() =>
            {
                Ok(Some(Identity::new(&self.network, Credential { certificate, secret })))
            }
            _ => Err(HomeError::Damaged { path, line }),
        }
    }

    pub fn append(&self, _: &Lock, identities: &[Identity]) -> Result<(), HomeError> {
        if identities.is_empty() {
            return Ok(());
        }
        let (path, mut bytes) = (self.file(IDENTITIES_FILE), Vec::new());
        let mut index = lock(&self.index);
        self.read_on(&mut index)?;
        let end = index.bytes;
        bytes.extend(index.unended.then_some(b'\n'));
        drop(index);
        for identity in identities {
            let Credential { certificate, secret } = identity.credential().clone();
            let line = Line { format: FORMAT, certificate, secret };
            serde_json::to_writer(&mut bytes, &line).expect("it has only text keys");
            bytes.push(b'\n');
        }
        let mut file = open_private(&path)?;
        check_private(&path, &file)?;
        let mut write = || {
            file.set_len(end)?;
            file.seek(SeekFrom::Start(end))?;
            file.write_all(&bytes)?;
            file.sync_all()
        };
        write().map_err(FileError::io("write", &path))?;
        Ok(if end == 0 { sync_folder_of(&path) } else { Ok(()) }?)
    }

    /// Brings the index up to the end of the file.
    fn read_on(&self, index: &mut Index) -> Result<(), HomeError> {
        let path = self.file(IDENTITIES_FILE);
        let length = match fs::metadata(&path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => 0,
            metadata => metadata.map_err(FileError::io("read", &path))?.len(),
        };
        if length < index.bytes {
            *index = Index::default();
        }
        if length == index.bytes {
            return Ok(());
        }
        let file = File::open(&path).map_err(FileError::io("read", &path))?;
        check_private(&path, &file)?;
        let mut reader = reader_at(file, index.bytes, 64 << 10).map_err(FileError::io("read", &path))?;
        let mut text = Vec::new();
        loop {
            text.clear();
            let read = reader.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut text);
            let (length, line) = (read.map_err(FileError::io("read", &path))? as u64, index.lines + 1);
            let (glance, ended) = (serde_json::from_slice(&text), text.ends_with(b"\n"));
            if !ended && glance.is_err() && length < MAX_LINE_BYTES {
                return Ok(());
            }
            match glance {
                Ok(Glance { format, .. }) if format != u64::from(FORMAT) => {
                    return Err(HomeError::Format { path, format });
                }
                Ok(Glance { certificate: Some(Named { client: Some(client) }), .. }) => {
                    let place = Place { first_line: line, line, offset: index.bytes };
                    let known = index.places.entry(client).or_insert(place);
                    *known = Place { first_line: known.first_line, ..place };
                }
                _ if text.trim_ascii().is_empty() => {}
                _ => return Err(HomeError::Damaged { path, line }),
            }
            (index.bytes, index.lines) = (index.bytes + length, line - usize::from(!ended));
            index.unended = !ended;
        }
    }
}

fn reader_at(mut file: File, offset: u64, buffer: usize) -> io::Result<BufReader<File>> {
    file.seek(SeekFrom::Start(offset))?;
    Ok(BufReader::with_capacity(buffer, file))
}

fn open_private(path: &Path) -> Result<File, FileError> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create(true).truncate(false).open(path).map_err(FileError::io("open", path))
}
