//! The encrypted tally: a running sum of ballots, from which one can be taken out again.

use std::collections::BTreeMap;

use curve25519_dalek::traits::VartimeMultiscalarMul;

use crate::ballot::Ballot;
use crate::election::{Election, Shape};
use crate::error::{Error, Result};
use crate::group::{Ciphertext, EdwardsPoint, Point, Reader, Scalar};

/// It depends only on which ballots are in it, and not on their order. A failed change leaves it as it was.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tally {
    shapes: Vec<Shape>,
    questions: Vec<Part>,
    ballots: u64,
    weight: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    /// Each ciphertext's alpha and beta in turn.
    Sums(Vec<EdwardsPoint>),
    /// How often each ciphertext occurs. `belenios-tool` sorts them by these bytes, though the specification does not.
    Rankings(BTreeMap<[[u8; 32]; 2], u64>),
}

impl Tally {
    pub fn new(election: &Election) -> Self {
        let empty = |shape: &Shape| match shape.is_ranked() {
            true => Part::Rankings(BTreeMap::new()),
            false => Part::Sums(vec![EdwardsPoint::default(); 2 * shape.ciphertexts()]),
        };
        let shapes = election.shapes().to_vec();
        Self { questions: shapes.iter().map(empty).collect(), shapes, ballots: 0, weight: 0 }
    }

    pub fn ballots(&self) -> u64 {
        self.ballots
    }

    /// No total can be greater.
    pub fn weight(&self) -> u64 {
        self.weight
    }

    /// If any question is ranked, the weight must be 1.
    pub fn add(&mut self, ballot: &Ballot, weight: u64) -> Result<()> {
        self.merge(&self.of_one(ballot, weight)?)
    }

    /// Takes out a ballot that was added with this weight. Sums keep no record of their ballots, so the caller must.
    pub fn remove(&mut self, ballot: &Ballot, weight: u64) -> Result<()> {
        const ABSENT: Error = Error::Invalid("the ballot is not in the tally");
        let one = self.of_one(ballot, weight)?;
        let holds = |parts: (&Part, &Part)| match parts {
            (Part::Rankings(all), Part::Rankings(one)) => one.keys().all(|ranking| all.contains_key(ranking)),
            _ => true,
        };
        if self.ballots == 0 || self.weight < weight || !self.questions.iter().zip(&one.questions).all(holds)
        {
            return Err(ABSENT);
        }
        self.ballots -= 1;
        self.weight -= weight;
        for parts in self.questions.iter_mut().zip(&one.questions) {
            match parts {
                (Part::Sums(sums), Part::Sums(less)) => {
                    sums.iter_mut().zip(less).for_each(|(sum, less)| *sum -= less)
                }
                (Part::Rankings(all), Part::Rankings(less)) => {
                    for ranking in less.keys() {
                        if let Some(count @ 2..) = all.remove(ranking) {
                            all.insert(*ranking, count - 1);
                        }
                    }
                }
                _ => unreachable!("both have the same shapes"),
            }
        }
        Ok(())
    }

    /// Adds the ballots of another tally, such as another thread's.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        if self.shapes != other.shapes {
            return Err(Error::Invalid("the tallies are of different elections"));
        }
        let (Some(ballots), Some(weight)) =
            (self.ballots.checked_add(other.ballots), self.weight.checked_add(other.weight))
        else {
            return Err(Error::Invalid("the ballots weigh too much in all"));
        };
        self.ballots = ballots;
        self.weight = weight;
        for parts in self.questions.iter_mut().zip(&other.questions) {
            match parts {
                (Part::Sums(sums), Part::Sums(more)) => {
                    sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more)
                }
                (Part::Rankings(all), Part::Rankings(more)) => {
                    more.iter().for_each(|(ranking, count)| *all.entry(*ranking).or_default() += count);
                }
                _ => unreachable!("both have the same shapes"),
            }
        }
        Ok(())
    }

    fn of_one(&self, ballot: &Ballot, weight: u64) -> Result<Self> {
        if !ballot.answers().iter().map(Vec::len).eq(self.shapes.iter().map(|shape| shape.ciphertexts())) {
            return Err(Error::Invalid("the ballot is of another election"));
        }
        if weight != 1 && self.shapes.iter().any(|shape| shape.is_ranked()) {
            return Err(Error::Invalid("a secret election with a ranked question cannot have weights"));
        }
        let weighed = |point: &Point| match weight {
            1 => *point.edwards(),
            _ => EdwardsPoint::vartime_multiscalar_mul([Scalar::from(weight)], [point.edwards()]),
        };
        let part = |(shape, answer): (&Shape, &Vec<Ciphertext>)| match shape.is_ranked() {
            true => Part::Rankings([([answer[0].alpha.to_bytes(), answer[0].beta.to_bytes()], 1)].into()),
            false => {
                Part::Sums(answer.iter().flat_map(|each| [&each.alpha, &each.beta]).map(weighed).collect())
            }
        };
        let questions = self.shapes.iter().zip(ballot.answers()).map(part).collect();
        Ok(Self { shapes: self.shapes.clone(), questions, ballots: 1, weight })
    }

    /// Belenios's `encrypted_tally`. A ranked question has one ciphertext for each ballot. Any other has the total of
    /// abstentions, and then that of each choice.
    pub fn ciphertexts(&self) -> Vec<Vec<Ciphertext>> {
        let list = |part: &Part| match part {
            Part::Sums(sums) => Point::batch(sums)
                .chunks_exact(2)
                .map(|pair| Ciphertext { alpha: pair[0], beta: pair[1] })
                .collect(),
            Part::Rankings(all) => {
                let repeated = |(bytes, &count): (&[[u8; 32]; 2], &u64)| {
                    let ciphertext = Reader::of_checked(bytes.as_flattened()).ciphertext();
                    std::iter::repeat_n(ciphertext.expect("it was a ballot's ciphertext"), count as usize)
                };
                all.iter().flat_map(repeated).collect()
            }
        };
        self.questions.iter().map(list).collect()
    }

    /// The `ciphertexts` of the ranked questions, which go to the first shuffle.
    pub fn rankings(&self) -> Vec<Vec<Ciphertext>> {
        let lists = self.shapes.iter().zip(self.ciphertexts());
        lists.filter(|(shape, _)| shape.is_ranked()).map(|(_, list)| list).collect()
    }

    /// What the trustees decrypt: the `ciphertexts`, with the last shuffle's output in place of the `rankings`.
    pub fn with_shuffled(&self, shuffled: &[Vec<Ciphertext>]) -> Result<Vec<Vec<Ciphertext>>> {
        let ranked = self.shapes.iter().filter(|shape| shape.is_ranked()).count();
        if shuffled.len() != ranked || shuffled.iter().any(|list| list.len() as u64 != self.ballots) {
            return Err(Error::Length);
        }
        let mut lists = self.ciphertexts();
        let places = self.shapes.iter().zip(&mut lists).filter(|(shape, _)| shape.is_ranked());
        places.zip(shuffled).for_each(|((_, list), shuffled)| list.clone_from(shuffled));
        Ok(lists)
    }
}
