//! The chunks in which this organisation reports its receive order, its time and its part in seals.

use orderless_abi::{Blob, Timestamp};

use super::state::OrderedLane;
use crate::{
    format::limits::{CHUNK_CALL_BYTES, MAX_CHUNK_CALLS, MAX_CHUNK_NOTES},
    org::{fault::Fault, replication::mirror::holds_block},
    store::{StoreError, chains::Chains, records::Owner},
    sync::lock,
    types::lane::{
        chunk::{Chunk, Note},
        state::Lane,
    },
};

impl OrderedLane {
    /// When its clock will pass a deadline that the lane is waiting for, and [`Self::next_chunk`] will have one.
    pub fn wake_at(&self) -> Option<Timestamp> {
        let (lane, config) = self.lane_and_config()?;
        lane.deadline(&config, lane.voters.get(&self.owner.org)?)
    }

    /// The blob to hand to the engine, if there is anything to report. It stays the same until it is in the log.
    pub fn next_chunk(&self, now: Timestamp) -> Result<Option<Blob>, Fault> {
        let mut inbox = lock(&self.inbox);
        if let Some((_, blob)) = &inbox.outstanding {
            return Ok(Some(blob.clone()));
        }
        let lane = inbox.lane.clone();
        let network = self.membership.network();
        let (Some(voter), Some(config)) = (lane.voters.get(&self.owner.org), network.config(lane.epoch))
        else {
            return Ok(None);
        };
        let mut calls = Vec::from(voter.owed.clone());
        let mut bodies = Vec::new();
        let mut bytes = 0;
        for (id, size) in inbox.queue.iter().take(MAX_CHUNK_CALLS - calls.len()) {
            if !lane.pending.contains_key(id) {
                bytes += size;
                if bytes > CHUNK_CALL_BYTES {
                    break;
                }
                bodies.push(inbox.calls[id].clone());
            }
            calls.push(*id);
        }
        let notes = self.notes(&lane)?;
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

    /// What the open seals lack from this organisation. A scope that is closing takes no new transaction, so any
    /// head since the close reports the same ones.
    fn notes(&self, lane: &Lane) -> Result<Vec<Note>, StoreError> {
        let mut notes = Vec::new();
        for (seal, open) in lane.seals_in_turn() {
            if !open.reports.contains_key(&self.owner.org) {
                notes.push(Note::Report { seal: seal.clone(), head: self.store.head(&seal.ledger)?.block });
            }
            for (&org, (head, attesters)) in &open.reports {
                if !attesters.contains(&self.owner.org)
                    && holds_block(&*self.store, &self.owner, &seal.ledger, org, *head)?
                {
                    notes.push(Note::Attest { seal: seal.clone(), org });
                }
            }
            if notes.len() >= MAX_CHUNK_NOTES {
                break;
            }
        }
        notes.truncate(MAX_CHUNK_NOTES);
        Ok(notes)
    }
}
