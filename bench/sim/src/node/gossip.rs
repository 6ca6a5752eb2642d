//! Following the peers' chains, and fetching the stretches that a seal counts.

use std::{collections::BTreeSet, rc::Rc};

use orderless_ledger::{
    Block, BlockId, Need, OrgId, Origin, Source, Submission,
    wire::{Request, Response},
};

use super::{Node, lane::Signal};
use crate::world::CHECKING;

impl Node {
    /// Keeps one follower running for each peer.
    pub(super) async fn follow_peers(self: Rc<Self>) {
        let mut followed = BTreeSet::new();
        loop {
            for peer in self.peers().into_iter().filter(|peer| followed.insert(*peer)) {
                self.spawn(self.clone().follow(peer));
            }
            self.pause(500).await;
        }
    }

    async fn follow(self: Rc<Self>, peer: OrgId) {
        while self.peers().contains(&peer) {
            if let Some(Response::Status(status)) = self.ask(peer, &Request::Status { digests: false }).await
            {
                if status.lane.position > self.org.position() {
                    self.signal(Signal::Behind(status.lane.position));
                }
                for ledger in self.org.config().chains() {
                    let claimed = status.ledgers.iter().find(|status| status.name == ledger);
                    self.read_chain(peer, ledger, claimed.map_or(0, |status| status.height)).await;
                }
            }
            self.pause(self.world.dice.within(50..=self.world.plan.gossip_ms)).await;
        }
    }

    /// Reads the next page of a peer's own chain, unless the cursor has reached `height`.
    async fn read_chain(&self, peer: OrgId, ledger: &str, height: u64) -> Option<()> {
        let cursor = self.check(self.org.cursor(ledger, peer)).filter(|cursor| *cursor < height)?;
        let blocks = self.blocks(peer, &self.org.blocks_request(ledger, peer, cursor)).await?;
        self.absorb(peer, (ledger, peer), blocks, Source::Own).await
    }

    /// Asks one peer for a stretch of chain, be it its author or not.
    pub(super) async fn fetch_need(&self, Need { ledger, org, head }: &Need) -> Option<()> {
        let peer = self.world.dice.pick(&self.peers());
        if peer == *org {
            return self.read_chain(peer, ledger, head.height).await;
        }
        let request = Request::Mirror { ledger: ledger.clone(), org: *org, after: BlockId::default() };
        self.absorb(peer, (ledger, *org), self.blocks(peer, &request).await?, Source::Mirror).await
    }

    async fn blocks(&self, peer: OrgId, request: &Request) -> Option<Vec<Block>> {
        let Response::Blocks(blocks) = self.ask(peer, request).await? else { return None };
        Some(blocks)
    }

    /// Fetches the transactions that the blocks name, and commits what comes of them together with the blocks.
    async fn absorb(
        &self,
        peer: OrgId,
        (ledger, org): (&str, OrgId),
        blocks: Vec<Block>,
        source: Source,
    ) -> Option<()> {
        let stretch = self.check(self.org.read_blocks(ledger, org, blocks, source))?;
        let mut checked = Vec::new();
        if !stretch.wanted().is_empty() {
            let ids = stretch.wanted().to_vec();
            let request = Request::Fetch { ledger: ledger.into(), ids, certificates: true };
            if let Some(Response::Bundle(bundle)) = self.ask(peer, &request).await {
                let mut verified = self.check(self.org.verify(vec![(ledger, bundle)], CHECKING))?;
                checked = verified.remove(0).unwrap_or_default();
            }
        }
        let submission = Submission { ledger: ledger.into(), checked, origin: Origin::Peer(Some(stretch)) };
        self.check(self.org.commit(vec![submission], self.time()))?;
        self.signal(Signal::Poke);
        Some(())
    }
}
