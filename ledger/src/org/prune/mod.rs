//! Moving the history before a checkpoint to the archive.
//!
//! The same `history` of one snapshot is gone through three times: to copy it, to read the copy back, and to drop it.
//! Records keep their keys, so the store and its archive together are what the store would be without pruning.

pub(crate) mod error;
mod history;

use serde::{Deserialize, Serialize};

use self::{
    error::PruneError,
    history::{Extent, OldHistory},
};
use super::{commit::writes::Writes, fault::Fault, organisation::Organisation};
use crate::{
    format::limits::PIECE_BYTES,
    store::{
        Archive, Changes, StoreError,
        history::History,
        reading::Records,
        tables::{CUT, MOVED, PRUNED},
    },
    sync::lock,
    types::checkpoint::CheckpointCertificate,
};

/// What a pruning has moved.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PruneReport {
    /// The checkpoint before which it lay.
    pub checkpoint: u64,
    /// The new part of the archive, unless there was nothing to move.
    pub part: Option<String>,
    /// Archived scopes.
    pub scopes: u64,
    /// Records of the store.
    pub records: u64,
    /// Their size.
    pub bytes: u64,
}

fn unarchived(error: StoreError) -> PruneError {
    PruneError::Archive(match error {
        StoreError::Io(cause) | StoreError::Damaged(cause) => cause,
        other => other.to_string(),
    })
}

impl Organisation {
    /// Moves what its latest checkpoint has made history. One of the certificates must show that n-f members have the
    /// same checkpoint. Commits and the lane go on meanwhile. If it is cut short, the next pruning moves the rest.
    pub fn prune(&self, certificates: &[CheckpointCertificate]) -> Result<PruneReport, PruneError> {
        let _pruning = lock(&self.pruning);
        let archive = self.contracts.archive().ok_or_else(|| PruneError::Archive("there is none".into()))?;
        let cut = self.store.load(&CUT.key())?.ok_or(PruneError::NoCheckpoint)?;
        let number = cut.checkpoint.number;
        let network = self.membership.network();
        let certificate = certificates.iter().find(|certificate| certificate.checkpoint == cut.checkpoint);
        let has =
            certificate.map_or(0, |certificate| certificate.signers(network.id(), network.current()).len());
        let needs = network.current().most();
        if has < needs {
            return Err(PruneError::Uncertified { number, has, needs });
        }
        // The trees must have read the blocks that go.
        while !self.replication.update_trees()? {}

        let snapshot = self.store.snapshot();
        let history = OldHistory { network: network.id(), view: &*snapshot, cut: &cut };
        let mut report = PruneReport { checkpoint: number, ..PruneReport::default() };
        let Some((part, extent)) = copy(&history, archive, &mut report)? else { return Ok(report) };
        read_back(&history, archive, &part)?;

        let mut writes = Writes::new(&self.chains);
        report.scopes = self.note_moved(&mut writes, number, &part, extent)?;
        history.each(&mut |key, _| Ok(writes.delete(key)?))?;
        writes.flush()?;
        Ok(PruneReport { part: Some(part), ..report })
    }

    /// Sends readers to the part, before anything is dropped. Returns how many scopes are new in the archive.
    fn note_moved(
        &self,
        writes: &mut Writes<'_>,
        checkpoint: u64,
        part: &str,
        extent: Extent,
    ) -> Result<u64, Fault> {
        let mut pruned = self.store.pruned()?;
        pruned.checkpoint = checkpoint;
        pruned.parts.push(part.into());
        pruned.log = pruned.log.max(extent.log);
        for (ledger, block) in extent.chains {
            let known = pruned.chains.entry(ledger).or_default();
            *known = block.max(*known);
        }
        writes.put(PRUNED.key(), &pruned)?;
        for (ledger, scope) in &extent.new_scopes {
            writes.put(MOVED.with(ledger).with(scope), &part.to_owned())?;
        }
        writes.flush()?;
        Ok(extent.new_scopes.len() as u64)
    }
}

/// Returns the name of the new part, unless there was nothing to put in it.
fn copy(
    history: &OldHistory<'_>,
    archive: &dyn Archive,
    report: &mut PruneReport,
) -> Result<Option<(String, Extent)>, PruneError> {
    let mut part = archive.create(report.checkpoint).map_err(unarchived)?;
    let mut records = Changes::new();
    let mut written = 0;
    let extent = history.each(&mut |key, value| {
        records.insert(key.to_vec(), Some(value.to_vec()));
        report.records += 1;
        report.bytes += (key.len() + value.len()) as u64;
        if report.bytes - written >= PIECE_BYTES as u64 {
            written = report.bytes;
            part.add(std::mem::take(&mut records)).map_err(unarchived)?;
        }
        Ok(())
    })?;
    if report.records == 0 {
        return Ok(None);
    }
    part.add(records).map_err(unarchived)?;
    Ok(Some((part.finish().map_err(unarchived)?, extent)))
}

fn read_back(history: &OldHistory<'_>, archive: &dyn Archive, name: &str) -> Result<(), PruneError> {
    let wrong = || PruneError::Archive(format!("its part {name} does not hold what was written"));
    let part = archive.open(name).map_err(unarchived)?.ok_or_else(wrong)?;
    history.each(&mut |key, value| match part.get(key).map_err(unarchived)? {
        Some(copy) if copy == value => Ok(()),
        _ => Err(wrong()),
    })?;
    Ok(())
}
