//! Checkpoints in a test network: ordering one, pruning at it, and starting from it.

use std::sync::Arc;

use orderless_abi::{Json, Refusal, Timestamp};

use super::{CHECKING, TestNetwork};
use crate::{
    Archiving, CallBody, CheckpointCertificate, CheckpointOrder, Joining, OrgId, PruneError, PruneReport,
    wire::{Request, Response},
};

impl TestNetwork {
    /// The order for the next checkpoint, approved by these members. It archives all that is sealed on `ledgers`.
    pub fn checkpoint_order(&self, ledgers: &[&str], approvers: &[usize]) -> CheckpointOrder {
        let latest = self.checkpoints().first().map_or(0, |latest| latest.checkpoint.number);
        let sealed_before = Timestamp(self.now.0 + 1);
        let archive = ledgers.iter().map(|&ledger| Archiving { ledger: ledger.into(), sealed_before });
        let mut order =
            CheckpointOrder { number: latest + 1, archive: archive.collect(), approvals: Vec::new() };
        for &index in approvers {
            order.approve(self.network.id(), OrgId(index as u16 + 1), &self.keys(index).admin);
        }
        order
    }

    /// Submits an order as `admin@org1`, and runs it.
    pub fn submit_checkpoint(&mut self, order: &CheckpointOrder) -> Result<Json, Refusal> {
        let admin = self.client("admin");
        let call = CallBody::checkpoint(&admin, self.tick(), order).sign(self.network.id(), &admin.secret);
        self.run(self.running()[0], &Arc::new(call))?.result
    }

    /// Makes a checkpoint that all administrators approve.
    pub fn checkpoint(&mut self, ledgers: &[&str]) {
        let members = self.network.current().members.iter().map(|member| usize::from(member.id.0) - 1);
        let order = self.checkpoint_order(ledgers, &members.collect::<Vec<_>>());
        self.submit_checkpoint(&order).expect("the order is good");
    }

    /// The running members' latest checkpoints with their signatures, the latest first.
    pub fn checkpoints(&self) -> Vec<CheckpointCertificate> {
        CheckpointCertificate::gather(self.running().into_iter().filter_map(|index| {
            let Response::Checkpoint { latest, .. } = self.ask(index, Request::Checkpoint) else {
                panic!("not a checkpoint")
            };
            Some((self.org(index).id(), latest?))
        }))
    }

    /// Has a member prune.
    pub fn prune(&self, index: usize) -> Result<PruneReport, PruneError> {
        self.org(index).prune(&self.checkpoints())
    }

    /// Starts a new or restored member again on an empty store, from the latest checkpoint as `from` serves it.
    pub fn start_from_checkpoint(&mut self, index: usize, from: usize) {
        self.restart_on(index, Arc::default());
        self.stop(index);
        let mut joining =
            Joining::begin(self.setup(index), self.checkpoints().remove(0)).expect("it is certified");
        while let Some(request) = joining.request() {
            joining.take(self.ask(from, request), CHECKING).expect("the peer serves it");
        }
        self.restart(index);
    }
}
