use rand_core::CryptoRng;
use zeroize::Zeroizing;

use super::audit::Audit;
use super::credential::Credential;
use super::json::signed_hash;
use super::prove;
use crate::election::Election;
use crate::error::Result;
use crate::group::{Point, Proof};

/// A ballot that its voter can either cast or audit. Each of the two uses it up.
pub struct Prepared {
    bytes: Vec<u8>,
    credential: Point,
    seed: Zeroizing<[u8; 32]>,
    answers: Zeroizing<Vec<Vec<u8>>>,
    signature: Proof,
}

impl Prepared {
    /// `answers` has for each question the positions of its marked choices, best first if it is ranked. An empty
    /// list abstains.
    pub fn new(
        election: &Election,
        credential: &Credential,
        answers: &[Vec<u8>],
        rng: &mut (impl CryptoRng + ?Sized),
    ) -> Result<Self> {
        let places = prove::places(election, answers)?;
        let mut seed = Zeroizing::new([0; 32]);
        rng.fill_bytes(&mut *seed);
        let mut bytes = prove::unsigned(election, credential.public(), &seed, &places)?;
        let signature = credential.sign(&signed_hash(election, credential.public(), &bytes)?, rng);
        signature.write(&mut bytes);
        let answers = Zeroizing::new(answers.to_vec());
        Ok(Self { bytes, credential: *credential.public(), seed, answers, signature })
    }

    /// For the tracker, which the voter must see before choosing.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Forgets what would open the ballot.
    pub fn cast(self) -> Vec<u8> {
        self.bytes
    }

    /// Opens the ballot. Whoever holds the audit has its bytes, so the voter must never sign its tracker: without that
    /// signature the ledger does not take it.
    pub fn audit(self) -> Audit {
        Audit::new(self.credential, self.seed, self.answers, self.signature)
    }
}
