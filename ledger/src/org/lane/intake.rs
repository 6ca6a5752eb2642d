//! Counting a block's chunks, and checking the calls that they bring into the log.

use std::{cmp::Reverse, collections::HashMap, sync::Arc};

use orderless_abi::{Blob, TxId};

use super::{inbox::admissible, state::OrderedLane};
use crate::{
    format::crypto::{Checking, SignatureBatch},
    org::fault::Fault,
    store::StoreError,
    sync::lock,
    types::{
        config::Config,
        format1,
        lane::{
            chunk::{Chunk, UncheckedChunk},
            state::Lane,
        },
        ordered::OrderedCall,
    },
};

/// What a block's chunks brought.
#[derive(Default)]
pub(super) struct Intake {
    /// The blobs that counted, which are all that the log keeps.
    pub(super) blobs: Vec<Blob>,
    /// The calls that came into the log, in its order.
    pub(super) met: Vec<(TxId, Arc<OrderedCall>)>,
}

impl OrderedLane {
    pub(super) fn take_chunks(
        &self,
        lane: &mut Lane,
        config: &Config,
        blobs: &[Blob],
        checking: Checking,
    ) -> Result<Intake, Fault> {
        let mut intake = Intake::default();
        let network = &self.owner.network;
        let mut chunks: Vec<_> =
            blobs.iter().filter_map(|blob| Some((blob, UncheckedChunk::decode(blob)?))).collect();
        if format1::shares_bodies(config) {
            // The carrier's goes first, since the others count only as far as their calls' bodies have come.
            chunks.sort_by_key(|(_, chunk)| Reverse(chunk.bodies()));
        }
        for (blob, chunk) in chunks {
            let in_sequence =
                |chunk: &Chunk| lane.voters.get(&chunk.org).is_some_and(|voter| voter.next == chunk.number);
            let Some(mut chunk) = chunk.check(network, config, in_sequence) else { continue };
            let carried: Vec<TxId> = chunk.bodies.iter().map(|call| call.body.id(network)).collect();
            if format1::shares_bodies(config) {
                lane.cut_at_missing_body(&mut chunk, &carried);
            }
            let bodies = carried.into_iter().zip(&chunk.bodies);
            let mut fresh = self.fresh_calls(lane, config, bodies, checking)?;
            lane.take(config, &chunk, &fresh.iter().map(|(id, (_, size))| (*id, *size)).collect());
            let introduced = chunk.calls.iter().filter(|id| lane.pending.contains_key(id));
            intake.met.extend(introduced.filter_map(|id| Some((*id, fresh.remove(id)?.0))));
            intake.blobs.push(blob.clone());
        }
        Ok(intake)
    }

    /// The chunk's bodies that are new to the log and well signed, with their sizes. The id leaves out the
    /// signature, so a copy with a bad one must not get in ahead of the real call.
    fn fresh_calls<'a>(
        &self,
        lane: &Lane,
        config: &Config,
        bodies: impl Iterator<Item = (TxId, &'a Arc<OrderedCall>)>,
        checking: Checking,
    ) -> Result<HashMap<TxId, (Arc<OrderedCall>, usize)>, StoreError> {
        let mut signatures = SignatureBatch::default();
        let mut candidates = Vec::new();
        let horizon = lock(&self.inbox).horizon;
        for (id, call) in bodies {
            if lane.holds(&id) || horizon.excludes(call) {
                continue;
            }
            let Ok(size) = admissible(config, call) else { continue };
            let received =
                lock(&self.inbox).calls.get(&id).is_some_and(|own| own.signature == call.signature);
            if received || !self.has_run(&call.body.ledger, &id)? {
                let check =
                    (!received).then(|| signatures.push(&call.body.certificate.key, &id, &call.signature));
                candidates.push((id, call, size, check));
            }
        }
        let good = signatures.verify(checking);
        let signed = candidates.into_iter().filter(|(.., check)| check.is_none_or(|place| good[place]));
        Ok(signed.map(|(id, call, size, _)| (id, (call.clone(), size))).collect())
    }
}
