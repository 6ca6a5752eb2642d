//! A proof as it is put together, written and read.

use std::sync::Arc;

use orderless_abi::Blob;
use serde::{Deserialize, Serialize};

use super::error::ProofError;
use crate::{
    format::{
        encoding::{Malformed, NetworkId, encode},
        versions::{Format, format_of},
    },
    types::{
        amendment::Amendment,
        anchor::Anchor,
        chain::{ChainEntry, Verdict},
        config::{Epoch, OrgId},
        fate::Fate,
        identity::Certificate,
        network::Network,
        ordered::{CallBody, Inclusion, Outcome, seal_id},
        receipt::Receipt,
        transaction::{Body, Proposal},
    },
};

/// A claim and the signatures that prove it. Every field is checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    /// That of the latest epoch named here.
    pub(super) format: Format,
    /// The network that it belongs to.
    pub network: NetworkId,
    /// What is proven.
    pub claim: Claim,
    /// Transactions of a seal's final set that do not count.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) uncounted: Vec<Uncounted>,
    /// From distinct organisations: q for a transaction, f+1 otherwise.
    pub receipts: Vec<Receipt>,
    /// From distinct organisations.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) anchors: Vec<Anchor>,
    /// The amendments up to the latest epoch named here, for a verifier whose network file is older.
    pub amendments: Vec<Amendment>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Uncounted {
    pub(super) fate: Fate,
    pub(super) inclusion: Inclusion,
}

/// What a [`Proof`] is about.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[allow(missing_docs)]
pub enum Claim {
    /// A transaction was committed. The write-set is in canonical bytes.
    Committed { proposal: Proposal, write_set: Blob, certificate: Arc<Certificate> },
    /// An ordered call ran with this outcome.
    Executed { call: CallBody, outcome: Outcome },
    /// A scope was sealed with this outcome, and these transactions count in it.
    Sealed { outcome: Outcome, counted: Vec<Inclusion> },
}

impl Claim {
    /// The claim that this body, signed under this certificate, was committed.
    pub fn committed(body: &Body, certificate: Arc<Certificate>) -> Result<Self, Malformed> {
        let (proposal, write_set) = body.open()?;
        Ok(Self::Committed { proposal, write_set: encode(&write_set).into(), certificate })
    }
}

impl Proof {
    /// Puts a proof together. A refusal's message is not signed, so it is left out. Transactions that were replaced
    /// or spoiled leave a claim's `counted`, and [`Self::examine`] tells of them.
    pub fn new(network: &Network, mut claim: Claim, receipts: Vec<Receipt>) -> Self {
        if let Claim::Executed { outcome, .. } | Claim::Sealed { outcome, .. } = &mut claim {
            outcome.drop_wording();
        }
        let proof = Self {
            format: Format::FIRST,
            network: *network.id(),
            uncounted: take_uncounted(network.id(), &mut claim),
            claim,
            receipts,
            anchors: Vec::new(),
            amendments: Vec::new(),
        };
        proof.with_anchors(network, Vec::new())
    }

    /// The same proof with these anchors, in place of any that it had.
    pub fn with_anchors(mut self, network: &Network, anchors: Vec<Anchor>) -> Self {
        self.anchors = anchors;
        let latest = self.latest_epoch();
        self.format = network.config(latest).unwrap_or(network.current()).format;
        self.amendments = network.amendments().iter().take(latest as usize).cloned().collect();
        self
    }

    /// Reads a file, without verifying it.
    pub fn from_json(text: &str) -> Result<Self, ProofError> {
        let text = text.trim_start_matches('\u{feff}');
        let format = format_of(text).map_err(ProofError::Json)?;
        Format::spoken(format).ok_or(ProofError::Format(format))?;
        serde_json::from_str(text).map_err(ProofError::Json)
    }

    /// The file.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a proof has only text keys") + "\n"
    }

    /// The ledger, and the entry of its chains that receipts and anchors must be for.
    pub fn entry(&self) -> Result<(&str, ChainEntry), ProofError> {
        let network = &self.network;
        let executed =
            |id, outcome: &Outcome| ChainEntry { id, verdict: Verdict::Executed(outcome.hash(network)) };
        match &self.claim {
            Claim::Committed { proposal, write_set, .. } => {
                let id = Body::new(network, proposal, write_set).id();
                Ok((&proposal.ledger, ChainEntry { id, verdict: Verdict::Accepted }))
            }
            Claim::Executed { call, outcome } => Ok((&call.ledger, executed(call.id(network), outcome))),
            Claim::Sealed { outcome, .. } => {
                let set = outcome.final_set.as_ref().ok_or(ProofError::OtherEntry)?;
                Ok((&set.ledger, executed(seal_id(network, &set.ledger, &set.scope), outcome)))
            }
        }
    }

    /// Who has signed, and under which epoch: first the receipts, and then the anchors.
    pub(super) fn signatures(&self) -> impl Iterator<Item = (OrgId, Epoch)> {
        let headers = self.receipts.iter().map(|receipt| &receipt.signed.header);
        let anchors = self.anchors.iter().map(|anchor| (anchor.org, anchor.epoch));
        headers.map(|header| (header.org, header.epoch)).chain(anchors)
    }

    /// A transaction's proposal.
    pub(super) fn proposal(&self) -> Option<&Proposal> {
        if let Claim::Committed { proposal, .. } = &self.claim { Some(proposal) } else { None }
    }

    /// Those of its signatures and its proposal.
    pub(super) fn epochs(&self) -> impl Iterator<Item = Epoch> {
        let proposed = self.proposal().map(|proposal| proposal.epoch);
        self.signatures().map(|(_, epoch)| epoch).chain(proposed)
    }

    pub(super) fn latest_epoch(&self) -> Epoch {
        self.epochs().max().unwrap_or(0)
    }
}

fn take_uncounted(network: &NetworkId, claim: &mut Claim) -> Vec<Uncounted> {
    let Claim::Sealed { outcome: Outcome { final_set: Some(set), .. }, counted } = claim else {
        return Vec::new();
    };
    let mut uncounted = Vec::new();
    for inclusion in std::mem::take(counted) {
        match set.fate_of(network, &inclusion) {
            None | Some(Fate::Counted) => counted.push(inclusion),
            Some(fate) => uncounted.push(Uncounted { fate, inclusion }),
        }
    }
    uncounted
}
