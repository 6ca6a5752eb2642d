//! The files of an export, in a folder or in a zip of one.

use std::{
    fmt::Display,
    fs::{self, File},
    io::{self, BufRead, BufReader, BufWriter, Cursor, ErrorKind, Read, Write},
    path::Path,
};

use orderless_elections::limits::{MAX_KEYS, MAX_SECRET_BALLOT_BYTES};
use orderless_link::files::{self, Access, FileError, MAX_DOCUMENT_BYTES};
use serde::de::DeserializeOwned;
use serde_json::json;
use zip::{CompressionMethod, ZipWriter, result::ZipResult, write::SimpleFileOptions};

use super::{CERTIFICATE_FILE, Export, FORMAT, Invalid, MANIFEST_FILE, Manifest};
use crate::{Error, Result};

/// The largest ballot in hex, with its key and signature.
const MAX_LINE_BYTES: u64 = 2 * MAX_SECRET_BALLOT_BYTES as u64 + 1024;

impl Export {
    /// It checks nothing yet, and fails only if there is no export to check.
    pub fn read(folder: &Path) -> Result<Self, Invalid> {
        if !folder.is_dir() {
            let advice =
                if folder.exists() { "is not a folder; unpack a zip first" } else { "does not exist" };
            return Err(Invalid(format!("{} {advice}", folder.display())));
        }
        let export = Self { folder: folder.into(), is_new: false };
        if !export.has(MANIFEST_FILE) && !export.has(CERTIFICATE_FILE) {
            let advice = format!("name the folder that has {MANIFEST_FILE}");
            return Err(Invalid(format!("{} holds no export; {advice}", folder.display())));
        }
        Ok(export)
    }

    /// The folder must be new or empty, or hold an export of the same election. An export's names are common ones, and
    /// the network's own folder has a `network.json` too.
    pub(super) fn create(folder: &Path, election: &str) -> Result<Self> {
        fs::create_dir_all(folder).map_err(FileError::io("create", folder))?;
        let is_empty = fs::read_dir(folder).map_err(FileError::io("read", folder))?.next().is_none();
        let manifest = format!("{:#}\n", json!(Manifest { format: FORMAT, election: election.into() }));
        let earlier = files::read_to_string(&folder.join(MANIFEST_FILE), MAX_DOCUMENT_BYTES).ok();
        if !is_empty && earlier.as_ref() != Some(&manifest) {
            return Err(Error::invalid(format!("{} holds other files; name a new folder", folder.display())));
        }
        // The manifest goes first, so that an export that broke off can be written again.
        let export = Self { folder: folder.into(), is_new: true };
        export.put(MANIFEST_FILE, manifest)?;
        Ok(export)
    }

    pub(super) fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<(), FileError> {
        files::replace(&self.folder.join(name), bytes.as_ref(), Access::Public)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.folder.join(name).exists()
    }

    pub(super) fn bytes(&self, name: &str, limit: u64) -> Result<Vec<u8>, Invalid> {
        files::read(&self.folder.join(name), limit).map_err(|cause| unusable(name, &cause))
    }

    pub(super) fn text(&self, name: &str) -> Result<String, Invalid> {
        let text = String::from_utf8(self.bytes(name, MAX_DOCUMENT_BYTES)?);
        text.map_err(|_| Invalid::file(name, "it is not UTF-8, so it has been changed"))
    }

    fn reader(&self, name: &str) -> Result<BufReader<File>, Invalid> {
        let path = self.folder.join(name);
        // Opening a pipe would wait for ever.
        if path.exists() && !path.is_file() {
            return Err(Invalid::file(name, "it is not an ordinary file"));
        }
        File::open(path).map(BufReader::new).map_err(|cause| unusable(name, &cause))
    }

    /// Each line with its end, and its number from 1.
    pub(super) fn lines(
        &self,
        name: &'static str,
    ) -> Result<impl Iterator<Item = Result<Line, Invalid>>, Invalid> {
        let mut reader = self.reader(name)?;
        Ok((1..).map_while(move |number| {
            let mut line = Line { file: name, number, bytes: Vec::new() };
            match (&mut reader).take(MAX_LINE_BYTES).read_until(b'\n', &mut line.bytes) {
                Ok(0) => None,
                Ok(_) if number > MAX_KEYS => Some(Err(line.flaw("no roll has so many keys"))),
                Ok(_) => Some(Ok(line)),
                Err(cause) => Some(Err(unusable(name, &cause))),
            }
        }))
    }

    /// A file that nobody signs, and that must be what the signed ones give.
    pub(super) fn derived(&self, name: &str) -> Result<Derived, Invalid> {
        let file = if self.is_new {
            let file = File::create(self.folder.join(name)).map_err(|cause| unusable(name, &cause))?;
            Target::Written(BufWriter::new(file))
        } else {
            Target::Compared(self.reader(name)?)
        };
        Ok(Derived { name: name.into(), file, differs: false })
    }

    pub(super) fn derive(&self, name: &str, text: &str) -> Result<(), Invalid> {
        let mut file = self.derived(name)?;
        file.write_all(text.as_bytes()).map_err(|cause| unusable(name, &cause))?;
        file.finish()
    }

    pub fn zip(&self) -> Result<Vec<u8>> {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
        // Keys and signatures are random, so more effort gains little.
        let options = options.compression_level(Some(2));
        let pack = || -> ZipResult<Vec<u8>> {
            let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
            for entry in fs::read_dir(&self.folder)? {
                let entry = entry?;
                zip.start_file(entry.file_name().to_string_lossy().as_ref(), options)?;
                io::copy(&mut File::open(entry.path())?, &mut zip)?;
            }
            Ok(zip.finish()?.into_inner())
        };
        pack().map_err(|cause| Error::Storage(format!("cannot pack {}: {cause}", self.folder.display())))
    }
}

pub(super) fn unusable(name: &str, cause: &io::Error) -> Invalid {
    match cause.kind() {
        ErrorKind::NotFound => Invalid::file(name, "it is missing"),
        _ => Invalid::file(name, format!("it cannot be used: {cause}")),
    }
}

/// One line of a listing.
pub(super) struct Line {
    file: &'static str,
    number: u64,
    pub bytes: Vec<u8>,
}

impl Line {
    pub fn flaw(&self, cause: impl Display) -> Invalid {
        Invalid::file(self.file, format!("line {}: {cause}", self.number))
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, Invalid> {
        serde_json::from_slice(&self.bytes).map_err(|cause| self.flaw(cause))
    }
}

/// Takes what a file should hold. A difference is told only at the end, since another file may be its cause.
pub(super) struct Derived {
    name: String,
    file: Target,
    differs: bool,
}

enum Target {
    Written(BufWriter<File>),
    Compared(BufReader<File>),
}

impl Write for Derived {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.file {
            Target::Written(file) => file.write_all(bytes)?,
            Target::Compared(file) => {
                let mut found = Vec::with_capacity(bytes.len());
                file.take(bytes.len() as u64).read_to_end(&mut found)?;
                self.differs |= found != bytes;
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.file {
            Target::Written(file) => file.flush(),
            Target::Compared(_) => Ok(()),
        }
    }
}

impl Derived {
    pub fn finish(mut self) -> Result<(), Invalid> {
        let has_more = match &mut self.file {
            Target::Written(file) => file.flush().map(|()| false),
            Target::Compared(file) => file.fill_buf().map(|rest| !rest.is_empty()),
        };
        if has_more.map_err(|cause| unusable(&self.name, &cause))? || self.differs {
            return Err(Invalid::file(
                &self.name,
                "it has been changed: it is not what the certified files give",
            ));
        }
        Ok(())
    }
}
