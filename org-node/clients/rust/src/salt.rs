//! The salt of a call on a private ledger.
//!
//! Others see a call's id, in its events and in Merkle paths. It is a hash of things that can be guessed, so without a
//! salt they could find a bid or a ballot by trial. The salt is white space after the arguments, which every contract
//! of every format ignores.

use orderless_ledger::{Json, SecretKey, Timestamp};
use sha2::{Digest, Sha256};

const SALT_BYTES: usize = 16;
/// All that JSON allows, for two bits each.
const WHITE_SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

/// It follows from the caller's key and clock, so equal calls at one clock are still one call.
pub(crate) fn add_salt(arguments: &mut Json, key: &SecretKey, clock: Timestamp) {
    if !arguments.0.trim_end().ends_with('}') {
        return;
    }
    let hasher = Sha256::new_with_prefix("orderless salt 1").chain_update(key.seed());
    let salt = hasher.chain_update(clock.0.to_be_bytes()).finalize();
    let pairs = salt[..SALT_BYTES].iter().flat_map(|byte| [6, 4, 2, 0].map(|shift| byte >> shift & 3));
    arguments.0.extend(pairs.map(|bits| WHITE_SPACE[usize::from(bits)]));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_salt_follows_key_and_clock_and_leaves_the_arguments_as_they_read() {
        let salted = |key: u8, clock| {
            let mut arguments = Json(r#"{"max":"25"}"#.into());
            add_salt(&mut arguments, &SecretKey::from_seed([key; 32]), Timestamp(clock));
            arguments
        };
        assert_eq!(salted(1, 1), salted(1, 1));
        assert_ne!(salted(1, 1), salted(2, 1));
        assert_ne!(salted(1, 1), salted(1, 2));
        assert_eq!(salted(1, 1).parse::<serde_json::Value>().unwrap(), serde_json::json!({"max": "25"}));
    }
}
