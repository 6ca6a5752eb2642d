//! What a provider says of someone who has signed in.

use orderless_ledger::Hash;
use serde_json::{Map, Value};
use sha2::{Digest, Sha256};

use crate::{
    Role,
    config::{Granted, Rule, SignInSettings},
};

pub(super) type Claims = Map<String, Value>;

pub(crate) struct Person {
    /// The hash of the issuer and the subject, which are all that is sure to be theirs alone and to last.
    pub(super) id: Hash,
    claims: Claims,
}

impl Person {
    /// From the claims of a checked ID token, and those that the provider's UserInfo adds.
    pub(super) fn new(settings: &SignInSettings, token: Claims, user_info: Claims) -> Self {
        let subject = token.get("sub").and_then(Value::as_str).unwrap_or_default();
        let id = Hash(Sha256::digest(format!("orderless person 1\n{}\n{subject}", settings.issuer)).into());
        // The address may come in one of the two, and the word that it is not verified in the other.
        let is_denied =
            [&token, &user_info].into_iter().any(|claims| is_email_verified(claims) == Some(false));
        let is_trusted = settings.trust_email && !is_denied;
        let mut claims = without_doubtful_email(user_info, is_trusted);
        claims.extend(without_doubtful_email(token, is_trusted));
        Self { id, claims }
    }

    /// A claim that is one text or whole number.
    pub fn text(&self, claim: &str) -> Option<String> {
        as_text(self.claim(claim)?)
    }

    /// The highest that any rule gives.
    pub(super) fn role(&self, rules: &[Rule]) -> Option<Role> {
        Some(match rules.iter().filter(|rule| self.fits(rule)).map(|rule| rule.role).max()? {
            Granted::User => Role::User,
            Granted::Application => Role::Application,
        })
    }

    fn fits(&self, rule: &Rule) -> bool {
        let Some(claim) = &rule.claim else { return true };
        let values = match self.claim(claim) {
            Some(Value::Array(values)) => values.as_slice(),
            Some(value) => std::slice::from_ref(value),
            None => &[],
        };
        let is_wanted = |value: &Value| match value {
            Value::Bool(flag) => Some(flag.to_string()) == rule.value,
            other => as_text(other) == rule.value,
        };
        values.iter().any(is_wanted)
    }

    /// By its name, or else by a path such as `realm_access.roles`.
    fn claim(&self, name: &str) -> Option<&Value> {
        self.claims.get(name).or_else(|| {
            let mut path = name.split('.');
            let outermost = self.claims.get(path.next()?)?;
            path.try_fold(outermost, |value, key| value.get(key))
        })
    }
}

fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.is_empty() => Some(text.clone()),
        Value::Number(number) if !number.is_f64() => Some(number.to_string()),
        _ => None,
    }
}

/// Some providers write the flag as text.
fn is_email_verified(claims: &Claims) -> Option<bool> {
    claims.get("email_verified").map(|flag| *flag == true || *flag == "true")
}

/// Many providers let people type any address. `is_trusted` decides where there is no flag.
fn without_doubtful_email(mut claims: Claims, is_trusted: bool) -> Claims {
    if !is_email_verified(&claims).unwrap_or(is_trusted) {
        claims.remove("email");
    }
    claims
}
