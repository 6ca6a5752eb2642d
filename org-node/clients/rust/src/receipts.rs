//! Checking an organisation's receipts, and counting those that agree.

use std::{collections::HashMap, sync::Arc};

use orderless_ledger::{
    ChainError, Network, Outcome, Refusal, TxId, Verdict, VerifiedReceipt,
    wire::{Recorded, Recording, Response},
};

use crate::{canvass::Canvass, peer::Peer, shared::Context};

/// What one organisation has on its chain for one id. All but `Unproven` come with a receipt that says so.
pub(crate) enum Record {
    Accepted(VerifiedReceipt),
    Late,
    Executed(Box<Outcome>, VerifiedReceipt),
    Unproven(Recording),
}

impl Context {
    /// One record for each id, unless the answer is of no use.
    pub(crate) async fn records<T: Send + 'static>(
        &self,
        canvass: &mut Canvass<T>,
        peer: &Arc<Peer>,
        ids: &[TxId],
        response: Response,
    ) -> Option<Vec<Record>> {
        let recorded = match response {
            Response::Recorded(recorded) if recorded.results.len() == ids.len() => recorded,
            _ => {
                canvass.blame_misfit(peer);
                return None;
            }
        };
        match self.check(peer, ids, recorded) {
            Ok(records) => return Some(records),
            Err(Some(ChainError::UnknownEpoch(epoch))) => {
                if self.shared.catch_up(epoch, self.deadline).await {
                    canvass.repeat(peer);
                } else {
                    canvass.blame(peer, format!("too few others know of its epoch {epoch}"));
                }
            }
            Err(Some(error)) => canvass.blame(peer, format!("a receipt does not verify: {error}")),
            Err(None) => canvass.blame(peer, "its receipts do not bear out its answer"),
        }
        None
    }

    fn check(
        &self,
        peer: &Peer,
        ids: &[TxId],
        recorded: Recorded,
    ) -> Result<Vec<Record>, Option<ChainError>> {
        let network = self.shared.network();
        let mut receipts = Vec::with_capacity(ids.len());
        if recorded.receipts.len() > ids.len() {
            return Err(None);
        }
        for block in recorded.receipts {
            for receipt in block.verify(&network)? {
                if receipt.header().org != peer.id() || receipt.header().ledger != self.ledger.name {
                    return Err(None);
                }
                receipts.push(receipt);
            }
        }
        let records =
            in_order_of(ids, receipts).into_iter().zip(recorded.results).map(|(receipt, result)| {
                let receipt = receipt.map(|receipt| (receipt.entry().verdict, receipt));
                match (result, receipt) {
                    (Recording::Committed, Some((Verdict::Accepted, receipt))) => {
                        Ok(Record::Accepted(receipt))
                    }
                    (Recording::Committed, Some((Verdict::Late, _))) => Ok(Record::Late),
                    (Recording::Executed(outcome), Some((Verdict::Executed(hash), receipt)))
                        if hash == outcome.hash(network.id()) =>
                    {
                        Ok(Record::Executed(outcome, receipt))
                    }
                    (Recording::Committed | Recording::Executed(_), _) => Err(None),
                    (other, _) => Ok(Record::Unproven(other)),
                }
            });
        records.collect()
    }
}

/// Each id's receipt, if it has one.
fn in_order_of(ids: &[TxId], receipts: Vec<VerifiedReceipt>) -> Vec<Option<VerifiedReceipt>> {
    // New transactions go on the chain in the order in which they were sent.
    if receipts.iter().map(|receipt| receipt.entry().id).eq(ids.iter().copied()) {
        return receipts.into_iter().map(Some).collect();
    }
    let by_id: HashMap<_, _> = receipts.into_iter().map(|receipt| (receipt.entry().id, receipt)).collect();
    ids.iter().map(|id| by_id.get(id).cloned()).collect()
}

/// An outcome with the receipts of f+1 organisations, and of two at least where there are two.
#[derive(Clone, Debug)]
pub(crate) struct Attested {
    pub outcome: Outcome,
    pub receipts: Vec<VerifiedReceipt>,
}

/// The organisations' receipts for one ordered call or seal.
#[derive(Default)]
pub(crate) struct Attestations(Vec<VerifiedReceipt>);

impl Attestations {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, peer: &Peer) -> bool {
        has_receipt(&self.0, peer)
    }

    /// Counts a receipt, and returns its outcome once enough agree with it.
    pub fn add(&mut self, network: &Network, outcome: Outcome, receipt: VerifiedReceipt) -> Option<Attested> {
        let entry = receipt.entry();
        self.0.retain(|other| other.header().org != receipt.header().org);
        self.0.push(receipt);
        let receipts: Vec<_> = self.0.iter().filter(|other| other.entry() == entry).cloned().collect();
        let configs = receipts.iter().filter_map(|receipt| network.config(receipt.header().epoch));
        let needed = configs.chain([network.current()]).map(|config| config.vouchers()).max()?;
        (receipts.len() >= needed).then_some(Attested { outcome, receipts })
    }
}

pub(crate) fn has_receipt(receipts: &[VerifiedReceipt], peer: &Peer) -> bool {
    receipts.iter().any(|receipt| receipt.header().org == peer.id())
}

/// A refusal whose code `needed` organisations give, in the words that most of them use. Honest ones may differ
/// in their words, such as by how far a clock is ahead.
pub(crate) fn agreed_refusal<'a>(
    refusals: impl Iterator<Item = &'a Refusal> + Clone,
    needed: usize,
) -> Option<&'a Refusal> {
    let count = |same: &dyn Fn(&Refusal) -> bool| refusals.clone().filter(|other| same(other)).count();
    let backed = refusals.clone().filter(|refusal| count(&|other| other.code == refusal.code) >= needed);
    backed.max_by_key(|refusal| count(&|other| other == *refusal))
}
