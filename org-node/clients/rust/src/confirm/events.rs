//! From the blocks that one organisation has shown to the events that may be passed on.

use std::collections::HashSet;

use orderless_ledger::{
    BlockEvents, EntryEvents, TxId, Verdict,
    wire::{Content, ExploredBlock},
};

use super::Shown;
use crate::{Error, peer::Peer, shared::Context};

/// Blocks whose events are confirmed, but for some that must not be passed on.
pub(crate) struct Confirmed {
    pub blocks: Vec<BlockEvents>,
    /// Each by its id, and whether it retracts. They stay in the blocks, since cursors count them.
    pub void: HashSet<(TxId, bool)>,
}

impl Context {
    pub(crate) async fn events_of_whole(
        &self,
        source: &Peer,
        blocks: Vec<ExploredBlock>,
    ) -> Result<Confirmed, Error> {
        let mut entries = Vec::new();
        for ExploredBlock { block, contents } in &blocks {
            entries.extend(block.entries.iter().copied().zip(contents).filter(has_events));
        }
        let verdicts = self.confirm(source, &entries).await?;
        let mut void = HashSet::new();
        for ((entry, _), verdict) in entries.iter().zip(verdicts) {
            if entry.verdict == Verdict::Accepted && verdict == Verdict::Late {
                void.insert((entry.id, false));
            }
        }
        Ok(Confirmed { blocks: blocks.into_iter().map(ExploredBlock::into_events).collect(), void })
    }

    pub(crate) async fn events_of_restricted(
        &self,
        source: &Peer,
        blocks: Vec<BlockEvents>,
    ) -> Result<Confirmed, Error> {
        let mut entries: Vec<&EntryEvents> = Vec::new();
        for block in &blocks {
            entries.extend(&block.entries);
        }
        let passes = self.confirm_events(source, &entries).await?;
        let void = entries.iter().zip(passes).filter(|(_, passes)| !passes);
        let void = void.map(|(entry, _)| (entry.id, entry.retracted)).collect();
        Ok(Confirmed { blocks, void })
    }
}

fn has_events((entry, content): &Shown<'_>) -> bool {
    match content {
        Content::Transaction { was: None, .. } if entry.verdict == Verdict::Late => false,
        Content::Transaction { write_set, .. } => !write_set.events.is_empty(),
        Content::Execution(execution) => !execution.outcome.contract_events().is_empty(),
        Content::Rejected => false,
    }
}
