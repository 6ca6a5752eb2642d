//! What became of a call, and proofs of it after the fact.

use std::collections::HashSet;

use futures::{StreamExt, TryStreamExt, stream};
use orderless_ledger::{
    ARCHIVED, CallBody, Claim, OrgId, Outcome, Proof, TxId, VerifiedReceipt, VerifiedTransaction,
    wire::{Recording, Request, Response},
};

use crate::{
    Client, Error,
    canvass::{ALL, Answer, Canvass},
    committed::{prove, result_certificate},
    latency::RequestKind,
    limits::{CONCURRENT_PROOFS, STRAGGLERS},
    peer::Peer,
    receipts::{Attestations, Attested, Record, has_receipt},
    shared::Context,
};

/// What the organisations have recorded under an id.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TxStatus {
    /// A committed transaction.
    Accepted {
        /// How many organisations gave a receipt just now: at least q.
        receipts: usize,
    },
    /// An ordered call or a seal that has run, on the word of f+1.
    Executed(Box<Outcome>),
    /// A transaction that came after its scope was closed. Until the scope is sealed this can still change.
    Late,
    /// It waits in the ordered lane, or too few organisations have it yet.
    Pending,
    /// No organisation that answered knows of it.
    Unknown,
}

/// What a look-up has gathered.
#[derive(Default)]
struct Findings {
    heard: HashSet<OrgId>,
    accepted: Vec<VerifiedReceipt>,
    late: usize,
    known: bool,
    attested: Option<Attested>,
}

impl Client {
    /// Asks all organisations about a transaction, an ordered call or a seal.
    pub async fn lookup(&self, ledger: &str, id: TxId) -> Result<TxStatus, Error> {
        let context = self.shared.context(ledger).await?;
        let findings = context.look_up(id).await?;
        Ok(context.tx_status(findings))
    }

    /// The receipts of a committed transaction or of an ordered call that has run, or the result certificate of a seal.
    pub async fn proof(&self, ledger: &str, id: TxId) -> Result<Proof, Error> {
        let context = self.shared.context(ledger).await?;
        let findings = context.look_up(id).await?;
        let no_proof =
            |code, why: &str| Err(Error::refused(code, format!("there is no proof of {id}: {why}")));
        if let Some(attested) = findings.attested {
            if attested.outcome.final_set.is_some() {
                return self.complete(result_certificate(&self.network(), &attested, Vec::new())).await;
            }
            let Some(call) = context.ordered_call(id).await? else {
                return no_proof(
                    "no_proof",
                    "it is no call that a client signed, or no organisation still holds it",
                );
            };
            let claim = Claim::Executed { call, outcome: attested.outcome };
            return self.complete(prove(&self.network(), claim, &attested.receipts)).await;
        }
        let mut receipts = findings.accepted.clone();
        match context.tx_status(findings) {
            TxStatus::Accepted { .. } => {}
            TxStatus::Late => return Err(Error::Late { id }),
            TxStatus::Executed(_) => unreachable!("nothing was attested"),
            TxStatus::Pending => return no_proof("pending", "too few organisations have recorded it yet"),
            TxStatus::Unknown => return no_proof("not_found", "no organisation that answered knows of it"),
        }
        let verified = context.transaction(id).await?;
        let network = self.network();
        // The policy may have been stricter in its own epoch.
        let quorum = context.quorum(network.config(verified.proposal().epoch).unwrap_or(network.current()));
        context.gather(id, &mut receipts, quorum).await?;
        let claim = Claim::committed(&verified.transaction().body, verified.certificate().clone());
        self.complete(prove(&self.network(), claim.expect("the body has been verified"), &receipts)).await
    }

    /// Waits until 2f+1 organisations have accepted a transaction. Any close is then certain to count it.
    pub async fn wait_certain(&self, ledger: &str, id: TxId) -> Result<(), Error> {
        let context = self.shared.context(ledger).await?;
        context.gather(id, &mut Vec::new(), self.network().current().certain()).await
    }

    /// A sealed scope's result, signed by f+1, with the proof of whether each of these transactions was counted or
    /// replaced. [`Proof::examine`] tells which. One that is not in the final set is refused as `not_counted`.
    pub async fn result_certificate(
        &self,
        ledger: &str,
        scope: &str,
        counted: &[TxId],
    ) -> Result<Proof, Error> {
        let context = self.shared.context(ledger).await?;
        let seal = context.seal(scope, false).await?;
        let set = seal.outcome.final_set.as_ref();
        let set = set.ok_or_else(|| Error::refused("not_sealed", "the seal has no final set"))?;
        let signers: Vec<OrgId> = seal.receipts.iter().map(|receipt| receipt.header().org).collect();
        let proofs: Vec<_> = counted.iter().map(|id| context.inclusion(set, &signers, *id)).collect();
        let counted = stream::iter(proofs).buffered(CONCURRENT_PROOFS).try_collect().await?;
        self.complete(result_certificate(&self.network(), &seal, counted)).await
    }
}

impl Context {
    fn lookup_request(&self, id: TxId, wait: bool) -> (Request, ()) {
        (Request::Lookup { ledger: self.ledger.name.clone(), ids: vec![id], wait }, ())
    }

    async fn look_up(&self, id: TxId) -> Result<Findings, Error> {
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.deadline);
        let mut findings = Findings::default();
        let mut attestations = Attestations::default();
        let mut archived = Vec::new();
        while findings.attested.is_none() && (findings.heard.is_empty() || canvass.passes() == 0) {
            let ask =
                |peer: &Peer| (!findings.heard.contains(&peer.id())).then(|| self.lookup_request(id, false));
            let Answer { peer, response, .. } = match canvass.next(ALL, ask).await {
                Ok(Some(answer)) => answer,
                Ok(None) => continue,
                Err(error) if findings.heard.is_empty() => return Err(error),
                Err(_) => break,
            };
            let records = self.records(&mut canvass, &peer, &[id], response).await;
            let Some(record) = records.and_then(|mut one| one.pop()) else { continue };
            let network = self.shared.network();
            findings.heard.insert(peer.id());
            findings.known |=
                !matches!(record, Record::Unproven(Recording::Unknown | Recording::Rejected(_)));
            match record {
                Record::Accepted(receipt) => findings.accepted.push(receipt),
                Record::Late => findings.late += 1,
                Record::Executed(outcome, receipt) => {
                    findings.attested = attestations.add(&network, *outcome, receipt)
                }
                Record::Unproven(Recording::Refused(refusal)) if refusal.code == ARCHIVED => {
                    archived.push(refusal)
                }
                Record::Unproven(_) => {}
            }
            if findings.heard.len() >= network.current().most() {
                canvass.hurry(STRAGGLERS);
            }
        }
        if findings.attested.is_none() && archived.len() >= self.shared.network().current().one_honest() {
            return Err(archived.swap_remove(0).into());
        }
        Ok(findings)
    }

    fn tx_status(&self, findings: Findings) -> TxStatus {
        let network = self.shared.network();
        let receipts = findings.accepted.len();
        match findings.attested {
            Some(attested) => TxStatus::Executed(Box::new(attested.outcome)),
            None if findings.late >= self.witnesses(network.current()) && findings.late > receipts => {
                TxStatus::Late
            }
            None if receipts >= self.quorum(network.current()) => TxStatus::Accepted { receipts },
            None if findings.known => TxStatus::Pending,
            None => TxStatus::Unknown,
        }
    }

    /// Adds accepting receipts until there are enough, as gossip spreads the transaction.
    async fn gather(
        &self,
        id: TxId,
        receipts: &mut Vec<VerifiedReceipt>,
        needed: usize,
    ) -> Result<(), Error> {
        let mut canvass = Canvass::new(&self.shared, RequestKind::Waiting, self.deadline);
        let mut late = HashSet::new();
        while receipts.len() < needed {
            let ask = |peer: &Peer| (!has_receipt(receipts, peer)).then(|| self.lookup_request(id, true));
            let Some(Answer { peer, response, .. }) = canvass.next(ALL, ask).await? else { continue };
            match self.records(&mut canvass, &peer, &[id], response).await.and_then(|mut one| one.pop()) {
                Some(Record::Accepted(receipt)) if !has_receipt(receipts, &peer) => {
                    late.remove(&peer.id());
                    receipts.push(receipt);
                }
                Some(Record::Late) => drop(late.insert(peer.id())),
                _ => canvass.note(&peer, "it has not accepted the transaction"),
            }
            // With so many against it and none for it, 2f+1 accepting receipts cannot come before the seal.
            if late.len() >= self.shared.network().current().most()
                && receipts.is_empty()
                && canvass.passes() > 0
            {
                return Err(Error::Late { id });
            }
        }
        Ok(())
    }

    /// Nothing, if enough organisations say that their logs do not hold it.
    async fn ordered_call(&self, id: TxId) -> Result<Option<CallBody>, Error> {
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.deadline);
        let mut lacking = HashSet::new();
        loop {
            let network = self.shared.network();
            let is_lacking = lacking.len() >= network.current().most();
            if canvass.passes() > 0 && lacking.len() >= network.current().vouchers() {
                return Ok(None);
            }
            if is_lacking {
                canvass.hurry(STRAGGLERS);
            }
            let request = || Request::Call { ledger: self.ledger.name.clone(), id };
            let ask = |peer: &Peer| (!lacking.contains(&peer.id())).then(|| (request(), ()));
            match canvass.next(1, ask).await {
                Ok(Some(Answer { response: Response::Call(Some(call)), .. }))
                    if call.id(network.id()) == id =>
                {
                    return Ok(Some(*call));
                }
                Ok(Some(Answer { peer, response: Response::Call(None), .. })) => {
                    lacking.insert(peer.id());
                }
                Ok(Some(Answer { peer, .. })) => canvass.blame_misfit(&peer),
                Ok(None) => {}
                Err(_) if is_lacking => return Ok(None),
                Err(error) => return Err(error),
            }
        }
    }

    async fn transaction(&self, id: TxId) -> Result<VerifiedTransaction, Error> {
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.deadline);
        loop {
            let request =
                || Request::Fetch { ledger: self.ledger.name.clone(), ids: vec![id], certificates: true };
            match canvass.next(1, |_| Some((request(), ()))).await? {
                Some(Answer { peer, response: Response::Bundle(bundle), .. }) if bundle.len() <= 1 => {
                    match self.verify(bundle).await?.pop().filter(|verified| verified.id() == id) {
                        Some(verified) => return Ok(verified),
                        None => canvass.note(&peer, "it does not hand over the transaction"),
                    }
                }
                Some(Answer { peer, .. }) => canvass.blame_misfit(&peer),
                None => {}
            }
        }
    }
}
