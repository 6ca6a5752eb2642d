//! The parts of a key. Each is written so that keys sort as their parts do, and so that a part shows where it ends.

use orderless_abi::{Blob, ClientId, Hash, Path, Timestamp};

use crate::types::config::OrgId;

/// A type that can be part of a key.
pub(crate) trait Part {
    /// What is given for it.
    type Borrowed: ?Sized;

    fn write(part: &Self::Borrowed, key: &mut Vec<u8>);
}

/// What can be read back from a key: a part, or a tuple of parts.
pub(crate) trait Readable: Sized {
    /// Takes it off the front of `key`.
    fn read(key: &mut &[u8]) -> Option<Self>;
}

/// A tuple of parts, as its first and the others.
pub(crate) trait Parts {
    type First: Part;
    type Rest;
}

macro_rules! tuple_of_parts {
    ($first:ident $(, $rest:ident)*) => {
        impl<$first: Part, $($rest),*> Parts for ($first, $($rest),*) {
            type First = $first;
            type Rest = ($($rest,)*);
        }

        impl<$first: Readable, $($rest: Readable),*> Readable for ($first, $($rest),*) {
            fn read(key: &mut &[u8]) -> Option<Self> {
                Some(($first::read(key)?, $($rest::read(key)?),*))
            }
        }
    };
}

tuple_of_parts!(A);
tuple_of_parts!(A, B);
tuple_of_parts!(A, B, C);
tuple_of_parts!(A, B, C, D);
tuple_of_parts!(A, B, C, D, E);

fn take<const BYTES: usize>(key: &mut &[u8]) -> Option<[u8; BYTES]> {
    let (first, rest) = key.split_first_chunk()?;
    *key = rest;
    Some(*first)
}

/// A number takes the bytes of `$stored`, the highest first.
macro_rules! number_part {
    ($number:ty, $stored:ty) => {
        impl Part for $number {
            type Borrowed = Self;

            fn write(part: &Self, key: &mut Vec<u8>) {
                key.extend_from_slice(&<$stored>::from(*part).to_be_bytes());
            }
        }

        impl Readable for $number {
            fn read(key: &mut &[u8]) -> Option<Self> {
                Self::try_from(<$stored>::from_be_bytes(take(key)?)).ok()
            }
        }
    };
}

number_part!(u8, u8);
number_part!(u16, u16);
number_part!(u32, u64);
number_part!(u64, u64);
number_part!(u128, u128);

impl Part for OrgId {
    type Borrowed = Self;

    fn write(part: &Self, key: &mut Vec<u8>) {
        u64::write(&part.0.into(), key);
    }
}

impl Part for Timestamp {
    type Borrowed = Self;

    fn write(part: &Self, key: &mut Vec<u8>) {
        u64::write(&part.0, key);
    }
}

impl Readable for Timestamp {
    fn read(key: &mut &[u8]) -> Option<Self> {
        u64::read(key).map(Self)
    }
}

impl Part for Hash {
    type Borrowed = Self;

    fn write(part: &Self, key: &mut Vec<u8>) {
        key.extend_from_slice(&part.0);
    }
}

impl Readable for Hash {
    fn read(key: &mut &[u8]) -> Option<Self> {
        take(key).map(Self)
    }
}

/// Bytes of any length. A zero in them is followed by 255, and they end with 0 1, so none is a prefix of another.
fn write_escaped(bytes: &[u8], key: &mut Vec<u8>) {
    for (index, run) in bytes.split(|&byte| byte == 0).enumerate() {
        if index > 0 {
            key.extend([0, 255]);
        }
        key.extend_from_slice(run);
    }
    key.extend([0, 1]);
}

fn read_escaped(key: &mut &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        match take(key)? {
            [0] => match take(key)? {
                [1] => return Some(bytes),
                [255] => bytes.push(0),
                _ => return None,
            },
            [byte] => bytes.push(byte),
        }
    }
}

impl Part for String {
    type Borrowed = str;

    fn write(part: &str, key: &mut Vec<u8>) {
        write_escaped(part.as_bytes(), key);
    }
}

impl Readable for String {
    fn read(key: &mut &[u8]) -> Option<Self> {
        Self::from_utf8(read_escaped(key)?).ok()
    }
}

impl Part for ClientId {
    type Borrowed = Self;

    fn write(part: &Self, key: &mut Vec<u8>) {
        String::write(part.as_str(), key);
    }
}

impl Readable for ClientId {
    fn read(key: &mut &[u8]) -> Option<Self> {
        String::read(key)?.parse().ok()
    }
}

/// The bytes as they are. They do not show where they end, so they are a key's last part.
impl Part for Blob {
    type Borrowed = [u8];

    fn write(part: &[u8], key: &mut Vec<u8>) {
        key.extend_from_slice(part);
    }
}

impl Readable for Blob {
    fn read(key: &mut &[u8]) -> Option<Self> {
        Some(std::mem::take(key).into())
    }
}

/// What a path and all paths below it start with.
pub(crate) fn write_segments(path: &[Blob], key: &mut Vec<u8>) {
    for segment in path {
        write_escaped(segment, key);
    }
}

/// A path sorts before all paths below it.
impl Part for Path {
    type Borrowed = [Blob];

    fn write(part: &[Blob], key: &mut Vec<u8>) {
        write_segments(part, key);
        key.extend([0, 0]);
    }
}

/// The rest of a key, for a scan that wants only the values.
pub(crate) struct Unread;

impl Readable for Unread {
    fn read(key: &mut &[u8]) -> Option<Self> {
        *key = &[];
        Some(Self)
    }
}
