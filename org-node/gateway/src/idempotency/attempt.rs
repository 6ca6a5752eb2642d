//! What tells one request with a key from another.

use orderless_ledger::{ClientId, SecretKey, TxId, encode};
use sha2::{Digest, Sha256};

use crate::{canonical::canonical, problem::Problem};

pub(super) type Digested = [u8; 32];
/// What a key is bound to: the request's digest, and the signed call.
pub(super) type Bound = (Digested, Vec<u8>);

/// In place of a request's digest: the key has been withdrawn.
pub(super) const WITHDRAWN: Digested = [0; 32];

/// A request with a key.
#[derive(Clone, Copy)]
pub(crate) struct Attempt {
    pub(super) key: Digested,
    pub(super) request: Digested,
}

impl Attempt {
    /// Spacing and the order of fields do not make a request another.
    pub fn new(
        client: &ClientId,
        key: &[u8],
        (ledger, function): (&str, &str),
        arguments: &str,
    ) -> serde_json::Result<Self> {
        let request = Sha256::digest(encode(&(ledger, function, canonical(arguments)?))).into();
        Ok(Self { key: digest_key(client, key), request })
    }

    /// For a request that may hold a sealed bid. Its amount could be found from a plain digest by trial, so this one
    /// also takes the caller's secret key and the `Idempotency-Key`, neither of which is in the store.
    pub fn concealed(self, secret: &SecretKey, key: &[u8]) -> Self {
        let request =
            Sha256::digest(encode(&("orderless request 1", secret.seed(), key, self.request))).into();
        Self { request, ..self }
    }

    /// For the one call that may take the place of a transaction that came too late.
    pub fn in_place_of(late: TxId) -> Self {
        Self { key: late.0, request: late.0 }
    }

    pub(super) fn matching(&self, (request, call): Bound) -> Result<Vec<u8>, Problem> {
        match request {
            WITHDRAWN => Err(Problem::key_withdrawn()),
            _ if request == self.request => Ok(call),
            _ => Err(Problem::key_reused()),
        }
    }
}

pub(super) fn digest_key(client: &ClientId, key: &[u8]) -> Digested {
    Sha256::digest(encode(&(client, key))).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn requests_differ_by_any_digit_and_not_by_their_layout() {
        let client = "bob@org1".parse().unwrap();
        let digest = |body: &str| Attempt::new(&client, b"key", ("bank", "pay"), body).unwrap().request;
        let values = [
            "100000000000000000001",
            "100000000000000000002",
            "-0.100000000000000001",
            "-0.100000000000000002",
            "1e999",
            "1",
            "1.5",
            r#""1.5""#,
            r#""\u00001.5""#,
        ];
        let digests = values.map(|value| digest(&format!(r#"{{"a":[{{"b":{value}}}]}}"#)));
        assert_eq!(std::collections::HashSet::from(digests).len(), values.len());
        assert_eq!(
            digest(r#"{"a":[1.5,-2,true],"b\"1.5":"é\\","c":2e3}"#),
            digest(r#"{ "c": 2e3 , "b\"1.5": "\u00e9\\", "a": [ 1.5, -2, true ] }"#),
        );
    }

    #[test]
    fn a_concealed_request_cannot_be_tried_without_both_keys() {
        let client = "bob@org1".parse().unwrap();
        let plain = |max: &str| Attempt::new(&client, b"key", ("market", "bid"), max).unwrap();
        let concealed =
            |max, seed, key: &[u8]| plain(max).concealed(&SecretKey::from_seed([seed; 32]), key).request;
        let stored = concealed("25", 1, b"key");
        assert_eq!(stored, concealed("25", 1, b"key"));
        let others = [
            plain("25").request,
            concealed("26", 1, b"key"),
            concealed("25", 2, b"key"),
            concealed("25", 1, b""),
        ];
        assert!(!others.contains(&stored));
    }
}
