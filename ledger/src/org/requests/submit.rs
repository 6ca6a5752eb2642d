//! The group commit: transactions from clients and peers, and the peers' blocks that named them, in one synced write.

use orderless_abi::{Refusal, Timestamp};

use crate::{
    format::crypto::Checking,
    org::{
        commit::{batch::Batch, verify::verify_bundles},
        fault::Fault,
        organisation::Organisation,
        replication::stretch::Stretch,
    },
    store::{StoreError, records::Location},
    types::{
        bundle::Bundle,
        chain::{ChainEntry, Verdict},
        verify::Checked,
        wire::{Recorded, Recording},
    },
};

/// What one sender brings to a group commit.
#[derive(Debug)]
pub struct Submission {
    /// The ledger that the transactions were verified for.
    pub ledger: String,
    /// What [`Organisation::verify`] found.
    pub checked: Vec<Checked>,
    /// Who sent them.
    pub origin: Origin,
}

/// Where transactions come from. The check is the same.
#[derive(Debug)]
pub enum Origin {
    /// A client, which gets receipts, and whose rejections are recorded.
    Client,
    /// Gossip, perhaps with the blocks that named the transactions.
    Peer(Option<Stretch>),
}

/// The answer to a submission, which gets its receipts after the sync.
struct Unsynced {
    ledger: String,
    results: Vec<Recording>,
    locations: Vec<Location>,
}

impl Organisation {
    /// Checks bundles, each for its ledger, with one batch of signatures.
    pub fn verify(
        &self,
        bundles: Vec<(&str, Bundle)>,
        checking: Checking,
    ) -> Result<Vec<Result<Vec<Checked>, Refusal>>, Fault> {
        Ok(verify_bundles(&self.membership, bundles, checking)?)
    }

    /// Appends, applies and syncs all submissions as one, and then answers each.
    pub fn commit(&self, submissions: Vec<Submission>, now: Timestamp) -> Result<Vec<Recorded>, Fault> {
        let mut batch = Batch::begin(&self.chains)?;
        let mut unsynced = Vec::with_capacity(submissions.len());
        for submission in submissions {
            unsynced.push(self.add_submission(&mut batch, submission, now)?);
        }
        let written = batch.finish(|| ())?;
        let with_receipts = |Unsynced { ledger, results, locations }| {
            Ok(Recorded { results, receipts: self.chains.receipts(&ledger, &locations, &written)? })
        };
        unsynced.into_iter().map(with_receipts).collect()
    }

    fn add_submission(
        &self,
        batch: &mut Batch<'_>,
        Submission { ledger, checked, origin }: Submission,
        now: Timestamp,
    ) -> Result<Unsynced, StoreError> {
        let from_client = matches!(origin, Origin::Client);
        let has_joined = self.membership.has_joined();
        let has_chain = self.membership.network().current().ledger(&ledger).is_ok();
        let mut results = Vec::with_capacity(checked.len());
        let mut locations = Vec::new();
        for checked in checked {
            results.push(match checked {
                Checked::Valid(_) if from_client && !has_joined => Recording::UnknownEpoch,
                Checked::Valid(verified) => {
                    assert_eq!(verified.proposal().ledger, ledger, "it was verified for another ledger");
                    let location = batch.commit(verified)?;
                    locations.extend(from_client.then_some(location));
                    Recording::Committed
                }
                Checked::Invalid(id, rejection) => {
                    if from_client && has_chain {
                        let entry = ChainEntry { id, verdict: Verdict::Rejected(rejection) };
                        locations.extend(batch.reject(&ledger, entry, now)?);
                    }
                    Recording::Rejected(rejection)
                }
                Checked::UnknownCertificate(_) => Recording::UnknownCertificate,
                Checked::UnknownEpoch => Recording::UnknownEpoch,
            });
        }
        if let Origin::Peer(Some(stretch)) = origin {
            self.replication.keep(batch, stretch)?;
        }
        Ok(Unsynced { ledger, results, locations })
    }
}
