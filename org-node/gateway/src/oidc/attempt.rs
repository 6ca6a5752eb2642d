//! One attempt to sign in. Its `state`, `nonce` and PKCE verifier all come from one secret, which the page keeps.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use hmac::{Hmac, KeyInit, Mac};
use orderless_ledger::Hash;
use schemars::JsonSchema;
use serde::Deserialize;
use sha2::{Digest, Sha256};
use url::form_urlencoded;

use super::failed;
use crate::problem::Problem;

/// As much of a provider's own words as is passed on.
const QUOTED_CHARS: usize = 200;

pub(crate) struct Attempt {
    pub secret: Hash,
    /// The `redirect_uri`. The provider gives up a code only for the one that it was sent to.
    pub return_to: String,
}

/// What a page hands in once the browser has come back to it.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Returned {
    /// As `/v1/public/sign-in/start` gave it.
    #[schemars(with = "String")]
    pub secret: Hash,
    /// The query string with which the provider sent the browser back.
    pub response: String,
}

impl Attempt {
    pub fn new(return_to: String) -> Self {
        Self { secret: Hash(rand::random()), return_to }
    }

    pub(super) fn state(&self) -> String {
        self.derive("state")
    }

    pub(super) fn nonce(&self) -> String {
        self.derive("nonce")
    }

    pub(super) fn verifier(&self) -> String {
        self.derive("verifier")
    }

    /// RFC 7636's `S256`.
    pub(super) fn challenge(&self) -> String {
        BASE64_URL_SAFE_NO_PAD.encode(Sha256::digest(self.verifier()))
    }

    fn derive(&self, purpose: &str) -> String {
        let mut mac = Hmac::<Sha256>::new_from_slice(&self.secret.0).expect("HMAC takes any key");
        mac.update(format!("orderless sign-in 1\n{purpose}\n{}", self.return_to).as_bytes());
        BASE64_URL_SAFE_NO_PAD.encode(mac.finalize().into_bytes())
    }

    /// The code in a response, if that answers this attempt. RFC 9207's `iss` must be the `issuer` if it is there.
    pub(super) fn code_in(&self, response: &str, issuer: &str) -> Result<String, Problem> {
        let fields = form_urlencoded::parse(response.trim_start_matches('?').as_bytes());
        let field = |name: &str| fields.into_iter().find(|(key, _)| key == name).map(|(_, value)| value);
        if field("state").as_deref() != Some(&self.state()) || field("iss").is_some_and(|iss| iss != issuer) {
            return Err(failed(
                "this is not the answer to the sign-in that this page started; sign in again",
            ));
        }
        if let Some(error) = field("error") {
            let cause = field("error_description").unwrap_or(error);
            let cause: String = cause.chars().take(QUOTED_CHARS).collect();
            return Err(failed(format!("the sign-in service did not sign you in: {cause}")));
        }
        field("code").map(String::from).ok_or_else(|| failed("the answer has no code; sign in again"))
    }
}
