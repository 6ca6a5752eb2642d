//! Amending the network, and revoking and reinstating clients.

use std::{collections::HashMap, sync::Arc};

use orderless_ledger::{
    Amendment, Blob, CallBody, ClientId, Epoch, GOVERNANCE, Network, OrgId, Reinstatement, Revocation,
    Revoked,
    wire::{Request, Response},
};

use crate::{
    Client, Committed, Error, Identity, Prepared,
    canvass::{ALL, Answer, Canvass},
    latency::RequestKind,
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

    /// Asks whether an organisation lets this client's session in. If none does, the error is [`Error::Denied`].
    pub async fn check_session(&self) -> Result<(), Error> {
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.shared.deadline());
        // Any request would do, and every release answers this one at no cost.
        let ask = |_: &Peer| Some((Request::Amendments { from: Epoch::MAX }, ()));
        while canvass.next(1, ask).await?.is_none() {}
        Ok(())
    }

    async fn govern(&self, sender: &Identity, body: CallBody) -> Result<Committed, Error> {
        let call = body.sign(&self.shared.id, &sender.credential().secret);
        self.send(&self.shared.context(GOVERNANCE).await?, Prepared::ordered(self.shared.id, call)).await
    }
}
