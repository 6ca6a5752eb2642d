//! A share on its way to one trustee: HPKE (RFC 9180) in base mode, with X25519, HKDF-SHA256 and ChaCha20-Poly1305.
//!
//! A Belenios certificate names an Edwards point as the encryption key. The X25519 key is that point's Montgomery form.

use hpke::aead::ChaCha20Poly1305;
use hpke::kdf::HkdfSha256;
use hpke::kem::X25519HkdfSha256;
use hpke::{Deserializable, Kem, OpModeR, OpModeS, Serializable};
use rand_core::CryptoRng;
use zeroize::Zeroizing;

use crate::group::{Point, Scalar, scalar_from_bytes};

/// The encapsulated key, the encrypted share and the tag.
pub type Envelope = [u8; 32 + 32 + 16];

/// `key` must not be the identity. `address` is HPKE's `info`.
pub fn seal(share: &Scalar, key: &Point, address: &[u8; 32], rng: &mut impl CryptoRng) -> Envelope {
    let key = <X25519HkdfSha256 as Kem>::PublicKey::from_bytes(key.edwards().to_montgomery().as_bytes())
        .expect("any 32 bytes are a key");
    let (encapsulated, sealed) = hpke::single_shot_seal_with_rng::<
        ChaCha20Poly1305,
        HkdfSha256,
        X25519HkdfSha256,
    >(&OpModeS::Base, &key, address, share.as_bytes(), &[], rng)
    .expect("HPKE refuses only keys of small order");
    let mut envelope = [0; size_of::<Envelope>()];
    envelope[..32].copy_from_slice(&encapsulated.to_bytes());
    envelope[32..].copy_from_slice(&sealed);
    envelope
}

pub fn open(envelope: &Envelope, key: &[u8; 32], address: &[u8; 32]) -> Option<Zeroizing<Scalar>> {
    let (encapsulated, sealed) = envelope.split_at(32);
    let share = hpke::single_shot_open::<ChaCha20Poly1305, HkdfSha256, X25519HkdfSha256>(
        &OpModeR::Base,
        &Deserializable::from_bytes(key).ok()?,
        &Deserializable::from_bytes(encapsulated).ok()?,
        address,
        sealed,
        &[],
    );
    let share = Zeroizing::new(share.ok()?);
    scalar_from_bytes(share.as_slice().try_into().ok()?).ok().map(Zeroizing::new)
}
