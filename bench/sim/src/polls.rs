//! The elections of a seed that holds some, and how its faulty trustees behave in each.

use crate::dice::Dice;

/// A million seeds from this one on hold elections with trustees, in place of the other contests.
pub const FIRST_ELECTION_SEED: u64 = 1_000_000;
/// Each round of so many seeds goes through all that a faulty trustee can do.
pub const ELECTION_ROUND: u64 = CONDUCTS.len() as u64;
/// In one round of so many, starting with the first, nothing but the trustee is faulty.
const ROUNDS_PER_CALM: u64 = 8;

pub const CANDIDATES: [&str; 3] = ["Ann", "Bob", "Cy"];
/// The ids of the questions. Only some elections have the second.
pub const APPROVAL: &str = "approval";
pub const RANKING: &str = "ranking";
pub const VOTERS: usize = 5;

/// What a trustee does, in order. The first four have the numbers of their messages.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Duty {
    Join = 1,
    Commit,
    Reveal,
    Confirm,
    Shuffle,
    Decrypt,
    Attest,
}

/// How a faulty trustee departs from the protocol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conduct {
    Correct,
    SilentFrom(Duty),
    /// Its message, shuffle, partial decryption or result is false. It approves its own false shuffle, and any other.
    Falsifies(Duty),
    /// Names pieces that it has sent to nobody.
    Withholds(Duty),
    BadShare,
    FalseComplaint,
    HurriesEarly,
    CopiesDecryption,
}

const CONDUCTS: [(Conduct, &str); 21] = {
    use {Conduct::*, Duty::*};
    [
        (Correct, "trustee: correct"),
        (SilentFrom(Join), "trustee: silent at joining"),
        (SilentFrom(Commit), "trustee: silent at committing"),
        (SilentFrom(Reveal), "trustee: silent at revealing"),
        (SilentFrom(Confirm), "trustee: silent at confirming"),
        (SilentFrom(Shuffle), "trustee: silent at shuffling"),
        (SilentFrom(Decrypt), "trustee: silent at decrypting"),
        (SilentFrom(Attest), "trustee: silent at attesting"),
        (Falsifies(Join), "trustee: false keys"),
        (Falsifies(Commit), "trustee: false commitment"),
        (Falsifies(Reveal), "trustee: another polynomial"),
        (BadShare, "trustee: bad share"),
        (Falsifies(Confirm), "trustee: false confirmation"),
        (FalseComplaint, "trustee: false complaint"),
        (HurriesEarly, "trustee: hurries early"),
        (Falsifies(Shuffle), "trustee: false shuffle, and approves it"),
        (Withholds(Shuffle), "trustee: unavailable shuffle"),
        (Falsifies(Decrypt), "trustee: false decryption"),
        (Withholds(Decrypt), "trustee: unavailable decryption"),
        (CopiesDecryption, "trustee: another's decryption"),
        (Falsifies(Attest), "trustee: false result"),
    ]
};

impl Conduct {
    /// What it is counted as.
    pub fn name(self) -> &'static str {
        CONDUCTS.iter().find(|(conduct, _)| *conduct == self).expect("all that are drawn are listed").1
    }

    /// The first duty that it fails in.
    pub fn fails_in(self) -> Option<Duty> {
        match self {
            Self::Correct | Self::HurriesEarly => None,
            Self::SilentFrom(duty) | Self::Falsifies(duty) | Self::Withholds(duty) => Some(duty),
            Self::BadShare => Some(Duty::Reveal),
            Self::FalseComplaint => Some(Duty::Confirm),
            Self::CopiesDecryption => Some(Duty::Decrypt),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Poll {
    pub name: &'static str,
    pub is_secret: bool,
    pub is_ranked: bool,
    /// Whether its terms ask for the lowest threshold that is allowed.
    pub has_low_threshold: bool,
    pub least_turnout: usize,
    pub conduct: Conduct,
}

/// Whether a seed holds elections without any fault of the network.
pub fn is_calm(seed: u64) -> bool {
    ((seed - FIRST_ELECTION_SEED) / ELECTION_ROUND).is_multiple_of(ROUNDS_PER_CALM)
}

/// One secret election, and sometimes a second beside it that may be open.
pub fn draw(seed: u64, dice: &Dice) -> Vec<Poll> {
    let poll = |name, is_secret, conduct: Conduct| Poll {
        name,
        is_secret,
        is_ranked: conduct.fails_in() == Some(Duty::Shuffle) || dice.percent(40),
        has_low_threshold: dice.percent(15),
        least_turnout: if is_calm(seed) { 2 } else { dice.pick(&[1, 2, 2, 3, VOTERS]) },
        conduct,
    };
    let (conduct, _) = CONDUCTS[((seed - FIRST_ELECTION_SEED) % ELECTION_ROUND) as usize];
    let mut polls = vec![poll("first", true, conduct)];
    if conduct == Conduct::Correct {
        polls.push(poll("open", false, conduct));
        polls.push(Poll { least_turnout: VOTERS, ..poll("sparse", true, conduct) });
    } else if !is_calm(seed) && dice.percent(25) {
        polls.push(poll("second", dice.percent(60), dice.pick(&CONDUCTS).0));
    }
    polls
}
