//! The binary form of a `Keying`: a version, the context, the attempt, the threshold or 0, the number of messages, and
//! each sender and message, by kind and then by name. Numbers are big-endian, and lengths take two bytes.

use super::messages::Kind;
use super::record::Keying;
use crate::error::{Error, Result};
use crate::group::Reader;

const VERSION: u8 = 1;

impl Keying {
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![VERSION];
        write_part(&mut bytes, self.context.as_bytes());
        bytes.extend(self.attempt.to_be_bytes());
        bytes.extend(self.threshold.unwrap_or(0).to_be_bytes());
        bytes.extend((self.messages.len() as u16).to_be_bytes());
        for ((_, name), message) in &self.messages {
            write_part(&mut bytes, name.as_bytes());
            write_part(&mut bytes, message);
        }
        bytes
    }

    /// Checks every message again. The caller compares `context` with the one that it expects.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::replay(bytes, Self::receive)
    }

    /// Only for what the caller itself got from `to_bytes`. It checks no signature.
    pub fn from_checked_bytes(bytes: &[u8]) -> Result<Self> {
        Self::replay(bytes, Self::restore)
    }

    pub fn context(&self) -> &str {
        &self.context
    }

    fn replay(bytes: &[u8], take: fn(&mut Self, &str, &[u8]) -> Result<()>) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        if *reader.array()? != [VERSION] {
            return Err(Error::Invalid("the record of the key is of an unknown version"));
        }
        let mut keying = Self::new(read_text(&mut reader)?, u32::from_be_bytes(*reader.array()?))?;
        let threshold = u16::from_be_bytes(*reader.array()?);
        let count = u16::from_be_bytes(*reader.array()?);
        let mut previous = None;
        for _ in 0..count {
            let name = read_text(&mut reader)?;
            let message = read_part(&mut reader)?;
            let (kind, _) = Kind::of(message)?;
            if previous.replace((kind, name)) >= Some((kind, name)) {
                return Err(Error::Invalid("the record of the key is out of order"));
            }
            if kind != Kind::Join && keying.threshold.is_none() {
                keying.close_joining(threshold)?;
            }
            take(&mut keying, name, message)?;
        }
        if threshold != 0 && keying.threshold.is_none() {
            keying.close_joining(threshold)?;
        }
        reader.finish()?;
        Ok(keying)
    }

    fn restore(&mut self, name: &str, message: &[u8]) -> Result<()> {
        let (kind, _) = Kind::of(message)?;
        if kind != Kind::Join && self.message(Kind::Join, name).is_none() {
            return Err(Error::Invalid("the trustee has not joined"));
        }
        if kind == Kind::Join || kind == Kind::Complaint {
            self.admit(name, message)?;
        }
        if kind == Kind::Complaint {
            self.liar = Some(self.judge(name, message)?);
        }
        self.messages.insert((kind, name.to_owned()), message.to_vec());
        Ok(())
    }
}

/// The longest part is a reveal among 256 trustees, of under 29,000 bytes.
fn write_part(bytes: &mut Vec<u8>, part: &[u8]) {
    bytes.extend((part.len() as u16).to_be_bytes());
    bytes.extend(part);
}

fn read_part<'a>(reader: &mut Reader<'a>) -> Result<&'a [u8]> {
    let length = u16::from_be_bytes(*reader.array()?);
    reader.take(length.into())
}

fn read_text<'a>(reader: &mut Reader<'a>) -> Result<&'a str> {
    str::from_utf8(read_part(reader)?)
        .map_err(|_| Error::Invalid("a name in the record of the key is not UTF-8"))
}
