//! Signatures on which Ed25519 libraries differ. The verdicts are those of ZIP 215, stated here and not computed.

use curve25519_dalek::{
    EdwardsPoint, Scalar,
    constants::{ED25519_BASEPOINT_POINT as BASE, EIGHT_TORSION},
};
use orderless_ledger::{Hash, Signature};
use serde_json::{Value, json};
use sha2::{Digest, Sha512};

const DIGEST: Hash = Hash([42; 32]);

fn case(name: &str, (key, r, s): ([u8; 32], [u8; 32], [u8; 32]), valid: bool, sound: bool) -> Value {
    let signature = Signature([r, s].concat().try_into().expect("two halves"));
    json!({"name": name, "key": Hash(key), "digest": DIGEST, "signature": signature, "valid": valid, "sound": sound})
}

/// A signature whose key and R have these points added.
fn signed(to_key: EdwardsPoint, to_r: EdwardsPoint) -> ([u8; 32], [u8; 32], [u8; 32]) {
    let (secret, nonce) = (Scalar::from(123_456_789u64), Scalar::from(987_654_321u64));
    let (key, r) = ((BASE * secret + to_key).compress().0, (BASE * nonce + to_r).compress().0);
    let challenge = Sha512::new().chain_update(r).chain_update(key).chain_update(DIGEST.0).finalize();
    (key, r, (nonce + Scalar::from_bytes_mod_order_wide(&challenge.into()) * secret).to_bytes())
}

/// The same scalar, plus the order of the group.
fn unreduced(scalar: [u8; 32]) -> [u8; 32] {
    let (order_less_one, mut carry) = ((-Scalar::ONE).to_bytes(), 1);
    std::array::from_fn(|at| {
        let sum = u16::from(scalar[at]) + u16::from(order_less_one[at]) + carry;
        carry = sum >> 8;
        sum as u8
    })
}

pub fn cases() -> Vec<Value> {
    let [zero, torsion, ..] = EIGHT_TORSION;
    let (key, r, s) = signed(zero, zero);
    let (small, identity) = (torsion.compress().0, zero.compress().0);
    // The identity as y = p + 1, and with the sign of an x that is zero.
    let (mut overflowing, mut negative_zero) = ([0xff; 32], identity);
    (overflowing[0], overflowing[31], negative_zero[31]) = (0xee, 0x7f, 0x80);
    let off_the_curve = Scalar::from(2u8).to_bytes();
    vec![
        case("ordinary", (key, r, s), true, true),
        case("another s", (key, r, Scalar::ONE.to_bytes()), false, true),
        case("s not reduced", (key, r, unreduced(s)), false, true),
        case("R with a small-order component", signed(zero, torsion), true, true),
        case("key with a small-order component", signed(torsion, zero), true, true),
        case("key and R of small order", (small, small, [0; 32]), true, false),
        case("key not in canonical form", (overflowing, small, [0; 32]), true, false),
        case("R not in canonical form", (small, overflowing, [0; 32]), true, false),
        case("key and R with a negative zero", (negative_zero, negative_zero, [0; 32]), true, false),
        case("key off the curve", (off_the_curve, r, s), false, false),
        case("R off the curve", (key, off_the_curve, s), false, true),
    ]
}
