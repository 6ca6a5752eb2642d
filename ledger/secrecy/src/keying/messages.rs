//! What trustees send. A message is its kind in a byte, the attempt in four, and then its fields in order.
//!
//! No list carries its length: that follows from the threshold and the number of trustees.

use super::envelope::Envelope;
use crate::error::{Error, Result};
use crate::group::{Point, Proof, Reader};

const HEADER: usize = 5;

/// In the order in which they are sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Join = 1,
    Commit = 2,
    Reveal = 3,
    Confirm = 4,
    Complaint = 5,
}

impl Kind {
    pub fn header(self, attempt: u32) -> Vec<u8> {
        [&[self as u8][..], &attempt.to_be_bytes()].concat()
    }

    /// The kind and the attempt.
    pub fn of(message: &[u8]) -> Result<(Self, u32)> {
        let mut reader = Reader::new(message);
        let [byte] = *reader.array()?;
        let kinds = [Self::Join, Self::Commit, Self::Reveal, Self::Confirm, Self::Complaint];
        let kind = kinds.into_iter().find(|&kind| kind as u8 == byte);
        Ok((
            kind.ok_or(Error::Invalid("the message is of no known kind"))?,
            u32::from_be_bytes(*reader.array()?),
        ))
    }
}

/// Reads the whole of a message, past its header.
pub fn read<'a, T>(mut reader: Reader<'a>, fields: impl FnOnce(&mut Reader<'a>) -> Result<T>) -> Result<T> {
    reader.take(HEADER)?;
    let message = fields(&mut reader)?;
    reader.finish()?;
    Ok(message)
}

pub struct Join {
    pub verification: Point,
    pub encryption: Point,
    pub signature: Proof,
}

impl Join {
    pub fn read(reader: &mut Reader) -> Result<Self> {
        Ok(Self {
            verification: reader.point()?.not_identity()?,
            encryption: reader.point()?.not_identity()?,
            signature: reader.proof()?,
        })
    }

    pub fn to_bytes(&self, attempt: u32) -> Vec<u8> {
        let mut bytes = Kind::Join.header(attempt);
        bytes.extend(self.verification.to_bytes());
        bytes.extend(self.encryption.to_bytes());
        self.signature.write(&mut bytes);
        bytes
    }
}

pub struct Commit {
    pub hash: [u8; 32],
    /// A certificate names the threshold and the trustee's index, so it cannot be signed on joining.
    pub certificate_signature: Proof,
}

impl Commit {
    pub fn read(reader: &mut Reader) -> Result<Self> {
        Ok(Self { hash: *reader.array()?, certificate_signature: reader.proof()? })
    }

    pub fn to_bytes(&self, attempt: u32) -> Vec<u8> {
        let mut bytes = Kind::Commit.header(attempt);
        bytes.extend(self.hash);
        self.certificate_signature.write(&mut bytes);
        bytes
    }
}

pub struct Reveal {
    /// The commitments to the polynomial's coefficients, which Belenios calls `coefexps`.
    pub coefficients: Vec<Point>,
    pub coefficients_signature: Proof,
    pub certificates_signature: Proof,
    /// One for each trustee, the dealer too.
    pub envelopes: Vec<Envelope>,
}

impl Reveal {
    pub fn read(reader: &mut Reader, threshold: u16, size: u16) -> Result<Self> {
        Ok(Self {
            coefficients: reader.many(threshold.into(), |reader| reader.point()?.not_identity())?,
            coefficients_signature: reader.proof()?,
            certificates_signature: reader.proof()?,
            envelopes: reader.many(size.into(), |reader| reader.array().copied())?,
        })
    }

    pub fn to_bytes(&self, attempt: u32) -> Vec<u8> {
        let mut bytes = Kind::Reveal.header(attempt);
        bytes.extend(self.coefficients.iter().flat_map(Point::to_bytes));
        self.coefficients_signature.write(&mut bytes);
        self.certificates_signature.write(&mut bytes);
        bytes.extend(self.envelopes.as_flattened());
        bytes
    }
}

pub struct Confirm {
    pub key: Point,
    pub knowledge: Proof,
    pub signature: Proof,
}

impl Confirm {
    pub fn read(reader: &mut Reader) -> Result<Self> {
        Ok(Self {
            key: reader.point()?.not_identity()?,
            knowledge: reader.proof()?,
            signature: reader.proof()?,
        })
    }

    pub fn to_bytes(&self, attempt: u32) -> Vec<u8> {
        let mut bytes = Kind::Confirm.header(attempt);
        bytes.extend(self.key.to_bytes());
        self.knowledge.write(&mut bytes);
        self.signature.write(&mut bytes);
        bytes
    }
}

pub struct Complaint {
    pub dealer: u16,
    /// It opens only shares of this attempt, which can no longer end in a key.
    pub decryption_key: [u8; 32],
}

impl Complaint {
    pub fn read(reader: &mut Reader) -> Result<Self> {
        Ok(Self { dealer: u16::from_be_bytes(*reader.array()?), decryption_key: *reader.array()? })
    }

    pub fn to_bytes(&self, attempt: u32) -> Vec<u8> {
        let mut bytes = Kind::Complaint.header(attempt);
        bytes.extend(self.dealer.to_be_bytes());
        bytes.extend(self.decryption_key);
        bytes
    }
}
