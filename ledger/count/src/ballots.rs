//! Ballots as the voters marked them, before any rule is applied.

use std::collections::BTreeMap;

use crate::{
    error::{Error, quote},
    limits::{
        MAX_CANDIDATES, MAX_DISTINCT_BALLOTS, MAX_DISTINCT_MARKS, MAX_MARKS, MAX_NAME_BYTES, MAX_WEIGHT,
    },
};

/// Stands for the candidates of an overvote whose record does not say who they were.
const UNNAMED: u16 = u16::MAX;

/// Room for most ballots, so that they do not grow a mark at a time.
const USUAL_MARKS: usize = 32;

/// One candidate at one rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark {
    /// From 1.
    pub rank: u16,
    candidate: u16,
}

impl Mark {
    pub fn candidate(self) -> usize {
        self.candidate.into()
    }

    pub fn is_named(self) -> bool {
        self.candidate != UNNAMED
    }
}

/// Splits marks into those of each rank.
pub(crate) fn by_rank(marks: &[Mark]) -> impl Iterator<Item = &[Mark]> {
    marks.chunk_by(|one, next| one.rank == next.rank)
}

/// One ballot. A candidate is a position in [`Ballots::candidates`], from 0. The default is a blank ballot.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ballot {
    marks: Vec<Mark>,
    ranks: u16,
}

impl Ballot {
    /// A ranking, best first.
    pub fn ranked(candidates: impl IntoIterator<Item = usize>) -> Self {
        let mut ballot = Self::default();
        for candidate in candidates {
            ballot.push_rank([candidate]);
        }
        ballot
    }

    /// Crosses beside some candidates, in no order: a ballot for plurality, approval or a motion.
    pub fn marked(candidates: impl IntoIterator<Item = usize>) -> Self {
        let mut ballot = Self::default();
        ballot.push_rank(candidates);
        ballot
    }

    /// Adds the next rank. With no candidate it is a skipped rank, and with several an overvote.
    pub fn push_rank(&mut self, candidates: impl IntoIterator<Item = usize>) {
        self.ranks = self.ranks.saturating_add(1);
        let start = self.marks.len();
        if start == 0 {
            self.marks.reserve(USUAL_MARKS);
        }
        for candidate in candidates {
            // A number too large to hold stays too large, for `Ballots::add` to refuse.
            let candidate = candidate.min(MAX_CANDIDATES) as u16;
            self.marks.push(Mark { rank: self.ranks, candidate });
        }
        self.marks[start..].sort_unstable();
    }

    /// Adds the next rank as an overvote whose record does not say who was marked.
    pub fn push_overvote(&mut self) {
        self.ranks = self.ranks.saturating_add(1);
        self.marks.push(Mark { rank: self.ranks, candidate: UNNAMED });
    }
}

/// The candidates of one question, and its ballots. Equal ballots are held once, with the sum of their weights.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ballots {
    candidates: Vec<String>,
    /// The fingerprint comes first so that a search seldom has to fetch the marks of the ballots that it passes.
    weights: BTreeMap<(u64, Box<[Mark]>), u64>,
    marks: usize,
    cast: u64,
    spoiled: u64,
}

impl Ballots {
    /// No ballots yet. Names must differ.
    pub fn new(candidates: impl IntoIterator<Item = impl Into<String>>) -> Result<Self, Error> {
        let mut ballots = Self::default();
        for name in candidates {
            ballots.add_candidate(name)?;
        }
        Ok(ballots)
    }

    /// Adds a candidate after the others.
    pub fn add_candidate(&mut self, name: impl Into<String>) -> Result<(), Error> {
        let name = name.into();
        if self.candidates.len() == MAX_CANDIDATES {
            return Err(Error::TooManyCandidates);
        }
        if name.is_empty() || name.len() > MAX_NAME_BYTES {
            return Err(Error::BadName(quote(&name)));
        }
        if self.candidates.contains(&name) {
            return Err(Error::RepeatedName(quote(&name)));
        }
        self.candidates.push(name);
        Ok(())
    }

    /// Adds a ballot that counts as `weight` equal ones. If it fails, nothing is added.
    pub fn add(&mut self, ballot: Ballot, weight: u64) -> Result<(), Error> {
        let mut marks = ballot.marks;
        marks.dedup();
        if marks.len() > MAX_MARKS || marks.last().is_some_and(|last| usize::from(last.rank) > MAX_MARKS) {
            return Err(Error::TooManyMarks);
        }
        if marks.iter().any(|mark| mark.is_named() && mark.candidate() >= self.candidates.len()) {
            return Err(Error::UnknownCandidate(self.candidates.len()));
        }
        let cast = self.cast_with(weight)?;
        if weight == 0 {
            return Ok(());
        }
        let length = marks.len();
        let key = (fingerprint(&marks), marks.as_slice().into());
        let is_full = self.weights.len() == MAX_DISTINCT_BALLOTS || self.marks + length > MAX_DISTINCT_MARKS;
        if is_full && !self.weights.contains_key(&key) {
            return Err(Error::TooManyBallots);
        }
        let sum = self.weights.entry(key).or_default();
        if *sum == 0 {
            self.marks += length;
        }
        *sum += weight;
        self.cast = cast;
        Ok(())
    }

    /// Adds a ballot that is known to be spoiled, such as one that cannot be read.
    pub fn add_spoiled(&mut self, weight: u64) -> Result<(), Error> {
        self.cast = self.cast_with(weight)?;
        self.spoiled += weight;
        Ok(())
    }

    /// The names, in the order given.
    pub fn candidates(&self) -> &[String] {
        &self.candidates
    }

    /// The weight of all the ballots.
    pub fn cast(&self) -> u64 {
        self.cast
    }

    /// Each distinct ballot as a strict ranking, with its weight. It ends at its first overvote, and skipped and
    /// repeated ranks are left out.
    pub fn rankings(&self) -> impl Iterator<Item = (Vec<usize>, u64)> {
        self.distinct().map(|(marks, weight)| {
            let mut ranking = Vec::new();
            for rank in by_rank(marks).take_while(|rank| rank.len() == 1 && rank[0].is_named()) {
                if !ranking.contains(&rank[0].candidate()) {
                    ranking.push(rank[0].candidate());
                }
            }
            (ranking, weight)
        })
    }

    /// Each distinct ballot as the candidates that it marks, with its weight. As in a count by plurality, it ends before
    /// a rank that takes it past `most` marks.
    pub fn crosses(&self, most: usize) -> impl Iterator<Item = (Vec<usize>, u64)> {
        self.distinct().map(move |(marks, weight)| {
            let mut crosses = Vec::new();
            for rank in by_rank(marks).take_while(|rank| rank[0].is_named()) {
                let new: Vec<_> =
                    rank.iter().map(|mark| mark.candidate()).filter(|one| !crosses.contains(one)).collect();
                if crosses.len() + new.len() > most {
                    break;
                }
                crosses.extend(new);
            }
            (crosses, weight)
        })
    }

    pub(crate) fn distinct(&self) -> impl Iterator<Item = (&[Mark], u64)> {
        self.weights.iter().map(|((_, marks), &weight)| (marks.as_ref(), weight))
    }

    pub(crate) fn spoiled(&self) -> u64 {
        self.spoiled
    }

    fn cast_with(&self, weight: u64) -> Result<u64, Error> {
        self.cast.checked_add(weight).filter(|&cast| cast <= MAX_WEIGHT).ok_or(Error::TooMuchWeight)
    }
}

/// It only sorts ballots, so equal fingerprints cost time and change no figure.
fn fingerprint(marks: &[Mark]) -> u64 {
    let base = MAX_CANDIDATES as u64 + 1;
    marks.iter().fold(0, |sum: u64, mark| sum.wrapping_mul(base).wrapping_add(u64::from(mark.candidate) + 1))
}

/// Where a name is among the candidates.
pub(crate) fn position(candidates: &[String], name: &str) -> Result<usize, Error> {
    candidates.iter().position(|candidate| candidate == name).ok_or_else(|| Error::UnknownName(quote(name)))
}
