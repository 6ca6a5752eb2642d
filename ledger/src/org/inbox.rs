//! This organisation's side of the lane: the calls that it has received, and the chunks in which it reports them.

use std::{
    collections::{HashMap, HashSet},
    ops::ControlFlow,
    sync::Arc,
};

use orderless_abi::{Blob, ClientId, Refusal, Timestamp, TxId};

use super::{Fault, Organisation, check_chain, host::shorten, records::Chains};
use crate::{
    Checking, Config, NetworkId, OrderedCall, OrgId, PublicKey, SecretKey, SignatureBatch,
    encoding::encoded_size,
    keys::Table,
    lane::{Chunk, Lane, Note},
    limits::{
        CHUNK_CALL_BYTES, LANE_QUOTA, LANE_QUOTA_BYTES, LANE_RESERVE, MAX_ATTACHMENTS, MAX_CALL_BYTES,
        MAX_CHUNK_CALLS, MAX_CHUNK_NOTES,
    },
    store::{Records, StoreError, View},
    sync::lock,
    wire::{LaneStatus, LogPosition, Recorded, Recording},
};

/// This organisation's place in the engine of an era.
#[derive(Clone, Debug)]
pub struct Seat {
    /// The era.
    pub era: u32,
    /// The members in order, with their node keys.
    pub members: Vec<(OrgId, PublicKey)>,
    /// Its index among them.
    pub me: usize,
    /// Its node key.
    pub secret: SecretKey,
    /// The height of the last block of this era that it has run.
    pub delivered: u64,
}

pub(super) struct Inbox {
    pub(super) lane: Arc<Lane>,
    /// The calls that are queued or in the log, and have not run. Their signatures are good.
    pub(super) calls: HashMap<TxId, Arc<OrderedCall>>,
    /// Received, and not yet in this organisation's vote; each with its size.
    queue: Vec<(TxId, usize)>,
    /// The chunk that is on its way into the log, with its era and number.
    outstanding: Option<((u32, u64), Blob)>,
}

impl Inbox {
    pub(super) fn load(
        view: &dyn View,
        network: &NetworkId,
        me: OrgId,
        lane: Lane,
    ) -> Result<Self, StoreError> {
        let waiting = view.all::<Arc<OrderedCall>>(&Table::Waiting.key())?;
        let calls = waiting.into_iter().map(|(_, call)| (call.body.id(network), call)).collect();
        let mut inbox = Self { lane: Arc::new(lane.clone()), calls, queue: Vec::new(), outstanding: None };
        inbox.advance(me, lane, Vec::new(), &[]);
        Ok(inbox)
    }

    pub(super) fn holds(&self, ids: &[TxId]) -> Vec<bool> {
        ids.iter().map(|id| self.calls.contains_key(id)).collect()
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

    /// How much of the quota is in use, counting what is queued. Whatever is let in can always be introduced, so
    /// the queue never stalls behind the quota.
    fn quota_used(&self, me: OrgId) -> (usize, usize) {
        let own = self.queue.iter().filter(|(id, _)| !self.lane.pending.contains_key(id));
        own.fold(self.lane.introduced_by(me), |(calls, bytes), (_, size)| (calls + 1, bytes + size))
    }
}

/// The size of a call that may enter the log, if its signature is good too.
pub(super) fn admissible(config: &Config, call: &OrderedCall) -> Result<usize, Refusal> {
    check_chain(config, &call.body.ledger)?;
    match encoded_size(call) {
        size if size <= MAX_CALL_BYTES && call.body.attachments.len() <= MAX_ATTACHMENTS => Ok(size),
        _ => Err(Refusal::new(
            Refusal::TOO_LARGE,
            format!("an ordered call has at most {MAX_CALL_BYTES} bytes and {MAX_ATTACHMENTS} attachments"),
        )),
    }
}

impl Organisation {
    /// Its seat, unless its lane is in an era of which this incarnation is not a member.
    pub fn seat(&self) -> Option<Seat> {
        let (lane, config) = self.lane_and_config()?;
        self.seat_in(&config, lane.position.height)
    }

    /// Its seat in the era before, until the present one has agreed on a block. That engine must run until then:
    /// the others may not have learnt that their era is over, and may be too few to find out without this member.
    pub fn last_seat(&self) -> Option<Seat> {
        let (LogPosition { era, height }, network) = (self.position(), self.network());
        if height > 0 {
            return None;
        }
        // One block can run several amendments, and no engine ever runs for the eras between them.
        let last = (0..era).rev().find(|&era| self.has_log_of(era))?;
        self.seat_in((0..).map_while(|epoch| network.config(epoch)).find(|config| config.era == last)?, 0)
    }

    /// A store that cannot be read says yes. Its next use stops the organisation.
    fn has_log_of(&self, era: u32) -> bool {
        let (prefix, mut found) = (Table::Log.key().number(era), false);
        let scanned = self.store.scan(&prefix, &prefix, &mut |_, _| {
            found = true;
            ControlFlow::Break(())
        });
        found || scanned.is_err()
    }

    fn seat_in(&self, config: &Config, delivered: u64) -> Option<Seat> {
        Some(Seat {
            era: config.era,
            members: config.members.iter().map(|member| (member.id, member.key)).collect(),
            me: config.members.iter().position(|member| member.id == self.id)?,
            secret: self.key_in(config)?,
            delivered,
        })
    }

    fn lane_and_config(&self) -> Option<(Arc<Lane>, Arc<Config>)> {
        let lane = lock(&self.inbox).lane.clone();
        let config = self.network().config(lane.epoch)?.clone();
        Some((lane, config))
    }

    /// The last block of the log that it has run. Blocks in which no chunk counted leave no trace.
    pub fn position(&self) -> LogPosition {
        lock(&self.inbox).lane.position
    }

    /// When its clock will pass a deadline that the lane is waiting for, and [`Self::next_chunk`] will have one.
    pub fn wake_at(&self) -> Option<Timestamp> {
        let (lane, config) = self.lane_and_config()?;
        let reported = lane.voters.get(&self.id)?.time;
        lane.deadline(&config).filter(|&deadline| reported < deadline)
    }

    /// The blob to hand to the engine, if there is anything to report. It stays the same until it is in the log.
    pub fn next_chunk(&self, now: Timestamp) -> Result<Option<Blob>, Fault> {
        let mut inbox = lock(&self.inbox);
        if let Some((_, blob)) = &inbox.outstanding {
            return Ok(Some(blob.clone()));
        }
        let (lane, network) = (inbox.lane.clone(), self.network());
        let (Some(voter), Some(config)) = (lane.voters.get(&self.id), network.config(lane.epoch)) else {
            return Ok(None);
        };
        let (mut calls, mut bodies, mut bytes) = (Vec::from(voter.owed.clone()), Vec::new(), 0);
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
        let due = lane.deadline(config).is_some_and(|deadline| voter.time < deadline && deadline <= now);
        // A new era's first block lets the rule look at the calls that carried over, and the old engine stop.
        let opens_era = lane.position.era > 0 && lane.position.height == 0;
        if calls.is_empty() && notes.is_empty() && !due && !opens_era {
            return Ok(None);
        }
        let Some(key) = self.key_in(config) else { return Ok(None) };
        let (org, incarnation, era, number) = (self.id, self.incarnation, config.era, voter.next);
        let chunk = Chunk { org, incarnation, era, number, time: now, calls, bodies, notes };
        let blob = chunk.sign(&self.network_id, &key);
        inbox.outstanding = Some(((era, number), blob.clone()));
        Ok(Some(blob))
    }

    /// What the open seals lack from this organisation. A scope that is closing takes no new transaction, so any
    /// head since the close reports the same ones.
    fn notes(&self, lane: &Lane) -> Result<Vec<Note>, StoreError> {
        let mut notes = Vec::new();
        for (seal, open) in &lane.seals {
            if !open.reports.contains_key(&self.id) {
                notes.push(Note::Report { seal: seal.clone(), head: self.store.head(&seal.ledger)?.block });
            }
            for (&org, (head, attesters)) in &open.reports {
                if !attesters.contains(&self.id)
                    && self.holds_block(&*self.store, &seal.ledger, org, *head)?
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

    /// Receives ordered calls, in this order, and says how each stands.
    pub(super) fn receive(
        &self,
        ledger: &str,
        calls: Vec<Arc<OrderedCall>>,
        (now, checking): (Timestamp, Checking),
    ) -> Result<Recorded, Fault> {
        let ids: Vec<TxId> = calls.iter().map(|call| call.body.id(&self.network_id)).collect();
        let mut recorded = self.lookup(ledger, &ids)?;
        let (mut room, _) = lock(&self.inbox).quota_used(self.id);
        // Signatures are not worth checking for calls that the quota would turn away.
        let mut fresh = Vec::new();
        for (place, result) in recorded.results.iter_mut().enumerate() {
            if *result == Recording::Unknown {
                *result = Recording::Again;
                fresh.extend((room < LANE_QUOTA).then_some(place));
                room += 1;
            }
        }
        let checked = fresh.iter().map(|&place| (ids[place], &*calls[place])).collect::<Vec<_>>();
        let verdicts = self.check_calls(ledger, &checked, (now, checking));

        let mut inbox = lock(&self.inbox);
        let (mut count, mut bytes) = inbox.quota_used(self.id);
        // Gathered only once the reserve is reached.
        let mut waiting: Option<HashSet<ClientId>> = None;
        let client = |call: &Arc<OrderedCall>| call.body.certificate.client.clone();
        for (place, verdict) in fresh.into_iter().zip(verdicts) {
            let id = ids[place];
            let mut has_room = |size: usize| {
                let within = |parts: usize| {
                    count < LANE_QUOTA / LANE_RESERVE * parts
                        && bytes + size <= LANE_QUOTA_BYTES / LANE_RESERVE * parts
                };
                within(LANE_RESERVE - 1)
                    || (within(LANE_RESERVE)
                        && waiting
                            .get_or_insert_with(|| inbox.calls.values().map(client).collect())
                            .insert(client(&calls[place])))
            };
            recorded.results[place] = match verdict {
                Err(refusal) => Recording::Refused(shorten(refusal)),
                // A block is written before the inbox follows it, so a call cannot slip between these two.
                Ok(_) if inbox.calls.contains_key(&id) || self.store.location(ledger, &id)?.is_some() => {
                    Recording::Pending
                }
                Ok(size) if has_room(size) => {
                    (count, bytes) = (count + 1, bytes + size);
                    inbox.calls.insert(id, calls[place].clone());
                    inbox.queue.push((id, size));
                    Recording::Pending
                }
                Ok(_) => Recording::Again,
            };
        }
        Ok(recorded)
    }

    /// The size of each call that is fit to enter the lane.
    fn check_calls(
        &self,
        ledger: &str,
        calls: &[(TxId, &OrderedCall)],
        (now, checking): (Timestamp, Checking),
    ) -> Vec<Result<usize, Refusal>> {
        let standing = self.standing();
        let certificates: Vec<_> = calls.iter().map(|(_, call)| call.body.certificate.clone()).collect();
        let certified = self.check_certificates(&standing.config, &certificates, checking);
        let mut signatures = SignatureBatch::default();
        for (id, call) in calls {
            signatures.push(&call.body.certificate.key, id, &call.signature);
        }
        let verdicts = calls.iter().zip(certified).zip(signatures.verify(checking));
        let verdicts = verdicts.map(|(((_, call), (_, certified)), signed)| {
            if call.body.ledger != ledger {
                return Err(Refusal::new(
                    Refusal::UNKNOWN_LEDGER,
                    format!("the call is not for ledger {ledger}"),
                ));
            }
            certified?;
            standing.admits(&call.body.certificate, now)?;
            if !signed {
                return Err(Refusal::new(
                    "bad_signature",
                    "the call is not signed by its client for this network",
                ));
            }
            admissible(&standing.config, call)
        });
        verdicts.collect()
    }

    pub(super) fn lane_status(&self) -> LaneStatus {
        let inbox = lock(&self.inbox);
        let Lane { position, time, executed, voters, seals, .. } = &*inbox.lane;
        LaneStatus {
            position: *position,
            time: *time,
            executed: *executed,
            pending: inbox.calls.len() as u64,
            open_seals: seals.len() as u64,
            silent: voters.iter().filter(|(_, voter)| !voter.owed.is_empty()).map(|(org, _)| *org).collect(),
        }
    }
}
