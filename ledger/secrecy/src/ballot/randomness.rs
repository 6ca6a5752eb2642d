use hkdf::{Hkdf, HkdfExtract};
use sha2::Sha512;
use zeroize::Zeroizing;

use crate::group::Scalar;

/// Scalars from a secret, by HKDF with SHA-512 (RFC 5869). Each is 64 bytes, expanded with its number as `info`.
pub(super) struct Randomness {
    key: Hkdf<Sha512>,
    drawn: u32,
}

impl Randomness {
    /// The salt names the purpose and all that is public, so that no scalar serves two statements.
    pub fn new<'a>(salt: &str, secrets: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let mut extract = HkdfExtract::new(Some(salt.as_bytes()));
        for secret in secrets {
            extract.input_ikm(secret);
        }
        Self { key: extract.finalize().1, drawn: 0 }
    }

    pub fn scalar(&mut self) -> Zeroizing<Scalar> {
        let mut wide = Zeroizing::new([0; 64]);
        self.key.expand(&self.drawn.to_be_bytes(), &mut *wide).expect("one block is not too long");
        self.drawn += 1;
        Zeroizing::new(Scalar::from_bytes_mod_order_wide(&wide))
    }
}
