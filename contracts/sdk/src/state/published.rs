//! Write-once values, named by their hashes: the one kind of CRDT state that a call may read.

use orderless_abi::{Action, Blob, Hash, HostCall, Refusal, StateRead, TxId, Value};
use serde::{Serialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};

use super::{
    handle,
    place::{encode, with_unmigrated},
    range::KeyRange,
};
use crate::{Context, Query, ReadsCrdts, WritesCrdts, stop::reply, value::quoted};

const ID_PREFIX: &str = "id-";

handle! {
    /// Values that never change, each under an id that is its hash. A call publishes one with no coordination, and any
    /// function may read it: organisations can differ only in whether they hold it yet.
    ///
    /// So a contest can open without the ordered lane: publish its terms, and use their id as its scope. Equal values
    /// have one id, so put the creator in the value. It needs a network of format 2.
    ///
    /// ```
    /// # use orderless_sdk::{prelude::*, testing::*};
    /// #[derive(State)]
    /// struct Petitions {
    ///     texts: Published<(ClientId, String)>,
    ///     signers: Scoped<Set<ClientId>>,
    /// }
    ///
    /// #[contract]
    /// impl Petitions {
    ///     pub fn open(&self, call: &mut Call, text: String) -> String {
    ///         self.texts.publish(call, &(call.client(), text))
    ///     }
    ///
    ///     pub fn sign(&self, call: &mut Call, petition: String) -> Result<(), Refusal> {
    ///         self.texts.require(call, &petition)?;
    ///         self.signers.at(&petition).insert(call, call.client());
    ///         Ok(())
    ///     }
    ///
    ///     #[attach(opening)]
    ///     pub fn close(&self, ordered: &mut Ordered, petition: String) -> Result<(), Refusal> {
    ///         let (creator, _) = self.texts.require(ordered, &petition)?;
    ///         ensure!(ordered.client() == creator, Refusal::new("not_creator", "it is another's petition"));
    ///         self.signers.seal(ordered, &petition);
    ///         Ok(())
    ///     }
    ///
    ///     pub fn opening(&self, query: &Query, petition: String) -> Vec<TxId> {
    ///         self.texts.attachments(query, &petition)
    ///     }
    ///
    ///     pub fn outcome(&self, seal: &mut Seal, petition: String) -> u64 {
    ///         self.signers.at(&petition).len(seal)
    ///     }
    /// }
    ///
    /// let mut network = TestNetwork::new::<Petitions>();
    /// let id = network.call("ann", "open", json!({"text": "Keep the park"}))?;
    /// network.call("bob", "sign", json!({"petition": id}))?;
    /// network.call("ann", "close", json!({"petition": id}))?;
    /// assert_eq!(network.outcome(id.as_str().unwrap()), Some(json!(1)));
    /// # Ok::<(), Refusal>(())
    /// ```
    Published<T>: Nestable
}

/// An id has one spelling, since it also names a scope.
fn hash_in(id: &str) -> Option<Blob> {
    let digits = id.strip_prefix(ID_PREFIX)?;
    let hash: Hash = digits.parse().ok()?;
    (hash.to_string() == digits).then(|| hash.0[..].into())
}

fn id_of(hash: &[u8]) -> String {
    format!("{ID_PREFIX}{}", Hash(hash.try_into().expect("only hashes are keys here")))
}

impl<T: Serialize + DeserializeOwned> Published<T> {
    /// Stores a value for good, and returns its id: `id-` and the SHA-256 of its BCS encoding, in hex.
    pub fn publish(&self, call: &impl WritesCrdts, value: &T) -> String {
        let value = encode(value);
        let hash = Sha256::digest(&*value);
        self.place.write_child(call, hash[..].into(), Action::Assign { value, supersedes: Vec::new() });
        id_of(&hash)
    }

    /// Whether a text has the form of an id. A name that users choose must not, if it shares scopes with ids.
    pub fn is_id(&self, text: &str) -> bool {
        hash_in(text).is_some()
    }

    /// The value, if it has reached this organisation. An ordered or seal function sees it once it has been attached.
    ///
    /// A call must not do something else when the value is absent, since it may be on its way. Use [`Self::require`].
    pub fn get(&self, context: &impl Context, id: &str) -> Option<T> {
        let (stored, unmigrated) = self.stored(context, id)?;
        Some(self.place.value(stored.bytes, unmigrated))
    }

    /// The value, or the refusal `not_published`. A client that meets that code goes on to other organisations.
    pub fn require(&self, context: &impl Context, id: &str) -> Result<T, Refusal> {
        let message = || format!("nothing is published as {}, or it has not arrived yet", quoted(id));
        self.get(context, id).ok_or_else(|| Refusal::new(Refusal::NOT_PUBLISHED, message()))
    }

    /// What an ordered function needs in order to see the value. Return it from the query that the function names in
    /// `#[attach(..)]`. A private ledger hands the publishing call to whoever that query answers, so check its caller.
    pub fn attachments(&self, query: &Query, id: &str) -> Vec<TxId> {
        Vec::from_iter(self.stored(query, id).map(|(stored, _)| stored.version))
    }

    /// The ids and values in order of id, from the start or from after one.
    pub fn iter(
        &self,
        context: &impl ReadsCrdts,
        after: Option<String>,
    ) -> impl Iterator<Item = (String, T)> {
        let keys = self.place.children(context, KeyRange::after(after.as_deref().and_then(hash_in)));
        let ids = keys.filter(|(key, _)| key.len() == size_of::<Hash>()).map(|(key, _)| id_of(&key));
        ids.filter_map(|id| self.get(context, &id).map(|value| (id, value)))
    }

    fn stored(&self, context: &impl Context, id: &str) -> Option<(Value, u32)> {
        let place = self.place.child(hash_in(id)?);
        let read =
            HostCall::Read { scope: place.scope.clone(), path: place.path(), read: StateRead::Published };
        let (reply, unmigrated) = with_unmigrated(context.run().ask(read));
        reply!(Values, reply).into_iter().zip(unmigrated).next()
    }
}
