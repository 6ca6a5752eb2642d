//! A block of blobs, its encoding and its digest. Decoding enforces the size limits.

use bytes::{BufMut, Bytes};
use commonware_codec::{Buf, EncodeSize, Error, Read, ReadExt, Write};
use commonware_consensus::{Heightable, types::Height};
use commonware_cryptography::{Digested, Digestible, Hasher, Sha256, sha256::Digest};
use orderless_engine::{
    MAX_BLOB_BYTES,
    host::{Blob, MAX_BLOCK_BYTES},
};

#[derive(Clone, Debug)]
pub struct Block {
    pub parent: Digest,
    pub height: Height,
    /// The height of the last earlier block that has blobs, or 0. It proves that a stretch can be skipped.
    pub previous_with_blobs: u64,
    pub blobs: Vec<Blob>,
}

impl Block {
    pub fn genesis(namespace: &[u8]) -> Digested<Self> {
        let parent = Sha256::hash(&[namespace]);
        Self { parent, height: Height::zero(), previous_with_blobs: 0, blobs: Vec::new() }.digested()
    }

    /// The empty block that follows `parent`.
    pub fn after(parent: &Digested<Self>) -> Self {
        let Self { height, previous_with_blobs, blobs, .. } = parent.inner();
        let previous_with_blobs = if blobs.is_empty() { *previous_with_blobs } else { height.get() };
        Self { parent: parent.digest(), height: height.next(), previous_with_blobs, blobs: Vec::new() }
    }

    pub fn digested(self) -> Digested<Self> {
        let digest = self.digest();
        Digested::precomputed(self, digest)
    }

    pub fn contents(&self) -> Vec<Bytes> {
        self.blobs.iter().map(|blob| blob.bytes().clone()).collect()
    }
}

impl Write for Block {
    fn write(&self, buffer: &mut impl BufMut) {
        self.parent.write(buffer);
        self.height.write(buffer);
        self.previous_with_blobs.write(buffer);
        self.contents().write(buffer);
    }
}

impl EncodeSize for Block {
    fn encode_size(&self) -> usize {
        self.parent.encode_size()
            + self.height.encode_size()
            + self.previous_with_blobs.encode_size()
            + self.contents().encode_size()
    }
}

impl Read for Block {
    /// The number of members: a block holds at most that many blobs.
    type Cfg = usize;

    fn read_cfg(buffer: &mut impl Buf, members: &usize) -> Result<Self, Error> {
        let (parent, height) = (Digest::read(buffer)?, Height::read(buffer)?);
        let previous_with_blobs = u64::read(buffer)?;
        let contents = Vec::<Bytes>::read_cfg(buffer, &((..=*members).into(), (..=MAX_BLOB_BYTES).into()))?;
        if contents.iter().map(Bytes::len).sum::<usize>() > MAX_BLOCK_BYTES {
            return Err(Error::Invalid("block", "its blobs are too large together"));
        }
        Ok(Self { parent, height, previous_with_blobs, blobs: contents.into_iter().map(Blob::new).collect() })
    }
}

impl Digestible for Block {
    type Digest = Digest;

    /// Covers the blobs' digests, which the pool needs too, so that their bytes are hashed once.
    fn digest(&self) -> Digest {
        let heights = [self.height.get(), self.previous_with_blobs].map(u64::to_be_bytes);
        let mut parts = vec![&self.parent.0[..], heights.as_flattened()];
        parts.extend(self.blobs.iter().map(|blob| &blob.digest()[..]));
        Sha256::hash(&parts)
    }
}

impl Heightable for Block {
    fn height(&self) -> Height {
        self.height
    }
}

impl commonware_consensus::Block for Block {
    fn parent(&self) -> Digest {
        self.parent
    }
}
