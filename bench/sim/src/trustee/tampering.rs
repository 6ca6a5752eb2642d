//! Altering the bytes that a trustee sends.

use orderless_ledger::Blob;
use orderless_secrecy::Keying;
use serde_json::Value;

pub const POINT: usize = 32;
/// A partial decryption starts with its trustee's index.
pub const INDEX: usize = 2;
/// A reveal ends in one for each trustee.
const ENVELOPE: usize = 80;

pub fn bytes_of(argument: &Value) -> Vec<u8> {
    serde_json::from_value::<Blob>(argument.clone()).unwrap_or_default().0
}

/// The first two stay sound points, so only a proof or a commitment can show the lie.
pub fn swap_points(bytes: &mut [u8]) {
    bytes[..2 * POINT].rotate_left(POINT);
}

/// An organisation's place among those who have joined in making a key, and their number.
pub fn place(record: &[u8], org: &str) -> Option<(usize, usize)> {
    let keying = Keying::from_checked_bytes(record).expect("the contract wrote it");
    let names = keying.names();
    Some((names.iter().position(|name| *name == org)?, names.len()))
}

pub fn spoil_envelope(reveal: &mut [u8], receiver: usize, trustees: usize) {
    let after = (trustees - 1 - receiver) * ENVELOPE;
    if let Some(last) = reveal.iter_mut().rev().nth(after) {
        *last ^= 1;
    }
}

/// Cheats the trustee who comes after the dealer.
pub fn deal_bad_share(reveal: &mut [u8], record: &[u8], dealer: &str) {
    let (own, trustees) = place(record, dealer).unwrap_or((0, 1));
    spoil_envelope(reveal, (own + 1) % trustees, trustees);
}
