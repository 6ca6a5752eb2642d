//! Checks an ID token, by section 3.1.3.7 of OpenID Connect Core.

use jsonwebtoken::{
    Algorithm, AlgorithmFamily, DecodingKey, Validation, decode, decode_header,
    jwk::{Jwk, PublicKeyUse},
};
use serde::Deserialize;
use serde_json::Value;

use super::person::Claims;
use crate::config::SignInSettings;

/// A provider's keys. Each is read when it is tried, so that one of an unknown kind does not spoil the others.
#[derive(Deserialize)]
pub(super) struct KeySet {
    keys: Vec<Value>,
}

/// The claims of a token that this provider has signed for this client and attempt.
pub(super) fn verify(
    token: &str,
    keys: &KeySet,
    settings: &SignInSettings,
    nonce: &str,
) -> Result<Claims, String> {
    let header = decode_header(token).map_err(|cause| format!("it cannot be read: {cause}"))?;
    if header.alg.family() == AlgorithmFamily::Hmac {
        return Err("it is signed with a shared secret; have the provider use a key pair, as RS256".into());
    }
    let validation = validation(header.alg, settings);
    let mut refusal = "none of the provider's keys has signed it".to_owned();
    for key in keys.candidates(header.kid.as_deref()).filter(|key| key.family() == header.alg.family()) {
        match decode::<Claims>(token, &key, &validation) {
            Ok(signed) => return check_binding(&signed.claims, settings, nonce).map(|()| signed.claims),
            Err(cause) => refusal = cause.to_string(),
        }
    }
    Err(refusal)
}

impl KeySet {
    fn candidates(&self, id: Option<&str>) -> impl Iterator<Item = DecodingKey> {
        let fits = move |key: &Jwk| {
            let is_for_signing = matches!(key.common.public_key_use, None | Some(PublicKeyUse::Signature));
            is_for_signing && (id.is_none() || id == key.common.key_id.as_deref())
        };
        let keys = self.keys.iter().filter_map(|key| Jwk::deserialize(key).ok());
        keys.filter(fits).filter_map(|key| DecodingKey::from_jwk(&key).ok())
    }
}

fn validation(algorithm: Algorithm, settings: &SignInSettings) -> Validation {
    let mut validation = Validation::new(algorithm);
    validation.set_required_spec_claims(&["iss", "sub", "aud", "exp"]);
    validation.set_audience(&[&settings.client_id]);
    validation.validate_nbf = true;
    validation
}

fn check_binding(claims: &Claims, settings: &SignInSettings, nonce: &str) -> Result<(), String> {
    let text = |name: &str| claims.get(name).and_then(Value::as_str);
    if text("iss") != Some(&settings.issuer) {
        return Err("it is of another issuer".into());
    }
    let is_shared = claims.get("aud").and_then(Value::as_array).is_some_and(|audiences| audiences.len() > 1);
    if (is_shared || claims.contains_key("azp")) && text("azp") != Some(&settings.client_id) {
        return Err("it was issued to another client".into());
    }
    if text("nonce") != Some(nonce) {
        return Err("its nonce is not that of this attempt".into());
    }
    if text("sub").is_none_or(str::is_empty) {
        return Err("it names nobody".into());
    }
    Ok(())
}
