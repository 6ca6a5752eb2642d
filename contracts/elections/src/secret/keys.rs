//! A secret election's terms, as Belenios's protocol sees them.

use orderless_sdk::{prelude::*, serde_json};
use orderless_secrecy::{self as secrecy, Election, Setup, Trustees};

use super::checked;
use crate::{
    ballot::Ballot,
    draft::{Terms, TrusteeTerms},
};

/// All that is public of a secret election once it has its key.
#[derive(Debug)]
pub struct Keys {
    /// Its terms.
    pub terms: Terms,
    /// The SHA-256 of their text.
    pub fingerprint: Hash,
    /// Belenios's election. It names the fingerprint, so every proof covers the terms.
    pub setup: Setup,
    /// The same without the words.
    pub election: Election,
    /// The key, and each trustee's part of it.
    pub trustees: Trustees,
}

impl Keys {
    /// Reads the text of the terms.
    pub fn of(text: &str) -> Result<Self, Refusal> {
        let flawed = |cause: &dyn std::fmt::Display| {
            Refusal::new("bad_terms", format!("the terms are flawed: {cause}"))
        };
        let terms: Terms = serde_json::from_str(text).map_err(|cause| flawed(&cause))?;
        let held = terms.trustees.as_ref().ok_or_else(|| flawed(&"they name no trustees"))?;
        let trustees = Trustees::from_bytes(&held.keys).map_err(|cause| flawed(&cause))?;
        let fits = held.threshold == u32::from(trustees.threshold())
            && held.orgs.len() == trustees.verification_keys().len();
        ensure!(fits, flawed(&"the trustees do not fit their keys"));
        let fingerprint = Terms::fingerprint(text);
        let questions = terms.draft.questions.iter().map(|question| secrecy::Question {
            title: question.title.clone(),
            choices: question.names().map(String::from).collect(),
            marks: question.most_marks() as usize,
            is_ranked: question.method.is_ranked(),
        });
        let setup = Setup {
            uuid: Setup::uuid_from(&fingerprint.0),
            name: terms.draft.title.clone(),
            description: format!("Orderless terms {fingerprint}"),
            key: *trustees.public_key(),
            questions: questions.collect(),
        };
        let election = Election::new(&setup).map_err(|cause| flawed(&cause))?;
        Ok(Self { terms, fingerprint, setup, election, trustees })
    }

    /// Who holds the key.
    pub fn holders(&self) -> &TrusteeTerms {
        self.terms.trustees.as_ref().expect("`of` has checked it")
    }

    /// A ballot's ciphertexts, if its voter signed it and its proofs hold.
    pub fn check(&self, ballot: &Ballot) -> Option<secrecy::Ballot> {
        let stub = ballot.stub(self.fingerprint);
        if !stub.is_signed(self.fingerprint, ballot.voter) {
            return None;
        }
        checked::ciphertexts(&self.election, ballot.voter, &ballot.content, stub.tracker)
    }

    /// Whether anything may be decrypted, if so many keys of the opening roll have a valid ballot.
    pub fn has_least_turnout(&self, opening_voters: u64) -> bool {
        let least = self.terms.draft.secrecy.and_then(|secrecy| secrecy.least_turnout);
        opening_voters >= least.unwrap_or(1)
    }
}
