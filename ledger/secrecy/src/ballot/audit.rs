use zeroize::Zeroizing;

use super::check::Ballot;
use super::prove;
use crate::election::Election;
use crate::error::{Error, Result};
use crate::group::{Point, Proof, Reader};

const VERSION: u8 = 1;

/// What another device needs to make a ballot again, and so to see which answers a tracker stands for.
pub struct Audit {
    credential: Point,
    seed: Zeroizing<[u8; 32]>,
    answers: Zeroizing<Vec<Vec<u8>>>,
    signature: Proof,
}

impl Audit {
    pub(super) fn new(
        credential: Point,
        seed: Zeroizing<[u8; 32]>,
        answers: Zeroizing<Vec<Vec<u8>>>,
        signature: Proof,
    ) -> Self {
        Self { credential, seed, answers, signature }
    }

    pub fn credential(&self) -> &Point {
        &self.credential
    }

    /// The answers that it claims. They are the ballot's only if `ballot` has the tracker that the voter was shown.
    pub fn answers(&self) -> &[Vec<u8>] {
        &self.answers
    }

    /// The bytes of the valid ballot that holds these answers.
    pub fn ballot(&self, election: &Election) -> Result<Vec<u8>> {
        let places = prove::places(election, &self.answers)?;
        let mut bytes = prove::unsigned(election, &self.credential, &self.seed, &places)?;
        self.signature.write(&mut bytes);
        Ballot::check(election, &self.credential, &bytes)?;
        Ok(bytes)
    }

    /// A version, credential, seed, signature and number of questions in 130 bytes, and then for each question the
    /// number of marks and a byte for each.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![VERSION];
        bytes.extend(self.credential.to_bytes());
        bytes.extend(*self.seed);
        self.signature.write(&mut bytes);
        bytes.push(self.answers.len() as u8);
        for marks in self.answers.iter() {
            bytes.push(marks.len() as u8);
            bytes.extend(marks);
        }
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        if reader.array()? != &[VERSION] {
            return Err(Error::Invalid("the audit is of an unknown version"));
        }
        let credential = reader.point()?;
        let seed = Zeroizing::new(*reader.array()?);
        let signature = reader.proof()?;
        let &[questions] = reader.array()?;
        let answers = reader.many(questions.into(), |reader| {
            let &[marks] = reader.array()?;
            Ok(reader.take(marks.into())?.to_vec())
        })?;
        reader.finish()?;
        Ok(Self::new(credential, seed, Zeroizing::new(answers), signature))
    }
}
