//! Bringing an empty store to a checkpoint: first its records, and then, once there are chains to write, its seals.

use std::collections::BTreeMap;

use orderless_abi::TxId;

use super::{
    cut::cut_here,
    pieces::{Item, Needed, each_item},
};
use crate::{
    format::{
        encoding::NetworkId,
        limits::{MAX_SEALS_PER_CALL, PIECE_BYTES},
    },
    org::{
        commit::{
            batch::{Addition, Batch},
            chains::OwnChains,
        },
        fault::Fault,
    },
    store::{
        Changes, Store, StoreError, View,
        overlay::Overlay,
        reading::Records,
        records::{Head, Pruned},
        tables::{CUT, HEADS, LANE, PRUNED},
    },
    types::{
        chain::{ChainEntry, Verdict},
        checkpoint::Checkpoint,
        ordered::Execution,
    },
};

/// What is left to do once the records are stored.
#[derive(Default)]
pub(crate) struct Installed {
    /// What each chain's head counts, and its blocks will not list.
    pub(crate) unlisted: BTreeMap<String, Head>,
    pub(crate) needed: Vec<Needed>,
    seals: Vec<(String, TxId, Box<Execution>)>,
}

/// Stores the records in the pieces that `source` holds. An organisation can then be put together on `store`.
pub(crate) fn install_records(
    network: &NetworkId,
    source: &dyn View,
    store: &dyn Store,
    checkpoint: &Checkpoint,
) -> Result<Installed, StoreError> {
    let mut installed = Installed::default();
    let mut records = Changes::new();
    let mut bytes = 0;
    each_item(network, source, checkpoint, |item| {
        match item {
            Item::Record { key, value } => {
                bytes += key.len() + value.len();
                records.insert(key.0, Some(value.0));
            }
            Item::Version { ledger, version } => {
                installed.unlisted.entry(ledger).or_default().version = version
            }
            Item::Seal { ledger, id, execution } => installed.seals.push((ledger, id, execution)),
            Item::Needed(needed) => installed.needed.push(needed),
        }
        if bytes >= PIECE_BYTES {
            bytes = 0;
            store.write(std::mem::take(&mut records))?;
        }
        Ok(())
    })?;
    for (ledger, _, execution) in &installed.seals {
        let head = installed.unlisted.entry(ledger.clone()).or_default();
        head.version = head.version.saturating_sub(1);
        head.accepted += execution.outcome.final_set.as_ref().map_or(0, |set| u64::from(set.size));
    }
    let mut last = Overlay::new(store);
    last.extend(records);
    for (ledger, head) in &installed.unlisted {
        last.put(HEADS.with(ledger), head);
    }
    let lane = last.require(&LANE.key())?;
    last.put(CUT.key(), &cut_here(&last, checkpoint.clone(), &lane)?);
    last.put(
        PRUNED.key(),
        &Pruned { checkpoint: checkpoint.number, log: lane.position, ..Pruned::default() },
    );
    store.write(last.into_changes())?;
    Ok(installed)
}

impl Installed {
    /// Puts the seals on the own chains, so that the organisation gives receipts and anchors for every result.
    pub(crate) fn record_seals(&mut self, chains: &OwnChains) -> Result<(), Fault> {
        let mut seals = std::mem::take(&mut self.seals).into_iter().peekable();
        while seals.peek().is_some() {
            let mut batch = Batch::begin(chains)?;
            for (ledger, id, execution) in seals.by_ref().take(MAX_SEALS_PER_CALL) {
                let verdict = Verdict::Executed(execution.outcome.hash(&batch.owner().network));
                batch.add(Addition::Execution { ledger, entry: ChainEntry { id, verdict }, execution })?;
            }
            batch.finish(|| ())?;
        }
        // The checkpoint covers them, so they lie before its cut.
        let mut batch = Batch::begin(chains)?;
        let mut cut = batch.store.require(&CUT.key())?;
        cut.heights = chains.heights().into_iter().collect();
        batch.store.put(CUT.key(), &cut);
        batch.finish(|| ()).map(drop)
    }
}
