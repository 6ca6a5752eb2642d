//! Peers' latest signed headers. They tell a peer that its data is an old copy, and they prove forks.
//!
//! Each survey asks a peer for its headers at the heights of three that are held: its latest head, its head at the
//! survey before, and the head which another peer holds of it. If it has gone back, or shows different chains, its
//! answer is the proof.

use std::collections::{BTreeMap, BTreeSet};

use super::state::{Heads, Replication, Watched};
use crate::{
    org::{commit::batch::Batch, fault::Fault},
    store::{
        StoreError,
        reading::Records,
        tables::{BLOCKS, CURSORS, FORKS},
    },
    sync::lock,
    types::{
        chain::{Fork, SignedHeader},
        config::OrgId,
        network::Network,
        wire::Request,
    },
};

/// The headers that are held of one chain of a peer.
const WATCHED_HEADERS: usize = 3;

/// Higher is later.
fn rank(signed: &SignedHeader) -> (u32, u64) {
    (signed.header.incarnation, signed.header.height)
}

impl Replication {
    fn watched<'a>(
        &self,
        heads: &'a mut Heads,
        org: OrgId,
        ledger: &str,
    ) -> Result<&'a mut Watched, StoreError> {
        let key = (org, ledger.to_owned());
        if !heads.chains.contains_key(&key) {
            let latest = self.store.load(&CURSORS.with(ledger).with(&org))?.and_then(|cursor| cursor.highest);
            heads.chains.insert(key.clone(), Watched { surveyed: latest.clone(), latest, hearsay: None });
        }
        Ok(heads.chains.get_mut(&key).expect("it was just put there"))
    }

    /// The request for a peer's fingerprints and heads, and for the heads that it holds of `third`.
    pub fn survey_request(&self, peer: OrgId, third: OrgId) -> Result<Request, Fault> {
        let network = self.membership.network();
        let mut heads = lock(&self.heads);
        let mut heights = Vec::new();
        for ledger in network.current().chains() {
            let watched = self.watched(&mut heads, peer, ledger)?;
            heights.extend(watched.held().map(|signed| (ledger.to_owned(), signed.header.height)));
        }
        heights.dedup();
        Ok(Request::Survey { heights, third })
    }

    /// The own heads, and the own headers at these heights. Each costs a block, so it shows only a few of a chain.
    pub(crate) fn own_headers(&self, heights: Vec<(String, u64)>) -> Result<Vec<SignedHeader>, StoreError> {
        let asked: BTreeSet<(String, u64)> = heights.into_iter().collect();
        let mut headers = Vec::new();
        for (ledger, end) in self.chains.heights() {
            let earlier = asked.range((ledger.clone(), 1)..(ledger.clone(), end)).take(WATCHED_HEADERS);
            for height in earlier.map(|(_, height)| *height).chain([end]) {
                // A pruned block is left out.
                headers
                    .extend(self.store.load(&BLOCKS.with(&ledger).with(&height))?.map(|block| block.signed));
            }
        }
        Ok(headers)
    }

    /// For each chain, the highest header held of an organisation's incarnation, or of a later one.
    pub(crate) fn held_heads(&self, org: OrgId, incarnation: u32) -> Result<Vec<SignedHeader>, StoreError> {
        let network = self.membership.network();
        let heads = lock(&self.heads);
        let mut headers = Vec::new();
        for ledger in network.current().chains() {
            let stored = self.store.load(&CURSORS.with(ledger).with(&org))?.and_then(|cursor| cursor.highest);
            let heard = heads.chains.get(&(org, ledger.into())).and_then(|watched| watched.latest.clone());
            let highest = heard.into_iter().chain(stored).max_by_key(rank);
            headers.extend(highest.filter(|signed| signed.header.incarnation >= incarnation));
        }
        Ok(headers)
    }

    /// Takes up the headers in a peer's answer to [`Self::survey_request`].
    pub fn hear_survey(
        &self,
        (peer, headers): (OrgId, &[SignedHeader]),
        (third, hearsay): (OrgId, &[SignedHeader]),
    ) -> Result<(), Fault> {
        self.hear_headers(peer, headers)?;
        let network = self.membership.network();
        let mut heads = lock(&self.heads);
        for ledger in network.current().chains() {
            let watched = self.watched(&mut heads, peer, ledger)?;
            watched.surveyed = watched.latest.clone();
            watched.hearsay = None;
            let is_of_chain =
                |signed: &&SignedHeader| signed.header.org == third && signed.header.ledger == ledger;
            if let Some(signed) = hearsay.iter().find(is_of_chain) {
                self.watched(&mut heads, third, ledger)?.hearsay = Some(signed.clone());
            }
        }
        Ok(())
    }

    /// Takes up headers that a peer has shown of its own chains. It checks a few signatures for each chain at most.
    pub fn hear_headers(&self, peer: OrgId, headers: &[SignedHeader]) -> Result<(), Fault> {
        let network = self.membership.network();
        let config = network.current();
        let Some(member) = config.member(peer) else { return Ok(()) };
        let mut shown: BTreeMap<&str, BTreeMap<u64, &SignedHeader>> = BTreeMap::new();
        for signed in headers {
            let header = &signed.header;
            if (header.org, header.incarnation) == (peer, member.incarnation) {
                shown.entry(&header.ledger).or_default().insert(header.height, signed);
            }
        }
        let mut forks = Vec::new();
        let mut heads = lock(&self.heads);
        for ledger in config.chains() {
            let Some(shown) = shown.get(ledger) else { continue };
            let watched = self.watched(&mut heads, peer, ledger)?;
            forks.extend(watched.fork(&network, shown));
            let later = shown
                .values()
                .next_back()
                .filter(|head| Some(rank(head)) > watched.latest.as_ref().map(rank));
            if let Some(head) = later.filter(|head| head.verify(&network).is_ok()) {
                watched.latest = Some(SignedHeader::clone(head));
                heads.unsaved.insert((peer, ledger.into()));
            }
        }
        drop(heads);
        forks.into_iter().try_for_each(|fork| self.record_fork(&network, &fork))
    }

    fn record_fork(&self, network: &Network, fork: &Fork) -> Result<(), Fault> {
        let header = &fork.0.header;
        let key = FORKS.with(&header.org).with(&header.incarnation).with(&header.ledger);
        let mut batch = Batch::begin(&self.chains)?;
        if !batch.store.load(&key)?.is_some_and(|fork| fork.is_under_present_key(network)) {
            batch.store.put(key, fork);
        }
        batch.finish(|| ()).map(drop)
    }

    /// Writes the heads that no commit has taken along, if there are any.
    pub fn flush_heads(&self) -> Result<(), Fault> {
        if lock(&self.heads).unsaved.is_empty() {
            return Ok(());
        }
        let mut batch = Batch::begin(&self.chains)?;
        self.save_heads(&mut batch)?;
        batch.finish(|| ()).map(drop)
    }

    pub(crate) fn save_heads(&self, batch: &mut Batch<'_>) -> Result<(), StoreError> {
        let mut heads = lock(&self.heads);
        for key in std::mem::take(&mut heads.unsaved) {
            let Some(latest) = &heads.chains[&key].latest else { continue };
            let (org, ledger) = key;
            let mut cursor = self.load_cursor(&batch.store, &ledger, org)?;
            let is_later = Some(rank(latest)) > cursor.highest.as_ref().map(rank);
            if is_later && latest.header.incarnation == cursor.incarnation {
                cursor.highest = Some(latest.clone());
                batch.store.put(CURSORS.with(&ledger).with(&org), &cursor);
            }
        }
        Ok(())
    }
}

impl Watched {
    fn held(&self) -> impl Iterator<Item = &SignedHeader> {
        let held: [_; WATCHED_HEADERS] = [&self.latest, &self.surveyed, &self.hearsay];
        held.into_iter().flatten()
    }

    /// A proof, if one of the headers contradicts one that is held. They are given by height.
    fn fork(&self, network: &Network, shown: &BTreeMap<u64, &SignedHeader>) -> Option<Fork> {
        self.held().find_map(|held| {
            let rival = shown.get(&held.header.height).filter(|rival| rival.header != held.header)?;
            Some(Fork(held.clone(), SignedHeader::clone(rival))).filter(|fork| fork.is_proven(network))
        })
    }
}
