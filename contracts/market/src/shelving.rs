//! Getting lots ready for a checkpoint that archives their bids.
//!
//! A function cannot ask whether a scope is archived, and ends if it reads what is not at hand. So the market is told
//! beforehand, and its listings then leave those lots' books alone.

use std::time::Duration;

use orderless_sdk::prelude::*;

use crate::{
    error::Error,
    market::Market,
    record::{Record, Settlement},
};

/// As far ahead of the lane's time as an order for a checkpoint may reach.
const MAX_CLOCK_LEAD: Duration = Duration::from_secs(5 * 60);

impl Market {
    /// Anyone may repeat what the owner has done, so another administrator can submit the order.
    pub(crate) fn shelve_lots(&self, ordered: &Ordered, before: Time) -> Result<(), Error> {
        if self.shelved_before.get(ordered) >= Some(before) {
            return Ok(());
        }
        ensure!(ordered.client() == ordered.owner(), Error::NotOwner { owner: ordered.owner() });
        ensure!(before <= ordered.time() + MAX_CLOCK_LEAD, Error::ShelvingAhead { before });
        self.shelved_before.set(ordered, &before);
        Ok(())
    }

    pub(crate) fn is_shelved(&self, query: &Query, record: &Record) -> bool {
        record.outcome.is_some()
            && self.shelved_before.get(query).is_some_and(|before| record.may_be_sealed_before(before))
    }

    /// Whether no seal and no step of a settlement will read its book again.
    pub(crate) fn is_finished(&self, query: &Query, record: &Record) -> bool {
        record.outcome.as_ref().is_some_and(|outcome| self.books.is_final(query, &outcome.certificate))
            && record.settlement != Some(Settlement::Pending)
            && self.are_bids_final(query, record)
    }
}
