//! From a close or a deadline to an open seal.
//!
//! A scope stops taking transactions at once. Its seal needs a slot of the member whose client asked for it, and waits
//! in the store until there is one. A member's clients take turns, so nobody waits behind another's backlog.

use orderless_abi::{ClientId, ScopeStatus, Timestamp};

use super::run::Run;
use crate::{
    format::{limits::SEALS_PER_TURN, versions::Format},
    store::{
        StoreError,
        chains::Chains,
        reading::Records,
        tables::{SCOPES, SEAL_QUEUE, TIMERS},
    },
    types::lane::chunk::SealName,
};

impl Run<'_> {
    /// Format 1 opens every seal at once, and does not note who asked.
    fn has_shares(&self) -> bool {
        self.governance.config.format > Format::FIRST
    }

    /// Takes note of a deadline that a client's call has asked for.
    pub(super) fn set_timer(
        &mut self,
        at: Timestamp,
        SealName { ledger, scope }: &SealName,
        client: &ClientId,
    ) -> Result<(), StoreError> {
        self.lane.next_timer = Some(self.lane.next_timer.map_or(at, |next| next.min(at)));
        let key = TIMERS.with(&at).with(ledger).with(scope);
        if self.has_shares() && self.batch.store.load(&key)? == Some(None) {
            self.batch.store.put(key, &Some(client.clone()));
        }
        Ok(())
    }

    /// Closes the scopes whose time has come.
    pub(super) fn fire_timers(&mut self) -> Result<(), StoreError> {
        let Some(first) = self.lane.next_timer.filter(|first| *first <= self.lane.time) else {
            return Ok(());
        };
        let mut due = Vec::new();
        self.lane.next_timer = None;
        self.batch.store.each(
            &TIMERS.key().range().from(TIMERS.with(&first)),
            |(at, ledger, scope), client| {
                if at > self.lane.time {
                    self.lane.next_timer = Some(at);
                    return false;
                }
                due.push((at, SealName { ledger, scope }, client));
                true
            },
        )?;
        for (at, name, client) in due {
            let SealName { ledger, scope } = &name;
            self.batch.store.delete(TIMERS.with(&at).with(ledger).with(scope));
            // A deadline that has moved later leaves its first timer behind.
            if matches!(self.batch.store.status(ledger, scope)?, ScopeStatus::ClosesAt(deadline) if deadline <= at)
            {
                self.batch.store.put(SCOPES.with(ledger).with(scope), &ScopeStatus::Closing);
                self.request_seal(name, client.as_ref(), true);
            }
        }
        Ok(())
    }

    /// Opens or queues the seal of a scope that is closing. Each client that asks gets a place in the queue, or the
    /// first could keep the scope behind its own backlog. Deadlines from format 1 have a share of their own.
    pub(super) fn request_seal(&mut self, name: SealName, client: Option<&ClientId>, just_closed: bool) {
        if !self.has_shares() || self.lane.seals.contains_key(&name) {
            self.lane.seals.entry(name).or_default();
            return;
        }
        let member = client.map_or("", ClientId::org);
        let client = client.map_or("", ClientId::name);
        let shares = &mut self.lane.shares;
        shares.queued += u64::from(just_closed);
        if !shares.queues.contains_key(member) && shares.free_slots(member) > 0 {
            return self.lane.open_seal(name, member, client);
        }
        shares.queues.entry(member.into()).or_default();
        let key = SEAL_QUEUE.with(member).with(client).with(&shares.ticket());
        self.batch.store.put(key, &name);
    }

    /// Gives the slots of the seals that have just run to those in the queue.
    pub(super) fn open_queued_seals(&mut self) -> Result<(), StoreError> {
        self.lane.shares.slots.retain(|name, _| self.lane.seals.contains_key(name));
        for (member, mut served) in std::mem::take(&mut self.lane.shares.queues) {
            while let Some(client) = self.next_in_queue(&member, &served)? {
                let room = self.lane.shares.free_slots(&member);
                if room == 0 {
                    self.lane.shares.queues.insert(member, served);
                    break;
                }
                self.take_turn(&member, &client, room.min(SEALS_PER_TURN))?;
                served = client;
            }
        }
        Ok(())
    }

    /// The member's client that follows `served` in the queue, or else the first.
    fn next_in_queue(&self, member: &str, served: &str) -> Result<Option<String>, StoreError> {
        let queue = SEAL_QUEUE.with(member);
        let later = queue.clone().range().after(queue.clone().with(served).with(&u64::MAX));
        let mut next = self.batch.store.page(&later, 1)?;
        if next.is_empty() {
            next = self.batch.store.page(&queue.range(), 1)?;
        }
        Ok(next.pop().map(|((client, _), _)| client))
    }

    fn take_turn(&mut self, member: &str, client: &str, count: usize) -> Result<(), StoreError> {
        let queue = SEAL_QUEUE.with(member).with(client);
        for ((ticket,), name) in self.batch.store.page(&queue.clone().range(), count)? {
            self.batch.store.delete(queue.clone().with(&ticket));
            // Another client may have asked for it too.
            let closing = self.batch.store.status(&name.ledger, &name.scope)? == ScopeStatus::Closing;
            if closing && !self.lane.seals.contains_key(&name) {
                self.lane.open_seal(name, member, client);
            }
        }
        Ok(())
    }
}
