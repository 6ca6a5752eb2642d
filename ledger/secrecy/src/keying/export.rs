//! What a finished attempt gives the public.

use serde_json::{Value, json};

use super::messages::{Confirm, Reveal};
use super::record::Keying;
use super::roster::coefficients_message;
use super::trustees::Trustees;
use crate::error::Result;
use crate::group::Point;

impl Keying {
    /// Refused before `Step::Done`.
    pub fn trustees(&self) -> Result<Trustees> {
        let roster = self.roster()?;
        let keys = self.confirms()?.iter().map(|confirm| confirm.key).collect();
        let public_key = self.reveals(&roster)?.iter().map(|reveal| reveal.coefficients[0].edwards()).sum();
        Trustees::new(roster.threshold, Point::new(public_key), keys)
    }

    /// Belenios's `trustees`: one Pedersen group, and no key of a server. Refused before `Step::Done`.
    pub fn json(&self) -> Result<String> {
        let roster = self.roster()?;
        let reveals = self.reveals(&roster)?;
        let group = json!({
            "threshold": roster.threshold,
            "certs": roster.certificates(&self.commits()?),
            "coefexps": reveals.iter().map(signed_coefficients).collect::<Value>(),
            "signatures": reveals.iter().map(|reveal| reveal.certificates_signature).collect::<Vec<_>>(),
            "verification_keys": self.confirms()?.iter().map(signed_key).collect::<Value>(),
        });
        Ok(json!([["Pedersen", group]]).to_string())
    }
}

fn signed_coefficients(reveal: &Reveal) -> Value {
    json!({"message": coefficients_message(&reveal.coefficients), "signature": reveal.coefficients_signature})
}

fn signed_key(confirm: &Confirm) -> Value {
    json!({"pok": confirm.knowledge, "public_key": confirm.key, "signature": confirm.signature})
}
