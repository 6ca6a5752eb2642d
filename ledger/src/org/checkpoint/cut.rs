//! Making a checkpoint. Only the lane changes what it reads, so after a crash it is made again, and is the same.

use super::{contents::write_contents, pieces::PieceWriter, settled::settle_scopes, spent::note_spent};
use crate::{
    format::encoding::NetworkId,
    org::{
        commit::{batch::Batch, chains::OwnChains, writes::Writes},
        fault::Fault,
    },
    store::{
        StoreError, View,
        reading::Records,
        records::{Cut, Unspent},
        tables::{CUT, DUE, HEADS, ORDERS, ORIGIN, PIECES, WAITING},
    },
    types::{checkpoint::Checkpoint, lane::state::Lane},
};

/// `lane` is the state in the store.
pub(crate) fn cut_if_due(
    network: &NetworkId,
    view: &dyn View,
    chains: &OwnChains,
    lane: &Lane,
) -> Result<Option<Checkpoint>, Fault> {
    let Some(archive) = view.load(&DUE.key())? else { return Ok(None) };
    let number = view.require(&ORDERS.key())?.count;
    let previous = view.load(&CUT.key())?;
    let mut writes = Writes::new(chains);
    note_spent(network, view, &mut writes, previous.as_ref(), lane.time)?;
    settle_scopes(network, view, &mut writes, number, &archive)?;
    writes.flush()?;

    let mut pieces = PieceWriter::new(network, number, writes);
    write_contents(network, view, &mut pieces)?;
    let (bytes, pieces) = pieces.finish()?;
    let checkpoint =
        Checkpoint { number, epoch: lane.epoch, time: lane.time, executed: lane.executed, bytes, pieces };

    // An audit starts from the checkpoint that the store started from.
    let origin = view.load(&ORIGIN.key())?.map(|origin| origin.certificate.checkpoint.number);
    let outdated = previous.map(|cut| cut.checkpoint).filter(|previous| Some(previous.number) != origin);
    let mut batch = Batch::begin(chains)?;
    if let Some(outdated) = outdated {
        for index in 0..outdated.pieces.len() as u32 {
            batch.store.delete(PIECES.with(&outdated.number).with(&index));
        }
    }
    batch.store.put(CUT.key(), &cut_here(view, checkpoint.clone(), lane)?);
    batch.store.delete(DUE.key());
    batch.finish(|| ())?;
    Ok(Some(checkpoint))
}

/// Where the store stands, with its lane at a checkpoint.
pub(super) fn cut_here(view: &dyn View, checkpoint: Checkpoint, lane: &Lane) -> Result<Cut, StoreError> {
    let heads = view.all(&HEADS.key().range())?;
    let heights = heads.into_iter().map(|((ledger,), head)| (ledger, head.block.height)).collect();
    let mut waiting = Vec::new();
    view.each(&WAITING.key().range(), |(id,), call| {
        let expires = call.body.certificate.expires;
        waiting.push(Unspent { ledger: call.body.ledger.clone(), id, expires });
        true
    })?;
    Ok(Cut { checkpoint, position: lane.position, heights, waiting })
}
