//! The group commit: transactions from clients and peers, and the peers' blocks that named them, in one synced write.

use orderless_abi::{Refusal, Timestamp};

use crate::{
    format::crypto::Checking,
    org::{
        commit::{apply::Novelty, batch::Batch, verify::verify_bundles},
        fault::Fault,
        organisation::Organisation,
        replication::stretch::Stretch,
    },
    store::{StoreError, records::Location},
    types::{
        bundle::Bundle,
        chain::{ChainEntry, Verdict},
        checkpoint::ARCHIVED,
        verify::{Checked, VerifiedTransaction},
        wire::{Recorded, Recording},
    },
    workers::{OneThread, Workers},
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

impl Submission {
    fn valid(&self) -> impl Iterator<Item = &VerifiedTransaction> {
        self.checked.iter().filter_map(|checked| match checked {
            Checked::Valid(verified) => Some(verified),
            _ => None,
        })
    }

    /// An organisation that has not joined yet gives no receipts.
    fn put_off_if_from_client(&mut self) {
        if matches!(self.origin, Origin::Client) {
            let valid = self.checked.iter_mut().filter(|checked| matches!(checked, Checked::Valid(_)));
            valid.for_each(|checked| *checked = Checked::UnknownEpoch);
        }
    }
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

/// The valid transactions of all submissions, once they have been applied.
struct Group {
    /// Of those that have not been entered yet.
    novelties: std::vec::IntoIter<Novelty>,
    /// Of those that have. One that gets no verdict has none.
    locations: Vec<Option<Location>>,
}

impl Group {
    /// Finds or makes the entry of the next one.
    fn enter(
        &mut self,
        batch: &mut Batch<'_>,
        verified: VerifiedTransaction,
    ) -> Result<Option<Location>, StoreError> {
        let location = match self.novelties.next().expect("it is one of the group") {
            Novelty::Held(location) => Some(location),
            Novelty::Repeats(place) => self.locations[place],
            Novelty::New { accepted } => Some(batch.enter(verified, accepted)?),
            Novelty::Settled => None,
        };
        self.locations.push(location);
        Ok(location)
    }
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
        self.commit_with(submissions, now, &OneThread)
    }

    /// Like [`Self::commit`], with different scopes applied side by side.
    pub fn commit_with(
        &self,
        mut submissions: Vec<Submission>,
        now: Timestamp,
        workers: &dyn Workers,
    ) -> Result<Vec<Recorded>, Fault> {
        let mut batch = Batch::begin(&self.chains)?;
        if !self.membership.has_joined() {
            submissions.iter_mut().for_each(Submission::put_off_if_from_client);
        }
        let valid: Vec<_> = submissions.iter().flat_map(Submission::valid).collect();
        let novelties = batch.apply_group(&valid, workers)?.into_iter();
        let mut group = Group { novelties, locations: Vec::with_capacity(valid.len()) };
        let mut unsynced = Vec::with_capacity(submissions.len());
        for submission in submissions {
            unsynced.push(self.add_submission(&mut batch, &mut group, submission, now)?);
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
        group: &mut Group,
        Submission { ledger, checked, origin }: Submission,
        now: Timestamp,
    ) -> Result<Unsynced, StoreError> {
        let from_client = matches!(origin, Origin::Client);
        let has_chain = self.membership.network().current().ledger(&ledger).is_ok();
        let mut results = Vec::with_capacity(checked.len());
        let mut locations = Vec::new();
        for checked in checked {
            results.push(match checked {
                Checked::Valid(verified) => {
                    assert_eq!(verified.proposal().ledger, ledger, "it was verified for another ledger");
                    let location = group.enter(batch, verified)?;
                    locations.extend(location.filter(|_| from_client));
                    location
                        .map_or_else(|| Recording::Refused(refusal_of_settled()), |_| Recording::Committed)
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
        if !from_client {
            self.replication.save_heads(batch)?;
        }
        if let Origin::Peer(Some(stretch)) = origin {
            self.replication.keep(batch, stretch)?;
        }
        Ok(Unsynced { ledger, results, locations })
    }
}

fn refusal_of_settled() -> Refusal {
    let message = "its scope was sealed before a checkpoint, and takes nothing more; whether it counted shows in the \
                   result certificate, which may need the archive";
    Refusal::new(ARCHIVED, message)
}
