//! The batch equation of ZIP 215, with public keys that are decompressed once and then remembered.
//!
//! Decompressing a point is a quarter of a batched check, and clients' keys repeat. `ed25519-zebra` decompresses every
//! key anew, so the equation is set up here, as <https://zips.z.cash/zip-0215> defines it. That crate still gives every
//! single verdict, and the tests hold the two against each other.

use std::{
    collections::HashMap,
    sync::{LazyLock, Mutex},
};

use curve25519_dalek::{
    EdwardsPoint, Scalar,
    constants::ED25519_BASEPOINT_POINT,
    edwards::CompressedEdwardsY,
    traits::{IsIdentity, VartimeMultiscalarMul},
};
use rand_chacha::{ChaCha20Rng, rand_core::Rng};
use sha2::{Digest, Sha512};

use super::limits::CACHED_KEYS;
use crate::sync::{Recent, lock};

type KeyBytes = [u8; 32];

/// It holds only what decompressing gives, so the whole process can share it.
static KEY_POINTS: LazyLock<Mutex<Recent<KeyBytes, EdwardsPoint>>> =
    LazyLock::new(|| Mutex::new(Recent::new(CACHED_KEYS)));

/// The point of a public key, if it is one.
pub(super) fn key_point(key: &KeyBytes) -> Option<EdwardsPoint> {
    if let Some(point) = lock(&KEY_POINTS).get(key) {
        return Some(*point);
    }
    let point = CompressedEdwardsY(*key).decompress()?;
    lock(&KEY_POINTS).insert(*key, point);
    Some(point)
}

/// One signature's part in the equation. It is good if `[8][response]B = [8]commitment + [8][challenge]key`.
pub(super) struct Term {
    key_bytes: KeyBytes,
    key: EdwardsPoint,
    commitment: EdwardsPoint,
    response: Scalar,
    challenge: Scalar,
}

impl Term {
    /// `None` if the key or the commitment is no point, or the response is not reduced. Such a signature is bad.
    pub(super) fn new(key: &KeyBytes, message: &[u8], signature: &[u8; 64]) -> Option<Self> {
        let commitment: [u8; 32] = std::array::from_fn(|index| signature[index]);
        let response: [u8; 32] = std::array::from_fn(|index| signature[32 + index]);
        let challenge = Sha512::new_with_prefix(commitment).chain_update(key).chain_update(message);
        Some(Self {
            key_bytes: *key,
            key: key_point(key)?,
            commitment: CompressedEdwardsY(commitment).decompress()?,
            response: Scalar::from_canonical_bytes(response).into_option()?,
            challenge: Scalar::from_bytes_mod_order_wide(&challenge.finalize().into()),
        })
    }
}

/// Whether all are good, but for a chance of one in 2^128. Each is weighted with a random number of 128 bits.
pub(super) fn all_hold<'a>(terms: impl ExactSizeIterator<Item = &'a Term>, random: &mut ChaCha20Rng) -> bool {
    let mut scalars = Vec::with_capacity(2 * terms.len() + 1);
    let mut points = Vec::with_capacity(2 * terms.len() + 1);
    // A key that has signed several takes one place.
    let mut key_places = HashMap::with_capacity(terms.len());
    let mut responses = Scalar::ZERO;
    for term in terms {
        let mut weight = [0; 16];
        random.fill_bytes(&mut weight);
        let weight = Scalar::from(u128::from_le_bytes(weight));
        responses += weight * term.response;
        scalars.push(weight);
        points.push(&term.commitment);
        let place = *key_places.entry(&term.key_bytes).or_insert(points.len());
        if place == points.len() {
            scalars.push(weight * term.challenge);
            points.push(&term.key);
        } else {
            scalars[place] += weight * term.challenge;
        }
    }
    scalars.push(-responses);
    points.push(&ED25519_BASEPOINT_POINT);
    EdwardsPoint::vartime_multiscalar_mul(scalars, points).mul_by_cofactor().is_identity()
}
