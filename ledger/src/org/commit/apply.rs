//! What a group of transactions does to the state, worked out on several cores.
//!
//! Transactions of different scopes touch different keys, so each worker takes whole scopes. Clients' clocks span
//! scopes, and are a task of their own. Only appending to the chain is left for the one writer.

use std::collections::{BTreeMap, HashMap};

use orderless_abi::{ScopeStatus, TxId};

use crate::{
    crdt::scope::{Author, Scope},
    format::limits::PARALLEL_TRANSACTIONS,
    store::{
        Changes, Store, StoreError, View,
        chains::Chains,
        history::History,
        latest::note_latest,
        layouts::note_version,
        overlay::Overlay,
        records::Location,
        tables::{LOCAL_VIEW, ViewTable},
    },
    types::verify::VerifiedTransaction,
    workers::{OneThread, Task, Workers},
};

/// What the chain needs for one transaction of a group.
#[derive(Clone, Copy)]
pub(crate) enum Novelty {
    /// It was held before.
    Held(Location),
    /// It is the same as the one at this earlier place in the group.
    Repeats(usize),
    /// It needs an entry. If it is accepted, it has been applied.
    New { accepted: bool },
    /// Its scope was final at a checkpoint. It may have counted and not be held, so it gets no verdict.
    Settled,
}

/// A transaction with its place in the group.
type Placed<'a> = (usize, &'a VerifiedTransaction);

/// What one worker has made of its scopes.
#[derive(Default)]
struct Share {
    novelties: Vec<(usize, Novelty)>,
    changes: Changes,
}

/// Applies a transaction's operations to one view of its scope.
pub(crate) fn apply_to(
    store: &mut Overlay<'_>,
    view: ViewTable,
    verified: &VerifiedTransaction,
) -> Result<(), StoreError> {
    let proposal = verified.proposal();
    let write_set = verified.write_set();
    let author = Author {
        id: verified.id(),
        client: verified.client(),
        clock: proposal.clock,
        format: verified.format,
    };
    Scope::new(view, &proposal.ledger, &write_set.scope).apply(store, author, &write_set.operations)
}

/// Whether the transaction's scope takes new ones.
pub(super) fn is_open(view: &dyn View, verified: &VerifiedTransaction) -> Result<bool, StoreError> {
    let status = view.status(&verified.proposal().ledger, &verified.write_set().scope)?;
    Ok(matches!(status, ScopeStatus::Open | ScopeStatus::ClosesAt(_)))
}

pub(super) fn may_have_counted(view: &dyn View, verified: &VerifiedTransaction) -> Result<bool, StoreError> {
    view.may_have_counted(&verified.proposal().ledger, &verified.write_set().scope, &verified.id())
}

/// Returns what each transaction needs, and the changes to the state. Nothing else may write meanwhile.
pub(super) fn apply_group(
    store: &dyn Store,
    group: &[&VerifiedTransaction],
    retired_epochs: u32,
    workers: &dyn Workers,
) -> Result<(Vec<Novelty>, Changes), StoreError> {
    let workers = if group.len() < PARALLEL_TRANSACTIONS { &OneThread } else { workers };
    let portions = share_out(group, workers.count());
    let mut shares: Vec<Result<Share, StoreError>> = portions.iter().map(|_| Ok(Share::default())).collect();
    let mut clocks = Ok(Changes::new());
    let mut tasks: Vec<Task<'_>> = Vec::new();
    for (scopes, share) in portions.iter().zip(&mut shares) {
        tasks.push(Box::new(move || *share = apply_scopes(store, scopes, retired_epochs)));
    }
    tasks.push(Box::new(|| clocks = note_clocks(store, group)));
    workers.run_all(tasks);

    let mut novelties = Vec::with_capacity(group.len());
    let mut changes = vec![clocks?];
    for share in shares {
        let share = share?;
        novelties.extend(share.novelties);
        changes.push(share.changes);
    }
    novelties.sort_unstable_by_key(|(place, _)| *place);
    let novelties = novelties.into_iter().map(|(_, novelty)| novelty).collect();
    Ok((novelties, changes.into_iter().flatten().collect()))
}

/// Gives each of up to `count` workers some scopes, with about as many transactions as the others. A scope's
/// transactions keep their order, since that is their order of arrival.
fn share_out<'a>(group: &[&'a VerifiedTransaction], count: usize) -> Vec<Vec<Vec<Placed<'a>>>> {
    let mut scopes = BTreeMap::<(&str, &str), Vec<Placed<'a>>>::new();
    for (place, verified) in group.iter().enumerate() {
        let name = (verified.proposal().ledger.as_str(), verified.write_set().scope.as_str());
        scopes.entry(name).or_default().push((place, verified));
    }
    let mut portions = Vec::new();
    let mut filled = usize::MAX;
    for scope in scopes.into_values() {
        // A scope starts a new portion if more than half of it would be over the fair share.
        if filled.saturating_add(scope.len() / 2) >= group.len().div_ceil(count) {
            portions.push(Vec::new());
            filled = 0;
        }
        filled += scope.len();
        portions.last_mut().expect("the first scope has started one").push(scope);
    }
    portions
}

fn apply_scopes(
    store: &dyn View,
    scopes: &[Vec<Placed<'_>>],
    retired_epochs: u32,
) -> Result<Share, StoreError> {
    let mut novelties = Vec::new();
    let mut changes = Vec::new();
    for scope in scopes {
        let mut overlay = Overlay::new(store);
        let mut first_places = HashMap::<TxId, usize>::with_capacity(scope.len());
        let is_open = is_open(store, scope[0].1)?;

        for &(place, verified) in scope {
            let first_place = *first_places.entry(verified.id()).or_insert(place);
            let novelty = if first_place != place {
                Novelty::Repeats(first_place)
            } else if let Some(location) = store.location(&verified.proposal().ledger, &verified.id())? {
                Novelty::Held(location)
            } else if !is_open && may_have_counted(store, verified)? {
                Novelty::Settled
            } else {
                let accepted = is_open && verified.proposal().epoch >= retired_epochs;
                if accepted {
                    apply_to(&mut overlay, LOCAL_VIEW, verified)?;
                }
                note_version(&mut overlay, verified);
                Novelty::New { accepted }
            };
            novelties.push((place, novelty));
        }
        changes.extend(overlay.into_changes());
    }
    Ok(Share { novelties, changes: changes.into_iter().collect() })
}

/// A transaction that is held already changes nothing here, so this need not know which are.
fn note_clocks(store: &dyn View, group: &[&VerifiedTransaction]) -> Result<Changes, StoreError> {
    let mut overlay = Overlay::new(store);
    for verified in group {
        note_latest(&mut overlay, verified)?;
    }
    Ok(overlay.into_changes())
}
