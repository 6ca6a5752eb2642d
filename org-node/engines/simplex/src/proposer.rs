//! Builds this member's block when it leads: at once if a blob waits, and otherwise empty after the heartbeat.

use std::time::Duration;

use commonware_consensus::{
    Application, Heightable,
    marshal::ancestry::Ancestry,
    simplex::{scheme::ed25519::Scheme, types::Context},
};
use commonware_cryptography::{Digested, ed25519::PublicKey, sha256::Digest};
use commonware_runtime::Clock;
use futures::StreamExt;
use orderless_engine::host::{Blob, Pool};
use tokio::sync::watch;

use crate::{block::Block, limits::ANCESTORS_SEARCHED};

#[derive(Clone)]
pub struct Proposer {
    pub pool: watch::Receiver<Pool>,
    pub heartbeat: Duration,
}

impl Proposer {
    /// Waits for blobs that neither `parent` nor its undelivered ancestors hold.
    async fn fresh_blobs(
        &mut self,
        parent: Digested<Block>,
        mut ancestors: impl Ancestry<Block>,
    ) -> Vec<Blob> {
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
        let mut blobs = Vec::new();
        let _ = self
            .pool
            .wait_for(|pool| {
                blobs = pool.select(&on_their_way);
                !blobs.is_empty()
            })
            .await;
        blobs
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
        tokio::select! {
            biased;
            blobs = self.fresh_blobs(parent, ancestry) => block.blobs = blobs,
            () = heartbeat => {}
        }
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
