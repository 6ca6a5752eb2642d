//! Pruning a running node, once its peers have vouched for its checkpoint.

use std::sync::Arc;

use futures::future::join_all;
use orderless_ledger::{
    Checking, CheckpointCertificate, PruneError, PruneReport, SignedCheckpoint,
    wire::{Request, Response},
};

use crate::{error::Halted, service::Service};

/// Why a node has not pruned.
#[derive(Debug, thiserror::Error)]
pub enum NotPruned {
    #[error(transparent)]
    Ledger(PruneError),
    #[error(
        "{peers} may not have reached checkpoint {number}, and could not catch up once the others have pruned; wait, \
         or give --leave-behind and restore what is left behind"
    )]
    Behind { peers: String, number: u64 },
    #[error(transparent)]
    Halted(#[from] Halted),
}

fn latest_in(response: Response) -> Option<SignedCheckpoint> {
    match response {
        Response::Checkpoint { latest, .. } => latest,
        _ => None,
    }
}

/// Moves what lies before the node's latest checkpoint to its archive. It goes on serving meanwhile.
pub async fn prune(service: &Arc<Service>, leaves_behind: bool) -> Result<PruneReport, NotPruned> {
    let ask = |service: &Service| {
        service.org.answer(Request::Checkpoint, service.env.timestamp(), Checking::Singly)
    };
    let own = latest_in(service.work(&service.own, ask).await?)
        .ok_or(NotPruned::Ledger(PruneError::NoCheckpoint))?;
    let number = own.checkpoint.number;

    let roster = service.peers.roster();
    let request = Request::Checkpoint;
    let answers = join_all(roster.peers.values().map(|peer| peer.ask(service, &request))).await;
    let mut words = vec![(service.org.id(), own)];
    let mut behind = Vec::new();
    for (peer, answer) in roster.peers.values().zip(answers) {
        match answer.ok().and_then(latest_in).filter(|signed| signed.checkpoint.number >= number) {
            Some(signed) => words.push((peer.id, signed)),
            None => behind.push(peer.name.clone()),
        }
    }
    if !behind.is_empty() && !leaves_behind {
        return Err(NotPruned::Behind { peers: behind.join(", "), number });
    }

    // Not on the node's own account, whose one turn gossip needs.
    let account = service.open_account(true);
    let pruned = service.work(&account, move |service| {
        match service.org.prune(&CheckpointCertificate::gather(words)) {
            Err(PruneError::Fault(fault)) => Err(fault),
            pruned => Ok(pruned),
        }
    });
    let report = pruned.await?.map_err(NotPruned::Ledger)?;
    tracing::info!(checkpoint = report.checkpoint, part = report.part, records = report.records, "pruned");
    Ok(report)
}
