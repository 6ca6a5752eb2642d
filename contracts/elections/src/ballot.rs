//! A ballot as its voter signs it. A voter is no client of the network, so anyone may relay one.

use ed25519_dalek::{Signature, Signer, SigningKey, VerifyingKey};
use orderless_sdk::prelude::*;
use orderless_secrecy::Credential;
use sha2::{Digest, Sha256};

use crate::draft::Draft;

/// Random bytes at the start of a ballot's content, without which its tracker could be opened by trial.
pub const SALT_BYTES: usize = 16;

const KEY_TAG: &str = "orderless voter key 1\n";
const TRACKER_TAG: &str = "orderless ballot 1\n";
const SIGNATURE_TAG: &str = "orderless cast 1\n";

/// For each question, the positions of the choices marked, best first if it is ranked. An empty list abstains.
pub type Answers = Vec<Vec<u8>>;

/// The secret key that a link's code stands for.
pub struct VoterKey(SigningKey);

/// A signed ballot. Of one voter's, that with the highest clock counts, and at one clock that with the highest tracker.
#[data]
pub struct Ballot {
    /// The voter's public key.
    pub voter: Hash,
    /// Milliseconds since 1970, or more if the voter's last ballot had as many.
    pub clock: u64,
    /// A salt, and then for each question the number of marks and a byte for each. In a secret election, ciphertexts
    /// and proofs.
    pub content: Blob,
    /// The voter's, over the election's fingerprint, the voter, the clock and the tracker.
    pub signature: Blob,
}

/// What shows that a voter has cast a ballot, without its answers.
#[data]
pub struct Stub {
    /// The ballot's clock.
    pub clock: u64,
    /// Its tracker.
    pub tracker: Hash,
    /// Its signature.
    pub signature: Blob,
}

/// All that a ballot's content must fit.
#[data]
pub struct Form {
    questions: Vec<QuestionForm>,
}

#[data]
struct QuestionForm {
    choices: u32,
    marks: u32,
    is_ranked: bool,
}

impl VoterKey {
    /// `code` is in its plain form: lower case, with no spaces.
    pub fn derive(election: &str, code: &str) -> Self {
        let seed = Sha256::new().chain_update(KEY_TAG).chain_update(election).chain_update("\n");
        Self(SigningKey::from_bytes(&seed.chain_update(code).finalize().into()))
    }

    /// What the roll holds.
    pub fn public(&self) -> Hash {
        Hash(self.0.verifying_key().to_bytes())
    }

    /// The same key as Belenios's credential, to which an encrypted ballot's proofs are bound.
    pub fn credential(&self) -> Credential {
        Credential::new(self.0.to_scalar()).expect("an Ed25519 key's scalar is not zero")
    }

    /// Makes a ballot that is not secret. The salt must be fresh and random.
    pub fn sign(&self, fingerprint: Hash, clock: u64, salt: [u8; SALT_BYTES], answers: &[Vec<u8>]) -> Ballot {
        let mut content = salt.to_vec();
        for marks in answers {
            content.push(marks.len() as u8);
            content.extend(marks);
        }
        self.sign_content(fingerprint, clock, content)
    }

    /// Makes a ballot of any content. An encrypted one that has been audited must never be signed.
    pub fn sign_content(&self, fingerprint: Hash, clock: u64, content: Vec<u8>) -> Ballot {
        let voter = self.public();
        let mut ballot = Ballot { voter, clock, content: Blob(content), signature: Blob::default() };
        let message = signed_message(fingerprint, voter, clock, ballot.tracker(fingerprint));
        ballot.signature = Blob(self.0.sign(&message).to_bytes().to_vec());
        ballot
    }
}

impl Ballot {
    /// The hash by which its voter finds it again.
    pub fn tracker(&self, fingerprint: Hash) -> Hash {
        let hasher = Sha256::new()
            .chain_update(TRACKER_TAG)
            .chain_update(fingerprint.0)
            .chain_update(self.voter.0)
            .chain_update(self.clock.to_be_bytes())
            .chain_update(&*self.content);
        Hash(hasher.finalize().into())
    }

    /// The ballot without its answers.
    pub fn stub(&self, fingerprint: Hash) -> Stub {
        Stub { clock: self.clock, tracker: self.tracker(fingerprint), signature: self.signature.clone() }
    }
}

impl Stub {
    /// Whether this voter signed it for this election.
    pub fn is_signed(&self, fingerprint: Hash, voter: Hash) -> bool {
        let Ok(key) = VerifyingKey::from_bytes(&voter.0) else { return false };
        let Ok(signature) = Signature::from_slice(&self.signature) else { return false };
        key.verify_strict(&signed_message(fingerprint, voter, self.clock, self.tracker), &signature).is_ok()
    }
}

fn signed_message(fingerprint: Hash, voter: Hash, clock: u64, tracker: Hash) -> Vec<u8> {
    [SIGNATURE_TAG.as_bytes(), &fingerprint.0, &voter.0, &clock.to_be_bytes(), &tracker.0].concat()
}

impl Form {
    /// The form of a draft's ballots.
    pub fn of(draft: &Draft) -> Self {
        let questions = draft.questions.iter().map(|question| QuestionForm {
            choices: question.choices.len() as u32,
            marks: question.most_marks(),
            is_ranked: question.method.is_ranked(),
        });
        Self { questions: questions.collect() }
    }

    /// Each question's marks, unless the content does not fit.
    pub fn read<'a>(&self, content: &'a [u8]) -> Option<Vec<&'a [u8]>> {
        let mut rest = content.get(SALT_BYTES..)?;
        let mut answers = Vec::with_capacity(self.questions.len());
        for question in &self.questions {
            let (&count, after_count) = rest.split_first()?;
            let (marks, after_marks) = after_count.split_at_checked(count.into())?;
            if !question.allows(marks) {
                return None;
            }
            answers.push(marks);
            rest = after_marks;
        }
        rest.is_empty().then_some(answers)
    }
}

impl QuestionForm {
    fn allows(&self, marks: &[u8]) -> bool {
        let is_new = |(index, mark): (usize, &u8)| !marks[..index].contains(mark);
        marks.len() as u32 <= self.marks
            && marks.iter().all(|&mark| u32::from(mark) < self.choices)
            && marks.iter().enumerate().all(is_new)
            && (self.is_ranked || marks.is_sorted())
    }
}
