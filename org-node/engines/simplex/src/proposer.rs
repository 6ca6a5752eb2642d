//! Builds this member's block when it leads.
//!
//! Once a blob waits it lingers for those of the other members, since a view costs the same however many it carries.
//! With no blob, the block is empty after the heartbeat.

use std::time::Duration;

use commonware_consensus::{
    Application, Heightable,
    marshal::ancestry::Ancestry,
    simplex::{scheme::ed25519::Scheme, types::Context},
};
use commonware_cryptography::{Digested, ed25519::PublicKey, sha256::Digest};
use commonware_runtime::Clock;
use futures::StreamExt;
use orderless_engine::host::Pool;
use tokio::sync::watch;

use crate::{block::Block, limits::ANCESTORS_SEARCHED};

#[derive(Clone)]
pub struct Proposer {
    pub pool: watch::Receiver<Pool>,
    pub heartbeat: Duration,
}

impl Proposer {
    /// The digests of the blobs that `parent` and its undelivered ancestors hold.
    async fn on_their_way(
        &self,
        parent: Digested<Block>,
        mut ancestors: impl Ancestry<Block>,
    ) -> Vec<[u8; 32]> {
        let mut on_their_way = Vec::new();
        let mut block = parent;
        for _ in 0..ANCESTORS_SEARCHED {
            let settled = self.pool.borrow().height();
            if block.height().get() > settled {
                on_their_way.extend(block.inner().blobs.iter().map(|blob| *blob.digest()));
            }
            if block.height().get() <= settled + 1 {
                break;
            }
            let Some(earlier) = ancestors.next().await else { break };
            block = earlier;
        }
        on_their_way
    }

    /// Waits until a block would have so many blobs, beside those in `skip`.
    async fn wait_for_blobs(&mut self, count: usize, skip: &[[u8; 32]]) {
        let _ = self.pool.wait_for(|pool| pool.select(skip).len() >= count).await;
    }
}

impl<Runtime: Clock> Application<Runtime> for Proposer {
    type SigningScheme = Scheme;
    type Context = Context<Digest, PublicKey>;
    type Block = Block;
    type Input = ();

    async fn propose(
        &mut self,
        (runtime, _): (Runtime, Self::Context),
        mut ancestry: impl Ancestry<Block>,
        (): (),
    ) -> Option<Digested<Block>> {
        let parent = ancestry.next().await?;
        let mut block = Block::after(&parent);
        let heartbeat = runtime.sleep(self.heartbeat);
        let first_blob = async {
            let skip = self.on_their_way(parent, ancestry).await;
            self.wait_for_blobs(1, &skip).await;
            skip
        };
        let skip = tokio::select! {
            biased;
            skip = first_blob => skip,
            () = heartbeat => return Some(block.digested()),
        };
        let linger = self.pool.borrow().linger();
        if !linger.time.is_zero() {
            tokio::select! {
                biased;
                () = self.wait_for_blobs(linger.blobs, &skip) => {}
                () = runtime.sleep(linger.time) => {}
            }
        }
        block.blobs = self.pool.borrow().select(&skip);
        Some(block.digested())
    }

    /// Decoding has checked the sizes, and marshal the parent and height. The blobs are the node's to judge.
    async fn verify(&mut self, _: (Runtime, Self::Context), mut ancestry: impl Ancestry<Block>) -> bool {
        let (Some(block), Some(parent)) = (ancestry.next().await, ancestry.next().await) else {
            return false;
        };
        block.inner().previous_with_blobs == Block::after(&parent).previous_with_blobs
    }
}
