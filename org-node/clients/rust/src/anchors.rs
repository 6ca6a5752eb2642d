//! Anchoring a proof: asking the present members for their signed word that its claim stands.

use std::collections::{BTreeMap, HashSet};

use orderless_ledger::{
    Anchor, Network, OrgId, Proof, ProofError, VerifyError,
    wire::{Request, Response},
};

use crate::{
    Client, Error,
    canvass::{ALL, Answer, Canvass},
    latency::RequestKind,
    limits::STRAGGLERS,
    peer::Peer,
};

fn bad_proof(cause: impl std::fmt::Display) -> Error {
    Error::refused("bad_proof", format!("the proof cannot be anchored: {cause}"))
}

impl Client {
    /// Anchors a proof if that makes it verify under more copies of the network file. One that verifies under the
    /// latest waits only briefly for that.
    pub async fn complete(&self, proof: Proof) -> Result<Proof, Error> {
        let network = self.network();
        if !proof.wants_anchors(&network) {
            return Ok(proof);
        }
        let anchoring = Box::pin(self.anchor(proof.clone()));
        if proof.verify(&network).is_err() {
            return anchoring.await;
        }
        let anchored = self.shared.env.timeout(4 * STRAGGLERS, anchoring).await;
        Ok(anchored.and_then(Result::ok).unwrap_or(proof))
    }

    /// Gives a proof so many anchors of the present members that its own receipts no longer matter.
    pub async fn anchor(&self, proof: Proof) -> Result<Proof, Error> {
        if proof.network != self.shared.id {
            return Err(bad_proof(ProofError::OtherNetwork(proof.network)));
        }
        let (ledger, entry) = proof.entry().map_err(bad_proof)?;
        let deadline = self.shared.context(ledger).await?.deadline;
        let mut canvass = Canvass::new(&self.shared, RequestKind::Other, deadline);
        let mut anchors = BTreeMap::<OrgId, Anchor>::new();
        let mut denied = HashSet::new();
        loop {
            let network = self.network();
            let config = network.current();
            anchors.retain(|_, anchor| anchor.epoch == config.epoch);
            let anchored = anchored_by(&network, &proof, &anchors);
            if anchors.len() == config.members.len() {
                return anchored.map_err(bad_proof);
            }
            match &anchored {
                Ok(_) => canvass.hurry(STRAGGLERS),
                Err(VerifyError::Invalid(cause)) if !anchors.is_empty() => return Err(bad_proof(cause)),
                Err(_) if anchors.is_empty() && denied.len() >= config.most() && canvass.passes() > 0 => {
                    let message = format!("the organisations do not have what it claims of {}", entry.id);
                    return Err(Error::refused("not_anchored", message));
                }
                Err(_) => {}
            }
            let request = || Request::Anchor { ledger: ledger.into(), entry };
            let ask = |peer: &Peer| (!anchors.contains_key(&peer.id())).then(|| (request(), ()));
            match canvass.next(ALL, ask).await {
                Ok(Some(Answer { peer, response: Response::Anchor(Some(anchor)), .. })) => {
                    self.shared.catch_up(anchor.epoch, deadline).await;
                    if anchor.epoch < config.epoch {
                        canvass.note(&peer, "it is in an earlier epoch");
                    } else if anchor.org == peer.id() && anchor.verify(&self.network(), &entry).is_ok() {
                        anchors.insert(anchor.org, anchor);
                    } else {
                        canvass.blame(&peer, "its anchor does not verify");
                    }
                }
                Ok(Some(Answer { peer, response: Response::Anchor(None), .. })) => {
                    denied.insert(peer.id());
                    canvass.note(&peer, "it does not have what the proof claims");
                }
                Ok(Some(Answer { peer, .. })) => canvass.blame_misfit(&peer),
                Ok(None) => {}
                Err(error) => return anchored.map_err(|_| error),
            }
        }
    }
}

/// The proof with the anchors, if it verifies and would also do so without its receipts.
fn anchored_by(
    network: &Network,
    proof: &Proof,
    anchors: &BTreeMap<OrgId, Anchor>,
) -> Result<Proof, VerifyError> {
    let anchored = proof.clone().with_anchors(network, anchors.values().cloned().collect());
    let mut bare = anchored.clone();
    bare.receipts.clear();
    bare.examine(network)?;
    anchored.examine(network).map(|_| anchored)
}
