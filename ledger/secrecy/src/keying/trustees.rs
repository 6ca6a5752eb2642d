//! The outcome of making a key: its public side, and one trustee's share.

use std::fmt;

use zeroize::Zeroizing;

use crate::error::{Error, Result};
use crate::group::{EdwardsPoint, Point, Reader, Scalar};

/// As many as a network has organisations. The record of a keying grows with the square of their number.
pub const MOST_TRUSTEES: u16 = 256;
const SHARE_VERSION: u8 = 1;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trustees {
    threshold: u16,
    public_key: Point,
    keys: Vec<Point>,
}

impl Trustees {
    pub(super) fn new(threshold: u16, public_key: Point, keys: Vec<Point>) -> Result<Self> {
        if keys.len() > MOST_TRUSTEES.into() || !(1..=keys.len()).contains(&threshold.into()) {
            return Err(Error::Invalid(
                "a key has up to 256 trustees, and a threshold from 1 to their number",
            ));
        }
        Ok(Self { threshold, public_key: public_key.not_identity()?, keys })
    }

    /// How many trustees it takes to decrypt.
    pub fn threshold(&self) -> u16 {
        self.threshold
    }

    pub fn public_key(&self) -> &Point {
        &self.public_key
    }

    /// In the order of the trustees' indices.
    pub fn verification_keys(&self) -> &[Point] {
        &self.keys
    }

    pub(crate) fn verification_key(&self, index: u16) -> Result<&Point> {
        let key = usize::from(index).checked_sub(1).and_then(|position| self.keys.get(position));
        key.ok_or(Error::Invalid("no trustee has that index"))
    }

    /// The threshold and the number of trustees in two bytes each, big-endian, the public key, and each verification key.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = self.threshold.to_be_bytes().to_vec();
        bytes.extend((self.keys.len() as u16).to_be_bytes());
        bytes.extend(self.public_key.to_bytes());
        bytes.extend(self.keys.iter().flat_map(Point::to_bytes));
        bytes
    }

    /// Only a `Keying` shows that the keys belong together, so the bytes must come from somewhere trusted.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        let threshold = u16::from_be_bytes(*reader.array()?);
        let size = u16::from_be_bytes(*reader.array()?);
        if size > MOST_TRUSTEES {
            return Err(Error::Length);
        }
        let public_key = reader.point()?;
        let keys = reader.many(size.into(), |reader| reader.point()?.not_identity())?;
        reader.finish()?;
        Self::new(threshold, public_key, keys)
    }
}

/// One trustee's part of the secret key.
pub struct Share {
    pub(super) index: u16,
    pub(super) secret: Zeroizing<Scalar>,
}

impl Share {
    /// From 1.
    pub fn index(&self) -> u16 {
        self.index
    }

    pub fn verification_key(&self) -> Point {
        Point::new(EdwardsPoint::mul_base(&self.secret))
    }

    pub(crate) fn secret(&self) -> &Scalar {
        &self.secret
    }

    pub fn to_bytes(&self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new([&[SHARE_VERSION][..], &self.index.to_be_bytes(), self.secret.as_bytes()].concat())
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        if *reader.array()? != [SHARE_VERSION] {
            return Err(Error::Invalid("the share is of an unknown version"));
        }
        let index = u16::from_be_bytes(*reader.array()?);
        let secret = Zeroizing::new(reader.scalar()?);
        reader.finish()?;
        if !(1..=MOST_TRUSTEES).contains(&index) {
            return Err(Error::Invalid("no trustee has that index"));
        }
        Ok(Self { index, secret })
    }
}

impl fmt::Debug for Share {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Share").field("index", &self.index).finish_non_exhaustive()
    }
}
