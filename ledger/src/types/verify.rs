//! The one check that every transaction passes, whether it comes from a client, a peer or an ordered call.
//!
//! The verdict depends on the transaction's bytes and its epoch's configuration alone. Expiry, revocation and
//! deadlines are for the endorsers.

use std::{
    collections::HashMap,
    sync::{Arc, atomic::AtomicBool},
};

use orderless_abi::{ClientId, Hash, TxId, WriteSet};
use serde::{Deserialize, Serialize};

use super::{
    bundle::Bundle,
    config::Config,
    format1,
    identity::Certificate,
    network::Network,
    transaction::{EndorsedBatch, Proposal, Transaction},
};
use crate::format::{
    crypto::{Checking, PublicKey, SignatureBatch},
    encoding::Malformed,
    versions::Format,
};

/// Why a transaction can never be committed in this form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[allow(missing_docs)]
pub enum Rejection {
    #[error("its body is malformed or past a limit")]
    Malformed,
    #[error("it is for another ledger, or another version of the contract than its epoch has")]
    WrongLedger,
    #[error("its client's certificate is not from a member of this network")]
    BadCertificate,
    #[error("its client's signature does not verify")]
    BadSignature,
    #[error("an endorsement is not a member's signature over this very transaction")]
    BadEndorsement,
    #[error("fewer organisations have endorsed it than the ledger's policy asks")]
    UnderEndorsed,
}

/// What verification found.
#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "nearly every value is the large variant")]
pub enum Checked {
    /// It may be committed.
    Valid(VerifiedTransaction),
    /// It may not. The hash is that of its envelope.
    Invalid(Hash, Rejection),
    /// There is no verdict until the certificate with this id comes along.
    UnknownCertificate(Hash),
    /// There is no verdict until its epoch is known.
    UnknownEpoch,
}

/// A transaction that has passed the check. Nothing else builds one, and nothing else can be committed.
#[derive(Clone, Debug)]
pub struct VerifiedTransaction {
    transaction: Transaction,
    proposal: Proposal,
    write_set: WriteSet,
    /// That of its epoch.
    pub(crate) format: Format,
    pub(crate) signer: Arc<CheckedCertificate>,
}

impl VerifiedTransaction {
    /// The id.
    pub fn id(&self) -> TxId {
        self.transaction.id()
    }

    /// The transaction as it came.
    pub fn transaction(&self) -> &Transaction {
        &self.transaction
    }

    pub(crate) fn into_transaction(self) -> Transaction {
        self.transaction
    }

    /// The proposal.
    pub fn proposal(&self) -> &Proposal {
        &self.proposal
    }

    /// The write-set.
    pub fn write_set(&self) -> &WriteSet {
        &self.write_set
    }

    /// The client's certificate.
    pub fn certificate(&self) -> &Arc<Certificate> {
        &self.signer.certificate
    }

    /// The client.
    pub fn client(&self) -> &ClientId {
        &self.signer.certificate.client
    }
}

/// A certificate whose key is sound and which `issuer` has signed.
#[derive(Debug)]
pub(crate) struct CheckedCertificate {
    pub(crate) id: Hash,
    pub(crate) certificate: Arc<Certificate>,
    pub(crate) issuer: PublicKey,
    /// Whether the organisation's store is known to hold it.
    pub(crate) stored: AtomicBool,
}

/// Checks a bundle that carries all its certificates, with nothing but the network file.
pub fn verify_bundle(
    network: &Network,
    ledger: &str,
    bundle: Bundle,
    checking: Checking,
) -> Result<Vec<Checked>, Malformed> {
    let mut verifier = Verifier::new(network, &|_| None);
    verifier.add(ledger, bundle)?;
    Ok(verifier.finish(checking).0)
}

/// A certificate, and the place of its signature in the batch unless it was checked before.
type Signer = (Arc<CheckedCertificate>, Option<usize>);

/// A transaction that is valid if the signatures at these places are.
struct Candidate {
    transaction: VerifiedTransaction,
    certificate: Option<usize>,
    signature: usize,
    endorsements: Vec<usize>,
}

/// Checks any number of bundles with one batch of signatures.
pub(crate) struct Verifier<'a> {
    network: &'a Network,
    known: &'a dyn Fn(&Hash) -> Option<Arc<CheckedCertificate>>,
    signatures: SignatureBatch,
    /// Certificates that are checked here for the first time, with the places of their signatures.
    fresh: Vec<(Arc<CheckedCertificate>, usize)>,
    transactions: Vec<Result<Candidate, Checked>>,
}

/// What the transactions of one bundle share.
#[derive(Default)]
struct Shared {
    carried: HashMap<Hash, Arc<Certificate>>,
    signers: HashMap<(Hash, PublicKey), Signer>,
    /// The batch is kept so that its address cannot be used again.
    roots: HashMap<(*const EndorsedBatch, PublicKey), (Arc<EndorsedBatch>, usize)>,
}

enum Stop {
    Invalid(Rejection),
    UnknownCertificate(Hash),
    UnknownEpoch,
}

impl From<Rejection> for Stop {
    fn from(rejection: Rejection) -> Self {
        Self::Invalid(rejection)
    }
}

impl<'a> Verifier<'a> {
    pub(crate) fn new(
        network: &'a Network,
        known: &'a dyn Fn(&Hash) -> Option<Arc<CheckedCertificate>>,
    ) -> Self {
        Self {
            network,
            known,
            signatures: SignatureBatch::default(),
            fresh: Vec::new(),
            transactions: Vec::new(),
        }
    }

    /// Adds nothing if the bundle is malformed as a whole.
    pub(crate) fn add(&mut self, ledger: &str, bundle: Bundle) -> Result<(), Malformed> {
        let network = self.network.id();
        let certificates = bundle.certificates.clone();
        let transactions = bundle.unpack(network)?;
        let carried = certificates.into_iter().map(|certificate| (certificate.id(network), certificate));
        let mut shared = Shared { carried: carried.collect(), ..Shared::default() };
        for transaction in transactions {
            let candidate = self.candidate(ledger, transaction, &mut shared);
            self.transactions.push(candidate.map_err(|stopped| match *stopped {
                (transaction, Stop::Invalid(why)) => Checked::Invalid(transaction.envelope(network), why),
                (_, Stop::UnknownCertificate(id)) => Checked::UnknownCertificate(id),
                (_, Stop::UnknownEpoch) => Checked::UnknownEpoch,
            }));
        }
        Ok(())
    }

    fn candidate(
        &mut self,
        ledger: &str,
        transaction: Transaction,
        shared: &mut Shared,
    ) -> Result<Candidate, Box<(Transaction, Stop)>> {
        let mut check = || -> Result<_, Stop> {
            let (proposal, write_set) = transaction.body.open().map_err(|_| Rejection::Malformed)?;
            let config = self.network.config(proposal.epoch).ok_or(Stop::UnknownEpoch)?;
            if format1::lacks_operation(config.format, &write_set) {
                return Err(Rejection::Malformed.into());
            }
            check_policy(config, ledger, &proposal, &transaction)?;
            let signer = self.signer(config, &proposal.certificate, shared)?;
            Ok((proposal, write_set, config, signer))
        };
        let (proposal, write_set, config, (signer, certificate)) = match check() {
            Ok(parts) => parts,
            Err(stop) => return Err(Box::new((transaction, stop))),
        };
        let signature =
            self.signatures.push(&signer.certificate.key, &transaction.id(), &transaction.signature);
        let endorsements = transaction.endorsements.iter().map(|endorsement| {
            let batch = &endorsement.batch;
            let key = config.member(batch.org).expect("the policy check found every endorser").key;
            let root = shared.roots.entry((Arc::as_ptr(batch), key)).or_insert_with(|| {
                let digest = EndorsedBatch::digest(self.network.id(), batch.org, &batch.tree);
                (batch.clone(), self.signatures.push(&key, &digest, &batch.signature))
            });
            root.1
        });
        let endorsements = endorsements.collect();
        let transaction =
            VerifiedTransaction { transaction, proposal, write_set, format: config.format, signer };
        Ok(Candidate { transaction, certificate, signature, endorsements })
    }

    fn signer(&mut self, config: &Config, id: &Hash, shared: &mut Shared) -> Result<Signer, Stop> {
        let issuer =
            |certificate: &Certificate| certificate.issuer(config).map_err(|_| Rejection::BadCertificate);
        let known = (self.known)(id);
        if let Some(known) = &known
            && known.issuer == issuer(&known.certificate)?
        {
            return Ok((known.clone(), None));
        }
        let certificate = shared.carried.get(id).or(known.as_ref().map(|known| &known.certificate));
        let certificate = certificate.ok_or(Stop::UnknownCertificate(*id))?.clone();
        let issuer = issuer(&certificate)?;
        if let Some(signer) = shared.signers.get(&(*id, issuer)) {
            return Ok(signer.clone());
        }
        if !certificate.key.is_sound() {
            return Err(Rejection::BadCertificate.into());
        }
        let place =
            self.signatures.push(&issuer, &certificate.digest(self.network.id()), &certificate.signature);
        let signer = Arc::new(CheckedCertificate { id: *id, certificate, issuer, stored: false.into() });
        self.fresh.push((signer.clone(), place));
        shared.signers.insert((*id, issuer), (signer.clone(), Some(place)));
        Ok((signer, Some(place)))
    }

    /// A verdict for each transaction added, and the certificates that were new and good.
    pub(crate) fn finish(self, checking: Checking) -> (Vec<Checked>, Vec<Arc<CheckedCertificate>>) {
        let good = self.signatures.verify(checking);
        let verdicts = self.transactions.into_iter().map(|candidate| {
            let Candidate { transaction, certificate, signature, endorsements } = match candidate {
                Ok(candidate) => candidate,
                Err(checked) => return checked,
            };
            let rejection = if certificate.is_some_and(|place| !good[place]) {
                Rejection::BadCertificate
            } else if !good[signature] {
                Rejection::BadSignature
            } else if endorsements.iter().any(|&place| !good[place]) {
                Rejection::BadEndorsement
            } else {
                return Checked::Valid(transaction);
            };
            Checked::Invalid(transaction.transaction.envelope(self.network.id()), rejection)
        });
        let verdicts = verdicts.collect();
        (
            verdicts,
            self.fresh.into_iter().filter(|(_, place)| good[*place]).map(|(signer, _)| signer).collect(),
        )
    }
}

/// The policy comes from the configuration, never from the transaction.
fn check_policy(
    config: &Config,
    ledger: &str,
    proposal: &Proposal,
    transaction: &Transaction,
) -> Result<(), Rejection> {
    let policy = config.ledgers.iter().find(|policy| policy.name == ledger).ok_or(Rejection::WrongLedger)?;
    if proposal.ledger != ledger || proposal.contract_version != policy.contract_version {
        return Err(Rejection::WrongLedger);
    }
    let mut endorsers: Vec<_> =
        transaction.endorsements.iter().map(|endorsement| endorsement.org()).collect();
    endorsers.sort_unstable();
    endorsers.dedup();
    if endorsers.len() < policy.quorum.into() {
        return Err(Rejection::UnderEndorsed);
    }
    let repeated = endorsers.len() < transaction.endorsements.len();
    if repeated || endorsers.iter().any(|&org| config.member(org).is_none()) {
        return Err(Rejection::BadEndorsement);
    }
    Ok(())
}
