//! What a secret election may be, and what keeps its roll from opening a ballot.

use orderless_sdk::prelude::*;
use orderless_secrecy::{Shape, group::Proof};

use super::vouchers;
use crate::{
    check::Flaw,
    draft::{Draft, Secrecy},
    error::Error,
    limits::{MAX_SECRET_BALLOT_BYTES, MAX_SECRET_RANKINGS, MAX_SECRET_WEIGHT},
    record::Record,
    roll::RollFigures,
};

/// By default a tenth of the roll must vote, or this many if that is fewer.
const USUAL_LEAST_TURNOUT: u64 = 3;
/// By default one in this many links can change, or the number below if that is more.
const LINKS_PER_FREE_CHANGE: u64 = 50;
const FEWEST_FREE_CHANGES: u64 = 5;
/// The officers write the terms, so these can free no more than one link in this many, or the number above.
const FEWEST_LINKS_PER_FREE_CHANGE: u64 = 10;

impl Draft {
    pub(crate) fn check_secrecy(&self) -> Result<(), Flaw> {
        if !self.secret {
            ensure!(self.secrecy.is_none(), Flaw::new("secrecy", "only a secret election has these terms"));
            return Ok(());
        }
        let bytes = self.secret_ballot_bytes()?;
        let message =
            "a secret ballot with so many choices would be too large for a phone; split the election";
        ensure!(bytes <= MAX_SECRET_BALLOT_BYTES, Flaw::new("questions", message));
        let least_turnout = self.secrecy.and_then(|secrecy| secrecy.least_turnout);
        ensure!(least_turnout != Some(0), Flaw::new("secrecy.least_turnout", "it is at least 1"));
        Ok(())
    }

    /// The size of each of its ballots, if they are encrypted.
    pub(crate) fn secret_ballot_bytes(&self) -> Result<usize, Flaw> {
        let mut bytes = Proof::LENGTH;
        for (index, question) in self.questions.iter().enumerate() {
            let shape = Shape::new(
                question.choices.len(),
                question.most_marks() as usize,
                question.method.is_ranked(),
            );
            let shape = shape.map_err(|cause| Flaw::new(&format!("questions[{index}].choices"), cause))?;
            bytes += shape.answer_length();
        }
        Ok(bytes)
    }

    /// Whether its ballots can have weights.
    pub fn allows_weights(&self) -> bool {
        !self.secret || self.questions.iter().all(|question| !question.method.is_ranked())
    }
}

impl Secrecy {
    /// With the defaults for this roll filled in. The threshold depends on who joins, so it stays open.
    pub(crate) fn at_opening(self, roll: &RollFigures, organisations: usize) -> Result<Self, Refusal> {
        ensure!(organisations >= 2, Error::LoneOrganisation);
        let fewest = vouchers(organisations);
        let fits =
            self.threshold.is_none_or(|threshold| (fewest..=organisations).contains(&(threshold as usize)));
        let message = format!("with {organisations} organisations it is from {fewest} to {organisations}");
        ensure!(fits, Flaw::new("secrecy.threshold", message));
        let least_turnout = self.least_turnout.unwrap_or(roll.voters.div_ceil(10).min(USUAL_LEAST_TURNOUT));
        let message = format!("only {} are on the roll, so nothing could ever be counted", roll.voters);
        ensure!(least_turnout <= roll.voters, Flaw::new("secrecy.least_turnout", message));
        let free_changes =
            self.free_changes.unwrap_or((roll.voters / LINKS_PER_FREE_CHANGE).max(FEWEST_FREE_CHANGES));
        let most = (roll.voters / FEWEST_LINKS_PER_FREE_CHANGE).max(FEWEST_FREE_CHANGES);
        let message = format!(
            "with {} on the roll it is at most {most}; the organisations can allow more once it has opened",
            roll.voters
        );
        ensure!(free_changes <= most, Flaw::new("secrecy.free_changes", message));
        Ok(Self { least_turnout: Some(least_turnout), free_changes: Some(free_changes), ..self })
    }
}

/// Whether an election can count this roll in secret, if it has to.
pub(crate) fn check_roll(record: &Record, roll: &RollFigures) -> Result<(), Error> {
    if record.secrecy.is_none() {
        return Ok(());
    }
    let rankings = roll.voters * record.ranked_questions;
    ensure!(rankings <= MAX_SECRET_RANKINGS, Error::TooManyRankings { most: MAX_SECRET_RANKINGS });
    ensure!(record.ranked_questions == 0 || roll.weight == roll.voters, Error::WeightsWithRanking);
    ensure!(roll.weight <= MAX_SECRET_WEIGHT, Error::TooMuchWeight { most: MAX_SECRET_WEIGHT });
    Ok(())
}

/// How many changes to the roll each organisation has allowed, beyond what the terms do.
#[derive(State)]
pub(crate) struct Allowances {
    by_org: AgreedMap<String, u64>,
}

impl Allowances {
    pub fn set(&self, ordered: &Ordered, org: &str, changes: u64) {
        self.by_org.insert(ordered, org, &changes);
    }

    /// The strikes, new links and additions that the terms allow, or else enough present organisations have.
    pub fn allowed(&self, context: &impl Context, secrecy: Secrecy) -> u64 {
        let orgs = context.organisations();
        let mut allowed: Vec<u64> = orgs.iter().filter_map(|org| self.by_org.get(context, org)).collect();
        allowed.sort_unstable_by(|first, second| second.cmp(first));
        let approved = allowed.get(vouchers(orgs.len()) - 1).copied();
        approved.max(secrecy.free_changes).unwrap_or(0)
    }

    pub fn check(&self, context: &impl Context, secrecy: Secrecy, roll: &RollFigures) -> Result<(), Error> {
        let allowed = self.allowed(context, secrecy);
        let wanted = roll.late_changes();
        let organisations = vouchers(context.organisations().len());
        ensure!(wanted <= allowed, Error::NeedsApproval { allowed, wanted, organisations });
        Ok(())
    }
}
