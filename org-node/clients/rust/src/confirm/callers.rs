//! What no receipt covers: who made a call, what an ordered one asked, and that one which no other holds was
//! ever signed.

use std::collections::{BTreeMap, BTreeSet};

use orderless_ledger::{
    ClientId, Execution, Format, Hash, OrgId, TxId,
    wire::{Content, Request, Response},
};

use super::Shown;
use crate::{
    Error,
    canvass::{Answer, Canvass},
    latency::RequestKind,
    peer::Peer,
    shared::Context,
};

impl Context {
    /// A transaction's id covers that of its certificate, which names the client.
    pub(super) async fn check_signers(&self, source: OrgId, entries: &[Shown<'_>]) -> Result<(), Error> {
        let mut unproven: BTreeSet<(Hash, ClientId)> = BTreeSet::new();
        for (_, content) in entries {
            if let Content::Transaction { client, proposal, .. } = content {
                unproven.insert((proposal.certificate, client.clone()));
            }
        }
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.deadline).only(Some(source));
        while !unproven.is_empty() {
            let request = || Request::Certificates { ids: unproven.iter().map(|(id, _)| *id).collect() };
            match canvass.next(1, |_| Some((request(), ()))).await? {
                Some(Answer { response: Response::Certificates(certificates), .. }) => {
                    for certificate in certificates {
                        unproven.remove(&(certificate.id(&self.shared.id), certificate.client.clone()));
                    }
                    if let Some((_, client)) = unproven.first() {
                        return Err(Error::Unavailable(format!("it names {client} for a call of another")));
                    }
                }
                Some(Answer { peer, .. }) => canvass.blame_misfit(&peer),
                None => {}
            }
        }
        Ok(())
    }

    /// Calls between ledgers and seals are signed by nobody, so enough organisations must tell the same.
    pub(super) async fn check_ordered_callers(
        &self,
        source: OrgId,
        entries: &[Shown<'_>],
    ) -> Result<(), Error> {
        // Its nodes may be of the first release, which does not know the request.
        if self.shared.network().current().format == Format::FIRST {
            return Ok(());
        }
        let mut open: Vec<(TxId, &Execution, BTreeSet<OrgId>)> = Vec::new();
        for (entry, content) in entries {
            if let Content::Execution(execution) = content {
                open.push((entry.id, execution, BTreeSet::from([source])));
            }
        }
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.deadline);
        loop {
            let vouchers = self.vouchers();
            open.retain(|(_, _, backers)| backers.len() < vouchers);
            if open.is_empty() {
                return Ok(());
            }
            let ask = |peer: &Peer| {
                let unheard = open.iter().filter(|(_, _, backers)| !backers.contains(&peer.id()));
                let ids: Vec<TxId> = unheard.map(|(id, ..)| *id).collect();
                (!ids.is_empty()).then(|| (Request::Executions { ledger: self.ledger.name.clone(), ids }, ()))
            };
            match canvass.next(vouchers - 1, ask).await? {
                Some(Answer { peer, response: Response::Executions(told), .. }) => {
                    let told: BTreeMap<TxId, Execution> = told.into_iter().collect();
                    for (id, shown, backers) in &mut open {
                        if told.get(id).is_some_and(|told| is_same_call(told, shown)) {
                            backers.insert(peer.id());
                        } else {
                            canvass.note(&peer, "it has no such ordered call");
                        }
                    }
                }
                Some(Answer { peer, .. }) => canvass.blame_misfit(&peer),
                None => {}
            }
        }
    }

    /// For transactions that no other organisation need hold.
    pub(super) async fn check_signatures(&self, source: OrgId, mut ids: BTreeSet<TxId>) -> Result<(), Error> {
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, self.deadline).only(Some(source));
        while !ids.is_empty() {
            let ledger = &self.ledger.name;
            let request = || Request::Fetch {
                ledger: ledger.clone(),
                ids: ids.iter().copied().collect(),
                certificates: true,
            };
            match canvass.next(1, |_| Some((request(), ()))).await? {
                Some(Answer { response: Response::Bundle(bundle), .. }) => {
                    let before = ids.len();
                    for verified in self.verify(bundle).await? {
                        ids.remove(&verified.id());
                    }
                    if ids.len() == before {
                        return Err(Error::Unavailable("it has a transaction that does not verify".into()));
                    }
                }
                Some(Answer { peer, .. }) => canvass.blame_misfit(&peer),
                None => {}
            }
        }
        Ok(())
    }
}

fn is_same_call(one: &Execution, other: &Execution) -> bool {
    one.client == other.client
        && one.function == other.function
        && one.arguments == other.arguments
        && one.is_derived() == other.is_derived()
}
