//! Which transactions a seal has left out.

use std::collections::HashSet;

use futures::{StreamExt, stream};
use orderless_ledger::{OrgId, TxId, seal_id, wire::Request};

use crate::{
    Error,
    canvass::{Answer, Canvass},
    latency::RequestKind,
    limits::CONCURRENT_PROOFS,
    peer::Peer,
    receipts::Record,
    shared::Context,
};

impl Context {
    /// It takes a request for each id, and those that signed the seal must all deny it.
    pub(super) async fn outside_final_set(&self, scope: &str, ids: &[TxId]) -> Result<Vec<TxId>, Error> {
        if ids.is_empty() {
            return Ok(Vec::new());
        }
        let seal = self.seal(scope, true).await?;
        let set = seal.outcome.final_set.as_ref();
        let set = set.ok_or_else(|| Error::refused("not_sealed", "the seal has no final set"))?;
        let signers: Vec<OrgId> = seal.receipts.iter().map(|receipt| receipt.header().org).collect();
        let proofs: Vec<_> = ids.iter().map(|id| self.inclusion(set, &signers, *id)).collect();
        let proofs: Vec<_> = stream::iter(proofs).buffered(CONCURRENT_PROOFS).collect().await;
        let mut outside = Vec::new();
        for (id, proof) in ids.iter().zip(proofs) {
            match proof {
                Ok(_) => {}
                Err(error) if error.code() == "not_counted" => outside.push(*id),
                Err(error) => return Err(error),
            }
        }
        Ok(outside)
    }

    /// The same for many ids, most of which have receipts from organisations that have run the seal.
    pub(super) async fn left_out(&self, scope: &str, ids: &[TxId]) -> Result<Vec<TxId>, Error> {
        let asked = [&[seal_id(&self.shared.id, &self.ledger.name, scope)], ids].concat();
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.deadline);
        let mut heard = HashSet::new();
        let mut backers = vec![0; ids.len()];
        loop {
            let vouchers = self.vouchers();
            if backers.iter().all(|&count| count >= vouchers || heard.len() - count >= vouchers) {
                let unbacked = ids.iter().zip(backers).filter(|(_, count)| *count < vouchers);
                let unbacked: Vec<TxId> = unbacked.map(|(id, _)| *id).collect();
                return self.outside_final_set(scope, &unbacked).await;
            }
            let request =
                || Request::Lookup { ledger: self.ledger.name.clone(), ids: asked.clone(), wait: false };
            let ask = |peer: &Peer| (!heard.contains(&peer.id())).then(|| (request(), ()));
            let Some(Answer { peer, response, .. }) = canvass.next(vouchers, ask).await? else { continue };
            match self.records(&mut canvass, &peer, &asked, response).await.as_deref() {
                Some([Record::Executed(..), records @ ..]) if heard.insert(peer.id()) => {
                    for (count, record) in backers.iter_mut().zip(records) {
                        *count += usize::from(matches!(record, Record::Accepted(_)));
                    }
                }
                Some(_) => canvass.note(&peer, "it has not run the seal"),
                None => {}
            }
        }
    }
}
