//! Receipts, anchors and result certificates from the members of a test network.

use orderless_abi::{Hash, TxId};

use super::{MemberKeys, TestNetwork};
use crate::{
    Claim, Epoch, Header, Network, OrgId, Proof, Receipt, seal_id,
    wire::{Request, Response},
};

/// A claim with receipts that these members make up, each under its first node key and in the given epoch.
#[track_caller]
pub fn made_up(network: &Network, claim: Claim, signers: &[(usize, Epoch)]) -> Proof {
    let unsigned = Proof::new(network, claim.clone(), Vec::new());
    let (ledger, entry) = unsigned.entry().expect("the claim is well formed");
    let receipt = |&(index, epoch): &(usize, Epoch)| {
        let org = OrgId(index as u16 + 1);
        let member = network.config(epoch).and_then(|config| config.member(org));
        let header = Header {
            org,
            incarnation: member.map_or(0, |member| member.incarnation),
            epoch,
            ledger: ledger.into(),
            height: 1,
            previous: Hash::default(),
            entries: 1,
            root: entry.leaf(network.id()),
        };
        let signed = header.sign(network.id(), &MemberKeys::of(index).node[0]);
        Receipt { signed, entry, index: 0, path: Vec::new() }
    };
    Proof::new(network, claim, signers.iter().map(receipt).collect())
}

impl TestNetwork {
    /// A member's receipt for something that it has recorded.
    #[track_caller]
    pub fn receipt(&self, index: usize, ledger: &str, id: TxId) -> Receipt {
        let request = Request::Lookup { ledger: ledger.into(), ids: vec![id], wait: false };
        let Response::Recorded(mut recorded) = self.ask(index, request) else { panic!("not a record") };
        let receipts = recorded.receipts.pop().expect("the member has recorded it");
        receipts.verify(&self.network).expect("the receipt verifies")[0].to_receipt()
    }

    /// A final scope's certificate, signed by these members, with those of the ids that are in its final set.
    #[track_caller]
    pub fn result_certificate(&self, ledger: &str, scope: &str, ids: &[TxId], signers: &[usize]) -> Proof {
        let seal = seal_id(self.network.id(), ledger, scope);
        let outcome = self.outcome(signers[0], ledger, seal).expect("the scope is final");
        let inclusion = |&id| match self
            .ask(signers[0], Request::Counted { ledger: ledger.into(), scope: scope.into(), id })
        {
            Response::Inclusion(inclusion) => inclusion,
            other => panic!("not an inclusion: {other:?}"),
        };
        let claim = Claim::Sealed { outcome, counted: ids.iter().filter_map(inclusion).collect() };
        let receipts = signers.iter().map(|&index| self.receipt(index, ledger, seal));
        Proof::new(&self.network, claim, receipts.collect())
    }

    /// A proof with the anchors of those of these members that give one.
    #[track_caller]
    pub fn anchored(&self, proof: &Proof, members: &[usize]) -> Proof {
        let (ledger, entry) = proof.entry().expect("the claim is well formed");
        let anchor = |&index| match self.ask(index, Request::Anchor { ledger: ledger.into(), entry }) {
            Response::Anchor(anchor) => anchor,
            other => panic!("not an anchor: {other:?}"),
        };
        proof.clone().with_anchors(&self.network, members.iter().filter_map(anchor).collect())
    }
}
