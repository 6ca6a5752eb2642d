//! Receipt files and result certificates: what anyone with the network file can check with no node running.

use std::{collections::BTreeSet, sync::Arc};

use orderless_abi::{Blob, ClientId, Hash, Json, Refusal, TxId};
use serde::{Deserialize, Serialize};

use super::{
    amendment::{Amendment, AmendmentError},
    chain::{ChainEntry, ChainError, Verdict},
    config::Epoch,
    identity::Certificate,
    network::Network,
    ordered::{CallBody, Inclusion, Outcome, seal_id},
    receipt::Receipt,
    transaction::{Body, Proposal},
};
use crate::format::{
    encoding::{Malformed, NetworkId, encode},
    versions::{Format, FormatRange, format_of},
};

/// A claim and the receipts that prove it. Every field is checked.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    /// That of the latest epoch named here.
    format: Format,
    /// The network that it belongs to.
    pub network: NetworkId,
    /// What is proven.
    pub claim: Claim,
    /// From distinct organisations: q for a transaction, f+1 otherwise.
    pub receipts: Vec<Receipt>,
    /// The amendments up to the latest epoch named here, for a verifier whose network file is older.
    pub amendments: Vec<Amendment>,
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
    /// A scope was sealed with this outcome, and these transactions were among those counted.
    Sealed { outcome: Outcome, counted: Vec<Inclusion> },
}

impl Claim {
    /// The claim that this body, signed under this certificate, was committed.
    pub fn committed(body: &Body, certificate: Arc<Certificate>) -> Result<Self, Malformed> {
        let (proposal, write_set) = body.open()?;
        Ok(Self::Committed { proposal, write_set: encode(&write_set).into(), certificate })
    }
}

/// What a valid [`Proof`] shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proven {
    /// The id of the transaction, call or seal.
    pub id: TxId,
    /// Its ledger.
    pub ledger: String,
    /// The caller, unless it is a seal.
    pub client: Option<ClientId>,
    /// The result.
    pub result: Result<Json, Refusal>,
    /// The names of the organisations that signed.
    pub signers: Vec<String>,
}

/// Why a [`Proof`] shows nothing.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
pub enum ProofError {
    #[error("it is not a receipt file or a result certificate: {0}")]
    Json(serde_json::Error),
    #[error("it is of format {0}, and this release reads up to {latest}; upgrade Orderless", latest = Format::LATEST)]
    Format(u64),
    #[error("it belongs to network {0}, not to this one")]
    OtherNetwork(NetworkId),
    #[error("its amendment of epoch {0} does not apply: {1}")]
    Amendment(Epoch, AmendmentError),
    #[error("its amendment of epoch {0} is not the one in the network file")]
    RivalAmendment(Epoch),
    #[error("a receipt does not verify: {0}")]
    Receipt(ChainError),
    #[error("a receipt is for something other than what the file claims, or is repeated")]
    OtherEntry,
    #[error("it has receipts of {has} organisations, and needs {needs}")]
    TooFewReceipts { has: usize, needs: usize },
    #[error("its certificate is not the one that signed the call")]
    Certificate,
    #[error("it does not show that transaction {0} was counted")]
    NotCounted(TxId),
    #[error(transparent)]
    Malformed(#[from] Malformed),
}

impl Proof {
    /// Puts a proof together. A refusal's message is not signed, so it is left out.
    pub fn new(network: &Network, mut claim: Claim, receipts: Vec<Receipt>) -> Self {
        if let Claim::Executed { outcome, .. } | Claim::Sealed { outcome, .. } = &mut claim {
            outcome.drop_wording();
        }
        let latest = latest_epoch(&claim, &receipts);
        let format = network.config(latest).unwrap_or(network.current()).format;
        let amendments = network.amendments().iter().take(latest as usize).cloned().collect();
        Self { format, network: *network.id(), claim, receipts, amendments }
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

    /// Checks everything in it.
    pub fn verify(&self, network: &Network) -> Result<Proven, ProofError> {
        if !FormatRange::SPOKEN.contains(self.format) {
            return Err(ProofError::Format(self.format.0.into()));
        }
        if self.network != *network.id() {
            return Err(ProofError::OtherNetwork(self.network));
        }
        let network = &self.extend(network)?;
        let executed = |outcome: &Outcome| Verdict::Executed(outcome.hash(network.id()));
        let (id, ledger, client, result, verdict, quorum) = match &self.claim {
            Claim::Executed { outcome, .. } | Claim::Sealed { outcome, .. } if outcome.has_wording() => {
                return Err(ProofError::OtherEntry);
            }
            Claim::Committed { proposal, write_set, certificate } => {
                let body = Body::new(network.id(), proposal, write_set);
                let output = body.open()?.1.output;
                let quorum = check_proposal(network, proposal, certificate)?;
                (
                    body.id(),
                    &proposal.ledger,
                    Some(&certificate.client),
                    Ok(output),
                    Verdict::Accepted,
                    Some(quorum),
                )
            }
            Claim::Executed { call, outcome } => {
                let client = Some(&call.certificate.client);
                (call.id(network.id()), &call.ledger, client, outcome.result.clone(), executed(outcome), None)
            }
            Claim::Sealed { outcome, counted } => {
                let set = outcome.final_set.as_ref().ok_or(ProofError::OtherEntry)?;
                if let Some(proof) = counted.iter().find(|proof| !set.includes(proof)) {
                    return Err(ProofError::NotCounted(proof.id));
                }
                let id = seal_id(network.id(), &set.ledger, &set.scope);
                (id, &set.ledger, None, outcome.result.clone(), executed(outcome), None)
            }
        };
        let signers = self.signers(network, ChainEntry { id, verdict }, quorum)?;
        let latest = network.config(latest_epoch(&self.claim, &self.receipts));
        if latest.is_none_or(|config| config.format != self.format) {
            return Err(Malformed::new("proof", format!("its receipts are not of {}", self.format)).into());
        }
        Ok(Proven { id, ledger: ledger.clone(), client: client.cloned(), result, signers })
    }

    fn extend(&self, network: &Network) -> Result<Network, ProofError> {
        let mut extended = network.clone();
        for (epoch, amendment) in (0..).zip(&self.amendments) {
            let failed = |cause| ProofError::Amendment(epoch, cause);
            match network.amendments().get(epoch as usize).zip(network.config(epoch)) {
                Some((known, _)) if known.id(network.id()) != amendment.id(network.id()) => {
                    return Err(ProofError::RivalAmendment(epoch));
                }
                Some((_, config)) => drop(amendment.apply(network.id(), config).map_err(failed)?),
                None => extended.amend(amendment.clone()).map_err(failed)?,
            }
        }
        Ok(extended)
    }

    /// Without a policy's quorum, f+1 must sign, for the largest f among the receipts' epochs.
    fn signers(
        &self,
        network: &Network,
        entry: ChainEntry,
        quorum: Option<usize>,
    ) -> Result<Vec<String>, ProofError> {
        let mut orgs = BTreeSet::new();
        let mut names = Vec::new();
        let mut one_honest = 1;
        for receipt in &self.receipts {
            receipt.verify(network).map_err(ProofError::Receipt)?;
            let header = &receipt.signed.header;
            if receipt.entry != entry || !orgs.insert(header.org) {
                return Err(ProofError::OtherEntry);
            }
            let config = network.config(header.epoch).expect("the receipt verified under it");
            names.extend(config.member(header.org).map(|member| member.name.clone()));
            one_honest = one_honest.max(config.one_honest());
        }
        let has = names.len();
        let needs = quorum.unwrap_or(one_honest);
        if has >= needs { Ok(names) } else { Err(ProofError::TooFewReceipts { has, needs }) }
    }
}

fn latest_epoch(claim: &Claim, receipts: &[Receipt]) -> Epoch {
    let proposed = if let Claim::Committed { proposal, .. } = claim { proposal.epoch } else { 0 };
    receipts.iter().map(|receipt| receipt.signed.header.epoch).fold(proposed, Epoch::max)
}

/// Returns the quorum of the proposal's ledger in its epoch.
fn check_proposal(
    network: &Network,
    proposal: &Proposal,
    certificate: &Certificate,
) -> Result<usize, ProofError> {
    let unknown = ProofError::Receipt(ChainError::UnknownEpoch(proposal.epoch));
    let config = network.config(proposal.epoch).ok_or(unknown)?;
    let id: Hash = certificate.id(network.id());
    if id != proposal.certificate || certificate.verify(network.id(), config).is_err() {
        return Err(ProofError::Certificate);
    }
    Ok(config.ledger(&proposal.ledger).map_err(|_| ProofError::OtherEntry)?.quorum.into())
}
