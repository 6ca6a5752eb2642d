//! An export as a folder, or as a zip of one.

use std::{
    collections::BTreeMap,
    fs,
    io::{Cursor, ErrorKind, Write},
    path::Path,
};

use orderless_elections::limits::{MAX_CONTENT_BYTES, MAX_KEYS, MAX_QUESTIONS};
use orderless_link::files::{self, Access, FileError, MAX_DOCUMENT_BYTES};
use zip::{CompressionMethod, ZipWriter, result::ZipResult, write::SimpleFileOptions};

use super::{
    BALLOTS_FILE, CERTIFICATE_FILE, Export, Invalid, MANIFEST_FILE, NETWORK_FILE, README_FILE, ROLL_FILE,
    TERMS_FILE, blt,
};
use crate::{Error, Result};

/// A full roll's ballots with every mark used, at four bytes a mark. It also bounds all the BLT files together.
const MAX_LISTING_BYTES: u64 = MAX_KEYS * (400 + 4 * MAX_CONTENT_BYTES as u64);

impl Export {
    /// Reads those of an export's files that the folder has.
    pub fn read(folder: &Path) -> Result<Self, Invalid> {
        if !folder.is_dir() {
            let advice =
                if folder.exists() { "is not a folder; unpack a zip first" } else { "does not exist" };
            return Err(Invalid(format!("{} {advice}", folder.display())));
        }
        let mut export = Self(BTreeMap::new());
        for name in [MANIFEST_FILE, README_FILE, NETWORK_FILE, CERTIFICATE_FILE, TERMS_FILE] {
            export.add_file(folder, name, MAX_DOCUMENT_BYTES)?;
        }
        for name in [ROLL_FILE, BALLOTS_FILE] {
            export.add_file(folder, name, MAX_LISTING_BYTES)?;
        }
        let mut room = MAX_LISTING_BYTES;
        for number in 1..=MAX_QUESTIONS {
            room -= export.add_file(folder, &blt::name(number), room)?;
        }
        Ok(export)
    }

    /// Returns its size.
    fn add_file(&mut self, folder: &Path, name: &str, limit: u64) -> Result<u64, Invalid> {
        let bytes = match files::read(&folder.join(name), limit) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(0),
            read => read.map_err(|cause| Invalid(format!("{name} cannot be read: {cause}")))?,
        };
        let size = bytes.len() as u64;
        self.0.insert(name.into(), bytes);
        Ok(size)
    }

    /// The folder must be new or empty, or hold an export of the same election. An export's names are common ones, and
    /// the network's own folder has a `network.json` too.
    pub fn write(&self, folder: &Path) -> Result<()> {
        fs::create_dir_all(folder).map_err(FileError::io("create", folder))?;
        let is_empty = fs::read_dir(folder).map_err(FileError::io("read", folder))?.next().is_none();
        let manifest = &self.0[MANIFEST_FILE];
        let earlier = files::read(&folder.join(MANIFEST_FILE), MAX_DOCUMENT_BYTES).ok();
        if !is_empty && earlier.as_ref() != Some(manifest) {
            return Err(Error::invalid(format!("{} holds other files; name a new folder", folder.display())));
        }
        // The manifest goes first, so that an export that broke off can be written again.
        files::replace(&folder.join(MANIFEST_FILE), manifest, Access::Public)?;
        for (name, bytes) in &self.0 {
            files::replace(&folder.join(name), bytes, Access::Public)?;
        }
        Ok(())
    }

    pub fn zip(&self) -> Vec<u8> {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Deflated);
        // Keys and signatures are random, so more effort gains little.
        let options = options.compression_level(Some(2));
        let pack = || -> ZipResult<Vec<u8>> {
            let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
            for (name, bytes) in &self.0 {
                zip.start_file(name.as_str(), options)?;
                zip.write_all(bytes)?;
            }
            Ok(zip.finish()?.into_inner())
        };
        pack().expect("memory takes any bytes, and no file is near 4 GB")
    }
}
