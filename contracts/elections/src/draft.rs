//! What an election asks, and under which rules.

use orderless_count as count;
pub use orderless_keying::TrusteeTerms;
use orderless_sdk::{Describe, prelude::*, serde_json::Value};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

/// An election as its officers have written it. It can change until the election opens.
#[data]
pub struct Draft {
    /// What voters see it called.
    pub title: String,
    /// Shown above the questions.
    pub description: Option<String>,
    /// Whom a voter asks for help.
    pub contact: Option<String>,
    /// The language of mail and letters, unless a voter has another.
    pub language: Option<Language>,
    /// The time zone of mail and letters, such as `Europe/Berlin`.
    pub zone: Option<String>,
    /// No ballot is taken before this.
    pub opens_at: Option<Time>,
    /// The first deadline. It can move later.
    pub closes_at: Option<Time>,
    /// Whether an officer may close it before its deadline, though some have not voted.
    pub early_close: bool,
    /// Whether ballots are encrypted.
    pub secret: bool,
    /// The terms of a secret election, where they are not the usual ones.
    pub secrecy: Option<Secrecy>,
    /// What breaks a tie.
    pub ties: Ties,
    /// In the order of the ballot.
    pub questions: Vec<Question>,
}

/// What guards a secret election's ballots.
#[data]
#[derive(Copy, Eq, Default)]
pub struct Secrecy {
    /// How many trustees it takes to decrypt. By default all but as many as may be faulty.
    pub threshold: Option<u32>,
    /// Nothing is decrypted unless so many links of the opening roll have voted. By default 3, or a tenth of the roll
    /// if that is fewer.
    pub least_turnout: Option<u64>,
    /// The strikes, new links and additions that officers may make by themselves once it has opened. By default 2% of
    /// the roll, and at least 5. Above 5 it is at most a tenth of the roll.
    pub free_changes: Option<u64>,
}

/// A language that voters are written to in.
#[data]
#[derive(Copy, Eq, Default)]
pub enum Language {
    /// English.
    #[default]
    En,
    /// French.
    Fr,
    /// German.
    De,
    /// Spanish.
    Es,
}

/// What breaks a tie that the method's own rules leave.
#[data]
#[derive(Copy, Eq, Default)]
pub enum Ties {
    /// A lot, drawn at the count.
    #[default]
    Lot,
    /// The choice that is listed earlier is favoured.
    Listed,
}

/// One question of a ballot. A voter may always abstain.
#[data]
pub struct Question {
    /// Its name in answers and results.
    pub id: String,
    /// What voters are asked.
    pub title: String,
    /// Shown below the title.
    pub description: Option<String>,
    /// The way of counting.
    pub method: Method,
    /// How many are elected.
    pub seats: u32,
    /// In the order of the ballot. A motion has two: for, and then against.
    pub choices: Vec<Choice>,
    /// The most choices that a voter marks or ranks. By default the seats for plurality, and otherwise all.
    pub marks: Option<u32>,
    /// What carries a motion.
    pub motion: Option<Motion>,
}

/// What can be voted for.
#[data]
pub struct Choice {
    /// Its name on the ballot and in the result.
    pub name: String,
    /// Shown beside the name.
    pub description: Option<String>,
}

/// A way of counting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    /// As many marks as seats.
    Plurality,
    /// Any number of marks.
    Approval,
    /// For or against.
    Motion,
    /// Instant-runoff.
    Irv,
    /// Scottish STV.
    Stv,
    /// Meek STV.
    Meek,
    /// Ranked Pairs.
    RankedPairs,
}

/// What carries a motion.
#[data]
pub struct Motion {
    /// `majority`, or a share such as `2/3`, `60%` or `>2/3`.
    pub threshold: String,
    /// What that is a share of.
    pub base: Base,
    /// The least turnout, such as `120` or `25%`.
    pub quorum: Option<String>,
}

/// What a motion's threshold is a share of.
#[data]
#[derive(Copy, Eq, Default)]
pub enum Base {
    /// The votes for and against.
    #[default]
    Voting,
    /// Those and the abstentions.
    Present,
    /// Everyone on the roll.
    Electorate,
}

/// What is fixed when an election opens. Every ballot is signed over the fingerprint of its JSON text.
#[data]
pub struct Terms {
    /// The election's name.
    pub election: String,
    /// Who created it.
    pub creator: ClientId,
    /// When an officer opened it.
    pub opened_at: Time,
    /// With every question's `marks` filled in, and in a secret election its `secrecy`.
    pub draft: Draft,
    /// Only in a secret election.
    pub trustees: Option<TrusteeTerms>,
}

impl Terms {
    /// The SHA-256 of their text.
    pub fn fingerprint(text: &str) -> Hash {
        Hash(Sha256::digest(text).into())
    }
}

impl Describe for Method {
    fn schema() -> Value {
        let names = ["plurality", "approval", "motion", "irv", "stv", "meek", "ranked-pairs"];
        json!({"type": "string", "enum": names})
    }
}

impl Method {
    /// Whether a voter puts choices in order.
    pub fn is_ranked(self) -> bool {
        count::Method::from(self).is_ranked()
    }
}

impl From<Method> for count::Method {
    fn from(method: Method) -> Self {
        match method {
            Method::Plurality => Self::Plurality,
            Method::Approval => Self::Approval,
            Method::Motion => Self::Motion,
            Method::Irv => Self::InstantRunoff,
            Method::Stv => Self::ScottishStv,
            Method::Meek => Self::Meek,
            Method::RankedPairs => Self::RankedPairs,
        }
    }
}

impl Question {
    /// The most choices that a voter marks or ranks.
    pub fn most_marks(&self) -> u32 {
        let usual = match self.method {
            Method::Plurality | Method::Motion => self.seats,
            _ => self.choices.len() as u32,
        };
        self.marks.unwrap_or(usual)
    }

    /// The names of its choices.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.choices.iter().map(|choice| choice.name.as_str())
    }

    /// The rules that it is counted by. `electorate` is the weight of the roll.
    pub(crate) fn rules(
        &self,
        ties: Ties,
        seed: &str,
        electorate: u64,
    ) -> Result<count::Rules, count::Error> {
        let mut rules = count::Rules::new(self.method.into());
        rules.seats = self.seats as usize;
        rules.ties = match ties {
            Ties::Lot => count::TieRule::Lot(seed.into()),
            Ties::Listed => count::TieRule::Order(self.names().map(String::from).collect()),
        };
        if matches!(self.method, Method::Plurality | Method::Approval) {
            rules.marks = Some(self.most_marks() as usize);
        }
        if let (Some(terms), [in_favour, against]) = (&self.motion, &self.choices[..]) {
            let mut motion = count::Motion::new(&in_favour.name, &against.name);
            motion.threshold = terms.threshold.parse()?;
            motion.quorum = terms.quorum.as_deref().map(str::parse).transpose()?;
            motion.electorate = Some(electorate);
            motion.base = match terms.base {
                Base::Voting => count::Base::Voting,
                Base::Present => count::Base::Present,
                Base::Electorate => count::Base::Electorate,
            };
            rules.motion = Some(motion);
        }
        Ok(rules)
    }
}
