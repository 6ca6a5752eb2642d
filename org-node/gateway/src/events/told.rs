//! Which events are in the log already. Each comes from every organisation, and on a private ledger from every reader.

use std::{borrow::Cow, collections::BTreeSet};

use orderless_ledger::{ClientId, EntryEvents, abi::Event};
use redb::{ReadableTable, Table, TableDefinition, WriteTransaction};
use serde_json::value::RawValue;

use super::notice::{LATE, Notice};
use crate::{answer::raw, store::Stored};

type Transaction<'a> = (&'a str, [u8; 32]);
type Addressed<'a> = (&'a str, [u8; 32], &'a str);

/// By ledger and transaction, for those whose events for all are in the log: whether they still count.
pub(super) const COUNTED: TableDefinition<Transaction, bool> = TableDefinition::new("counted");
/// The same by ledger, transaction and addressee, for addressed events.
const ADDRESSED: TableDefinition<Addressed, bool> = TableDefinition::new("addressed");

/// An event's addressee, or `None` for all.
type Audience = Option<ClientId>;

pub(super) struct Told<'a> {
    counted: Table<'a, Transaction<'static>, bool>,
    addressed: Table<'a, Addressed<'static>, bool>,
}

impl<'a> Told<'a> {
    pub fn open(transaction: &'a WriteTransaction) -> Stored<Self> {
        Ok(Self { counted: transaction.open_table(COUNTED)?, addressed: transaction.open_table(ADDRESSED)? })
    }

    /// Whether a transaction's events for all are in the log, or were and have been withdrawn.
    pub fn has(&self, ledger: &str, entry: &EntryEvents) -> Stored<bool> {
        Ok(self.counted.get((ledger, entry.id.0))?.is_some())
    }

    /// The lines of each notice of an entry that is not in the log yet. From here on they count as told.
    pub fn news(&mut self, ledger: &str, entry: &EntryEvents) -> Stored<Vec<Vec<u8>>> {
        let events: Vec<(Event, Audience)> = entry.events.iter().cloned().map(Event::opened).collect();
        let audiences = self.untold(ledger, entry, events.iter().map(|(_, to)| to).collect())?;
        if entry.retracted {
            let late =
                |to: &&Audience| Notice::of(entry, LATE, Cow::Borrowed(RawValue::NULL), to.as_ref()).lines();
            // A notice for all also withdraws the addressed events.
            let count = if audiences.contains(&None) { 1 } else { audiences.len() };
            return Ok(audiences.iter().take(count).map(late).collect());
        }
        let new = events.iter().filter(|(_, to)| audiences.contains(to));
        Ok(new
            .map(|(event, to)| Notice::of(entry, &event.name, raw(&event.data), to.as_ref()).lines())
            .collect())
    }

    /// Those of the audiences to whom the entry is news.
    fn untold<'b>(
        &mut self,
        ledger: &str,
        entry: &EntryEvents,
        audiences: BTreeSet<&'b Audience>,
    ) -> Stored<BTreeSet<&'b Audience>> {
        let id = entry.id.0;
        let counts_for_all = self.counted.get((ledger, id))?.map(|counts| counts.value());
        let mut untold = BTreeSet::new();
        if counts_for_all == Some(false) {
            return Ok(untold);
        }
        for audience in audiences {
            let counts = match audience {
                None => counts_for_all,
                Some(to) => self.addressed.get((ledger, id, to.as_str()))?.map(|counts| counts.value()),
            };
            let is_news = if entry.retracted { counts == Some(true) } else { counts.is_none() };
            if !is_news {
                continue;
            }
            match audience {
                None => self.counted.insert((ledger, id), !entry.retracted)?,
                Some(to) => self.addressed.insert((ledger, id, to.as_str()), !entry.retracted)?,
            };
            untold.insert(audience);
        }
        Ok(untold)
    }
}
