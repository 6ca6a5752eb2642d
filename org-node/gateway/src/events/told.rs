//! Which events are in the log already. Each comes from every organisation, and on a private ledger from every reader.

use std::{
    borrow::Cow,
    collections::{BTreeMap, BTreeSet},
};

use orderless_ledger::{ClientId, EntryEvents, TxId, abi::Event};
use serde_json::value::RawValue;

use super::notice::{LATE, Notice};
use crate::answer::raw;

/// An event's addressee, or `None` for all.
type Audience = Option<ClientId>;

/// By transaction and addressee, for the events that are in the log: whether they still count. The addressee is empty
/// for the events for all.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Told(pub BTreeMap<(TxId, String), bool>);

impl Told {
    /// Whether a transaction's events for all are in the log, or were and have been withdrawn.
    pub fn has(&self, tx: TxId) -> bool {
        self.0.contains_key(&(tx, String::new()))
    }

    /// The lines of each notice of an entry that is not in the log yet. From here on they count as told.
    pub fn news(&mut self, entry: &EntryEvents) -> Vec<Vec<u8>> {
        let events: Vec<(Event, Audience)> = entry.events.iter().cloned().map(Event::opened).collect();
        let audiences = self.untold(entry, events.iter().map(|(_, to)| to).collect());
        if entry.retracted {
            let late =
                |to: &&Audience| Notice::of(entry, LATE, Cow::Borrowed(RawValue::NULL), to.as_ref()).lines();
            // A notice for all also withdraws the addressed events.
            let count = if audiences.contains(&None) { 1 } else { audiences.len() };
            return audiences.iter().take(count).map(late).collect();
        }
        let new = events.iter().filter(|(_, to)| audiences.contains(to));
        new.map(|(event, to)| Notice::of(entry, &event.name, raw(&event.data), to.as_ref()).lines()).collect()
    }

    /// Those of the audiences to whom the entry is news.
    fn untold<'a>(
        &mut self,
        entry: &EntryEvents,
        audiences: BTreeSet<&'a Audience>,
    ) -> BTreeSet<&'a Audience> {
        let mut untold = BTreeSet::new();
        if self.0.get(&(entry.id, String::new())) == Some(&false) {
            return untold;
        }
        for audience in audiences {
            let key = (entry.id, audience.as_ref().map(ClientId::to_string).unwrap_or_default());
            let counts = self.0.get(&key);
            let is_news = if entry.retracted { counts == Some(&true) } else { counts.is_none() };
            if is_news {
                self.0.insert(key, !entry.retracted);
                untold.insert(audience);
            }
        }
        untold
    }
}
