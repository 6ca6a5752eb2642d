//! Changes the register and the ledger together, for one process at a time.
//!
//! A step is synced to the register, sent to the ledger, and then marked as done. The ledger's functions are safe to
//! repeat, so whoever has the next turn sends again a step that was left open.

use std::time::Duration;

use orderless_client::Error as LedgerError;
use orderless_elections::KeyStatus;
use orderless_ledger::Hash;
use serde_json::{Value, json};
use tokio::time::{Instant, sleep};

use crate::{
    Elections, Error, Result,
    register::{Line, Register, Step, blocking},
};

/// How often a waiting change looks whether its turn has come.
const PAUSE: Duration = Duration::from_millis(50);
/// The refusals that an earlier copy of the call, which may still be on its way, would meet too.
const LASTING_REFUSALS: [&str; 10] = [
    "closed",
    "cancelled",
    "roll_full",
    "key_taken",
    "struck",
    "reissued",
    "weights_frozen",
    "weights_with_ranking",
    "too_much_weight",
    "needs_approval",
];

/// The right to change a roll, among all threads and processes.
pub(super) struct Turn<'a> {
    ledger: &'a Elections,
    election: &'a str,
    /// It holds the right.
    register: Register,
}

/// Runs work on a register off the async workers.
pub(super) async fn with_register<T: Send + 'static>(
    register: &Register,
    work: impl FnOnce(&Register) -> Result<T> + Send + 'static,
) -> Result<T> {
    let register = register.clone();
    blocking(move || work(&register)).await
}

impl<'a> Turn<'a> {
    /// None if another still has the turn after `patience`.
    pub async fn take(
        ledger: &'a Elections,
        election: &'a str,
        register: &Register,
        patience: Duration,
    ) -> Result<Option<Self>> {
        let deadline = Instant::now() + patience;
        loop {
            match with_register(register, Register::with_turn).await? {
                Some(register) => return Ok(Some(Self { ledger, election, register })),
                None if Instant::now() >= deadline => return Ok(None),
                None => sleep(PAUSE).await,
            }
        }
    }

    /// The work keeps the turn until it ends, even if its caller has gone.
    pub async fn with<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Register) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        with_register(&self.register, work).await
    }

    /// Only after `outcome_unknown` does the step stay open.
    pub async fn make(&self, step: Step) -> Result<()> {
        let (function, arguments) = self.call_of(&step);
        self.write(Line::Begun(step)).await?;
        match self.ledger.call(function, arguments).await {
            Ok(_) => self.write(Line::Done).await,
            Err(error @ Error::Ledger(LedgerError::Unknown { .. })) => Err(error),
            Err(error) => self.write(Line::Dropped).await.and(Err(error)),
        }
    }

    /// Ends the step that was left open, if there is one, and returns it if it has taken effect.
    pub async fn finish_open_step(&self) -> Result<Option<Step>> {
        let Some(step) = self.open_step().await? else { return Ok(None) };
        let (function, arguments) = self.call_of(&step);
        let is_done = match self.ledger.call(function, arguments).await {
            Ok(_) => true,
            Err(error) if LASTING_REFUSALS.contains(&error.code()) => self.has_effect(&step).await?,
            Err(error) => return Err(error),
        };
        self.write(if is_done { Line::Done } else { Line::Dropped }).await?;
        Ok(is_done.then_some(step))
    }

    /// Notes that the ledger has taken the open step, if it has. It sends nothing.
    pub async fn catch_up(&self) -> Result<()> {
        match self.open_step().await? {
            Some(step) if self.has_effect(&step).await? => self.write(Line::Done).await,
            _ => Ok(()),
        }
    }

    async fn open_step(&self) -> Result<Option<Step>> {
        self.with(|register| Ok(register.book()?.open_step.clone())).await
    }

    async fn write(&self, line: Line) -> Result<()> {
        self.with(|register| register.append([line])).await
    }

    fn call_of(&self, step: &Step) -> (&'static str, Value) {
        let election = self.election;
        match step {
            Step::Enrol(voters) => {
                // In the file's order, the keys would tell who is who to anyone who has the list of members.
                let mut entries: Vec<(Hash, u64)> =
                    voters.iter().map(|(voter, _)| (voter.key, voter.weight)).collect();
                entries.sort_unstable();
                let (keys, weights): (Vec<Hash>, Vec<u64>) = entries.into_iter().unzip();
                let weights = weights.iter().any(|&weight| weight != 1).then_some(weights);
                ("enrol", json!({"election": election, "voters": keys, "weights": weights}))
            }
            Step::Strike { key, .. } => ("strike", json!({"election": election, "voters": [key]})),
            Step::Reweigh { key, weight, .. } => {
                ("reweigh", json!({"election": election, "voter": key, "weight": weight}))
            }
            Step::Reissue { key, voter, .. } => {
                ("reissue", json!({"election": election, "voter": key, "new_voter": voter.key}))
            }
        }
    }

    /// A call takes effect whole, so one key tells.
    async fn has_effect(&self, step: &Step) -> Result<bool> {
        let key = match step {
            Step::Enrol(voters) => voters.first().map(|(voter, _)| voter.key),
            Step::Strike { key, .. } | Step::Reweigh { key, .. } => Some(*key),
            Step::Reissue { voter, .. } => Some(voter.key),
        };
        let found = self.ledger.participation(self.election, key.as_slice()).await?;
        Ok(found.iter().all(|found| match step {
            Step::Enrol(_) | Step::Reissue { .. } => found.status != KeyStatus::Unknown,
            Step::Strike { .. } => found.status == KeyStatus::Struck,
            Step::Reweigh { weight, .. } => found.weight == *weight,
        }))
    }
}
