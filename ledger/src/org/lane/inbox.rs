//! The calls that this organisation has received, and which of them it has yet to report.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use orderless_abi::{Blob, Refusal, Timestamp, TxId};

use crate::{
    format::{
        encoding::encoded_size,
        limits::{CHUNK_CALL_BYTES, FEW_BODIES, MAX_ATTACHMENTS, MAX_CALL_BYTES},
    },
    store::{
        StoreError, View,
        reading::Records,
        tables::{CUT, WAITING},
    },
    types::{
        checkpoint::Checkpoint,
        config::{Config, OrgId},
        format1,
        lane::state::Lane,
        ordered::OrderedCall,
    },
};

/// Where the lane stood at the latest checkpoint. What ran before may have been pruned.
#[derive(Clone, Copy, Default)]
pub(super) struct Horizon {
    time: Option<Timestamp>,
    pub(super) executed: u64,
}

impl Horizon {
    /// Whether the call's certificate had expired by then. Its id may be forgotten, so it never enters the log.
    pub(super) fn excludes(&self, call: &OrderedCall) -> bool {
        Some(call.body.certificate.expires) <= self.time
    }
}

pub(super) struct Inbox {
    pub(super) lane: Arc<Lane>,
    pub(super) horizon: Horizon,
    /// The calls that are queued or in the log, and have not run. Their signatures are good.
    pub(super) calls: HashMap<TxId, Arc<OrderedCall>>,
    /// Received, and not yet in this organisation's vote; each with its size.
    pub(super) queue: Vec<(TxId, usize)>,
    /// Those of the calls that came in on the quota's reserve, each with its size.
    pub(super) reserved: Vec<(TxId, usize)>,
    /// The chunk that is on its way into the log, with its era and number.
    pub(super) outstanding: Option<((u32, u64), Blob)>,
    /// The calls that the last chunk named, and whose bodies it left to the carrier.
    pub(super) left_to_carrier: HashSet<TxId>,
}

impl Inbox {
    pub(super) fn load(view: &dyn View, me: OrgId, lane: Lane) -> Result<Self, StoreError> {
        let waiting = view.all(&WAITING.key().range())?;
        let calls = waiting.into_iter().map(|((id,), call)| (id, call)).collect();
        let mut inbox = Self {
            lane: Arc::new(lane.clone()),
            horizon: Horizon::default(),
            calls,
            queue: Vec::new(),
            reserved: Vec::new(),
            outstanding: None,
            left_to_carrier: HashSet::new(),
        };
        inbox.advance(me, lane, Vec::new(), &[]);
        if let Some(cut) = view.load(&CUT.key())? {
            inbox.pass_checkpoint(&cut.checkpoint);
        }
        Ok(inbox)
    }

    /// Forgets the calls that can no longer enter the log.
    pub(super) fn pass_checkpoint(&mut self, checkpoint: &Checkpoint) {
        self.horizon = Horizon { time: Some(checkpoint.time), executed: checkpoint.executed };
        self.calls.retain(|id, call| self.lane.holds(id) || !self.horizon.excludes(call));
        self.queue.retain(|(id, _)| self.calls.contains_key(id));
        self.reserved.retain(|(id, _)| self.calls.contains_key(id));
    }

    pub(super) fn holds(&self, ids: &[TxId]) -> Vec<bool> {
        ids.iter().map(|id| self.calls.contains_key(id)).collect()
    }

    /// The calls for its next chunk, up to `room`, and the bodies that go with them.
    ///
    /// Clients send a call to everyone, so one copy in the log will do. A body that the carrier has not brought goes
    /// into the next chunk, so a carrier that fails delays a call by one round.
    pub(super) fn take_report(
        &mut self,
        me: OrgId,
        config: &Config,
        room: usize,
    ) -> (Vec<TxId>, Vec<Arc<OrderedCall>>) {
        let mut calls = Vec::new();
        let mut new = Vec::new();
        let mut bytes = 0;
        for (id, size) in self.queue.iter().take(room) {
            if !self.lane.pending.contains_key(id) {
                bytes += size;
                if bytes > CHUNK_CALL_BYTES {
                    break;
                }
                new.push(*id);
            }
            calls.push(*id);
        }
        let carries_all = !format1::shares_bodies(config)
            || new.len() < FEW_BODIES
            || self.lane.carrier().is_none_or(|carrier| carrier == me);
        let (carried, left): (Vec<_>, Vec<_>) =
            new.into_iter().partition(|id| carries_all || self.left_to_carrier.contains(id));
        self.left_to_carrier = left.into_iter().collect();
        (calls, carried.iter().map(|id| self.calls[id].clone()).collect())
    }

    /// Follows the lane past a block, in which `met` came into the log and `executed` ran.
    pub(super) fn advance(
        &mut self,
        me: OrgId,
        lane: Lane,
        met: Vec<(TxId, Arc<OrderedCall>)>,
        executed: &[TxId],
    ) {
        let order: Vec<TxId> = met.iter().map(|(id, _)| *id).collect();
        self.calls.extend(met);
        executed.iter().for_each(|id| drop(self.calls.remove(id)));
        self.reserved.retain(|(id, _)| self.calls.contains_key(id));
        let unreported = |id: &TxId| match lane.pending.get(id) {
            Some(pending) => !pending.is_held_by(me),
            None => !lane.holds(id),
        };
        self.queue.retain(|(id, _)| self.calls.contains_key(id) && unreported(id));
        // A call that it first meets in the log is received then, in the log's order.
        let mut queued: HashSet<TxId> = self.queue.iter().map(|(id, _)| *id).collect();
        let in_log = order.iter().filter(|id| lane.pending.contains_key(id)).chain(lane.pending.keys());
        self.queue.extend(in_log.filter(|id| unreported(id) && queued.insert(**id)).map(|id| (*id, 0)));
        let next = lane.voters.get(&me).map(|voter| (lane.position.era, voter.next));
        self.outstanding.take_if(|(number, _)| Some(*number) != next);
        self.lane = Arc::new(lane);
    }
}

/// The size of a call that may enter the log, if its signature is good too.
pub(super) fn admissible(config: &Config, call: &OrderedCall) -> Result<usize, Refusal> {
    config.check_chain(&call.body.ledger)?;
    match encoded_size(call) {
        size if size <= MAX_CALL_BYTES && call.body.attachments.len() <= MAX_ATTACHMENTS => Ok(size),
        _ => Err(Refusal::new(
            Refusal::TOO_LARGE,
            format!("an ordered call has at most {MAX_CALL_BYTES} bytes and {MAX_ATTACHMENTS} attachments"),
        )),
    }
}
