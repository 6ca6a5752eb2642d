//! Letting clients' ordered calls into the lane, within this organisation's quota.

use std::sync::Arc;

use orderless_abi::{Refusal, Timestamp, TxId};

use super::{inbox::admissible, state::OrderedLane};
use crate::{
    format::crypto::{Checking, SignatureBatch},
    org::{contracts::host::shorten, fault::Fault},
    sync::lock,
    types::{
        identity::Denied,
        ordered::OrderedCall,
        wire::{Recorded, Recording},
    },
};

impl OrderedLane {
    /// Receives ordered calls, in this order, and says how each stands.
    pub(crate) fn receive(
        &self,
        ledger: &str,
        calls: Vec<Arc<OrderedCall>>,
        now: Timestamp,
        checking: Checking,
    ) -> Result<Recorded, Fault> {
        let ids: Vec<TxId> = calls.iter().map(|call| call.body.id(&self.owner.network)).collect();
        let quota = self.membership.config().lane_quota();
        let mut recorded = self.lookup(ledger, &ids)?;
        let mut room = lock(&self.inbox).quota_used(self.owner.org).calls;
        // Signatures are not worth checking for calls that the quota would turn away.
        let mut fresh = Vec::new();
        for (place, result) in recorded.results.iter_mut().enumerate() {
            if *result == Recording::Unknown {
                *result = Recording::Again;
                fresh.extend((room < quota).then_some(place));
                room += 1;
            }
        }
        let checked = fresh.iter().map(|&place| (ids[place], &*calls[place])).collect::<Vec<_>>();
        let verdicts = self.check_calls(ledger, &checked, now, checking);

        let mut inbox = lock(&self.inbox);
        let mut used = inbox.quota_used(self.owner.org);
        for (place, verdict) in fresh.into_iter().zip(verdicts) {
            let id = ids[place];
            let body = &calls[place].body;
            let client = &body.certificate.client;
            recorded.results[place] = match verdict {
                Err(refusal) => Recording::Refused(shorten(refusal)),
                Ok(_) if inbox.horizon.excludes(&calls[place]) => {
                    Recording::Refused(Denied::Expired(client.clone()).into())
                }
                // A block is written before the inbox follows it, so a call cannot slip between these two.
                Ok(_) if inbox.calls.contains_key(&id) || self.has_run(ledger, &id)? => Recording::Pending,
                Ok(size)
                    if inbox.is_within_rations(body, size, now)
                        && inbox.find_room(quota, used, id, client, size) =>
                {
                    used = used.with(size);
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
        now: Timestamp,
        checking: Checking,
    ) -> Vec<Result<usize, Refusal>> {
        let governance = self.membership.governance();
        let certificates: Vec<_> = calls.iter().map(|(_, call)| call.body.certificate.clone()).collect();
        let certified = self.membership.certificates.check_all(&governance.config, &certificates, checking);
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
            governance.admits(&call.body.certificate, now)?;
            if !signed {
                return Err(Refusal::new(
                    "bad_signature",
                    "the call is not signed by its client for this network",
                ));
            }
            admissible(&governance.config, call)
        });
        verdicts.collect()
    }
}
