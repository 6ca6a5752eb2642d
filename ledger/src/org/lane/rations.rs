//! Rationing the lane's time and disk by what calls really cost.
//!
//! The debts are part of the lane's state, so they are the same everywhere and outlast a restart. An honest
//! organisation keeps a call outside while its payer is in debt. One that gets in all the same, in a burst or through a
//! liar, is refused when its turn comes, without running.

use orderless_abi::{ClientId, Refusal, Timestamp};

use super::{inbox::Inbox, run::Run};
use crate::{
    format::{
        encoding::encoded_size,
        limits::{FREE_WORK, FUEL_PER_WORK, LANE_RATION, RATION_CREDIT, WAITING_EXCESS_BYTES},
    },
    types::{
        format1,
        ordered::CallBody,
        ration::{Resource, excess_bytes},
    },
};

fn work_of(call: &CallBody) -> Resource {
    Resource::Work { ledger: call.ledger.clone(), function: call.function.clone() }
}

impl Inbox {
    /// Whether its rations let a call into the lane now.
    pub(super) fn is_within_rations(&self, call: &CallBody, size: usize, now: Timestamp) -> bool {
        let client = &call.certificate.client;
        let owed =
            |resource| self.lane.shares.debts.owed(client, resource, LANE_RATION, now.max(self.lane.time));
        let waiting = self.calls.values().map(|other| &other.body);
        let mut waiting = waiting.filter(|other| other.certificate.client.org() == client.org());
        if excess_bytes(size) > 0 {
            let excess: u64 = waiting.clone().map(|other| excess_bytes(encoded_size(other))).sum();
            if excess > WAITING_EXCESS_BYTES || owed(&Resource::Bytes) > RATION_CREDIT {
                return false;
            }
        }
        // Any function of the ledger may ask for further seals.
        let seals = Resource::Seals { ledger: call.ledger.clone() };
        if owed(&seals) > RATION_CREDIT {
            return false;
        }
        // A function that has run up a debt goes one call at a time, since its next cost is not known.
        let work = work_of(call);
        let work_owed = owed(&work);
        let is_same_function =
            |other: &CallBody| other.ledger == call.ledger && other.function == call.function;
        work_owed <= RATION_CREDIT / 16 || (work_owed <= RATION_CREDIT && !waiting.any(is_same_function))
    }
}

impl Run<'_> {
    /// Refuses a call whose payer is so far in debt that no honest organisation would have let it in.
    pub(super) fn check_rations(&self, call: &CallBody) -> Result<(), Refusal> {
        let client = &call.certificate.client;
        let owed = |resource| self.lane.shares.debts.owed(client, resource, LANE_RATION, self.lane.time);
        let work = work_of(call);
        let mut debt = owed(&work);
        if excess_bytes(encoded_size(call)) > 0 {
            debt = debt.max(owed(&Resource::Bytes));
        }
        if debt <= 2 * RATION_CREDIT {
            return Ok(());
        }
        let message = format!(
            "{client} or its organisation has used up its ration for costly calls like this one, so nothing was done; \
             call again in {} s",
            (debt - RATION_CREDIT).as_secs() + 1
        );
        Err(Refusal::new(CallBody::OVER_RATION, message))
    }

    /// Charges a call's bytes, but for those of attachments that were new: each transaction is attached once for free.
    pub(super) fn charge_bytes(&mut self, call: &CallBody, attached_bytes: usize) {
        let size = encoded_size(call).saturating_sub(attached_bytes);
        self.charge(&call.certificate.client, &Resource::Bytes, excess_bytes(size));
    }

    pub(super) fn charge_work(&mut self, call: &CallBody, work: u64) {
        self.charge(&call.certificate.client, &work_of(call), work.saturating_sub(FREE_WORK));
    }

    /// A seal must run whatever it costs, so its fuel is charged afterwards.
    pub(super) fn charge_seal(&mut self, client: &ClientId, ledger: &str, fuel: u64) {
        let seals = Resource::Seals { ledger: ledger.into() };
        self.charge(client, &seals, (fuel / FUEL_PER_WORK).saturating_sub(FREE_WORK));
    }

    fn charge(&mut self, client: &ClientId, resource: &Resource, cost: u64) {
        if format1::has_rations(&self.governance.config) {
            self.lane.shares.debts.charge(client, resource, cost, LANE_RATION, self.lane.time);
        }
    }
}
