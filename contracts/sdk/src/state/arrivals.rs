//! The set that remembers the order in which an organisation first held its members.

use orderless_abi::{Action, ClientId, Entry, StateRead, TxId};

use super::{AsKey, Key, handle, key::decode_key, place::paged_by, range::KeyRange};
use crate::{Query, ReadsCrdts, Time, WritesCrdts, stop::reply};

const FIRST_PAGE: u32 = 32;

/// A member of [`Arrivals`], and the first transaction with it that this organisation held.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrival<T> {
    /// Its place in this organisation's order, from 1.
    pub number: u64,
    /// The member.
    pub member: T,
    /// The transaction.
    pub tx: TxId,
    /// Its client.
    pub client: ClientId,
    /// That client's own clock.
    pub time: Time,
}

handle! {
    /// A set that only grows. Each organisation also records the order in which it first held the members, which no
    /// client's name or clock can influence.
    ///
    /// Organisations hold transactions in different orders, so only a query can read that order.
    ///
    /// ```
    /// # use orderless_sdk::{prelude::*, testing::*};
    /// #[derive(State)]
    /// struct Queue {
    ///     waiting: Arrivals<ClientId>,
    /// }
    ///
    /// #[contract]
    /// impl Queue {
    ///     pub fn join(&self, call: &mut Call) {
    ///         self.waiting.insert(call, call.client());
    ///     }
    ///
    ///     pub fn seen_here(&self, query: &Query) -> Vec<ClientId> {
    ///         self.waiting.in_order(query, 0).map(|arrival| arrival.member).collect()
    ///     }
    /// }
    ///
    /// let mut network = TestNetwork::new::<Queue>();
    /// for client in ["zoe", "ann", "zoe"] {
    ///     network.call(client, "join", json!({}))?;
    /// }
    /// assert_eq!(network.query("seen_here", json!({}))?, json!(["zoe@org1", "ann@org1"]));
    /// # Ok::<(), Refusal>(())
    /// ```
    Arrivals<T>: Nestable
}

impl<T: Key> Arrivals<T> {
    /// Adds a member. It needs a network of format 2.
    pub fn insert(&self, call: &impl WritesCrdts, member: impl AsKey<T>) {
        self.place.write_child(call, member.key_bytes(), Action::Arrive);
    }

    /// Whether it is a member.
    pub fn contains(&self, context: &impl ReadsCrdts, member: impl AsKey<T>) -> bool {
        *self.place.child(member.key_bytes()).entry(context) != Entry::default()
    }

    /// How many members it has. It does not scan them.
    pub fn len(&self, context: &impl ReadsCrdts) -> u64 {
        self.place.entry(context).children
    }

    /// Whether it has no member.
    pub fn is_empty(&self, context: &impl ReadsCrdts) -> bool {
        self.len(context) == 0
    }

    /// The members in order of key, from the start or from after one.
    pub fn iter(&self, context: &impl ReadsCrdts, after: Option<T>) -> impl Iterator<Item = T> {
        self.place.children(context, KeyRange::after(after)).map(|(key, _)| decode_key(&key))
    }

    /// A member's place in this organisation's order, from 1.
    pub fn number(&self, query: &Query, member: impl AsKey<T>) -> Option<u64> {
        reply!(Number, self.place.child(member.key_bytes()).read(query, StateRead::ArrivalNumber))
    }

    /// The members whose places in this organisation's order are above `after`, in that order.
    pub fn in_order(&self, query: &Query, after: u64) -> impl Iterator<Item = Arrival<T>> {
        let fetch = |after: Option<u64>, limit| {
            let read = StateRead::Arrivals { after: after.unwrap_or(0), limit };
            reply!(Arrivals, self.place.read(query, read))
        };
        let arrivals = paged_by(|(number, _): &(u64, _)| *number, FIRST_PAGE, Some(after), fetch);
        arrivals.map(|(number, first)| Arrival {
            number,
            member: decode_key(&first.bytes),
            tx: first.version,
            client: first.client,
            time: first.clock.into(),
        })
    }
}
