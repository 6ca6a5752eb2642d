//! Ed25519 over 32-byte tagged hashes, under one rule: ZIP 215, alone or in a batch.
//!
//! The cofactorless rule gives a signature with a small-order component different verdicts in different
//! batches, which would let one client split the network.

use std::{fmt, str::FromStr};

use ed25519_dalek::{Signer, SigningKey};
use ed25519_zebra::batch::Item;
use orderless_abi::{Hash, HexError, parse_hex};
use rand_chacha::{ChaCha20Rng, rand_core::SeedableRng};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::batch_equation::{Term, all_hold, key_point};

/// A signing key. It is written as its 32-byte seed, and never shown by `Debug`.
#[derive(Clone)]
pub struct SecretKey(SigningKey);

impl SecretKey {
    /// The key for 32 secret, random bytes.
    pub fn from_seed(seed: [u8; 32]) -> Self {
        Self(SigningKey::from_bytes(&seed))
    }

    /// The secret bytes.
    pub fn seed(&self) -> [u8; 32] {
        self.0.to_bytes()
    }

    /// The matching public key.
    pub fn public(&self) -> PublicKey {
        PublicKey(Hash(self.0.verifying_key().to_bytes()))
    }

    /// Signs a tagged hash.
    pub fn sign(&self, digest: &Hash) -> Signature {
        Signature(self.0.sign(&digest.0).to_bytes())
    }
}

impl fmt::Debug for SecretKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "SecretKey(for {:?})", self.public().0)
    }
}

impl Serialize for SecretKey {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Hash(self.seed()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for SecretKey {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Hash::deserialize(deserializer).map(|seed| Self::from_seed(seed.0))
    }
}

/// A public key's 32 bytes, which need not be a point on the curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct PublicKey(pub Hash);

impl PublicKey {
    /// Whether this is a point that is not of small order. Anyone can sign for a key that is.
    pub fn is_sound(&self) -> bool {
        key_point(&self.0.0).is_some_and(|point| !point.is_small_order())
    }

    /// Checks one signature.
    pub fn verifies(&self, digest: &Hash, signature: &Signature) -> bool {
        let signature = ed25519_zebra::Signature::from_bytes(&signature.0);
        Item::from((self.0.0.into(), signature, &digest.0)).verify_single().is_ok()
    }
}

impl fmt::Display for PublicKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, formatter)
    }
}

impl FromStr for PublicKey {
    type Err = HexError;

    fn from_str(text: &str) -> Result<Self, HexError> {
        text.parse().map(Self)
    }
}

/// A signature's 64 bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signature(pub [u8; 64]);

impl fmt::Debug for Signature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&hex::encode(&self.0[..6]))
    }
}

impl Serialize for Signature {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if serializer.is_human_readable() {
            let mut digits = [0; 128];
            hex::encode_to_slice(self.0, &mut digits).expect("there are two digits for each byte");
            return serializer.serialize_str(str::from_utf8(&digits).expect("digits are ASCII"));
        }
        let half = |at: usize| Hash(std::array::from_fn(|index| self.0[at + index]));
        (half(0), half(32)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Signature {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            return parse_hex(&String::deserialize(deserializer)?).map(Self).map_err(de::Error::custom);
        }
        let (first, second) = <(Hash, Hash)>::deserialize(deserializer)?;
        let mut bytes = [0; 64];
        bytes[..32].copy_from_slice(&first.0);
        bytes[32..].copy_from_slice(&second.0);
        Ok(Self(bytes))
    }
}

/// How to check many signatures. The verdicts are the same either way.
#[derive(Clone, Copy)]
pub enum Checking {
    /// Together, and by halves if that fails. The signers must not be able to predict these random bytes.
    Batched([u8; 32]),
    /// One by one: slower if all are good, quicker if many are bad.
    Singly,
}

/// Signatures waiting to be checked.
#[derive(Default)]
pub struct SignatureBatch {
    items: Vec<(PublicKey, Hash, Signature)>,
}

impl SignatureBatch {
    /// Below this a batch saves nothing.
    const SMALLEST: usize = 3;

    /// Adds a signature, and returns its place among the verdicts.
    pub fn push(&mut self, key: &PublicKey, digest: &Hash, signature: &Signature) -> usize {
        self.items.push((*key, *digest, *signature));
        self.items.len() - 1
    }

    /// One verdict for each signature.
    pub fn verify(self, checking: Checking) -> Vec<bool> {
        match checking {
            Checking::Batched(entropy) if self.items.len() >= Self::SMALLEST => self.together(entropy),
            _ => (0..self.items.len()).map(|place| self.verifies(place)).collect(),
        }
    }

    fn verifies(&self, place: usize) -> bool {
        let (key, digest, signature) = &self.items[place];
        key.verifies(digest, signature)
    }

    fn together(&self, entropy: [u8; 32]) -> Vec<bool> {
        let mut terms = Vec::with_capacity(self.items.len());
        for (place, (key, digest, signature)) in self.items.iter().enumerate() {
            terms.extend(Term::new(&key.0.0, &digest.0, &signature.0).map(|term| (place, term)));
        }
        let mut random = ChaCha20Rng::from_seed(entropy);
        // Halving pays for a few bad signatures. With many it would cost several times the singles.
        let mut failures_left = 2 * self.items.len().ilog2();
        let mut verdicts = vec![false; self.items.len()];
        let mut unchecked = vec![terms.as_slice()];
        while let Some(part) = unchecked.pop() {
            if part.len() < Self::SMALLEST || failures_left == 0 {
                part.iter().for_each(|&(place, _)| verdicts[place] = self.verifies(place));
            } else if all_hold(part.iter().map(|(_, term)| term), &mut random) {
                part.iter().for_each(|&(place, _)| verdicts[place] = true);
            } else {
                failures_left -= 1;
                let (first, second) = part.split_at(part.len() / 2);
                unchecked.extend([second, first]);
            }
        }
        verdicts
    }
}
