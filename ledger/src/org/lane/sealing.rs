//! Running the seals that are ready in a block.
//!
//! A deployed seal function can take a second, so each member's seals have only so much fuel in a block.

use std::collections::BTreeMap;

use orderless_abi::{Invocation, Json};

use super::run::{Invoked, Run};
use crate::{
    format::limits::SEAL_FUEL_PER_BLOCK,
    org::{
        fault::Fault,
        seal::{
            final_set::fix_final_set,
            outcome::{Computed, compute_outcome},
        },
    },
    types::{lane::seals::ReadySeal, ordered::seal_id},
};

impl Run<'_> {
    /// Runs the seals that their members have fuel for.
    pub(super) fn run_seals(&mut self, seals: &[ReadySeal]) -> Result<(), Fault> {
        self.fire_timers()?;
        self.lane.shares.put_off = false;
        let mut burnt = BTreeMap::<String, u64>::new();
        for seal @ (name, reports) in seals {
            if name.is_retirement() {
                self.lane.seals.remove(name);
                self.finish_retirement(&name.ledger, reports)?;
                continue;
            }
            let member = self.lane.shares.member_of(name).map(String::from);
            let account = member.map(|member| burnt.entry(member).or_default());
            if account.as_ref().is_some_and(|burnt| **burnt >= SEAL_FUEL_PER_BLOCK) {
                self.lane.put_off(name);
                continue;
            }
            let client = self.lane.shares.client_of(name);
            let fuel = self.seal(seal)?;
            if let Some(client) = client {
                self.charge_seal(&client, &name.ledger, fuel);
            }
            if let Some(burnt) = account {
                *burnt += fuel;
            }
        }
        Ok(())
    }

    /// Returns the fuel that it has burnt.
    fn seal(&mut self, (name, reports): &ReadySeal) -> Result<u64, Fault> {
        self.lane.seals.remove(name);
        let config = self.governance.config.clone();
        let final_set = fix_final_set(&mut self.batch, self.certificates, &config, name, reports)?;
        let Computed { fuel, invocation, ran, statement } =
            compute_outcome(self.contracts, &self.batch.store, &config, name, self.lane.time)?;
        let id = seal_id(&self.batch.owner().network, &name.ledger, &name.scope);
        let mut outcome = match ran {
            Some(ran) => self.take_effects(id, &name.ledger, &invocation, ran)?,
            None => self.outcome(Ok(Json::default())),
        };
        outcome.events.extend(statement);
        outcome.final_set = Some(final_set);
        let Invocation { client, function, arguments, .. } = invocation;
        let invoked = Invoked { id, client, function, arguments, places: Vec::new() };
        self.record(&name.ledger, invoked, outcome)?;
        Ok(fuel)
    }
}
