//! Encrypts answers and proves them, with all randomness from one seed. The credential's secret plays no part.

use curve25519_dalek::constants::ED25519_BASEPOINT_POINT;
use curve25519_dalek::traits::Identity;
use subtle::{ConditionallySelectable, ConstantTimeEq};
use zeroize::Zeroizing;

use super::randomness::Randomness;
use super::statement::{Context, Disjunction, Subject};
use crate::election::{Election, Shape};
use crate::error::{Error, Result};
use crate::group::{self, Ciphertext, EdwardsPoint, Point, Proof, Scalar};

/// For each question, `Shape::places`.
pub(super) type Places = Vec<Zeroizing<Vec<u8>>>;

/// What a ciphertext holds, and the randomness that hides it.
pub(super) struct Opening {
    pub number: Zeroizing<Scalar>,
    pub randomness: Zeroizing<Scalar>,
}

pub(super) struct Prover<'a> {
    election: &'a Election,
    context: Context,
    randomness: Randomness,
    pub bytes: Vec<u8>,
}

pub(super) fn places(election: &Election, answers: &[Vec<u8>]) -> Result<Places> {
    if answers.len() != election.shapes().len() {
        return Err(Error::Invalid("a ballot has one answer for each question"));
    }
    election.shapes().iter().zip(answers).map(|(shape, marks)| shape.places(marks)).collect()
}

/// A ballot's bytes up to its signature.
pub(super) fn unsigned(
    election: &Election,
    credential: &Point,
    seed: &[u8; 32],
    places: &Places,
) -> Result<Vec<u8>> {
    let mut prover = Prover::new(election, credential, seed, places);
    for (&shape, places) in election.shapes().iter().zip(places) {
        if shape.is_ranked() {
            prover.ranking(&Zeroizing::new(group::embed(places)?));
        } else {
            prover.marks(shape, places);
        }
    }
    Ok(prover.bytes)
}

impl<'a> Prover<'a> {
    /// The answers go into the randomness too, so that a seed that is used twice does not show how they differ.
    pub fn new(election: &'a Election, credential: &Point, seed: &[u8; 32], places: &Places) -> Self {
        let context = Context::new(election, credential);
        let salt = format!("orderless ballot randomness 1|{}", context.text());
        let secrets = [&seed[..]].into_iter().chain(places.iter().map(|places| &places[..]));
        let randomness = Randomness::new(&salt, secrets);
        Self { election, context, randomness, bytes: Vec::with_capacity(election.ballot_length()) }
    }

    pub fn ranking(&mut self, message: &EdwardsPoint) {
        let randomness = self.randomness.scalar();
        let ciphertext = self.encrypt(message, &randomness);
        let nonce = self.randomness.scalar();
        let commitment = Point::new(EdwardsPoint::mul_base(&nonce));
        let challenge = self.context.ranking(self.election, &ciphertext).point(&commitment).scalar();
        Proof { challenge, response: *nonce - *randomness * challenge }.write(&mut self.bytes);
    }

    fn marks(&mut self, shape: Shape, places: &[u8]) {
        let abstains = places.iter().fold(0, |any, place| any | place) ^ 1;
        let mut openings = Vec::with_capacity(shape.ciphertexts());
        let mut ciphertexts = Vec::with_capacity(shape.ciphertexts());
        for &bit in [abstains].iter().chain(places) {
            let message = EdwardsPoint::conditional_select(
                &EdwardsPoint::identity(),
                &ED25519_BASEPOINT_POINT,
                bit.into(),
            );
            let randomness = self.randomness.scalar();
            ciphertexts.push(self.encrypt(&Zeroizing::new(message), &randomness));
            openings.push(Opening { number: Zeroizing::new(bit.into()), randomness });
        }
        self.prove_marks(shape, &ciphertexts, &openings);
    }

    pub fn encrypt(&mut self, message: &EdwardsPoint, randomness: &Scalar) -> Ciphertext {
        let mask = Zeroizing::new(self.election.proving_table() * randomness);
        let alpha = Point::new(EdwardsPoint::mul_base(randomness));
        let ciphertext = Ciphertext { alpha, beta: Point::new(*mask + message) };
        ciphertext.write(&mut self.bytes);
        ciphertext
    }

    pub fn prove_marks(&mut self, shape: Shape, ciphertexts: &[Ciphertext], openings: &[Opening]) {
        let sum = Opening {
            number: Zeroizing::new(openings[1..].iter().map(|opening| &*opening.number).sum()),
            randomness: Zeroizing::new(openings[1..].iter().map(|opening| &*opening.randomness).sum()),
        };
        for disjunction in self.context.disjunctions(shape, ciphertexts) {
            self.prove(disjunction, |subject| match subject {
                Subject::One(index) => &openings[index],
                Subject::Sum => &sum,
            });
        }
    }

    /// The specification picks a false branch's response and derives its commitments. Here the nonce is picked and the
    /// response derived, which gives the same distribution, and makes true and false branches the same work.
    /// Exactly one branch is true in each of our disjunctions.
    fn prove<'o>(&mut self, disjunction: Disjunction, opening: impl Fn(Subject) -> &'o Opening) {
        let mut drawn = Vec::with_capacity(disjunction.branches.len());
        let mut commitments = Vec::with_capacity(2 * disjunction.branches.len());
        for &(subject, claimed) in &disjunction.branches {
            let challenge = self.randomness.scalar();
            let nonce = self.randomness.scalar();
            let excess = Zeroizing::new((*opening(subject).number - Scalar::from(claimed)) * *challenge);
            commitments.push(EdwardsPoint::mul_base(&nonce));
            commitments.push(self.election.proving_table() * &*nonce + EdwardsPoint::mul_base(&excess));
            drawn.push((challenge, nonce));
        }
        let total = disjunction.start.points(&Point::batch(&commitments)).scalar();
        let missing = Zeroizing::new(total - drawn.iter().map(|(challenge, _)| &**challenge).sum::<Scalar>());
        for (&(subject, claimed), (challenge, nonce)) in disjunction.branches.iter().zip(&drawn) {
            let Opening { number, randomness } = opening(subject);
            let is_true = number.ct_eq(&Scalar::from(claimed));
            let challenge = **challenge + Scalar::conditional_select(&Scalar::ZERO, &missing, is_true);
            Proof { challenge, response: **nonce - **randomness * challenge }.write(&mut self.bytes);
        }
    }
}
