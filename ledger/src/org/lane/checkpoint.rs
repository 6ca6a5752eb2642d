//! The lane's part in checkpoints: taking the administrators' order, and cutting one after its block.

use orderless_abi::{Json, Refusal};
use serde_json::json;

use super::{run::Run, state::OrderedLane};
use crate::{
    format::limits::{CHECKPOINT_PAUSE, MAX_CLOCK_LEAD},
    org::{checkpoint::cut::cut_if_due, fault::Fault},
    store::{
        StoreError,
        reading::Records,
        records::Orders,
        tables::{DUE, ORDERS},
    },
    sync::lock,
    types::checkpoint::CheckpointOrder,
};

impl Run<'_> {
    pub(super) fn order_checkpoint(
        &mut self,
        order: CheckpointOrder,
    ) -> Result<Result<Json, Refusal>, StoreError> {
        let mut orders = self.batch.store.load(&ORDERS.key())?.unwrap_or_default();
        let approvers = order.approvers(&self.batch.owner().network, &self.governance.config).len();
        if let Err(refusal) = self.check_order(&order, approvers, &orders) {
            return Ok(Err(refusal));
        }
        // The reports of a retirement span scopes, some of which a newcomer would never hold.
        if self.batch.store.has(&DUE.key())? || self.lane.seals.keys().any(|name| name.is_retirement()) {
            let message = "another checkpoint or a retirement of epochs is under way; submit it again later";
            return Ok(Err(Refusal::new("busy", message)));
        }
        orders.count += 1;
        orders.time = self.lane.time;
        if approvers >= self.governance.config.most() {
            orders.joint = order.number;
        }
        self.batch.store.put(ORDERS.key(), &orders);
        self.batch.store.put(DUE.key(), &order.archive);
        Ok(Ok(json!({ "checkpoint": orders.count }).into()))
    }

    /// An order of n-f administrators outlasts the checkpoints that one makes alone, or a liar could void them all.
    fn check_order(&self, order: &CheckpointOrder, approvers: usize, orders: &Orders) -> Result<(), Refusal> {
        let config = &self.governance.config;
        let needs = order.needs(config);
        if approvers < needs {
            let message = format!("the checkpoint has {approvers} of the {needs} approvals that it needs");
            return Err(Refusal::new("not_authorised", message));
        }
        let is_joint = approvers >= config.most();
        let used = if is_joint { orders.joint } else { orders.count };
        if order.number <= used || order.number > orders.count + 1 {
            let message = format!(
                "the order is for checkpoint {}, and the next is {}; propose it again",
                order.number,
                orders.count + 1
            );
            return Err(Refusal::new("stale_checkpoint", message));
        }
        let earliest = orders.time + CHECKPOINT_PAUSE;
        if !is_joint && self.lane.time < earliest {
            let message = format!(
                "the last checkpoint is recent; wait {} s, or have {} administrators approve",
                earliest.since(self.lane.time).as_secs() + 1,
                config.most()
            );
            return Err(Refusal::new("busy", message));
        }
        for archiving in &order.archive {
            config.ledger(&archiving.ledger)?;
            if archiving.sealed_before > self.lane.time + MAX_CLOCK_LEAD {
                let message = "it would archive scopes that are sealed in the future; check the clock";
                return Err(Refusal::new(Refusal::BAD_CLOCK, message));
            }
        }
        Ok(())
    }
}

impl OrderedLane {
    /// Cuts the checkpoint that the last block has ordered, if there is one. No block may run meanwhile.
    pub(super) fn finish_checkpoint(&self) -> Result<(), Fault> {
        let lane = lock(&self.inbox).lane.clone();
        if let Some(checkpoint) = cut_if_due(&self.owner.network, &*self.store, &self.chains, &lane)? {
            lock(&self.inbox).pass_checkpoint(&checkpoint);
        }
        Ok(())
    }
}
