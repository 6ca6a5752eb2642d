//! Passes finalised blocks from marshal to the application and acknowledgements back, and prunes old ones.

use std::{collections::VecDeque, sync::Arc};

use commonware_actor::Feedback;
use commonware_consensus::{
    Heightable, Reporter,
    marshal::{Update, core::Mailbox, standard::Standard},
    simplex::scheme::ed25519::Scheme,
    types::Height,
};
use commonware_cryptography::Digested;
use commonware_utils::{Acknowledgement, acknowledgement::Exact};
use orderless_engine::host::{Delivery, Link};
use tokio::sync::mpsc;

use crate::block::Block;

type Finalized = (Digested<Block>, Exact);

/// Marshal's end. The queue needs no bound of its own: marshal stops at a window of unacknowledged blocks.
#[derive(Clone)]
pub struct Collector(pub mpsc::UnboundedSender<Finalized>);

impl Reporter for Collector {
    type Activity = Update<Block>;

    fn report(&mut self, update: Update<Block>) -> Feedback {
        if let Update::Block(block, acknowledgement) = update
            && self.0.send((block, acknowledgement)).is_err()
        {
            return Feedback::Closed;
        }
        Feedback::Ok
    }
}

pub struct Courier {
    pub finalized: mpsc::UnboundedReceiver<Finalized>,
    pub delivery: Delivery,
    pub link: Arc<Link>,
    pub marshal: Mailbox<Scheme, Standard<Block>>,
    pub section_blocks: u64,
}

impl Courier {
    /// Ends only if marshal does.
    pub async fn run(mut self) {
        let mut outstanding = VecDeque::new();
        let mut pruned = 0;
        loop {
            tokio::select! {
                biased;
                finalized = self.finalized.recv(), if self.delivery.has_room() => {
                    let Some((block, acknowledgement)) = finalized else { return };
                    let height = block.height().get();
                    self.link.settle(height, &block.inner().blobs);
                    self.delivery.push(height, block.inner().contents());
                    outstanding.push_back(acknowledgement);
                }
                _ = self.delivery.acknowledged() => {
                    if let Some(acknowledgement) = outstanding.pop_front() {
                        acknowledgement.acknowledge();
                    }
                    let wanted = self.delivery.keep_from() / self.section_blocks * self.section_blocks;
                    // Marshal ignores a request that overtakes the acknowledgements that it has recorded.
                    if wanted > pruned
                        && self.marshal.get_processed().await.is_some_and(|done| done.height().get() >= wanted)
                    {
                        self.marshal.prune(Height::new(wanted));
                        pruned = wanted;
                    }
                }
            }
        }
    }
}
