//! Amending the network, and revoking and reinstating clients.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use orderless_ledger::{
    Amendment, Blob, CallBody, CheckpointOrder, ClientId, Epoch, GOVERNANCE, Network, OrgId, Reinstatement,
    Revocation, Revoked,
    wire::{Request, Response},
};

use crate::{
    Client, Committed, Error, Identity, Prepared,
    canvass::{ALL, Answer, Canvass},
    latency::RequestKind,
    limits::STRAGGLERS,
    peer::Peer,
};

impl Client {
    /// Submits an approved amendment, with the module that it names if any. Afterwards the client is in its epoch.
    pub async fn amend(
        &self,
        sender: &Identity,
        amendment: &Amendment,
        module: Blob,
    ) -> Result<Committed, Error> {
        let body = CallBody::amend(sender.credential(), self.shared.env.tick(), amendment, module);
        let committed = self.govern(sender, body).await?;
        // The receipts of f+1 show that the lane chose this very amendment.
        let base = self.shared.base();
        let _alone = base.refreshed.lock().await;
        let mut network = Network::clone(&self.network());
        if network.amend(amendment.clone()).is_ok() {
            base.adopt(Arc::new(network));
        }
        Ok(committed)
    }

    /// Submits an approved order for a checkpoint. The result has the number that it gets.
    pub async fn order_checkpoint(
        &self,
        sender: &Identity,
        order: &CheckpointOrder,
    ) -> Result<Committed, Error> {
        self.govern(sender, CallBody::checkpoint(sender.credential(), self.shared.env.tick(), order)).await
    }

    /// Submits a revocation.
    pub async fn revoke(&self, sender: &Identity, revocation: &Revocation) -> Result<Committed, Error> {
        self.govern(sender, CallBody::revoke(sender.credential(), self.shared.env.tick(), revocation)).await
    }

    /// Submits a reinstatement. [`Self::revoked`] gives the time that it must name.
    pub async fn reinstate(
        &self,
        sender: &Identity,
        reinstatement: &Reinstatement,
    ) -> Result<Committed, Error> {
        let body = CallBody::reinstate(sender.credential(), self.shared.env.tick(), reinstatement);
        self.govern(sender, body).await
    }

    /// A client's latest revocation, on the word of f+1 organisations.
    pub async fn revoked(&self, client: &ClientId) -> Result<Option<Revoked>, Error> {
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.shared.deadline());
        let mut answers = HashMap::<OrgId, Option<Revoked>>::new();
        loop {
            let ask = |_: &Peer| Some((Request::Revoked { client: client.clone() }, ()));
            let Some(Answer { peer, response, .. }) = canvass.next(ALL, ask).await? else { continue };
            let Response::Revoked(revoked) = response else {
                canvass.blame_misfit(&peer);
                continue;
            };
            answers.insert(peer.id(), revoked);
            let agreeing = answers.values().filter(|answer| **answer == revoked).count();
            if agreeing >= self.network().current().one_honest() {
                return Ok(revoked);
            }
        }
    }

    /// Asks whether the organisations let this client's session in. The error is [`Error::Denied`] if those that deny
    /// it are more than f, and more than those that let it in. So one that lags, lies or hangs does not decide.
    pub async fn check_session(&self) -> Result<(), Error> {
        let network = self.network();
        let config = network.current();
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.shared.deadline());
        let mut admitting = HashSet::<OrgId>::new();
        loop {
            // Any request would do, and every release answers this one at no cost.
            let request = || (Request::Amendments { from: Epoch::MAX }, ());
            let ask = |peer: &Peer| (!admitting.contains(&peer.id())).then(request);
            match canvass.next(ALL, ask).await {
                Ok(answer) => admitting.extend(answer.map(|answer| answer.peer.id())),
                Err(error) if admitting.is_empty() => return Err(error),
                Err(_) => break,
            }
            let denying = canvass.denials().len();
            if admitting.is_empty() && denying <= config.faults() {
                continue;
            }
            let members = config.members.len();
            let is_settled = 2 * admitting.len() >= members || 2 * denying > members;
            if is_settled || canvass.passes() > 0 {
                break;
            }
            canvass.hurry(4 * STRAGGLERS);
        }
        let denials = canvass.denials();
        if denials.len() > config.faults().max(admitting.len()) {
            return Err(Error::Denied(denials[0].clone()));
        }
        Ok(())
    }

    async fn govern(&self, sender: &Identity, body: CallBody) -> Result<Committed, Error> {
        let call = body.sign(&self.shared.id, &sender.credential().secret);
        self.send(&self.shared.context(GOVERNANCE).await?, Prepared::ordered(self.shared.id, call)).await
    }
}
