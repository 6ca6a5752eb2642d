//! Finding an ordered call as its client signed it. Only the lane's log holds it whole.

use std::sync::Arc;

use orderless_abi::{Blob, TxId};

use super::{
    backend::{StoreError, View},
    reading::Records,
    tables::{CALLS, LOG},
};
use crate::{
    format::encoding::NetworkId,
    types::{
        lane::chunk::UncheckedChunk,
        ordered::{CallBody, OrderedCall},
    },
};

/// The calls that a block of the log carries.
pub(crate) fn calls_in(blobs: &[Blob]) -> impl Iterator<Item = Arc<OrderedCall>> {
    blobs.iter().filter_map(|blob| UncheckedChunk::decode(blob)).flat_map(UncheckedChunk::into_bodies)
}

pub(crate) fn find_call(
    view: &dyn View,
    network: &NetworkId,
    ledger: &str,
    id: TxId,
) -> Result<Option<CallBody>, StoreError> {
    let Some(position) = view.load(&CALLS.with(ledger).with(&id))? else { return Ok(None) };
    let blobs = view.load(&LOG.with(&position.era).with(&position.height))?.unwrap_or_default();
    let call = calls_in(&blobs).find(|call| call.body.id(network) == id);
    Ok(call.map(|call| call.body.clone()))
}
