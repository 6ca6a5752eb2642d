//! Reads a stretch of a chain from a peer, fetches the bodies that are new here, and commits them with it.

use std::{sync::Arc, time::Duration};

use orderless_ledger::{
    Block, BlockId, Bundle, OrgId, Origin, Source, Stretch, TxId,
    wire::{Request, Response},
};

use crate::{
    exchange::Trouble,
    limits::{CLAIM_TIMEOUT, FETCH_BATCH, SUSPECT_BATCH},
    lock,
    peers::Peer,
    pipeline,
    queue::Committed,
    service::Service,
};

/// New clients come in crowds, as in an election, and a body that lacks its certificate is fetched again.
const CERTIFY_PERIOD: Duration = Duration::from_secs(10);

/// One ledger, read from one peer.
pub(crate) struct Pull<'a> {
    pub service: &'a Arc<Service>,
    pub peer: &'a Peer,
    pub ledger: &'a str,
    /// Whether other pullers should wait for what this one fetches. Not if its peer has just failed.
    pub reliable: bool,
}

impl Pull<'_> {
    /// Follows the peer's own chain up to a height, or to its end if that is lower.
    pub async fn own_chain(&self, height: u64) -> Result<(), Trouble> {
        let mut cursor = self.cursor(self.peer.id).await?;
        while cursor < height {
            let blocks = self
                .blocks(&self.service.org.replication().blocks_request(self.ledger, self.peer.id, cursor))
                .await?;
            if blocks.is_empty() {
                break;
            }
            let brought_news = self.absorb(self.peer.id, blocks, Source::Own).await?;
            let before = std::mem::replace(&mut cursor, self.cursor(self.peer.id).await?);
            if cursor <= before && !brought_news {
                return Err(Trouble::Withheld);
            }
        }
        Ok(())
    }

    /// Reads what the peer keeps of another's chain, between two heights.
    pub async fn mirror(&self, org: OrgId, above: u64, height: u64) -> Result<(), Trouble> {
        let network = self.service.org.membership().network();
        let mut after = BlockId { height: above, hash: orderless_ledger::Hash([u8::MAX; 32]) };
        loop {
            let blocks = self.blocks(&Request::Mirror { ledger: self.ledger.into(), org, after }).await?;
            let Some(last) = blocks.last().map(|block| &block.signed.header) else { return Ok(()) };
            let last = BlockId { height: last.height, hash: last.hash(network.id()) };
            if last <= after {
                return Err(Trouble::WrongAnswer);
            }
            match self.absorb(org, blocks, Source::Mirror).await {
                // Another branch may be of an epoch that this node reaches only by way of the branch that it needs.
                Ok(_) | Err(Trouble::Chain(_) | Trouble::Withheld) => {}
                Err(trouble) => return Err(trouble),
            }
            if last.height > height {
                return Ok(());
            }
            after = last;
        }
    }

    pub async fn cursor(&self, org: OrgId) -> Result<u64, Trouble> {
        let ledger = self.ledger.to_owned();
        Ok(self
            .service
            .work(&self.peer.account, move |service| service.org.replication().cursor(&ledger, org))
            .await?)
    }

    async fn blocks(&self, request: &Request) -> Result<Vec<Block>, Trouble> {
        let Response::Blocks(blocks) = self.peer.ask(self.service, request).await? else {
            return Err(Trouble::WrongAnswer);
        };
        Ok(blocks)
    }

    /// Says whether the blocks listed any transaction that was new here.
    async fn absorb(&self, org: OrgId, blocks: Vec<Block>, source: Source) -> Result<bool, Trouble> {
        // A client sends to several organisations at once, so what the peer lists may be in the queue here.
        self.service.pipeline.drained().await?;
        let ledger = self.ledger.to_owned();
        let read =
            move |service: &Service| service.org.replication().read_blocks(&ledger, org, blocks, source);
        let stretch = self.service.work(&self.peer.account, read).await?;
        let problem = stretch.problem().cloned();
        let mut wanted = stretch.wanted().to_vec();
        let brought_news = !wanted.is_empty();
        let mut stretch = Some(stretch);
        let fetched = self.fetch_all(&mut wanted, &mut stretch).await;
        // Even after a failure the blocks whose transactions did come are worth keeping.
        if stretch.as_ref().is_some_and(|stretch| !stretch.is_empty()) {
            self.commit(Bundle::default(), stretch).await?;
        }
        fetched?;
        problem.map_or(Ok(brought_news), |problem| Err(Trouble::Chain(problem)))
    }

    /// Brings in all that is wanted, from this peer or by waiting for other pullers. The stretch goes into the same
    /// write as the last bodies if it can.
    pub async fn fetch_all(
        &self,
        wanted: &mut Vec<TxId>,
        stretch: &mut Option<Stretch>,
    ) -> Result<(), Trouble> {
        let mut patience = self.service.env.now() + CLAIM_TIMEOUT;
        while !wanted.is_empty() {
            let batch = if self.peer.account.is_suspect() { SUSPECT_BATCH } else { FETCH_BATCH };
            let (claim, rival) = self.service.claims.take(wanted, batch);
            let mut ids = claim.ids.clone();
            if let Some(rival) = rival.filter(|_| ids.is_empty()) {
                if self.service.env.timeout_at(patience, rival.ended()).await.is_some() {
                    continue;
                }
                ids = wanted.drain(..wanted.len().min(batch)).collect();
            }
            let _claim = self.reliable.then_some(claim);
            // Asked after claiming, since an earlier claim on these ids has ended only if they are written.
            ids = self.service.org.replication().not_just_accepted(self.ledger, &ids);
            if !ids.is_empty() {
                self.fetch(ids, wanted.is_empty().then_some(&mut *stretch)).await?;
                patience = patience.max(self.service.env.now() + CLAIM_TIMEOUT / 8);
            }
        }
        Ok(())
    }

    async fn fetch(
        &self,
        mut ids: Vec<TxId>,
        mut stretch: Option<&mut Option<Stretch>>,
    ) -> Result<(), Trouble> {
        loop {
            let certificates =
                lock(&self.peer.certify_until).is_some_and(|until| self.service.env.now() < until);
            let request = Request::Fetch { ledger: self.ledger.into(), ids: ids.clone(), certificates };
            let Response::Bundle(bundle) = self.peer.ask(self.service, &request).await? else {
                return Err(Trouble::WrongAnswer);
            };
            self.service.metrics.gossip_transactions.inc_by(bundle.len() as u64);
            let last =
                stretch.as_mut().filter(|_| bundle.len() == ids.len()).and_then(|stretch| stretch.take());
            let committed = self.commit(bundle, last).await?;
            if committed.invalid > 0 {
                return Err(Trouble::Invalid);
            }
            // Gossip is honest clients' work too, so a wasteful sender must make way for it.
            self.peer.account.repay(committed.valid);
            let certify = committed.uncertified > 0 && !certificates;
            if certify {
                *lock(&self.peer.certify_until) = Some(self.service.env.now() + CERTIFY_PERIOD);
            }
            let asked = ids.len();
            ids = self.lacking(ids).await?;
            match ids.len() {
                // Valid transactions that nobody asked for would keep this node verifying without end.
                left if asked - left < committed.valid => return Err(Trouble::WrongAnswer),
                0 => return Ok(()),
                left if left == asked && !certify => return Err(Trouble::Withheld),
                _ => {}
            }
        }
    }

    async fn lacking(&self, ids: Vec<TxId>) -> Result<Vec<TxId>, Trouble> {
        let ledger = self.ledger.to_owned();
        Ok(self
            .service
            .work(&self.peer.account, move |service| service.org.replication().lacking(&ledger, &ids))
            .await?)
    }

    async fn commit(&self, bundle: Bundle, stretch: Option<Stretch>) -> Result<Committed, Trouble> {
        let ledger = self.ledger.into();
        let origin = Origin::Peer(stretch);
        pipeline::commit(self.service, &self.peer.account, ledger, bundle, origin)
            .await?
            .map_err(Trouble::Refused)
    }
}
