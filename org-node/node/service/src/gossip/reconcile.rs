//! One round of reconciling with a peer: survey it, walk down the trees that differ, and fetch what is lacking.

use std::{sync::Arc, time::Duration};

use orderless_ledger::{TxId, Walk, wire::Response};
use orderless_link::environment::Instant;

use super::pull::Pull;
use crate::{
    exchange::Trouble,
    limits::{FREE_SLOTS, LONG_BACKLOG},
    peers::Peer,
    service::Service,
};

pub(super) struct Round<'a> {
    pub service: &'a Arc<Service>,
    pub peer: &'a Peer,
    /// Whether others should wait for what this one fetches.
    pub reliable: bool,
    /// Whether the peer's latest transactions are likely to be on their way here, in pushes.
    pub expects_pushes: bool,
}

impl Round<'_> {
    /// Says whether it fetched anything.
    pub async fn run(&self) -> Result<bool, Trouble> {
        let service = self.service;
        while !service.work(&service.own, |service| service.org.replication().update_trees()).await? {}
        let started = service.env.now();
        let mut outcome = Ok(false);
        for walk in self.survey().await? {
            match self.descend(walk, started).await {
                Ok(fetched) => outcome = outcome.map(|before| before || fetched),
                Err(trouble @ (Trouble::Link(_) | Trouble::Halted(_))) => return Err(trouble),
                // One ledger's trouble must not keep the others from being read.
                Err(trouble) => outcome = Err(trouble),
            }
        }
        outcome
    }

    async fn survey(&self) -> Result<Vec<Walk>, Trouble> {
        let service = self.service;
        let peer = self.peer.id;
        let roster = service.peers.roster();
        let pick = service.env.random() as usize % roster.peers.len().max(1);
        let third = roster.peers.keys().nth(pick).copied().unwrap_or(peer);
        let prepare = move |service: &Service| service.org.replication().survey_request(peer, third);
        let request = service.work(&service.own, prepare).await?;
        let Response::Survey { position, roots, headers, hearsay } = self.peer.ask(service, &request).await?
        else {
            return Err(Trouble::WrongAnswer);
        };
        service.lane.hear(position, *service.position.borrow());
        let compare = move |service: &Service| {
            let replication = service.org.replication();
            replication.hear_survey((peer, &headers), (third, &hearsay))?;
            replication.walks(&roots)
        };
        Ok(service.work(&self.peer.account, compare).await?)
    }

    async fn descend(&self, mut walk: Walk, started: Instant) -> Result<bool, Trouble> {
        let service = self.service;
        let account = &self.peer.account;
        let ledger = walk.ledger().to_owned();
        let mut wanted = Vec::new();
        let mut fetched = false;
        let mut listed = 0;
        while let Some(request) = walk.request() {
            // A liar can list without end, so a long listing runs up a debt that only new transactions pay off.
            if account.pace().await.is_err() {
                return Err(Trouble::Withheld);
            }
            let Response::Slots(slots) = self.peer.ask(service, &request).await? else {
                return Err(Trouble::WrongAnswer);
            };
            listed += slots.len();
            if listed > FREE_SLOTS {
                account.borrow(slots.len());
            }
            let step = move |service: &Service| {
                let lacking = service.org.replication().advance(&mut walk, slots)?;
                Ok((walk, lacking))
            };
            let (advanced, lacking) = service.work(account, step).await?;
            walk = advanced;
            wanted.extend(lacking.map_err(Trouble::Chain)?);
            if wanted.len() >= LONG_BACKLOG {
                fetched |= self.fetch(&ledger, std::mem::take(&mut wanted)).await?;
            }
        }
        if self.expects_pushes && !fetched && !wanted.is_empty() {
            service.env.sleep_until(started + self.push_delay()).await;
        }
        Ok(self.fetch(&ledger, wanted).await? || fetched)
    }

    /// How long a relay takes to come round to every peer.
    fn push_delay(&self) -> Duration {
        let gossip = self.service.gossip;
        let turns = self.service.peers.roster().peers.len().div_ceil(gossip.fanout.max(1).into());
        Duration::from_millis(gossip.interval_ms.into()) * (turns as u32 + 1)
    }

    /// Says whether any of them was still lacking.
    async fn fetch(&self, ledger: &str, ids: Vec<TxId>) -> Result<bool, Trouble> {
        if ids.is_empty() {
            return Ok(false);
        }
        let Self { service, peer, reliable, .. } = *self;
        // A client sends to several organisations at once, so what the peer lists may be in the queue here.
        service.pipeline.drained().await?;
        let mut wanted = service.org.replication().not_just_accepted(ledger, &ids);
        let is_lacking = !wanted.is_empty();
        Pull { service, peer, ledger, reliable }.fetch_all(&mut wanted, &mut None).await?;
        Ok(is_lacking)
    }
}
