//! The chains of members that have started from a checkpoint. They begin at block 0 and lack the earlier calls.
//!
//! The mirror begins such a chain only once the tables have those calls from others. So any chain that it has begun
//! stands for the whole history, also after those others have pruned or left.

use futures::future::join_all;
use orderless_client::{Error, OrgStatus};
use orderless_ledger::{
    BlockId,
    wire::{Request, Response},
};

use crate::{
    MirrorError,
    chain::Chain,
    tables::{self, ChainName},
};

impl Chain {
    /// Fails unless the tables will have the whole history once they have this chain.
    pub async fn require_history(&self) -> Result<(), MirrorError> {
        if self.stands_for_history().await? {
            return Ok(());
        }
        let statuses = self.client.status(false).await;
        let others = statuses.iter().filter(|other| other.name != self.name.org);
        let passes: Vec<_> = others.map(|other| self.read_history_from(other)).collect();
        let mut whole = 0;
        for pass in join_all(passes).await {
            match pass {
                Ok(true) => whole += 1,
                Err(error) if error.is_fatal() => return Err(error),
                Ok(false) | Err(_) => {}
            }
        }
        if whole > self.client.network().current().faults() {
            return Ok(());
        }
        if self.skips_archived {
            return self.go_on_after(BlockId::default()).await;
        }
        let ChainName { ledger, org, .. } = self.name.clone();
        Err(self.note_refusal(MirrorError::MissingHistory { ledger, org }).await)
    }

    /// Mirrors another's chain as far as it goes now, if that stands for the whole history. Returns whether it has.
    async fn read_history_from(&self, other: &OrgStatus) -> Result<bool, MirrorError> {
        let Ok(status) = &other.status else { return Ok(false) };
        let Some(head) = status.ledgers.iter().find(|chain| chain.name == self.name.ledger) else {
            return Ok(false);
        };
        let name =
            ChainName { org: other.name.clone(), incarnation: status.incarnation, ..self.name.clone() };
        let chain = Self { name, ..self.clone() };
        if !chain.stands_for_history().await? {
            return Ok(false);
        }
        chain.read_up_to(head.height).await?;
        Ok(true)
    }

    async fn stands_for_history(&self) -> Result<bool, MirrorError> {
        if self.is_of_a_founder() {
            return Ok(true);
        }
        if tables::place(&self.database.connection().await?, &self.name).await?.height > 0 {
            return Ok(true);
        }
        // A member gives the same answer for a checkpoint that it has started from, and one that it has pruned at.
        match self.client.ask(&self.name.org, &Request::Checkpoint).await? {
            Response::Checkpoint { pruned, .. } => Ok(pruned == 0),
            _ => Err(Error::Unavailable(format!("{} does not show its checkpoint", self.name.org)).into()),
        }
    }

    /// Whether its organisation has been there from the start, and has never been restored.
    fn is_of_a_founder(&self) -> bool {
        let network = self.client.network();
        let Some(member) = network.current().member_named(&self.name.org) else { return false };
        let is_founder = network.config(0).is_some_and(|genesis| genesis.member(member.id).is_some());
        is_founder && self.name.incarnation == 0
    }
}
