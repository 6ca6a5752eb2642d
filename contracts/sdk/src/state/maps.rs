//! The nested map and the set.

use std::ops::RangeBounds;

use orderless_abi::{Action, Blob, Entry};

use super::{
    AsKey, Key, Max, Nestable, Removable, StartsWith, Version, handle,
    key::decode_key,
    range::KeyRange,
    register::{removal, versions},
};
use crate::{ReadsCrdts, WritesCrdts};

handle! {
    /// State of type `V` under each key. A key exists while a CRDT under it holds anything.
    ///
    /// ```
    /// # use orderless_sdk::{prelude::*, testing::*};
    /// #[derive(State)]
    /// struct Stock {
    ///     items: Map<String, PnCounter>,
    /// }
    ///
    /// #[contract]
    /// impl Stock {
    ///     pub fn change(&self, call: &mut Call, item: String, by: i64) {
    ///         self.items.at(&item).add(call, by);
    ///     }
    ///
    ///     pub fn list(&self, query: &Query, after: Option<String>) -> Page<String, Total> {
    ///         Page::of(self.items.iter(query, after), None, |_, count| count.get(query))
    ///     }
    /// }
    ///
    /// let mut network = TestNetwork::new::<Stock>();
    /// network.call("ann", "change", json!({"item": "nails", "by": 5}))?;
    /// network.call("bob", "change", json!({"item": "nails", "by": -2}))?;
    /// assert_eq!(network.query("list", json!({}))?["items"], json!(["3"]));
    /// # Ok::<(), Refusal>(())
    /// ```
    Map<K, V>:
}

impl<K, V: Nestable> Nestable for Map<K, V> {}
impl<K, V: Removable> Removable for Map<K, V> {}

impl<K, V> Map<K, V> {
    /// The state under a key, whether or not it holds anything yet.
    pub fn at(&self, key: impl AsKey<K>) -> V
    where
        K: Key,
        V: Nestable,
    {
        V::placed(self.place.child(key.key_bytes()))
    }

    /// Removes the caller's writes under a key, and these versions by others. Concurrent writes stay.
    pub fn remove(&self, call: &impl WritesCrdts, key: impl AsKey<K>, seen: &[Version])
    where
        V: Removable,
    {
        self.place.write_child(call, key.key_bytes(), removal(seen));
    }

    /// The versions that a call must name to remove a key.
    pub fn versions(&self, context: &impl ReadsCrdts, key: impl AsKey<K>) -> Vec<Version> {
        versions(&self.place.child(key.key_bytes()), context)
    }

    /// Whether the key holds anything.
    pub fn contains(&self, context: &impl ReadsCrdts, key: impl AsKey<K>) -> bool {
        *self.place.child(key.key_bytes()).entry(context) != Entry::default()
    }

    /// How many keys there are. It does not scan them.
    pub fn len(&self, context: &impl ReadsCrdts) -> u64 {
        self.place.entry(context).children
    }

    /// Whether there are no keys.
    pub fn is_empty(&self, context: &impl ReadsCrdts) -> bool {
        self.len(context) == 0
    }

    /// The keys in order with their state, from the start or from after a key.
    pub fn iter(&self, context: &impl ReadsCrdts, after: Option<K>) -> impl Iterator<Item = (K, V)>
    where
        K: Key,
        V: Nestable,
    {
        self.scan(context, KeyRange::after(after))
    }

    /// Like [`Self::iter`], for the keys within bounds such as `a..b` or `a..`.
    pub fn range(
        &self,
        context: &impl ReadsCrdts,
        bounds: impl RangeBounds<K>,
    ) -> impl Iterator<Item = (K, V)>
    where
        K: Key,
        V: Nestable,
    {
        self.scan(context, KeyRange::within(bounds))
    }

    /// Like [`Self::iter`], for the keys whose first part is `first`.
    pub fn starting_with<F: Key>(
        &self,
        context: &impl ReadsCrdts,
        first: impl AsKey<F>,
        after: Option<K>,
    ) -> impl Iterator<Item = (K, V)>
    where
        K: StartsWith<F>,
        V: Nestable,
    {
        self.scan(context, KeyRange::starting_with(first, after))
    }

    fn scan(&self, context: &impl ReadsCrdts, range: KeyRange) -> impl Iterator<Item = (K, V)>
    where
        K: Key,
        V: Nestable,
    {
        let children = self.place.children(context, range);
        children.map(|(key, _)| (decode_key(&key), V::placed(self.place.child(key))))
    }
}

impl<K: Key, T: Key> Map<K, Max<T>> {
    /// The keys in order with their values. Unlike [`Self::iter`] and a `get` for each, it reads a page at a time.
    pub fn maxima(&self, context: &impl ReadsCrdts, after: Option<K>) -> impl Iterator<Item = (K, T)> {
        let children = self.place.children(context, KeyRange::after(after));
        children.filter_map(|(key, entry)| Some((decode_key(&key), decode_key(&entry.max?))))
    }
}

handle! {
    /// A set in which an insertion wins over a removal that has not seen it.
    ///
    /// ```
    /// # use orderless_sdk::{prelude::*, testing::*};
    /// #[derive(State)]
    /// struct Club {
    ///     members: Set<ClientId>,
    /// }
    ///
    /// #[contract]
    /// impl Club {
    ///     pub fn join(&self, call: &mut Call) {
    ///         self.members.insert(call, call.client());
    ///     }
    ///
    ///     pub fn leave(&self, call: &mut Call) {
    ///         self.members.remove(call, call.client(), &[]);
    ///     }
    ///
    ///     pub fn members(&self, query: &Query) -> Vec<ClientId> {
    ///         self.members.iter(query, None).collect()
    ///     }
    /// }
    ///
    /// let mut network = TestNetwork::new::<Club>();
    /// network.call("ann", "join", json!({}))?;
    /// network.call("bob", "join", json!({}))?;
    /// network.call("ann", "leave", json!({}))?;
    /// assert_eq!(network.query("members", json!({}))?, json!(["bob@org1"]));
    /// # Ok::<(), Refusal>(())
    /// ```
    Set<T>: Nestable, Removable
}

impl<T: Key> Set<T> {
    /// Adds a member.
    pub fn insert(&self, call: &impl WritesCrdts, member: impl AsKey<T>) {
        let action = Action::Assign { value: Blob::default(), supersedes: Vec::new() };
        self.place.write_child(call, member.key_bytes(), action);
    }

    /// Undoes the caller's insertions of a member, and these versions by others.
    pub fn remove(&self, call: &impl WritesCrdts, member: impl AsKey<T>, seen: &[Version]) {
        self.place.write_child(call, member.key_bytes(), removal(seen));
    }

    /// The versions that a call must name to remove a member.
    pub fn versions(&self, context: &impl ReadsCrdts, member: impl AsKey<T>) -> Vec<Version> {
        versions(&self.place.child(member.key_bytes()), context)
    }

    /// Whether it has this member.
    pub fn contains(&self, context: &impl ReadsCrdts, member: impl AsKey<T>) -> bool {
        self.place.child(member.key_bytes()).entry(context).values > 0
    }

    /// How many members there are. It does not scan them.
    pub fn len(&self, context: &impl ReadsCrdts) -> u64 {
        self.place.entry(context).children
    }

    /// Whether there are no members.
    pub fn is_empty(&self, context: &impl ReadsCrdts) -> bool {
        self.len(context) == 0
    }

    /// The members in order, from the start or from after one.
    pub fn iter(&self, context: &impl ReadsCrdts, after: Option<T>) -> impl Iterator<Item = T> {
        self.scan(context, KeyRange::after(after))
    }

    /// Like [`Self::iter`], for the members within bounds such as `a..b` or `a..`.
    pub fn range(&self, context: &impl ReadsCrdts, bounds: impl RangeBounds<T>) -> impl Iterator<Item = T> {
        self.scan(context, KeyRange::within(bounds))
    }

    /// Like [`Self::iter`], for the members whose first part is `first`.
    pub fn starting_with<F: Key>(
        &self,
        context: &impl ReadsCrdts,
        first: impl AsKey<F>,
        after: Option<T>,
    ) -> impl Iterator<Item = T>
    where
        T: StartsWith<F>,
    {
        self.scan(context, KeyRange::starting_with(first, after))
    }

    fn scan(&self, context: &impl ReadsCrdts, range: KeyRange) -> impl Iterator<Item = T> {
        self.place.children(context, range).map(|(key, _)| decode_key(&key))
    }
}
