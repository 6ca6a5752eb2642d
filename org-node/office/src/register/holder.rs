//! Finds the voter behind a link that needs a sign-in, and says who may have its second half.

use orderless_ledger::Hash;

use super::{Register, SignInBy, Voter};
use crate::{Error, link::Code};

/// The voter for whom a link was made.
pub struct Holder {
    pub by: SignInBy,
    voter: Voter,
    link_key: Hash,
}

impl Register {
    /// None unless its voters must sign in.
    pub fn sign_in(&self) -> Result<Option<SignInBy>, Error> {
        Ok(self.book()?.sign_in)
    }

    /// None unless a link with this key was made here, for a voter who must sign in.
    pub fn holder_of(&self, link_key: Hash) -> Result<Option<Holder>, Error> {
        let book = self.book()?;
        let found = book.sign_in.zip(book.by_link_key.get(&link_key));
        Ok(found.map(|(by, &id)| Holder { by, voter: book.voters[id as usize].clone(), link_key }))
    }
}

impl Holder {
    pub fn is_replaced(&self) -> bool {
        self.present_half().is_none()
    }

    /// Only for an account with this voter's address or id. Spellings that merely look alike may be two people's
    /// accounts, so nothing is folded but the case of an address's ASCII letters.
    pub fn second_half_for(&self, account: &str) -> Option<&Code> {
        let is_theirs = match self.by {
            SignInBy::Email => self.voter.email.as_ref()?.eq_ignore_ascii_case(account),
            SignInBy::Id => self.voter.voter == account,
        };
        self.present_half().filter(|_| is_theirs)
    }

    fn present_half(&self) -> Option<&Code> {
        let half = self.voter.second_half.as_ref()?;
        (half.link_key == self.link_key).then_some(&half.code)
    }
}
