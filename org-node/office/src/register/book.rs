//! The lines of a register's log, and what they add up to.
//!
//! A change of the roll is written as a step before the ledger hears of it, and takes effect with a later line. So a
//! crash leaves at most one step open, which the next change finishes.

use std::collections::HashMap;

use orderless_elections::Language;
use orderless_ledger::Hash;
use orderless_link::log::Flaw;
use serde::{Deserialize, Serialize};

use super::{
    journal::State,
    names::Names,
    sign_in::{SecondHalf, SignInBy},
    vault::{NewLink, Sealed},
};

pub(super) const VERSION: u64 = 1;

/// A person on an organisation's part of a roll.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Voter {
    /// Their number in this register, from 0.
    pub id: u32,
    /// The sheet's `voter`, or else their address.
    pub voter: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub email: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub language: Option<Language>,
    pub weight: u64,
    /// The public key of their present link.
    pub key: Hash,
    /// Only if they must sign in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) second_half: Option<SecondHalf>,
    #[serde(skip)]
    pub struck: bool,
    /// Whether they had another link before this one.
    #[serde(skip)]
    pub reissued: bool,
}

impl Voter {
    pub(crate) fn with_link(self, NewLink { key, second_half, sealed }: NewLink) -> (Self, Sealed) {
        (Self { key, second_half, ..self }, sealed)
    }
}

/// One call to the ledger.
#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Step {
    /// New voters, or a struck one again.
    Enrol(Vec<(Voter, Sealed)>),
    Strike {
        key: Hash,
        id: u32,
    },
    Reweigh {
        key: Hash,
        id: u32,
        weight: u64,
    },
    /// `key` is that of the old link.
    Reissue {
        key: Hash,
        voter: Voter,
        link: Sealed,
    },
}

/// A voter's id and address, where a later file has told more than the first.
#[derive(Serialize, Deserialize)]
pub(crate) struct Details {
    pub id: u32,
    pub voter: String,
    pub email: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Line {
    /// The first line, which every later release must keep readable.
    Register {
        format: u64,
        election: String,
    },
    Begun(Step),
    /// The ledger has taken the open step.
    Done,
    /// The ledger has refused it.
    Dropped,
    Details(Details),
    /// Before the first voter: whether voters must sign in.
    SignIn(Option<SignInBy>),
}

#[derive(Default)]
pub(crate) struct Book {
    pub is_started: bool,
    /// By their ids.
    pub voters: Vec<Voter>,
    pub links: Vec<Sealed>,
    pub names: Names,
    pub open_step: Option<Step>,
    pub sign_in: Option<SignInBy>,
    /// Voters' ids, by each link that they have had and that needs a sign-in.
    pub by_link_key: HashMap<Hash, u32>,
}

impl State for Book {
    type Entry = Line;

    /// A step of 5,000 voters with the longest texts.
    const MAX_LINE_BYTES: u64 = 16 << 20;

    fn apply(&mut self, line: Line) -> Result<(), Flaw> {
        match line {
            Line::Register { format: VERSION, .. } => self.is_started = true,
            Line::Register { format, .. } => return Err(Flaw::Version(format)),
            Line::Begun(_) if self.open_step.is_some() => return Err(Flaw::Damaged),
            Line::Begun(step) => self.open_step = Some(step),
            Line::Done => {
                let step = self.open_step.take().ok_or(Flaw::Damaged)?;
                self.take(step)?;
            }
            Line::Dropped => self.open_step = None,
            Line::SignIn(by) => self.sign_in = by,
            Line::Details(Details { id, voter, email }) => {
                let changed = Voter { voter, email, ..self.at(id)?.clone() };
                self.put(changed, self.links[id as usize].clone())?;
            }
        }
        Ok(())
    }
}

impl Book {
    fn take(&mut self, step: Step) -> Result<(), Flaw> {
        match step {
            Step::Enrol(voters) => voters.into_iter().try_for_each(|(voter, link)| self.put(voter, link))?,
            Step::Strike { id, .. } => self.at(id)?.struck = true,
            Step::Reweigh { id, weight, .. } => self.at(id)?.weight = weight,
            Step::Reissue { voter, link, .. } => self.put(voter, link)?,
        }
        Ok(())
    }

    fn at(&mut self, id: u32) -> Result<&mut Voter, Flaw> {
        self.voters.get_mut(id as usize).ok_or(Flaw::Damaged)
    }

    fn put(&mut self, mut voter: Voter, link: Sealed) -> Result<(), Flaw> {
        let position = voter.id as usize;
        if let Some(before) = self.voters.get(position) {
            voter.reissued = before.reissued || before.key != voter.key;
            self.names.forget_email(voter.id, before.email.as_deref());
        }
        self.names.add(voter.id, &voter.voter, voter.email.as_deref());
        self.by_link_key.extend(voter.second_half.as_ref().map(|half| (half.link_key, voter.id)));
        if position == self.voters.len() {
            self.voters.push(voter);
            self.links.push(link);
        } else {
            let id = voter.id;
            *self.at(id)? = voter;
            self.links[position] = link;
        }
        Ok(())
    }

    /// The voter with this id, or else all who have this address.
    pub fn named(&self, text: &str) -> Vec<&Voter> {
        let by_id = self.names.voter(text);
        let ids = if by_id.is_some() { by_id.as_slice() } else { self.names.sharers(text) };
        ids.iter().map(|&id| &self.voters[id as usize]).collect()
    }
}
