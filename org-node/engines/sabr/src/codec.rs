//! The bytes of messages, stored acceptors and blocks. Decoding checks every limit, and copies no blob.
//!
//! Numbers are big-endian. Byte strings and lists start with a 4-byte length, and options with a byte of 0 or 1.

use bytes::{Buf, BufMut, Bytes};
use orderless_engine::{MAX_BLOB_BYTES, MAX_MEMBERS, host::MAX_BLOCK_BYTES};

use crate::{
    limits::FETCH_BLOCKS,
    message::{Acceptor, Ballot, Body, Message, Value, Vote},
};

pub trait Codec: Sized {
    fn write(&self, output: &mut Vec<u8>);
    fn read(input: &mut Bytes) -> Option<Self>;

    fn encode(&self) -> Vec<u8> {
        let mut output = Vec::new();
        self.write(&mut output);
        output
    }

    fn decode(mut input: Bytes) -> Option<Self> {
        Self::read(&mut input).filter(|_| input.is_empty())
    }
}

/// The value that stands for a block of blobs.
pub fn pack(blobs: &[Bytes]) -> Value {
    let mut output = Vec::new();
    write_list(blobs, &mut output);
    output.into()
}

/// The blobs of a valid block, which has at least one.
pub fn unpack(value: &Value) -> Option<Vec<Bytes>> {
    let mut input = value.clone();
    let blobs = read_list(&mut input, MAX_MEMBERS, read_bytes)?;
    let sizes = || blobs.iter().map(Bytes::len);
    let fits = sizes().max()? <= MAX_BLOB_BYTES && sizes().sum::<usize>() <= MAX_BLOCK_BYTES;
    (fits && input.is_empty()).then_some(blobs)
}

fn write_bytes(bytes: &[u8], output: &mut Vec<u8>) {
    output.put_u32(bytes.len() as u32);
    output.put_slice(bytes);
}

fn read_bytes(input: &mut Bytes) -> Option<Bytes> {
    let length = input.try_get_u32().ok()? as usize;
    (length <= input.len()).then(|| input.split_to(length))
}

fn read_value(input: &mut Bytes) -> Option<Value> {
    read_bytes(input).filter(|value| unpack(value).is_some())
}

fn write_list(items: &[Bytes], output: &mut Vec<u8>) {
    output.put_u32(items.len() as u32);
    items.iter().for_each(|item| write_bytes(item, output));
}

fn read_list(input: &mut Bytes, most: usize, read: fn(&mut Bytes) -> Option<Bytes>) -> Option<Vec<Bytes>> {
    let count = input.try_get_u32().ok().filter(|count| *count as usize <= most)?;
    (0..count).map(|_| read(input)).collect()
}

impl<T: Codec> Codec for Option<T> {
    fn write(&self, output: &mut Vec<u8>) {
        output.put_u8(self.is_some().into());
        if let Some(item) = self {
            item.write(output);
        }
    }

    fn read(input: &mut Bytes) -> Option<Self> {
        match input.try_get_u8().ok()? {
            0 => Some(None),
            1 => T::read(input).map(Some),
            _ => None,
        }
    }
}

impl Codec for Ballot {
    fn write(&self, output: &mut Vec<u8>) {
        output.put_u64(self.timestamp);
        output.put_u16(self.member as u16);
    }

    fn read(input: &mut Bytes) -> Option<Self> {
        Some(Self { timestamp: input.try_get_u64().ok()?, member: input.try_get_u16().ok()?.into() })
    }
}

impl Codec for Vote {
    fn write(&self, output: &mut Vec<u8>) {
        self.ballot.write(output);
        write_bytes(&self.value, output);
    }

    fn read(input: &mut Bytes) -> Option<Self> {
        Some(Self { ballot: Ballot::read(input)?, value: read_value(input)? })
    }
}

impl Codec for Acceptor {
    fn write(&self, output: &mut Vec<u8>) {
        self.promised.write(output);
        self.vote.write(output);
    }

    fn read(input: &mut Bytes) -> Option<Self> {
        Some(Self { promised: Codec::read(input)?, vote: Codec::read(input)? })
    }
}

impl Codec for Message {
    fn write(&self, output: &mut Vec<u8>) {
        output.put_u64(self.slot);
        output.put_u8(match self.body {
            Body::Prepare(_) => 0,
            Body::Promise(..) => 1,
            Body::Accept(_) => 2,
            Body::Accepted(_) => 3,
            Body::Refuse(_) => 4,
            Body::Decided(_) => 5,
            Body::Fetch => 6,
            Body::Heartbeat => 7,
        });
        match &self.body {
            Body::Prepare(ballot) | Body::Accepted(ballot) | Body::Refuse(ballot) => ballot.write(output),
            Body::Promise(ballot, vote) => {
                ballot.write(output);
                vote.write(output);
            }
            Body::Accept(vote) => vote.write(output),
            Body::Decided(values) => write_list(values, output),
            Body::Fetch | Body::Heartbeat => {}
        }
    }

    fn read(input: &mut Bytes) -> Option<Self> {
        let slot = input.try_get_u64().ok()?;
        let body = match input.try_get_u8().ok()? {
            0 => Body::Prepare(Ballot::read(input)?),
            1 => Body::Promise(Ballot::read(input)?, Codec::read(input)?),
            2 => Body::Accept(Vote::read(input)?),
            3 => Body::Accepted(Ballot::read(input)?),
            4 => Body::Refuse(Ballot::read(input)?),
            5 => Body::Decided(read_list(input, FETCH_BLOCKS, read_value)?),
            6 => Body::Fetch,
            7 => Body::Heartbeat,
            _ => return None,
        };
        Some(Self { slot, body })
    }
}
