//! Before the first phase: fixing the calls' clocks.

use orderless_ledger::{ClientId, Timestamp};

use super::latest::{ByClient, learn};
use crate::{
    Error,
    clock_file::Used,
    clocks::{Turn, after},
    shared::Context,
};

/// A call's clock.
pub(crate) struct Stamp {
    pub clock: Timestamp,
    /// What it would be if the client had no other device and no other call.
    pub machine: Timestamp,
    /// Until the clock is fixed.
    turn: Option<Turn>,
    /// The network's time, if the machine's is wrong.
    corrected: Option<Timestamp>,
}

impl Stamp {
    /// A clock of the caller's choice, which stays as it is.
    pub fn at(clock: Timestamp) -> Self {
        Self { clock, machine: clock, turn: None, corrected: None }
    }

    pub fn in_turn(turn: Turn) -> Self {
        Self { clock: turn.tick, machine: turn.tick, turn: Some(turn), corrected: None }
    }

    /// The clock of an ordered call, which only tells it from its equals.
    pub fn into_tick(self) -> Timestamp {
        self.clock
    }

    /// Takes the network's time in place of the machine's, unless the clock is the caller's choice.
    pub(super) fn correct(&mut self, corrected: Option<Timestamp>) {
        if self.turn.is_some() {
            self.corrected = corrected;
            self.machine = corrected.unwrap_or(self.machine);
        }
    }

    /// Whether the organisations must be asked first.
    pub(super) fn is_in_doubt(&self) -> bool {
        self.in_doubt_from().is_some()
    }

    fn in_doubt_from(&self) -> Option<Timestamp> {
        self.turn.as_ref()?.in_doubt_from(self.corrected)
    }

    /// Puts the clock above those that the folder has used, and above `learnt`.
    pub(super) fn fix(&mut self, client: &ClientId, used: &Used, learnt: Timestamp) {
        if let Some(turn) = self.turn.take() {
            let unused = turn.first_after(used.machine);
            self.clock = turn.fix(used.by(client).max(learnt), self.corrected);
            self.machine = self.machine.max(unused).min(self.clock);
        }
    }
}

/// Fixes clocks above all that their clients have used for certain, on any device.
pub(super) async fn fix_for_certain(
    context: &Context,
    stamps: Vec<(&ClientId, &mut Stamp)>,
    used: &Used,
) -> Result<(), Error> {
    let mut since = ByClient::new();
    for (client, stamp) in &stamps {
        if let Some(lowest) = stamp.in_doubt_from() {
            since.entry(ClientId::clone(client)).or_insert(lowest.max(after(used.by(client))));
        }
    }
    let learnt = if since.is_empty() { ByClient::new() } else { learn(context, &since).await? };
    for (client, stamp) in stamps {
        stamp.fix(client, used, learnt.get(client).copied().unwrap_or_default());
    }
    Ok(())
}
