//! What given entries stand for, so that a reader can hold one organisation's word against another's.

use std::collections::HashSet;

use orderless_abi::TxId;

use crate::{
    format::{
        encoding::encoded_size,
        limits::{FETCH_READ_BYTES, REPLY_BYTES},
    },
    org::organisation::Organisation,
    store::{
        StoreError,
        chains::{Chains, open_stored},
    },
    types::{
        chain::{ChainEntry, Verdict},
        events::EntryEvents,
        ordered::Execution,
        wire::Content,
    },
};

impl Organisation {
    pub(super) fn executions(
        &self,
        ledger: &str,
        ids: &[TxId],
    ) -> Result<Vec<(TxId, Execution)>, StoreError> {
        let view = self.store.snapshot();
        let mut found = Vec::new();
        let mut size = 0;
        for id in ids {
            let location = view.location(ledger, id)?;
            let Some(at) = location.filter(|at| matches!(at.verdict, Verdict::Executed(_))) else { continue };
            let execution = view.execution(ledger, at.height, at.index)?;
            size += encoded_size(&execution);
            if size > REPLY_BYTES && !found.is_empty() {
                break;
            }
            found.push((*id, execution));
        }
        Ok(found)
    }

    /// The events of each id's latest entry, as its block would show them.
    pub(super) fn emitted(&self, ledger: &str, ids: &[TxId]) -> Result<Vec<EntryEvents>, StoreError> {
        let executions = self.executions(ledger, ids)?.into_iter();
        let mut found: Vec<EntryEvents> = executions
            .filter_map(|(id, execution)| {
                let verdict = Verdict::Executed(execution.outcome.hash(&self.owner.network));
                Content::Execution(execution).into_events(ChainEntry { id, verdict })
            })
            .collect();
        let view = self.store.snapshot();
        let mut retracted = HashSet::new();
        let mut with_events = Vec::new();
        for id in ids {
            match view.location(ledger, id)? {
                Some(at) if at.verdict == Verdict::Accepted => {}
                Some(at) if at.verdict == Verdict::Late && at.first.is_some() => drop(retracted.insert(*id)),
                _ => continue,
            }
            with_events.push(*id);
        }
        let mut size = 0;
        view.each_transaction_within(
            &self.owner.network,
            ledger,
            &with_events,
            FETCH_READ_BYTES,
            |stored| {
                let id = stored.id();
                let (proposal, write_set) = open_stored(&stored)?;
                let client = self.membership.certificates.require(&proposal.certificate)?.client.clone();
                let was = retracted.contains(&id).then_some(Verdict::Accepted);
                let verdict = if was.is_some() { Verdict::Late } else { Verdict::Accepted };
                let content = Content::Transaction { client, proposal, write_set, was };
                let events = content.into_events(ChainEntry { id, verdict });
                size += encoded_size(&events);
                found.extend(events);
                Ok(size < REPLY_BYTES)
            },
        )?;
        Ok(found)
    }
}
