//! The chunks in which this organisation reports its receive order, its time and its part in seals.

use std::sync::Arc;

use orderless_abi::{Blob, Timestamp};

use super::state::OrderedLane;
use crate::{
    format::limits::MAX_CHUNK_CALLS, org::fault::Fault, store::records::Owner, sync::lock,
    types::lane::chunk::Chunk,
};

impl OrderedLane {
    /// When its clock will pass a deadline that the lane is waiting for, and [`Self::next_chunk`] will have one.
    pub fn wake_at(&self) -> Option<Timestamp> {
        let (lane, config) = self.lane_and_config()?;
        lane.deadline(&config, lane.voters.get(&self.owner.org)?)
    }

    /// The blob to hand to the engine, if there is anything to report. It stays the same until it is in the log.
    pub fn next_chunk(&self, now: Timestamp) -> Result<Option<Blob>, Fault> {
        let inbox = lock(&self.inbox);
        if let Some((_, blob)) = &inbox.outstanding {
            return Ok(Some(blob.clone()));
        }
        let lane = inbox.lane.clone();
        drop(inbox);
        let network = self.membership.network();
        let (Some(voter), Some(config)) = (lane.voters.get(&self.owner.org), network.config(lane.epoch))
        else {
            return Ok(None);
        };
        // Reporting a large scope takes a while, in which calls must still be received.
        let notes = self.notes(&lane, config)?;
        let mut inbox = lock(&self.inbox);
        if inbox.outstanding.is_some() || !Arc::ptr_eq(&inbox.lane, &lane) {
            drop(inbox);
            return self.next_chunk(now);
        }
        let mut calls = Vec::from(voter.owed.clone());
        let (received, bodies) = inbox.take_report(self.owner.org, config, MAX_CHUNK_CALLS - calls.len());
        calls.extend(received);
        let due = lane.deadline(config, voter).is_some_and(|deadline| deadline <= now)
            || voter.is_ahead_of(config, now);
        // A new era's first block lets the rule look at the calls that carried over, and the old engine stop.
        let opens_era = lane.position.era > 0 && lane.position.height == 0;
        if calls.is_empty() && notes.is_empty() && !due && !opens_era && !lane.shares.put_off {
            return Ok(None);
        }
        let Some(key) = self.keys.key_in(config) else { return Ok(None) };
        let Owner { org, incarnation, .. } = self.owner;
        let era = config.era;
        let number = voter.next;
        let chunk = Chunk { org, incarnation, era, number, time: now, calls, bodies, notes };
        let blob = chunk.sign(&self.owner.network, &key);
        inbox.outstanding = Some(((era, number), blob.clone()));
        Ok(Some(blob))
    }
}
