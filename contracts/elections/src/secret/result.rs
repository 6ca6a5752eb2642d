//! A secret election's result, from what was decrypted.

use std::collections::BTreeMap;

use orderless_count::{self as count, Ballot, BallotFigures, Ballots, count_totals};
use orderless_sdk::prelude::*;
use orderless_secrecy::{Outcome, Shape};

use super::{census::Census, keys::Keys, opening::Opened};
use crate::{
    draft::{Question, Ties},
    limits::MAX_LISTED_SPOILED,
    tally::{Circumstances, Counts, ElectionResult, Figures, uncountable},
};

impl Keys {
    /// `spoiled` are the trackers, in order, of the standing ballots that failed their check. `opened` is `None` below
    /// the least turnout.
    pub fn result(
        &self,
        census: &Census,
        spoiled: &[Hash],
        opened: Option<&Opened>,
        circumstances: Circumstances,
    ) -> Result<ElectionResult, Refusal> {
        let Circumstances { ballots, closes_at, closed_at, counted_at } = circumstances;
        let voted = census.standing.len() as u64;
        let last = voted + census.struck;
        let figures = Figures {
            on_roll: census.roll.voters,
            voted,
            ballots: ballots.max(last),
            counted: voted - spoiled.len() as u64,
            replaced: ballots.saturating_sub(last),
            struck: census.struck,
            spoiled: spoiled.len() as u64,
        };
        let counts = opened.map(|opened| self.counts(census, opened)).transpose().map_err(uncountable)?;
        Ok(ElectionResult {
            election: self.terms.election.clone(),
            title: self.terms.draft.title.clone(),
            r#final: true,
            cancelled: None,
            withheld: opened.is_none(),
            voted,
            figures,
            roll: census.roll,
            questions: counts.unwrap_or_default(),
            fingerprint: Some(self.fingerprint),
            closes_at,
            closed_at,
            counted_at,
            lot_seed: opened.filter(|_| self.terms.draft.ties == Ties::Lot).map(|opened| opened.seed),
            roll_sha256: Some(census.roll_sha256),
            ballots_sha256: Some(census.ballots_sha256),
            spoiled_trackers: spoiled.iter().take(MAX_LISTED_SPOILED).copied().collect(),
        })
    }

    fn counts(&self, census: &Census, opened: &Opened) -> Result<Counts, count::Error> {
        let draft = &self.terms.draft;
        let spoiled = census.standing.iter().map(|standing| standing.weight).sum::<u64>() - opened.weight;
        let mut counts = BTreeMap::new();
        for ((question, shape), outcome) in
            draft.questions.iter().zip(self.election.shapes()).zip(&opened.outcomes)
        {
            let rules = question.rules(draft.ties, &opened.seed.to_string(), census.roll.weight)?;
            let count = match outcome {
                Outcome::Ranks(ranks) => count::count(&rankings(question, *shape, ranks, spoiled)?, &rules)?,
                Outcome::Totals(totals) => {
                    let (&blank, totals) = totals.split_first().expect("the abstentions come first");
                    let figures = BallotFigures::new(opened.weight - blank, blank, spoiled);
                    count_totals(question.names().zip(totals.iter().copied()), figures, &rules)?
                }
            };
            counts.insert(question.id.clone(), count);
        }
        Ok(Counts(counts))
    }
}

/// No proof shows that a ranking is well formed, so one that is not is spoiled here.
fn rankings(
    question: &Question,
    shape: Shape,
    ranks: &[Vec<u8>],
    spoiled: u64,
) -> Result<Ballots, count::Error> {
    let mut ballots = Ballots::new(question.names())?;
    ballots.add_spoiled(spoiled)?;
    for ranks in ranks {
        match shape.ranking(ranks) {
            Some(ranking) => ballots.add(Ballot::ranked(ranking.into_iter().map(usize::from)), 1)?,
            None => ballots.add_spoiled(1)?,
        }
    }
    Ok(ballots)
}
