//! Points of which nobody knows a logarithm. Whoever chose them could prove a false shuffle, so they are only derived.

use curve25519_dalek::edwards::CompressedEdwardsY;

use crate::group::{Challenge, Ciphertext, EdwardsPoint, Point};

pub struct Generators {
    /// h
    pub secondary: Point,
    /// h_i
    pub list: Vec<Point>,
}

impl Generators {
    pub fn derive(count: usize) -> Self {
        let list: Vec<_> = (0..count).map(|index| generator(&index.to_string())).collect();
        Self { secondary: Point::new(generator("-1")), list: Point::batch(&list) }
    }
}

/// A ciphertext that nobody has encrypted. Its plaintext is the threshold coin of Cachin, Kursawe and Shoup (PODC 2000):
/// the key fixes it, and fewer trustees than the threshold cannot tell it.
pub fn coin(context: &str) -> Ciphertext {
    let alpha = Point::new(generator(&format!("coin|{context}")));
    Ciphertext { alpha, beta: Point::new(EdwardsPoint::default()) }
}

/// The specification's `GetGenerator`. It aborts on the identity, on g and on a repeat, each of which would take a
/// preimage or a near collision of SHA-256. The indices are fixed, so nobody can search for one.
fn generator(index: &str) -> EdwardsPoint {
    let digest = Challenge::new("ggen|").text(index).digest();
    let (halves, _) = digest.as_chunks();
    let high = u128::from_be_bytes(halves[0]);
    let mut low = high << 126 | u128::from_be_bytes(halves[1]) >> 2;
    let mut high = high >> 2;
    loop {
        let mut encoding = CompressedEdwardsY([0; 32]);
        encoding.0[..16].copy_from_slice(&low.to_le_bytes());
        encoding.0[16..].copy_from_slice(&high.to_le_bytes());
        if let Some(point) = encoding.decompress() {
            return point.mul_by_cofactor();
        }
        low = low.wrapping_add(1);
        high += u128::from(low == 0);
    }
}
