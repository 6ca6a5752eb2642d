//! The trustees of an attempt once joining has closed, and the statements that they sign and hash.

use serde_json::{Value, json};
use zeroize::Zeroizing;

use super::envelope;
use super::messages::{Commit, Join, Reveal};
use super::signature::Statement;
use crate::bulk::public_sum;
use crate::group::{Challenge, EdwardsPoint, NAME, Point, Scalar};

/// Indices count from 1, and the caller has checked them.
pub struct Roster {
    pub threshold: u16,
    joins: Vec<Join>,
    /// Covers the context, the attempt, the threshold, and every trustee's name and keys.
    digest: [u8; 32],
}

/// Covers the context, the attempt and the trustee's name.
pub fn identity(context: &str, attempt: u32, name: &str) -> [u8; 32] {
    Challenge::new("orderless trustee 1|").text(json!([context, attempt, name]).to_string()).digest()
}

pub fn join_statement(identity: &[u8; 32], verification: &Point, encryption: &Point) -> Statement {
    Statement::signed(&format!("orderless join 1|{}|{verification},{encryption}", hex::encode(identity)))
}

pub fn coefficients_message(coefficients: &[Point]) -> String {
    json!({"coefexps": coefficients}).to_string()
}

pub fn key_statement(key: &Point) -> Statement {
    Statement::signed(&key.to_string())
}

/// The commitment to a polynomial's value at `index`.
pub fn evaluate(coefficients: &[Point], index: u16) -> EdwardsPoint {
    let powers = std::iter::successors(Some(Scalar::ONE), |power| Some(power * Scalar::from(index)));
    public_sum(&powers.take(coefficients.len()).collect::<Vec<_>>(), coefficients)
}

impl Roster {
    /// Takes each trustee's `identity` and keys.
    pub fn new(threshold: u16, trustees: Vec<([u8; 32], Join)>) -> Self {
        let mut hash = Challenge::new("orderless roster 1|").text(threshold.to_be_bytes());
        for (identity, join) in &trustees {
            hash = hash.text(identity).point(&join.verification).point(&join.encryption);
        }
        Self { threshold, joins: trustees.into_iter().map(|(_, join)| join).collect(), digest: hash.digest() }
    }

    pub fn size(&self) -> u16 {
        self.joins.len() as u16
    }

    pub fn digest(&self) -> &[u8; 32] {
        &self.digest
    }

    pub fn keys(&self, index: u16) -> &Join {
        &self.joins[usize::from(index) - 1]
    }

    pub fn commitment(&self, dealer: u16, coefficients: &[Point]) -> [u8; 32] {
        let hash = Challenge::new("orderless commitment 1|").text(self.digest).text(dealer.to_be_bytes());
        hash.points(coefficients).digest()
    }

    pub fn address(&self, dealer: u16, receiver: u16) -> [u8; 32] {
        let hash = Challenge::new("orderless share 1|").text(self.digest);
        hash.text(dealer.to_be_bytes()).text(receiver.to_be_bytes()).digest()
    }

    /// The share, if it opens and is on the dealer's polynomial. Receivers and judges of complaints both go by this.
    pub fn open(
        &self,
        reveal: &Reveal,
        dealer: u16,
        receiver: u16,
        key: &[u8; 32],
    ) -> Option<Zeroizing<Scalar>> {
        let envelope = &reveal.envelopes[usize::from(receiver) - 1];
        let share = envelope::open(envelope, key, &self.address(dealer, receiver))?;
        (EdwardsPoint::mul_base(&share) == evaluate(&reveal.coefficients, receiver)).then_some(share)
    }

    pub fn certificate_message(&self, index: u16) -> String {
        let keys = self.keys(index);
        let context =
            json!({"group": NAME, "size": self.size(), "threshold": self.threshold, "index": index});
        json!({"context": context, "verification": keys.verification, "encryption": keys.encryption})
            .to_string()
    }

    pub fn certificates(&self, commits: &[Commit]) -> Value {
        let certificate = |(index, commit): (u16, &Commit)| {
            let message = self.certificate_message(index);
            json!({"message": message, "signature": commit.certificate_signature})
        };
        (1..).zip(commits).map(certificate).collect()
    }

    pub fn certificates_statement(&self, commits: &[Commit], coefficients: &[Point]) -> Statement {
        let signed = json!({"certs": self.certificates(commits), "coefexps": coefficients});
        Statement::signed(&format!("certs_sig|{signed}"))
    }
}
