//! The subgroup of prime order of Ed25519, and the ways in which its elements are written and hashed.

mod challenge;
mod ciphertext;
mod embedding;
mod point;
mod reader;
mod scalar;
#[cfg(test)]
mod tests;

pub use challenge::Challenge;
pub use ciphertext::Ciphertext;
pub use curve25519_dalek::{EdwardsPoint, Scalar};
pub use embedding::{MOST_EMBEDDED, embed, extract};
pub use point::Point;
pub use reader::Reader;
pub use scalar::{Proof, random_scalar, scalar_from_bytes, scalar_from_text, scalar_text};

/// The group's name in Belenios.
pub const NAME: &str = "Ed25519";
