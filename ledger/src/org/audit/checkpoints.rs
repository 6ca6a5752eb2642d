//! What checkpoints change for an audit: the archive that it needs, where it starts, and what else it compares.

use std::sync::Arc;

use super::{
    compare::summary,
    report::{AuditError, ensure},
};
use crate::{
    org::checkpoint::install::{Installed, install_records},
    store::{
        Archive, Store, View,
        history::History,
        reading::Records,
        records::Origin,
        tables::{CUT, DUE, JOINING, ORIGIN, PIECES},
    },
    types::{config::OrgId, network::Network},
};

/// All parts that the store's history has moved to.
pub(super) fn open_parts(
    store: &dyn View,
    archive: Option<&dyn Archive>,
) -> Result<Vec<Arc<dyn View + Send + Sync>>, AuditError> {
    if store.has(&DUE.key())? || store.has(&JOINING.key())? {
        return Err(AuditError::Unfinished);
    }
    let open = |name: String| {
        let opened = archive.map_or(Ok(None), |archive| archive.open(&name));
        let unreadable =
            |cause| AuditError::Finding(format!("the part {name} of the archive cannot be read: {cause}"));
        opened.map_err(unreadable)?.ok_or(AuditError::Archived(name))
    };
    store.pruned()?.parts.into_iter().map(open).collect()
}

/// Brings `scratch` to the checkpoint that the audited store started from, if it did. Returns that one's number too.
pub(super) fn install_origin(
    network: &Network,
    org: OrgId,
    audited: &dyn View,
    scratch: &dyn Store,
) -> Result<Option<(u64, Installed)>, AuditError> {
    let Some(Origin { epoch, certificate }) = audited.load(&ORIGIN.key())? else { return Ok(None) };
    let number = certificate.checkpoint.number;
    let is_certified =
        network.config(epoch).is_some_and(|config| certificate.convinces(org, network.id(), config));
    ensure(is_certified, || {
        format!("checkpoint {number}, from which the store started, lacks its signatures")
    })?;
    Ok(Some((number, install_records(network.id(), audited, scratch, &certificate.checkpoint)?)))
}

/// The latest checkpoint must be the one that the replay has cut, with the same pieces for newcomers.
pub(super) fn compare_checkpoints(
    audited: &dyn View,
    replayed: &dyn View,
    origin: Option<u64>,
) -> Result<(), AuditError> {
    let latest = |view: &dyn View| {
        let cut = view.load(&CUT.key())?;
        Ok::<_, AuditError>(cut.map(|cut| (cut.checkpoint, cut.position, cut.waiting)))
    };
    let wrong = || "the latest checkpoint is not what replaying the log gives".to_owned();
    let stated = latest(audited)?;
    ensure(stated == latest(replayed)?, wrong)?;
    let Some((checkpoint, ..)) = stated.filter(|(checkpoint, ..)| Some(checkpoint.number) != origin) else {
        return Ok(());
    };
    let pieces = PIECES.with(&checkpoint.number).into_bytes();
    ensure(summary(audited, &pieces)? == summary(replayed, &pieces)?, wrong)
}
