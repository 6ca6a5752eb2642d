//! The second phase: verify transactions, commit them in one synced write, and only then give receipts.

use std::{cell::RefCell, collections::BTreeMap};

use orderless_abi::{Hash, Refusal, Timestamp, TxId};

use super::{
    Fault, Organisation, Stretch,
    batch::{Batch, Written},
    records::{Chains, Location, execution_key},
};
use crate::{
    BlockReceipts, Bundle, ChainEntry, Checked, Checking, Execution, Verdict,
    encoding::encoded_size,
    limits::REPLY_BYTES,
    store::{Records, StoreError},
    sync::lock,
    verify::Verifier,
    wire::{Recorded, Recording},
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

impl Organisation {
    /// Checks bundles, each for its ledger, with one batch of signatures.
    pub fn verify(
        &self,
        bundles: Vec<(&str, Bundle)>,
        checking: Checking,
    ) -> Result<Vec<Result<Vec<Checked>, Refusal>>, Fault> {
        let (network, failure) = (self.network(), RefCell::new(None));
        let known = |id: &Hash| {
            self.certificate(id).unwrap_or_else(|error| {
                failure.replace(Some(error));
                None
            })
        };
        let mut verifier = Verifier::new(&network, &known);
        let counts = bundles.into_iter().map(|(ledger, bundle)| {
            let count = bundle.len();
            verifier
                .add(ledger, bundle)
                .map(|()| count)
                .map_err(|cause| Refusal::new("malformed", cause.to_string()))
        });
        let counts: Vec<_> = counts.collect();
        let (checked, certificates) = verifier.finish(checking);
        if let Some(error) = failure.take() {
            return Err(error.into());
        }
        self.remember(certificates);
        let mut checked = checked.into_iter();
        Ok(counts.into_iter().map(|count| Ok(checked.by_ref().take(count?).collect())).collect())
    }

    /// Appends, applies and syncs all submissions as one, and then answers each.
    pub fn commit(&self, submissions: Vec<Submission>, now: Timestamp) -> Result<Vec<Recorded>, Fault> {
        let mut batch = Batch::begin(self)?;
        let (mut answers, has_joined) = (Vec::with_capacity(submissions.len()), self.has_joined());
        for Submission { ledger, checked, origin } in submissions {
            let from_client = matches!(origin, Origin::Client);
            let has_chain = self.network().current().ledger(&ledger).is_ok();
            let (mut results, mut locations) = (Vec::with_capacity(checked.len()), Vec::new());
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
                            locations.extend(record_rejection(&mut batch, &ledger, entry, now)?);
                        }
                        Recording::Rejected(rejection)
                    }
                    Checked::UnknownCertificate(_) => Recording::UnknownCertificate,
                    Checked::UnknownEpoch => Recording::UnknownEpoch,
                });
            }
            if let Origin::Peer(Some(stretch)) = origin {
                self.keep_stretch(&mut batch, stretch)?;
            }
            answers.push((ledger, results, locations));
        }
        let written = batch.finish(|| ())?;
        let answer = |(ledger, results, locations): (String, _, Vec<_>)| {
            Ok(Recorded { results, receipts: self.receipts(&ledger, &locations, &written)? })
        };
        answers.into_iter().map(answer).collect()
    }

    /// What is on the chain for these ids, with receipts.
    pub(super) fn lookup(&self, ledger: &str, ids: &[TxId]) -> Result<Recorded, Fault> {
        // In this order, a call that runs meanwhile is seen in one place or the other.
        let waiting: Vec<bool> = lock(&self.inbox).holds(ids);
        let has_joined = self.has_joined();
        let (mut results, mut locations, mut size) = (Vec::with_capacity(ids.len()), Vec::new(), 0);
        for (id, waiting) in ids.iter().zip(waiting) {
            let Some(location) =
                self.store.location(ledger, id)?.filter(|at| has_joined || !at.is_transaction())
            else {
                results.push(if waiting { Recording::Pending } else { Recording::Unknown });
                continue;
            };
            if size >= REPLY_BYTES {
                results.push(Recording::Again);
                continue;
            }
            results.push(match location.verdict {
                Verdict::Accepted | Verdict::Late => Recording::Committed,
                Verdict::Rejected(rejection) => Recording::Rejected(rejection),
                Verdict::Executed(_) => {
                    let key = execution_key(ledger, location.height, location.index);
                    let outcome = self.store.require::<Execution>(&key)?.outcome;
                    size += encoded_size(&outcome);
                    Recording::Executed(Box::new(outcome))
                }
            });
            locations.push(location);
        }
        Ok(Recorded { results, receipts: self.receipts(ledger, &locations, &Written::new())? })
    }

    fn receipts(
        &self,
        ledger: &str,
        locations: &[Location],
        written: &Written,
    ) -> Result<Vec<BlockReceipts>, Fault> {
        let mut blocks: BTreeMap<u64, Vec<u32>> = BTreeMap::new();
        for location in locations {
            blocks.entry(location.height).or_default().push(location.index.into());
        }
        let receipts = blocks.into_iter().map(|(height, indices)| {
            if let Some((block, tree)) = written.get(&(ledger.to_owned(), height)) {
                return Ok(BlockReceipts::new(block, tree, indices));
            }
            let block = self.store.block(ledger, height)?;
            if indices.iter().any(|&index| index as usize >= block.entries.len()) {
                return Err(StoreError::Damaged(format!("block {height} of {ledger} lacks an entry")).into());
            }
            Ok(BlockReceipts::new(&block, &ChainEntry::tree(&self.network_id, &block.entries), indices))
        });
        receipts.collect()
    }
}

fn record_rejection(
    batch: &mut Batch<'_>,
    ledger: &str,
    entry: ChainEntry,
    now: Timestamp,
) -> Result<Option<Location>, StoreError> {
    match batch.store.location(ledger, &entry.id)? {
        None if batch.may_record_rejection(now) => batch.append(ledger, entry, None).map(Some),
        recorded => Ok(recorded),
    }
}
