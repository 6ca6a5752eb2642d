//! A threshold of trustees opens lists of ciphertexts, and anyone can check that they did so correctly.
//!
//! Belenios's proof for a factor hashes neither the ciphertext nor the factor, so a trustee can make one for a wrong
//! factor. It is kept for export, and checked so that an export is known to pass. What binds the trustee is one further
//! Chaum-Pedersen proof for all factors, batched as in RFC 9497, section 2.2.
//!
//! In the texts below, points and digests are in hexadecimal, numbers are decimal, and `[list]` is each point and then a
//! comma, with alpha before beta. A scalar is the digest, big-endian, modulo the group's order.
//!
//! ```text
//! S   = SHA256("orderless decryption 1|" bytes in context "|" context "|" public key, and for each list "|" [list])
//! T   = SHA256("orderless factors 1|" S "|" trustee's index "|" verification key X "|" [factors])
//! d_i = SHA256("orderless weight 1|" T "|" i)       i counts from 0, through all the lists
//! M   = the sum of d_i alpha_i                      Z = the sum of d_i factor_i
//! A   = response g + challenge X                    B = response M + challenge Z
//! challenge = SHA256("orderless decryption proof 1|" T "|" M "," Z "," A "," B)
//! ```

mod combine;
mod logarithms;
mod partial;
mod proofs;
mod statement;
#[cfg(test)]
mod tests;

pub use logarithms::{MOST_TOTAL, logarithms};
pub use partial::PartialDecryption;
pub use statement::Decryption;
