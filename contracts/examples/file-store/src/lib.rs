//! A file store. A file is a list of chunks, and a chunk is stored under its SHA-256 hash.
//!
//! Nothing here is ordered. When two clients save a file at once, both versions stay until someone who has
//! seen them saves over them. Any client may replace or remove any file, and chunks are never removed.

#[cfg(test)]
mod tests;

use orderless_sdk::prelude::*;
use sha2::{Digest, Sha256};

/// In hexadecimal, a chunk fits one argument of a command line.
pub const MAX_CHUNK_BYTES: usize = 32 << 10;

/// Files made of content-addressed chunks, with concurrent versions kept.
#[derive(State)]
pub struct FileStore {
    chunks: Map<Hash, Register<Blob>>,
    files: Map<String, Register<Vec<Hash>>>,
}

#[derive(Debug, Refuse)]
pub enum Error {
    #[error("a chunk holds at most {MAX_CHUNK_BYTES} bytes, not {bytes}: split the file")]
    ChunkTooLarge { bytes: usize },
    #[error("the chunk {hash} is not here: it was never uploaded, or has not yet reached this organisation")]
    UnknownChunk { hash: Hash },
}

#[contract]
impl FileStore {
    /// Stores a chunk and gives its hash.
    pub fn upload(&self, call: &mut Call, data: Blob) -> Result<Hash, Error> {
        ensure!(data.len() <= MAX_CHUNK_BYTES, Error::ChunkTooLarge { bytes: data.len() });
        let hash = Hash(Sha256::digest(&*data).into());
        self.chunks.at(hash).set(call, &data);
        Ok(hash)
    }

    /// Saves a file in place of the caller's earlier versions. Upload its chunks first.
    pub fn save(
        &self,
        call: &mut Call,
        file: String,
        chunks: Vec<Hash>,
        /// Other clients' versions that this one replaces.
        replaces: Option<Vec<Version>>,
    ) -> Result<(), Refusal> {
        Names::check("file", &file)?;
        self.files.at(file).replace(call, &chunks, &replaces.unwrap_or_default());
        Ok(())
    }

    /// Removes the caller's versions of a file, and the named ones by others.
    pub fn remove(&self, call: &mut Call, file: String, versions: Option<Vec<Version>>) {
        self.files.remove(call, file, &versions.unwrap_or_default());
    }

    /// A file's concurrent versions, each with its chunks.
    pub fn versions(&self, query: &Query, file: String) -> Vec<Versioned<Vec<Hash>>> {
        self.files.at(file).values(query)
    }

    /// A chunk's bytes.
    pub fn download(&self, query: &Query, hash: Hash) -> Result<Blob, Error> {
        self.chunks.at(hash).get(query).ok_or(Error::UnknownChunk { hash })
    }

    /// The files' names, in order.
    pub fn files(&self, query: &Query, after: Option<String>, limit: Option<u32>) -> Page<String, String> {
        Page::of(self.files.iter(query, after), limit, |name, _| name)
    }
}
