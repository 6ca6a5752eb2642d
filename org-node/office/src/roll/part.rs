//! The part of a roll that an officer's organisation keeps. Whatever reads or changes it starts here.

use std::time::Duration;

use super::turn::{Turn, with_register};
use crate::{
    Elections, Error, Result,
    register::{Register, Registers, erase_links_if_over, is_over},
};

/// One officer's access to their organisation's part of a roll.
pub struct Part {
    pub(super) ledger: Elections,
    pub(super) election: String,
    pub(super) register: Register,
    /// How long a change waits for another to end.
    patience: Duration,
}

impl Part {
    /// Refuses anyone but an officer.
    pub async fn open(
        ledger: Elections,
        registers: &Registers,
        election: &str,
        patience: Duration,
    ) -> Result<Self> {
        let found = ledger.as_officer(election).await?;
        if is_over(found.stage) {
            erase_links_if_over(&ledger, registers, &found.election).await?;
        }
        let register = Register::open(registers, &found.election, ledger.identity().client().org())?;
        Ok(Self { ledger, election: found.election, register, patience })
    }

    pub fn org(&self) -> &str {
        self.ledger.identity().client().org()
    }

    /// See [`Register::shared_with`].
    pub fn share_register(&mut self, recent: &mut Vec<Register>, most: usize) {
        self.register = self.register.clone().shared_with(recent, most);
    }

    /// Forgets every link for good. They still work for the voters who have them.
    pub async fn erase_links(&self) -> Result<()> {
        with_register(&self.register, Register::erase_links).await
    }

    pub(super) async fn turn(&self) -> Result<Turn<'_>> {
        let turn = Turn::take(&self.ledger, &self.election, &self.register, self.patience).await?;
        turn.ok_or_else(|| Error::refused("roll_busy", "another change of this roll is under way; try again"))
    }

    /// Before a reading, in case the last change was cut off after the ledger had taken it.
    pub(super) async fn catch_up(&self) -> Result<()> {
        if with_register(&self.register, |register| Ok(register.book()?.open_step.is_none())).await? {
            return Ok(());
        }
        match Turn::take(&self.ledger, &self.election, &self.register, Duration::ZERO).await? {
            Some(turn) => turn.catch_up().await,
            None => Ok(()),
        }
    }
}
