//! An election as its ballots' proofs see it.

mod setup;
mod shape;

use std::fmt;
use std::sync::OnceLock;

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use curve25519_dalek::edwards::{EdwardsBasepointTable, VartimeEdwardsPrecomputation};
use curve25519_dalek::traits::{BasepointTable, VartimePrecomputedMultiscalarMul};
pub use setup::{Question, Setup};
use sha2::{Digest, Sha256};
pub use shape::Shape;

use crate::error::{Error, Result};
use crate::group::{Point, Proof, Reader};

const VERSION: u8 = 1;

/// All that making, checking and adding up ballots need. It has none of the words, so it is cheap to store and read.
pub struct Election {
    uuid: String,
    hash: [u8; 32],
    fingerprint: String,
    key: Point,
    shapes: Vec<Shape>,
    proving_table: OnceLock<Box<EdwardsBasepointTable>>,
    checking_table: OnceLock<VartimeEdwardsPrecomputation>,
}

impl Election {
    pub fn new(setup: &Setup) -> Result<Self> {
        let shape =
            |question: &Question| Shape::new(question.choices.len(), question.marks, question.is_ranked);
        let shapes = setup.questions.iter().map(shape).collect::<Result<_>>()?;
        Self::of(setup.uuid.as_bytes(), Sha256::digest(setup.json()).into(), setup.key, shapes)
    }

    fn of(uuid: &[u8], hash: [u8; 32], key: Point, shapes: Vec<Shape>) -> Result<Self> {
        if !(14..=64).contains(&uuid.len()) || !uuid.iter().all(|byte| setup::BASE58.contains(byte)) {
            return Err(Error::Invalid("an election's uuid has from 14 to 64 characters of Base58"));
        }
        if !(1..=usize::from(u8::MAX)).contains(&shapes.len()) {
            return Err(Error::Invalid("an election has from 1 to 255 questions"));
        }
        Ok(Self {
            uuid: uuid.iter().copied().map(char::from).collect(),
            hash,
            fingerprint: BASE64_STANDARD_NO_PAD.encode(hash),
            key: key.not_identity()?,
            shapes,
            proving_table: OnceLock::new(),
            checking_table: OnceLock::new(),
        })
    }

    /// For one's own store. A voter must start from the `Setup`, since only that ties the key and labels to the hash.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = vec![VERSION, self.uuid.len() as u8];
        bytes.extend(self.uuid.as_bytes());
        bytes.extend(self.hash);
        bytes.extend(self.key.to_bytes());
        bytes.push(self.shapes.len() as u8);
        for shape in &self.shapes {
            bytes.extend([shape.choices() as u8, shape.marks() as u8, shape.is_ranked().into()]);
        }
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        let &[VERSION, uuid_length] = reader.array()? else {
            return Err(Error::Invalid("the election is of an unknown version"));
        };
        let uuid = reader.take(uuid_length.into())?;
        let hash = *reader.array()?;
        let key = reader.point()?;
        let &[questions] = reader.array()?;
        let shapes = reader.many(questions.into(), |reader| match *reader.array()? {
            [choices, marks, kind @ (0 | 1)] => Shape::new(choices.into(), marks.into(), kind == 1),
            _ => Err(Error::Invalid("a question is of an unknown kind")),
        })?;
        reader.finish()?;
        Self::of(uuid, hash, key, shapes)
    }

    pub fn uuid(&self) -> &str {
        &self.uuid
    }

    /// The specification's φ: the SHA-256 of the election's JSON, in Base64.
    pub fn fingerprint(&self) -> &str {
        &self.fingerprint
    }

    pub fn key(&self) -> &Point {
        &self.key
    }

    /// One for each question.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The bytes of each of its ballots, whatever the answers.
    pub fn ballot_length(&self) -> usize {
        self.shapes.iter().map(|shape| shape.answer_length()).sum::<usize>() + Proof::LENGTH
    }

    /// Multiplies the key by a secret, in constant time.
    pub(crate) fn proving_table(&self) -> &EdwardsBasepointTable {
        self.proving_table.get_or_init(|| Box::new(EdwardsBasepointTable::create(self.key.edwards())))
    }

    /// Multiplies the key by what is public.
    pub(crate) fn checking_table(&self) -> &VartimeEdwardsPrecomputation {
        self.checking_table.get_or_init(|| VartimeEdwardsPrecomputation::new([self.key.edwards()]))
    }
}

impl fmt::Debug for Election {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Election({})", self.fingerprint)
    }
}
