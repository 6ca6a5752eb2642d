//! Closed scopes: waiting for the seal, what became of transactions that met it, and proofs of being counted.

use std::collections::HashSet;

use orderless_ledger::{
    FinalSet, Inclusion, OrgId, TxId, seal_id,
    wire::{Recording, Request, Response},
};

use crate::{
    Error,
    canvass::{ALL, Answer, Canvass, Sort},
    limits::MARKS,
    lock,
    peer::Peer,
    receipts::{Attestations, Attested, Record, has_receipt},
    rounds::commit::Open,
    shared::Errand,
};

impl Errand {
    /// A scope's seal. If it is known to be closing, this waits until the deadline; otherwise only briefly.
    pub(crate) async fn seal(&self, scope: &str, closing: bool) -> Result<Attested, Error> {
        let ids = [seal_id(&self.shared.id, &self.ledger.name, scope)];
        let mut canvass = Canvass::new(&self.shared, Sort::Waiting, self.deadline);
        let (mut attestations, mut lacking) = (Attestations::default(), HashSet::new());
        loop {
            let request =
                || Request::Lookup { ledger: self.ledger.name.clone(), ids: ids.into(), wait: true };
            let ask = |peer: &Peer| (!attestations.has(peer)).then(|| (request(), ()));
            let Some(Answer { peer, response, .. }) = canvass.next(ALL, ask).await? else { continue };
            let network = self.shared.network();
            match self.records(&mut canvass, &peer, &ids, response).await.and_then(|mut one| one.pop()) {
                Some(Record::Executed(outcome, receipt)) => {
                    lacking.remove(&peer.id());
                    if let Some(attested) = attestations.add(&network, *outcome, receipt) {
                        lock(&self.ledger.marks).reach(attested.outcome.version);
                        return Ok(attested);
                    }
                }
                Some(_) => drop(lacking.insert(peer.id())),
                None => {}
            }
            let config = network.current();
            let needed = if canvass.passes() > 1 { config.one_honest() } else { config.most() };
            if !closing && lacking.len() >= needed {
                let message =
                    format!("{scope:?} of {} has no final result yet; close it first", self.ledger.name);
                return Err(Error::refused("not_sealed", message));
            }
        }
    }

    /// Answers transactions that were called late. Another organisation may have accepted one in time, so only a
    /// verdict given after the seal is final.
    pub(crate) async fn settle(self, scope: String, open: Vec<Open>) {
        let seal = seal_id(&self.shared.id, &self.ledger.name, &scope);
        let ids: Vec<TxId> = [seal].into_iter().chain(open.iter().map(Open::id)).collect();
        let unsettled = |mut open: Open| {
            open.accepted.clear();
            Some((open, HashSet::<OrgId>::new()))
        };
        let mut open: Vec<_> = open.into_iter().map(unsettled).collect();
        let mut canvass = Canvass::new(&self.shared, Sort::Waiting, self.deadline);
        while open.iter().any(Option::is_some) {
            // It is not told to wait: it would wait for transactions that it may never hold.
            let request =
                || Request::Lookup { ledger: self.ledger.name.clone(), ids: ids.clone(), wait: false };
            let Answer { peer, response, .. } = match canvass.next(ALL, |_| Some((request(), ()))).await {
                Ok(Some(answer)) => answer,
                Ok(None) => continue,
                Err(error) => {
                    let cause = format!("{scope:?} is closing, and its final set is not known yet: {error}");
                    return open.into_iter().flatten().for_each(|(open, _)| open.give_up(&cause));
                }
            };
            let mut records = self.records(&mut canvass, &peer, &ids, response).await.into_iter().flatten();
            if !matches!(records.next(), Some(Record::Executed(..))) {
                continue;
            }
            let one_honest = self.shared.network().current().one_honest();
            for (slot, record) in open.iter_mut().zip(records) {
                let Some((one, against)) = slot else { continue };
                match record {
                    Record::Accepted(receipt) if !has_receipt(&one.accepted, &peer) => {
                        one.accepted.push(receipt)
                    }
                    Record::Late | Record::Unproven(Recording::Unknown) => drop(against.insert(peer.id())),
                    _ => {}
                }
                let id = one.id();
                match slot.take_if(|(one, against)| one.is_accepted() || against.len() >= one_honest) {
                    Some((one, _)) if one.is_accepted() => {
                        lock(&self.ledger.marks).wrote(vec![id], Vec::new(), MARKS);
                        one.succeed(&self);
                    }
                    Some((one, _)) => one.fail(Error::Late { id }),
                    None => {}
                }
            }
        }
    }

    /// The proof that a transaction is in a final set. `signers` have the seal, so f+1 of them can deny it.
    pub(crate) async fn inclusion(
        &self,
        set: &FinalSet,
        signers: &[OrgId],
        id: TxId,
    ) -> Result<Inclusion, Error> {
        let mut canvass = Canvass::new(&self.shared, Sort::Other, self.deadline);
        let mut denied = HashSet::new();
        while !signers.iter().all(|org| denied.contains(org)) {
            let request = || Request::Counted { ledger: set.ledger.clone(), scope: set.scope.clone(), id };
            let ask = |peer: &Peer| (!denied.contains(&peer.id())).then(|| (request(), ()));
            match canvass.next(1, ask).await? {
                Some(Answer { response: Response::Inclusion(Some(proof)), .. })
                    if proof.id == id && set.includes(&proof) =>
                {
                    return Ok(proof);
                }
                Some(Answer { peer, response: Response::Inclusion(None), .. }) => {
                    denied.insert(peer.id());
                }
                Some(Answer { peer, .. }) => {
                    canvass.blame(&peer, "its proof does not lead to the final set's root");
                    denied.insert(peer.id());
                }
                None => {}
            }
        }
        Err(Error::refused(
            "not_counted",
            format!("transaction {id} is not in the final set of {:?}", set.scope),
        ))
    }
}
