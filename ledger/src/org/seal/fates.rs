//! Finding the transactions of a final set that do not count, such as replaced ballots.

use std::collections::{BTreeMap, BTreeSet};

use orderless_abi::TxId;

use crate::{
    crdt::scope::Scope,
    org::{commit::batch::Batch, membership::certificates::Certificates},
    store::{
        StoreError,
        chains::{Chains, Held, open_stored},
        tables::LOCAL_VIEW,
    },
    types::{fate::Fate, lane::chunk::SealName},
};

/// `set` is in order of id, and the scope's local view holds exactly those. Unless the view shows that nothing was
/// superseded, this reads each of them once.
pub(super) fn find_uncounted(
    batch: &Batch<'_>,
    certificates: &Certificates,
    SealName { ledger, scope }: &SealName,
    set: &[Held],
) -> Result<BTreeMap<TxId, Fate>, StoreError> {
    let store = &batch.store;
    let view = Scope::new(LOCAL_VIEW, ledger, scope);
    let heights: BTreeSet<u64> = set.iter().map(|held| held.first_height).collect();
    let mut uncounted = BTreeMap::new();
    let mut is_first = true;
    for height in heights {
        for transaction in store.bodies(&batch.owner().network, ledger, height)? {
            let id = transaction.id();
            if set.binary_search_by_key(&id, |held| held.id).is_err() {
                continue;
            }
            let (proposal, write_set) = open_stored(&transaction)?;
            if std::mem::take(&mut is_first) && view.all_count(store, set.len(), &write_set.operations)? {
                return Ok(uncounted);
            }
            let certificate = certificates.require(&proposal.certificate)?;
            let author = (id, &certificate.client, proposal.clock);
            let fate = view.fate(store, author, &write_set.operations)?;
            if fate != Fate::Counted {
                uncounted.insert(id, fate);
            }
        }
    }
    Ok(uncounted)
}
