use curve25519_dalek::Scalar;
use sha2::{Digest, Sha256};

use super::point::Point;

/// Belenios's hash of a statement: SHA-256 of a text. The caller writes the bars, as in
/// `Challenge::new("sig|").text(hash).text("|").point(&commitment).scalar()`.
#[derive(Clone)]
#[must_use]
pub struct Challenge(Sha256);

impl Challenge {
    pub fn new(text: &str) -> Self {
        Self(Sha256::new_with_prefix(text))
    }

    pub fn text(self, text: impl AsRef<[u8]>) -> Self {
        Self(self.0.chain_update(text))
    }

    pub fn point(self, point: &Point) -> Self {
        self.text(point.text())
    }

    /// With a comma between each two, and none at the end.
    pub fn points<'a>(mut self, points: impl IntoIterator<Item = &'a Point>) -> Self {
        for (index, point) in points.into_iter().enumerate() {
            if index > 0 {
                self.0.update(",");
            }
            self.0.update(point.text());
        }
        self
    }

    pub fn digest(self) -> [u8; 32] {
        self.0.finalize().into()
    }

    /// The digest as a big-endian number, modulo the group's order.
    pub fn scalar(self) -> Scalar {
        let mut digest = self.digest();
        digest.reverse();
        Scalar::from_bytes_mod_order(digest)
    }
}
