use curve25519_dalek::Scalar;

use super::ciphertext::Ciphertext;
use super::point::Point;
use super::scalar::{Proof, scalar_from_bytes};
use crate::error::{Error, Result};

/// Reads a binary form from its start, strictly.
pub struct Reader<'a> {
    rest: &'a [u8],
    decode: fn(&[u8; 32]) -> Result<Point>,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, decode: Point::from_bytes }
    }

    /// Only for bytes that were read with `new` before: see `Point::from_checked_bytes`.
    pub fn of_checked(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, decode: Point::from_checked_bytes }
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..length).ok_or(Error::Length)
    }

    pub fn array<const N: usize>(&mut self) -> Result<&'a [u8; N]> {
        self.take(N)?.try_into().map_err(|_| Error::Length)
    }

    pub fn point(&mut self) -> Result<Point> {
        (self.decode)(self.array()?)
    }

    pub fn scalar(&mut self) -> Result<Scalar> {
        scalar_from_bytes(self.array()?)
    }

    pub fn ciphertext(&mut self) -> Result<Ciphertext> {
        Ok(Ciphertext { alpha: self.point()?, beta: self.point()? })
    }

    pub fn proof(&mut self) -> Result<Proof> {
        Ok(Proof { challenge: self.scalar()?, response: self.scalar()? })
    }

    /// Reads `count` things, as in `reader.many(count, Reader::point)`. It reserves nothing ahead of the data.
    pub fn many<T>(&mut self, count: usize, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..count).map(|_| read(self)).collect()
    }

    /// Refuses bytes that are left over.
    pub fn finish(self) -> Result<()> {
        if self.rest.is_empty() { Ok(()) } else { Err(Error::Length) }
    }
}
