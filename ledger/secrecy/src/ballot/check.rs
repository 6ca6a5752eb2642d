//! Checks a ballot. All of it is public, so nothing here takes constant time.

use curve25519_dalek::constants::ED25519_BASEPOINT_POINT;
use curve25519_dalek::traits::VartimePrecomputedMultiscalarMul;

use super::json::signed_hash;
use super::statement::{self, Context, Subject};
use crate::election::{Election, Shape};
use crate::error::{Error, Result};
use crate::group::{Challenge, Ciphertext, EdwardsPoint, Point, Proof, Reader, Scalar};

/// The ciphertexts of a valid ballot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ballot {
    answers: Vec<Vec<Ciphertext>>,
}

impl Ballot {
    /// Checks that the holder of `credential` made these bytes for this election, and that they are one allowed vote.
    /// No proof can show that a ranking is well formed: see `Shape::ranking`.
    pub fn check(election: &Election, credential: &Point, bytes: &[u8]) -> Result<Self> {
        if bytes.len() != election.ballot_length() {
            return Err(Error::Length);
        }
        let credential = &credential.not_identity()?;
        let (unsigned, signature) = bytes.split_at(bytes.len() - Proof::LENGTH);
        let start = statement::signature(&signed_hash(election, credential, unsigned)?);
        check_knowledge("the ballot's signature", start, credential, &Reader::new(signature).proof()?)?;

        let context = Context::new(election, credential);
        let mut reader = Reader::new(unsigned);
        let mut answers = Vec::with_capacity(election.shapes().len());
        for &shape in election.shapes() {
            let ciphertexts = reader.many(shape.ciphertexts(), Reader::ciphertext)?;
            if shape.is_ranked() {
                let start = context.ranking(election, &ciphertexts[0]);
                check_knowledge("the proof of a ranking", start, &ciphertexts[0].alpha, &reader.proof()?)?;
            } else {
                check_marks(election, &context, shape, &ciphertexts, &mut reader)?;
            }
            answers.push(ciphertexts);
        }
        Ok(Self { answers })
    }

    /// Only for bytes that have passed `check`. It looks at no proof.
    pub fn from_checked_bytes(election: &Election, bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::of_checked(bytes);
        let mut answers = Vec::with_capacity(election.shapes().len());
        for shape in election.shapes() {
            answers.push(reader.many(shape.ciphertexts(), Reader::ciphertext)?);
            reader.take(shape.proofs() * Proof::LENGTH)?;
        }
        reader.take(Proof::LENGTH)?;
        reader.finish()?;
        Ok(Self { answers })
    }

    /// For each question, as many as `Shape::ciphertexts`.
    pub fn answers(&self) -> &[Vec<Ciphertext>] {
        &self.answers
    }
}

/// Schnorr's proof that one knows the logarithm of `public`.
pub(crate) fn check_knowledge(
    name: &'static str,
    start: Challenge,
    public: &Point,
    proof: &Proof,
) -> Result<()> {
    let commitment = Point::new(commitment(public.edwards(), proof));
    if start.point(&commitment).scalar() == proof.challenge { Ok(()) } else { Err(Error::Proof(name)) }
}

fn commitment(public: &EdwardsPoint, proof: &Proof) -> EdwardsPoint {
    EdwardsPoint::vartime_double_scalar_mul_basepoint(&proof.challenge, public, &proof.response)
}

fn check_marks(
    election: &Election,
    context: &Context,
    shape: Shape,
    ciphertexts: &[Ciphertext],
    reader: &mut Reader,
) -> Result<()> {
    let pair = |ciphertext: &Ciphertext| (*ciphertext.alpha.edwards(), *ciphertext.beta.edwards());
    let sum = ciphertexts[2..]
        .iter()
        .map(pair)
        .fold(pair(&ciphertexts[1]), |sum, next| (sum.0 + next.0, sum.1 + next.1));
    let mut multiples = vec![EdwardsPoint::default()];
    for number in 0..shape.marks() {
        multiples.push(multiples[number] + ED25519_BASEPOINT_POINT);
    }
    for disjunction in context.disjunctions(shape, ciphertexts) {
        let mut total = Scalar::ZERO;
        let mut commitments = Vec::with_capacity(2 * disjunction.branches.len());
        for (subject, claimed) in disjunction.branches {
            let (alpha, beta) = match subject {
                Subject::One(index) => pair(&ciphertexts[index]),
                Subject::Sum => sum,
            };
            let proof = reader.proof()?;
            let mask = beta - multiples[usize::from(claimed)];
            let table = election.checking_table();
            commitments.push(commitment(&alpha, &proof));
            commitments.push(table.vartime_mixed_multiscalar_mul(
                [proof.response],
                [proof.challenge],
                [mask],
            ));
            total += proof.challenge;
        }
        if disjunction.start.points(&Point::batch(&commitments)).scalar() != total {
            return Err(Error::Proof(disjunction.name));
        }
    }
    Ok(())
}
