//! The count of an election from its roll and its ballots. The seal runs it, and so does a scrutineer.

use std::collections::BTreeMap;

use orderless_count::{self as count, Ballots, Count};
use orderless_sdk::{
    Describe,
    prelude::*,
    serde_json::{self, Value},
};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::{
    ballot::{Ballot, Form},
    draft::{Draft, Terms, Ties},
    roll::{KeyStatus, RollFigures, RollLine},
};

const LOT_TAG: &str = "orderless lot 1\n";

/// What became of the ballots. The last four figures add up to `ballots`.
#[data]
#[derive(Copy, Default, Eq)]
pub struct Figures {
    /// Voters on the roll.
    pub on_roll: u64,
    /// Those of them who voted.
    pub voted: u64,
    /// Every ballot that was cast.
    pub ballots: u64,
    /// Those that count: one for each who voted, unless it is spoiled.
    pub counted: u64,
    /// Those that their voter replaced by a later one.
    pub replaced: u64,
    /// The last ballots of links that were struck, or replaced by a new link.
    pub struck: u64,
    /// Those that could not be read.
    pub spoiled: u64,
}

/// Each question's count, by its id.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Counts(pub BTreeMap<String, Count>);

impl Describe for Counts {
    fn schema() -> Value {
        let winners = json!({"type": "array", "items": {"type": "string"}});
        let rounds = json!({"type": "array", "items": {"type": "object"}});
        let count = json!({"type": "object", "properties": {"winners": winners, "rounds": rounds}});
        json!({"type": "object", "additionalProperties": count})
    }
}

/// How an election came out. Once it is final, the organisations sign this.
#[data]
#[derive(Default)]
pub struct ElectionResult {
    /// The election's name.
    pub election: String,
    /// Its title.
    pub title: String,
    /// Whether the figures can no longer change.
    pub r#final: bool,
    /// The reason, if it was cancelled. It then has no counts.
    pub cancelled: Option<String>,
    /// Whether nothing was decrypted, since fewer voted than a secret election's terms ask. It then has no counts.
    pub withheld: bool,
    /// How many of those on the roll voted.
    pub voted: u64,
    /// What became of the ballots.
    pub figures: Figures,
    /// The roll, and its changes since the opening.
    pub roll: RollFigures,
    /// Each question's count. A provisional result has none if the election is secret, or they would take too long.
    pub questions: Counts,
    /// The SHA-256 of its terms, if it has opened.
    pub fingerprint: Option<Hash>,
    /// The last deadline.
    pub closes_at: Option<Time>,
    /// When an officer closed or cancelled it, if one did.
    pub closed_at: Option<Time>,
    /// When the final count was made, by the lane's time.
    pub counted_at: Option<Time>,
    /// The seed of any lot.
    pub lot_seed: Option<Hash>,
    /// The SHA-256 of the roll, as a line of JSON for each key.
    pub roll_sha256: Option<Hash>,
    /// The SHA-256 of each key's last ballot, as a line of JSON for each. In a secret election a line has the stub.
    pub ballots_sha256: Option<Hash>,
    /// The first of the encrypted ballots whose proofs do not hold.
    pub spoiled_trackers: Vec<Hash>,
}

/// What a count takes on the organisations' word, since roll and ballots do not show it.
#[derive(Clone, Copy, Debug)]
pub struct Circumstances {
    /// How many ballots were cast, with those that were replaced.
    pub ballots: u64,
    /// As in [`ElectionResult`].
    pub closes_at: Option<Time>,
    /// As in [`ElectionResult`].
    pub closed_at: Option<Time>,
    /// As in [`ElectionResult`]. Without it the result is provisional.
    pub counted_at: Option<Time>,
}

/// Counts an election. The roll and each key's last ballot come in order of key. It checks no signature.
pub fn tally(
    terms_text: &str,
    roll: impl IntoIterator<Item = RollLine>,
    ballots: impl IntoIterator<Item = Ballot>,
    circumstances: Circumstances,
) -> Result<ElectionResult, Refusal> {
    let Terms { election, draft, .. } = serde_json::from_str(terms_text).map_err(uncountable)?;
    let fingerprint = Terms::fingerprint(terms_text);
    let mut counter = Counter::new(&draft).map_err(uncountable)?;
    let mut roll = roll.into_iter().peekable();
    for ballot in ballots {
        let mut weight = None;
        while let Some(line) = roll.next_if(|line| line.voter <= ballot.voter) {
            counter.add_line(&line);
            if line.voter == ballot.voter && line.entry.status == KeyStatus::OnRoll {
                weight = Some(line.entry.weight);
            }
        }
        counter.add_ballot(&ballot, weight).map_err(uncountable)?;
    }
    roll.for_each(|line| counter.add_line(&line));

    let Circumstances { ballots, closes_at, closed_at, counted_at } = circumstances;
    let ballots_sha256 = Hash(counter.ballots_hasher.clone().finalize().into());
    let seed = lot_seed(fingerprint, ballots_sha256, counted_at);
    let figures = counter.figures(ballots);
    Ok(ElectionResult {
        election,
        r#final: counted_at.is_some(),
        cancelled: None,
        withheld: false,
        voted: figures.voted,
        figures,
        roll: counter.roll,
        questions: counter.counts(&draft, seed).map_err(uncountable)?,
        fingerprint: Some(fingerprint),
        closes_at,
        closed_at,
        counted_at,
        lot_seed: (draft.ties == Ties::Lot).then_some(seed),
        roll_sha256: Some(Hash(counter.roll_hasher.finalize().into())),
        ballots_sha256: Some(ballots_sha256),
        spoiled_trackers: Vec::new(),
        title: draft.title,
    })
}

/// The last voter could steer the ballots' hash, but cannot know the microsecond of the count.
fn lot_seed(fingerprint: Hash, ballots_sha256: Hash, counted_at: Option<Time>) -> Hash {
    let time = counted_at.map(|time| time.to_string()).unwrap_or_default();
    Hash(Sha256::digest(format!("{LOT_TAG}{fingerprint}\n{ballots_sha256}\n{time}")).into())
}

pub(crate) fn uncountable(cause: impl std::fmt::Display) -> Refusal {
    Refusal::new("uncountable", format!("the election cannot be counted: {cause}"))
}

struct Counter {
    form: Form,
    /// For each question: its ballots, and whether they are ranked.
    questions: Vec<(Ballots, bool)>,
    roll: RollFigures,
    figures: Figures,
    roll_hasher: Sha256,
    ballots_hasher: Sha256,
}

impl Counter {
    fn new(draft: &Draft) -> Result<Self, count::Error> {
        let mut questions = Vec::new();
        for question in &draft.questions {
            questions.push((Ballots::new(question.names())?, question.method.is_ranked()));
        }
        Ok(Self {
            form: Form::of(draft),
            questions,
            roll: RollFigures::default(),
            figures: Figures::default(),
            roll_hasher: Sha256::new(),
            ballots_hasher: Sha256::new(),
        })
    }

    fn add_line(&mut self, line: &RollLine) {
        hash_line(&mut self.roll_hasher, line);
        self.roll.add(&line.entry);
    }

    /// `weight` is its voter's, if that is on the roll.
    fn add_ballot(&mut self, ballot: &Ballot, weight: Option<u64>) -> Result<(), count::Error> {
        hash_line(&mut self.ballots_hasher, ballot);
        let Some(weight) = weight else {
            self.figures.struck += 1;
            return Ok(());
        };
        let Some(answers) = self.form.read(&ballot.content) else {
            self.figures.spoiled += 1;
            return self.questions.iter_mut().try_for_each(|(ballots, _)| ballots.add_spoiled(weight));
        };
        self.figures.counted += 1;
        for ((ballots, is_ranked), marks) in self.questions.iter_mut().zip(answers) {
            let marks = marks.iter().map(|&mark| usize::from(mark));
            let ballot = if *is_ranked { count::Ballot::ranked(marks) } else { count::Ballot::marked(marks) };
            ballots.add(ballot, weight)?;
        }
        Ok(())
    }

    fn figures(&self, ballots: u64) -> Figures {
        let voted = self.figures.counted + self.figures.spoiled;
        let last = voted + self.figures.struck;
        let ballots = ballots.max(last);
        Figures { on_roll: self.roll.voters, voted, ballots, replaced: ballots - last, ..self.figures }
    }

    fn counts(&self, draft: &Draft, seed: Hash) -> Result<Counts, count::Error> {
        let mut counts = BTreeMap::new();
        for (question, (ballots, _)) in draft.questions.iter().zip(&self.questions) {
            let rules = question.rules(draft.ties, &seed.to_string(), self.roll.weight)?;
            counts.insert(question.id.clone(), count::count(ballots, &rules)?);
        }
        Ok(Counts(counts))
    }
}

pub(crate) fn hash_line(hasher: &mut Sha256, line: &impl Serialize) {
    hasher.update(serde_json::to_vec(line).expect("it has only text keys"));
    hasher.update("\n");
}
