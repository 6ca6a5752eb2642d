//! A person as a row or a form describes them, before the register is asked who they are.

use orderless_elections::Language;
use orderless_ledger::Hash;
use schemars::JsonSchema;
use serde::Serialize;

use super::cells::{self, Mailbox};
use crate::register::{Voter, fold};

/// A voter's details.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[schemars(rename = "RollPerson")]
pub struct Person {
    /// Their id, or else their address.
    pub voter: String,
    pub email: Option<String>,
    pub name: Option<String>,
    #[schemars(with = "Option<String>")]
    pub language: Option<Language>,
    /// None where nothing was said, which is 1 for a new voter.
    pub weight: Option<u64>,
}

impl Person {
    /// Any of the texts may be blank, but not both `voter` and `email`.
    pub(super) fn read(voter: &str, email: &str, name: &str) -> Result<Self, String> {
        let mut name = cells::text("name", name)?;
        let mut address_of = |Mailbox { address, name: beside }| {
            name = name.take().or(beside);
            address
        };
        let email = cells::mailbox(email)?.map(&mut address_of);
        let voter_address = cells::mailbox(voter).ok().flatten().map(&mut address_of);
        let id = voter_address.clone().map_or_else(|| cells::id(voter), |address| Ok(Some(address)))?;
        let voter = id.or(email.clone()).ok_or("there is neither an email address nor a voter's id")?;
        Ok(Self { voter, email: email.or(voter_address), name, language: None, weight: None })
    }

    /// As yet with no link.
    pub(super) fn into_voter(self, id: u32) -> Voter {
        let Self { voter, email, name, language, weight } = self;
        Voter {
            id,
            voter,
            email,
            name,
            language,
            weight: weight.unwrap_or(1),
            key: Hash::default(),
            second_half: None,
            struck: false,
            reissued: false,
        }
    }

    /// Whether they are known by anything but their address.
    pub(super) fn has_id(&self) -> bool {
        self.email.as_ref().is_none_or(|email| fold(email) != fold(&self.voter))
    }
}

impl From<&Voter> for Person {
    fn from(voter: &Voter) -> Self {
        let Voter { voter, email, name, language, weight, .. } = voter.clone();
        Self { voter, email, name, language, weight: Some(weight) }
    }
}
