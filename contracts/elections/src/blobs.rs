//! Bytes of any length, each under a hash that binds them. Storing them again changes nothing, whoever does it.

use orderless_sdk::prelude::*;

/// A max-register holds 1,024 bytes. A register would hold more, but keeps a value for each client that writes it.
const PART_BYTES: usize = 1000;

#[derive(State)]
pub(crate) struct Blobs {
    /// By name and number. The first part starts with the length.
    parts: Map<(Hash, u16), Max<Blob>>,
}

impl Blobs {
    pub fn put(&self, call: &Call, name: Hash, bytes: &[u8]) {
        let stored = [&(bytes.len() as u32).to_be_bytes()[..], bytes].concat();
        for (number, part) in (0..).zip(stored.chunks(PART_BYTES)) {
            self.parts.at((name, number)).raise(call, Blob::from(part));
        }
    }

    /// `None` if they are missing, or longer than `most`.
    pub fn get(&self, context: &impl ReadsCrdts, name: Hash, most: usize) -> Option<Blob> {
        let first = self.parts.at((name, 0)).get(context)?;
        let (length, start) = first.split_first_chunk()?;
        let length = Some(u32::from_be_bytes(*length) as usize).filter(|length| *length <= most)?;
        let mut bytes = start.to_vec();
        for number in 1..(length + size_of::<u32>()).div_ceil(PART_BYTES) {
            bytes.extend_from_slice(&self.parts.at((name, number as u16)).get(context)?);
        }
        (bytes.len() == length).then_some(Blob(bytes))
    }
}
