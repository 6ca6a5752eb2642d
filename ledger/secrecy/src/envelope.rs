//! A number that is sealed under the trustees' key, such as a bid.
//!
//! It is Belenios's answer to a question that is not added up: the number's eight bytes, big-endian, in one ElGamal
//! ciphertext, with Schnorr's proof that its maker knows the randomness. The proof covers a context, so the ciphertext
//! cannot be copied to another, whole or changed.

use rand_core::CryptoRng;
use zeroize::Zeroizing;

use crate::ballot::{check_knowledge, raw_encryption};
use crate::error::{Error, Result};
use crate::group::{Ciphertext, EdwardsPoint, Point, Proof, Reader, embed, extract, random_scalar};

/// The bytes of every envelope: alpha, beta, challenge and response.
pub const LENGTH: usize = Ciphertext::LENGTH + Proof::LENGTH;

/// Seals a number. The time that it takes depends on the number.
pub fn seal(key: &Point, context: &str, number: u64, rng: &mut (impl CryptoRng + ?Sized)) -> Result<Vec<u8>> {
    let message = Zeroizing::new(embed(&number.to_be_bytes())?);
    let randomness = Zeroizing::new(random_scalar(rng));
    let mask = Zeroizing::new(key.not_identity()?.edwards() * *randomness);
    let alpha = Point::new(EdwardsPoint::mul_base(&randomness));
    let ciphertext = Ciphertext { alpha, beta: Point::new(*mask + *message) };

    let nonce = Zeroizing::new(random_scalar(rng));
    let commitment = Point::new(EdwardsPoint::mul_base(&nonce));
    let challenge = raw_encryption(context, key, &ciphertext).point(&commitment).scalar();
    let mut bytes = Vec::with_capacity(LENGTH);
    ciphertext.write(&mut bytes);
    Proof { challenge, response: *nonce - *randomness * challenge }.write(&mut bytes);
    Ok(bytes)
}

/// The ciphertext of an envelope that was made for this key and context.
pub fn check(key: &Point, context: &str, bytes: &[u8]) -> Result<Ciphertext> {
    if bytes.len() != LENGTH {
        return Err(Error::Length);
    }
    let mut reader = Reader::new(bytes);
    let ciphertext = reader.ciphertext()?;
    let start = raw_encryption(context, key, &ciphertext);
    check_knowledge("the proof of a sealed number", start, &ciphertext.alpha, &reader.proof()?)?;
    Ok(ciphertext)
}

/// The number in a decrypted ciphertext. Every point holds one.
pub fn number(plaintext: &Point) -> u64 {
    let bytes = extract(plaintext, size_of::<u64>());
    u64::from_be_bytes(bytes.try_into().expect("as many as were asked for"))
}

#[cfg(test)]
mod tests {
    use rand::{SeedableRng, rngs::StdRng};

    use super::*;
    use crate::group::Scalar;

    fn key_of(secret: u64) -> Point {
        Point::new(EdwardsPoint::mul_base(&Scalar::from(secret)))
    }

    #[test]
    fn a_number_comes_back_from_an_envelope_of_one_length() {
        let mut rng = StdRng::seed_from_u64(1);
        for sealed in [0, 1, 110_008, u64::MAX] {
            let bytes = seal(&key_of(7), "vase", sealed, &mut rng).unwrap();
            let Ciphertext { alpha, beta } = check(&key_of(7), "vase", &bytes).unwrap();
            let plaintext = Point::new(beta.edwards() - alpha.edwards() * Scalar::from(7_u64));
            assert_eq!((number(&plaintext), bytes.len()), (sealed, LENGTH));
        }
    }

    #[test]
    fn an_envelope_holds_for_its_own_key_context_and_bytes_only() {
        let bytes = seal(&key_of(7), "vase", 100, &mut StdRng::seed_from_u64(1)).unwrap();
        assert!(check(&key_of(8), "vase", &bytes).is_err());
        assert!(check(&key_of(7), "clock", &bytes).is_err());
        assert!(check(&key_of(7), "vase", &bytes[1..]).is_err());
        for index in 0..LENGTH {
            let mut altered = bytes.clone();
            altered[index] ^= 1;
            assert!(check(&key_of(7), "vase", &altered).is_err(), "byte {index}");
        }
    }
}
