//! Whether the voters of a part of the roll must sign in.

use super::{part::Part, person::Person};
use crate::{
    Error, Result,
    register::{Line, Register, SignInBy},
};

impl Part {
    /// It can change only while the part has nobody, since a link that has been made works as it was made.
    pub async fn require_sign_in(&self, by: Option<SignInBy>) -> Result<()> {
        let turn = self.turn().await?;
        turn.finish_open_step().await?;
        let change = move |register: &Register| {
            if register.sign_in()? == by {
                return Ok(());
            }
            if !register.book()?.voters.is_empty() {
                let message = "voters have been added, and their links work as they were made; sign-in is chosen \
                               before the first voter, so changing it takes a new election";
                return Err(Error::refused("roll_started", message));
            }
            register.append([Line::SignIn(by)])
        };
        turn.with(change).await
    }
}

/// Why a new voter could never sign in, if that is so.
pub(super) fn obstacle(person: &Person, by: Option<SignInBy>) -> Option<String> {
    let lacking = match by? {
        SignInBy::Email if person.email.is_none() => "email address",
        SignInBy::Id if !person.has_id() => "voter's id",
        _ => return None,
    };
    Some(format!("{:?} has no {lacking}, which voters on this roll need to sign in", person.voter))
}
