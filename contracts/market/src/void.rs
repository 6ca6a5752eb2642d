//! Giving up a lot that can never be decided, so that no money stays locked for it.

use orderless_sdk::prelude::*;

use crate::{
    error::Error,
    limits::{LAST_CHANCE, NODES_PATIENCE},
    market::{Market, Wait},
    record::{Ending, Outcome, Phase, Record},
};

/// What is to become of a lot that has no outcome and is stuck.
pub(crate) enum Remedy {
    LastChance(Wait),
    Void { reason: &'static str },
}

impl Market {
    pub(crate) fn remedy(&self, context: &impl Context, record: &Record) -> Option<Remedy> {
        if record.phase == Phase::Bidding {
            // The last of those seals would have moved it on, had its function not failed.
            let has_failed = self.are_bids_final(context, record);
            return has_failed.then_some(Remedy::Void { reason: "its bids could not be counted" });
        }
        if record.phase == Phase::Opening && self.has_lost_its_key(context, record) {
            return Some(Remedy::Void {
                reason: "too few of the organisations that held its key are left to open its bids",
            });
        }
        let now = context.time();
        let wait = self.awaiting_nodes.get(context, &record.lot)?;
        match wait.void_at {
            Some(void_at) => (now >= void_at)
                .then_some(Remedy::Void { reason: "too few organisations helped to decide it" }),
            None if now < wait.since + NODES_PATIENCE => None,
            None => Some(Remedy::LastChance(Wait { void_at: Some(now + LAST_CHANCE), ..wait })),
        }
    }

    pub(crate) fn give_up(&self, ordered: &mut Ordered, mut record: Record) -> Result<(), Error> {
        match self.remedy(ordered, &record).ok_or_else(|| Error::Undecided { lot: record.lot.clone() })? {
            Remedy::LastChance(wait) => self.awaiting_nodes.insert(ordered, &record.lot, &wait),
            Remedy::Void { reason } => {
                let void = Outcome::unsold(Ending::Void, ordered.time(), record.result_scope());
                self.finish(ordered, &mut record, Outcome { reason: Some(reason.into()), ..void });
                self.certify(ordered, &record);
            }
        }
        Ok(())
    }

    fn has_lost_its_key(&self, context: &impl Context, record: &Record) -> bool {
        let Some(trustees) = self.trustees_of(context, record) else { return false };
        let members = context.organisations();
        trustees.orgs.iter().filter(|org| members.contains(org)).count() < trustees.threshold as usize
    }
}
