//! The one canonical encoding (BCS), and the tagged hash that everything signed or named by hash goes through.

use std::{fmt, marker::PhantomData};

use orderless_abi::Hash;
use serde::{Deserialize, Deserializer, Serialize, de};
use sha2::{Digest, Sha256};

use super::limits::MAX_LIST;

/// A byte of every tagged hash, and so of every id and signature. It is frozen: another value would orphan every
/// network. What changes its meaning gets a new purpose instead.
pub const HASH_VERSION: u8 = 1;

/// A network is named by the hash of its first configuration.
pub type NetworkId = Hash;

/// Bytes that are not the canonical encoding of what was expected.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("malformed {what}: {cause}")]
pub struct Malformed {
    what: &'static str,
    cause: String,
}

impl Malformed {
    pub(crate) fn new(what: &'static str, cause: impl ToString) -> Self {
        Self { what, cause: cause.to_string() }
    }
}

/// The canonical bytes of a value.
pub fn encode<T: Serialize + ?Sized>(value: &T) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(128);
    encode_into(&mut bytes, value);
    bytes
}

pub(crate) fn encode_into<T: Serialize + ?Sized>(bytes: &mut Vec<u8>, value: &T) {
    bcs::serialize_into(bytes, value).expect("protocol types hold no floats and are not deeply nested");
}

pub(crate) fn encoded_size<T: Serialize + ?Sized>(value: &T) -> usize {
    bcs::serialized_size(value).expect("protocol types hold no floats and are not deeply nested")
}

/// Reads canonical bytes, all of them. `what` names the thing in the error.
pub fn decode<'a, T: Deserialize<'a>>(what: &'static str, bytes: &'a [u8]) -> Result<T, Malformed> {
    bcs::from_bytes(bytes).map_err(|cause| Malformed::new(what, cause))
}

/// Reads a value that the bytes start with, and ignores the rest.
pub(crate) fn decode_start<T: de::DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    struct Start<'a, T>(&'a mut Option<T>);
    impl<'de, T: Deserialize<'de>> de::DeserializeSeed<'de> for Start<'_, T> {
        type Value = ();
        fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<(), D::Error> {
            *self.0 = Some(T::deserialize(from)?);
            Ok(())
        }
    }
    let mut value = None;
    // It fails on the bytes that are left over, when the value has been read.
    let _ = bcs::from_bytes_seed(Start(&mut value), bytes);
    value
}

/// Reads a list whose items take far more memory than bytes, and gives up at [`MAX_LIST`].
pub(crate) fn listed<'de, D: Deserializer<'de>, T: Deserialize<'de>>(from: D) -> Result<Vec<T>, D::Error> {
    struct List<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> de::Visitor<'de> for List<T> {
        type Value = Vec<T>;

        fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            formatter.write_str("a list")
        }

        fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> Result<Vec<T>, A::Error> {
            let mut list = Vec::new();
            while let Some(item) = items.next_element()? {
                if list.len() == MAX_LIST {
                    return Err(de::Error::custom(format!("a list has more than {MAX_LIST} items")));
                }
                list.push(item);
            }
            Ok(list)
        }
    }

    from.deserialize_seq(List(PhantomData))
}

/// What a hash is of. The numbers are part of the format.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    FirstFormatConfiguration = 1,
    Amendment = 2,
    Certificate = 3,
    Revocation = 4,
    Session = 5,
    Transaction = 6,
    Endorsement = 7,
    Envelope = 8,
    Entry = 9,
    Header = 10,
    Call = 11,
    Chunk = 12,
    Outcome = 13,
    Seal = 14,
    Module = 15,
    Digest = 16,
    CertificateId = 17,
    Configuration = 18,
    Anchor = 19,
    Uncounted = 20,
    Retirement = 21,
    Reinstatement = 22,
    Consequence = 23,
    Page = 24,
    Outline = 25,
    Slot = 26,
    CheckpointOrder = 27,
    Checkpoint = 28,
    Piece = 29,
}

impl Purpose {
    /// A hasher that has read `"orderless"`, [`HASH_VERSION`], the purpose and the network.
    pub(crate) fn hasher(self, network: &NetworkId) -> Sha256 {
        Sha256::new_with_prefix(b"orderless").chain_update([HASH_VERSION, self as u8]).chain_update(network.0)
    }

    pub(crate) fn hash_bytes(self, network: &NetworkId, bytes: &[u8]) -> Hash {
        Hash(self.hasher(network).chain_update(bytes).finalize().into())
    }

    pub(crate) fn hash<T: Serialize + ?Sized>(self, network: &NetworkId, value: &T) -> Hash {
        self.hash_bytes(network, &encode(value))
    }
}
