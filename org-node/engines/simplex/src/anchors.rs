//! Lets marshal skip blocks that the application does not need, and that the other members may have pruned.
//!
//! A member that is stuck, or whose application is ahead of its folder, asks the others in turn for an anchor: a
//! finalised block with its certificate. It goes on from there only if the block itself shows that the application
//! holds every earlier blob, so a liar cannot make it miss one.

use std::{
    sync::Arc,
    time::{Duration, SystemTime},
};

use bytes::{Buf, Bytes};
use commonware_codec::{Decode, Encode};
use commonware_consensus::{
    marshal::{Identifier, core::Mailbox, standard::Standard},
    simplex::{scheme::ed25519::Scheme, types::Finalization},
    types::Height,
};
use commonware_cryptography::{Digestible, certificate::Verifier, sha256::Digest};
use commonware_parallel::Sequential;
use commonware_runtime::{Clock, Supervisor};
use orderless_engine::host::{Inbox, Link};
use rand::CryptoRng;

use crate::{
    block::Block,
    channels::{ANCHOR_REQUESTS, ANCHORS},
    limits::{ANCHOR_INTERVAL, ANCHOR_SEARCH},
};

type Certificate = Finalization<Scheme, Digest>;

/// Both ends of the exchange.
pub struct Anchors {
    pub link: Arc<Link>,
    pub marshal: Mailbox<Scheme, Standard<Block>>,
    pub scheme: Scheme,
    pub members: usize,
    pub me: usize,
}

impl Anchors {
    pub async fn run(self, context: impl Clock + CryptoRng + Supervisor, requests: Inbox, answers: Inbox) {
        tokio::join!(self.serve(context.child("serve"), requests), self.seek(context, answers));
    }

    async fn serve(&self, clock: impl Clock, mut requests: Inbox) {
        const LEAST_GAP: Duration = ANCHOR_INTERVAL.checked_div(2).unwrap();
        let mut served = vec![None::<SystemTime>; self.members];
        while let Some((from, mut request)) = requests.next().await {
            // An answer can be a million times the size of its request.
            let now = clock.current();
            if served[from].is_some_and(|last| (last..last + LEAST_GAP).contains(&now)) {
                continue;
            }
            served[from] = Some(now);
            if let Ok(held) = request.try_get_u64()
                && let Some(anchor) = self.find(held).await
            {
                self.link.send([from], ANCHORS, &[&anchor]);
            }
        }
    }

    /// An anchor at or just before the block after `held`. Failing that the newest, in case all between are empty.
    async fn find(&self, held: u64) -> Option<Bytes> {
        let newest = self.newest().await?;
        let nearby = (1..=held.saturating_add(1).min(newest)).rev().take(ANCHOR_SEARCH);
        for height in nearby.chain([newest]).map(Height::new) {
            if let Some(certificate) = self.marshal.get_finalization(height).await
                && let Some(block) = self.marshal.get_block(height).await
            {
                return Some((certificate, block).encode());
            }
        }
        None
    }

    async fn seek(&self, mut context: impl Clock + CryptoRng, mut answers: Inbox) {
        let mut others = (1..self.members).map(|step| (self.me + step) % self.members).cycle();
        let mut tick = Box::pin(context.sleep(Duration::ZERO));
        let (mut asked, mut earlier_gap) = (None, None);
        loop {
            tokio::select! {
                biased;
                () = &mut tick => {
                    tick.set(context.sleep(ANCHOR_INTERVAL));
                    let (processed, held) = self.progress().await;
                    let gap = self.lacks(processed + 1).await.then_some(processed);
                    let stuck = gap.is_some() && gap == earlier_gap;
                    earlier_gap = gap;
                    let wanted = stuck || held - processed > ANCHOR_SEARCH as u64;
                    asked = if wanted { others.next() } else { None };
                    self.link.send(asked, ANCHOR_REQUESTS, &[&held.to_be_bytes()]);
                }
                Some((from, answer)) = answers.next() => {
                    if asked.take_if(|asked| *asked == from).is_some() {
                        self.adopt(&mut context, answer).await;
                    }
                }
            }
        }
    }

    async fn adopt(&self, context: &mut impl CryptoRng, answer: Bytes) {
        let config = (self.scheme.certificate_codec_config(), self.members);
        let Ok((certificate, block)) = <(Certificate, Block)>::decode_cfg(answer, &config) else { return };
        let (processed, held) = self.progress().await;
        if block.height.get() > processed + 1
            && block.previous_with_blobs <= held
            && certificate.proposal.payload == block.digest()
            && certificate.verify(context, &self.scheme, &Sequential)
        {
            tracing::info!(from = processed, to = block.height.get(), "skipping blocks that are not needed");
            self.marshal.set_floor(certificate);
        }
    }

    /// The height that marshal has passed, and the height up to which the application needs nothing.
    async fn progress(&self) -> (u64, u64) {
        let processed = self.marshal.get_processed().await.map_or(0, |processed| processed.height().get());
        (processed, processed.max(self.link.acknowledged()))
    }

    async fn newest(&self) -> Option<u64> {
        self.marshal.get_info(Identifier::Latest).await.map(|(height, _)| height.get())
    }

    /// Whether marshal has a later block but not this one.
    async fn lacks(&self, height: u64) -> bool {
        self.newest().await > Some(height) && self.marshal.get_info(Height::new(height)).await.is_none()
    }
}
