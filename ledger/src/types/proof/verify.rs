//! Checking a proof, and what a valid one shows.

use std::collections::BTreeSet;

use orderless_abi::{ClientId, Json, Refusal, TxId, terms::Terms};

use super::{
    error::{ProofError, VerifyError},
    file::{Claim, Proof},
    words,
};
use crate::{
    format::{
        encoding::Malformed,
        versions::{Format, FormatRange},
    },
    types::{
        chain::{ChainEntry, ChainError},
        config::Epoch,
        fate::Fate,
        identity::Certificate,
        network::Network,
        ordered::{Inclusion, Outcome},
        statement::Statement,
        transaction::{Body, Proposal},
    },
};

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

/// All that a valid [`Proof`] shows, and what it does not.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Examined {
    /// The call or seal, its result, and who signed.
    pub proven: Proven,
    /// The epoch of the verifier's network file in which the signers' keys were in force.
    pub epoch: Epoch,
    /// The terms that a result certificate binds.
    pub terms: Option<Terms>,
    /// The transactions that it shows to be in the final set. A seal of format 1 gives each as counted, even one
    /// that was replaced, and so comes with a warning.
    pub fates: Vec<(TxId, Fate)>,
    /// The terms and the fates in plain sentences.
    pub summary: Vec<String>,
    /// What it leaves open, in plain sentences. Show them wherever it is called valid.
    pub warnings: Vec<String>,
}

impl Proof {
    /// Checks everything in it. [`Self::examine`] does the same, and tells more.
    pub fn verify(&self, network: &Network) -> Result<Proven, ProofError> {
        match self.examine(network) {
            Ok(examined) => Ok(examined.proven),
            Err(VerifyError::Invalid(error)) => Err(error),
            Err(VerifyError::Unvouched { has, needs, .. }) => Err(ProofError::TooFewReceipts { has, needs }),
        }
    }

    /// Checks everything in it, against a network file that the caller trusts.
    pub fn examine(&self, trusted: &Network) -> Result<Examined, VerifyError> {
        let network = &self.extend(trusted)?;
        let (ledger, entry) = self.entry()?;
        let (client, result) = self.check_claim(network)?;
        let mut fates = self.check_fates(network)?;
        self.check_signatures(network, entry)?;
        let statement = self.check_format(network)?;
        let signers = self.signers(network, trusted.current().epoch)?;

        let mut summary = Vec::new();
        let mut warnings = Vec::new();
        if let [alone] = &signers.names[..] {
            warnings.push(words::lone_signer(alone));
        }
        if let Claim::Sealed { outcome: Outcome { final_set: Some(set), .. }, .. } = &self.claim {
            summary = words::summary(&set.scope, statement.as_ref(), &fates);
            warnings.extend(words::left_open(&set.scope, statement.as_ref()));
        }
        let terms = statement.and_then(|statement| statement.terms);
        if !fates.is_empty() && terms.as_ref().is_some_and(Terms::is_relayed) {
            fates.retain(|(_, fate)| *fate != Fate::Counted);
            warnings.push(words::RELAYED.into());
        }
        Ok(Examined {
            proven: Proven { id: entry.id, ledger: ledger.into(), client, result, signers: signers.names },
            epoch: signers.epoch,
            terms,
            fates,
            summary,
            warnings,
        })
    }

    /// The network with the proof's amendments. They name keys, and show nothing to have been in force.
    fn extend(&self, network: &Network) -> Result<Network, ProofError> {
        if !FormatRange::SPOKEN.contains(self.format) {
            return Err(ProofError::Format(self.format.0.into()));
        }
        if self.network != *network.id() {
            return Err(ProofError::OtherNetwork(self.network));
        }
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

    /// Returns the caller and the result.
    fn check_claim(
        &self,
        network: &Network,
    ) -> Result<(Option<ClientId>, Result<Json, Refusal>), ProofError> {
        match &self.claim {
            Claim::Executed { outcome, .. } | Claim::Sealed { outcome, .. } if outcome.has_wording() => {
                Err(ProofError::OtherEntry)
            }
            Claim::Committed { proposal, write_set, certificate } => {
                let output = Body::new(network.id(), proposal, write_set).open()?.1.output;
                check_proposal(network, proposal, certificate)?;
                Ok((Some(certificate.client.clone()), Ok(output)))
            }
            Claim::Executed { call, outcome } => {
                Ok((Some(call.certificate.client.clone()), outcome.result.clone()))
            }
            Claim::Sealed { outcome, .. } => Ok((None, outcome.result.clone())),
        }
    }

    fn check_fates(&self, network: &Network) -> Result<Vec<(TxId, Fate)>, ProofError> {
        let Claim::Sealed { outcome: Outcome { final_set: Some(set), .. }, counted } = &self.claim else {
            return if self.uncounted.is_empty() { Ok(Vec::new()) } else { Err(ProofError::OtherEntry) };
        };
        let check = |(inclusion, fate): (&Inclusion, Fate)| match set.fate_of(network.id(), inclusion) {
            Some(shown) if shown == fate => Ok((inclusion.id, fate)),
            _ => Err(ProofError::NotCounted(inclusion.id)),
        };
        let counted = counted.iter().map(|inclusion| (inclusion, Fate::Counted));
        let uncounted = self.uncounted.iter().map(|uncounted| (&uncounted.inclusion, uncounted.fate));
        counted.chain(uncounted).map(check).collect()
    }

    fn check_signatures(&self, network: &Network, entry: ChainEntry) -> Result<(), ProofError> {
        let mut receipted = BTreeSet::new();
        for receipt in &self.receipts {
            receipt.verify(network).map_err(ProofError::Receipt)?;
            if receipt.entry != entry || !receipted.insert(receipt.signed.header.org) {
                return Err(ProofError::OtherEntry);
            }
        }
        let mut anchored = BTreeSet::new();
        for anchor in &self.anchors {
            if anchor.verify(network, &entry).is_err() || !anchored.insert(anchor.org) {
                let cause = format!("it is repeated, or {} did not sign it for this claim", anchor.org);
                return Err(Malformed::new("anchor", cause).into());
            }
        }
        Ok(())
    }

    /// Returns a seal's statement. A seal without one is of format 1, which a forger would prefer to write.
    fn check_format(&self, network: &Network) -> Result<Option<Statement>, Malformed> {
        let malformed = |cause: String| Err(Malformed::new("proof", cause));
        if network.config(self.latest_epoch()).is_none_or(|config| config.format != self.format) {
            return malformed(format!("its receipts are not of {}", self.format));
        }
        let Claim::Sealed { outcome, .. } = &self.claim else { return Ok(None) };
        let statement = if self.format == Format::FIRST { None } else { outcome.statement()? };
        let began_in_format_1 = network.config(0).is_some_and(|genesis| genesis.format == Format::FIRST);
        if statement.is_none() && !began_in_format_1 {
            return malformed("its result is of format 1, which this network never had".into());
        }
        Ok(statement)
    }
}

fn check_proposal(
    network: &Network,
    proposal: &Proposal,
    certificate: &Certificate,
) -> Result<(), ProofError> {
    let unknown = ProofError::Receipt(ChainError::UnknownEpoch(proposal.epoch));
    let config = network.config(proposal.epoch).ok_or(unknown)?;
    if certificate.id(network.id()) != proposal.certificate
        || certificate.verify(network.id(), config).is_err()
    {
        return Err(ProofError::Certificate);
    }
    config.ledger(&proposal.ledger).map(drop).map_err(|_| ProofError::OtherEntry)
}
