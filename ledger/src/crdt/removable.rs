//! Registers and removable counters: the operations that can be superseded, and the marks that supersede.
//!
//! A mark is kept for good, even when its own operation is dead, to catch what arrives after it.

use orderless_abi::{Blob, ClientId, Path, Step, Timestamp, TxId};
use serde::{Deserialize, Serialize};

use super::{Author, Scope, Section, side};
use crate::{
    keys::Key,
    store::{Overlay, Records, StoreError},
};

#[derive(Serialize, Deserialize)]
pub(super) enum Content {
    Value(Blob),
    Step(Step),
}

/// An operation that nothing has superseded.
#[derive(Serialize, Deserialize)]
pub(super) struct Live {
    path: Path,
    pub(super) client: ClientId,
    pub(super) clock: Timestamp,
    pub(super) id: TxId,
    index: u16,
    pub(super) content: Content,
}

/// Who has named a transaction at a path. Naming one's own transaction has no effect.
#[derive(PartialEq, Serialize, Deserialize)]
enum NamedBy {
    One(ClientId),
    Several,
}

/// What both indexes hold: the writer, its clock, and the operation's key after the scope's prefix.
type Pointer = (ClientId, Timestamp, Blob);

impl Scope {
    /// The prefix of a register's values. The newest come first, so reading them passes no deleted key.
    pub(super) fn values_prefix(&self, path: &[Blob]) -> Key {
        self.key(Section::Live).at(path).raw(&[0])
    }

    /// An operation's own key, and its keys in the two indexes.
    fn live_keys(&self, live: &Live) -> [Key; 3] {
        let Live { path, client, clock, id, index, content } = live;
        let (kind, index) = (u8::from(matches!(content, Content::Step(_))), index.to_be_bytes());
        [
            self.key(Section::Live).at(path).raw(&[kind]).number(!clock.0).hash(id).raw(&index),
            self.key(Section::ByClient).part(client.as_str()).at(path).number(clock.0).hash(id).raw(&index),
            self.key(Section::ByTransaction).hash(id).at(path).raw(&index),
        ]
    }

    fn clock_mark(&self, path: &[Blob], client: &ClientId) -> Key {
        self.key(Section::ClockMarks).at(path).raw(client.as_str().as_bytes())
    }

    fn named_mark(&self, path: &[Blob], id: &TxId) -> Key {
        self.key(Section::NamedMarks).at(path).hash(id)
    }

    /// Adds an operation, unless a mark at its path or above supersedes it.
    pub(super) fn add_live(
        &self,
        store: &mut Overlay<'_>,
        Author { id, client, clock }: Author<'_>,
        index: u16,
        path: &[Blob],
        content: Content,
    ) -> Result<(), StoreError> {
        for above in (1..=path.len()).map(|depth| &path[..depth]) {
            let own: Option<Timestamp> = store.load(&self.clock_mark(above, client))?;
            let named: Option<NamedBy> = store.load(&self.named_mark(above, &id))?;
            if own > Some(clock) || named.is_some_and(|by| by != NamedBy::One(client.clone())) {
                return Ok(());
            }
        }
        let live = Live { path: path.to_vec(), client: client.clone(), clock, id, index, content };
        let [key, by_client, by_transaction] = self.live_keys(&live);
        let pointer: Pointer = (client.clone(), clock, key[self.prefix.len()..].into());
        store.put(by_client, &pointer);
        store.put(by_transaction, &pointer);
        store.put(key, &live);
        self.update(store, path, |entry| match live.content {
            Content::Value(_) => entry.values += 1,
            Content::Step(step) => {
                let (total, amount) = side(entry.count.get_or_insert_default(), step);
                *total += amount;
                entry.steps += 1;
            }
        })
    }

    /// Leaves the marks of an assignment or removal, and removes what they supersede.
    pub(super) fn supersede(
        &self,
        store: &mut Overlay<'_>,
        Author { client, clock, .. }: Author<'_>,
        path: &[Blob],
        named: &[TxId],
    ) -> Result<(), StoreError> {
        let entry = self.entry(store, path)?;
        let occupied = entry.values > 0 || entry.steps > 0 || entry.children > 0;
        let mut doomed: Vec<Blob> = Vec::new();

        let mark = self.clock_mark(path, client);
        let earlier: Option<Timestamp> = store.load(&mark)?;
        if earlier < Some(clock) {
            store.put(mark, &clock);
            if occupied {
                let own = self.key(Section::ByClient).part(client.as_str());
                // All below the earlier mark is gone already, and a store is slow to scan deleted keys.
                let from = own.branch().at(path).number(earlier.unwrap_or_default().0);
                store.each(&own.under(path), &from, |_, (_, written, key): Pointer| {
                    doomed.extend((written < clock).then_some(key));
                    true
                })?;
            }
        }
        for id in named {
            let (mark, me) = (self.named_mark(path, id), NamedBy::One(client.clone()));
            let alone = store.load::<NamedBy>(&mark)?.is_none_or(|by| by == me);
            store.put(mark, &if alone { me } else { NamedBy::Several });
            if occupied {
                let prefix = self.key(Section::ByTransaction).hash(id).under(path);
                store.each(&prefix, &prefix, |_, (writer, _, key): Pointer| {
                    doomed.extend((writer != *client).then_some(key));
                    true
                })?;
            }
        }
        doomed.sort_unstable();
        doomed.dedup();
        doomed.iter().try_for_each(|key| self.remove_live(store, key))
    }

    fn remove_live(&self, store: &mut Overlay<'_>, key: &[u8]) -> Result<(), StoreError> {
        let live: Live = store.require(&self.prefix.branch().raw(key))?;
        self.live_keys(&live).into_iter().for_each(|key| store.delete(key));
        self.update(store, &live.path, |entry| match live.content {
            Content::Value(_) => entry.values -= 1,
            Content::Step(step) => {
                let (total, amount) = side(entry.count.get_or_insert_default(), step);
                *total -= amount;
                entry.steps -= 1;
                entry.count = entry.count.filter(|_| entry.steps > 0);
            }
        })
    }
}
