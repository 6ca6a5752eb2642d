//! Voting and auction as they are written for the two designs, and how each design commits their effects.

use std::{
    collections::{BTreeMap, btree_map::Entry},
    sync::Arc,
};

use anyhow::Result;
use orderless_ledger::{
    Json, Refusal,
    abi::{Contract, FunctionKind, Host, Invocation, Schema, WriteSet},
    decode, encode,
    store::{Changes, Store},
};
use serde::{Deserialize, Serialize};

/// The first byte of the models' keys, which none of the ledger's own has.
const PREFIX: u8 = 0xf0;

/// A whole auction or election: each client's latest clock, with its bid or choice.
type Object = BTreeMap<String, (u64, String)>;

/// What endorsers sign.
#[derive(Serialize, Deserialize)]
pub enum Effect {
    /// Execute-order-validate: void unless every key read still has its version.
    Versioned { reads: Vec<(String, u64)>, writes: Vec<(String, String)> },
    /// Ordered merging: the whole object as the call left it, to be merged into the stored one.
    Whole { key: String, object: Object },
}

#[derive(Deserialize)]
struct Arguments {
    #[serde(alias = "auction", alias = "election")]
    object: String,
    #[serde(default, alias = "increase", alias = "choice")]
    value: String,
}

fn stored_key(key: &str) -> Vec<u8> {
    [&[PREFIX], key.as_bytes()].concat()
}

/// A key's version and value, which are 0 and empty if it was never written.
fn load(store: &dyn Store, key: &str) -> Result<(u64, String)> {
    let value = store.get(&stored_key(key))?.map(|bytes| decode("value", &bytes));
    Ok(value.transpose()?.unwrap_or_default())
}

fn load_object(store: &dyn Store, key: &str) -> Result<Object> {
    let (version, text) = load(store, key)?;
    Ok(if version == 0 { Object::new() } else { serde_json::from_str(&text)? })
}

fn number(text: &str) -> u64 {
    text.parse().unwrap_or(0)
}

pub struct Model {
    /// That of the real contract, so that clients call both alike.
    pub schema: Schema,
    pub store: Arc<dyn Store>,
    pub merges: bool,
}

impl Contract for Model {
    fn schema(&self) -> &Schema {
        &self.schema
    }

    fn invoke(&self, invocation: &Invocation, _: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let run = || {
            let arguments = invocation.arguments.parse()?;
            anyhow::Ok(match (invocation.kind, self.merges) {
                (FunctionKind::Query, _) => self.query(invocation, arguments)?,
                (_, true) => Json::of(&self.update_whole(invocation, arguments)?)?,
                (_, false) => Json::of(&self.update_keys(invocation, arguments)?)?,
            })
        };
        let output = run().map_err(|cause| Refusal::new(Refusal::CONTRACT_FAILED, cause.to_string()))?;
        Ok(WriteSet { output, ..WriteSet::default() })
    }
}

impl Model {
    /// Each client has a key of its own. The highest bid and each party's count are keys that all share.
    fn update_keys(&self, invocation: &Invocation, Arguments { object, value }: Arguments) -> Result<Effect> {
        let mut reads = Vec::new();
        let mut writes = Vec::new();
        let mut read = |key: &str| {
            let (version, value) = load(&*self.store, key)?;
            reads.push((key.to_string(), version));
            anyhow::Ok(value)
        };
        let own = format!("{object}/client/{}", invocation.client);
        let earlier = read(&own)?;
        if invocation.function == "bid" {
            let bid = number(&earlier) + number(&value);
            let highest = format!("{object}/total/highest");
            if bid > number(&read(&highest)?) {
                writes.push((highest, bid.to_string()));
            }
            writes.push((own, bid.to_string()));
        } else if earlier != value {
            for (choice, step) in [(&earlier, -1), (&value, 1)].into_iter().filter(|pair| !pair.0.is_empty())
            {
                let count = format!("{object}/total/{choice}");
                let votes = number(&read(&count)?).saturating_add_signed(step);
                writes.push((count, votes.to_string()));
            }
            writes.push((own, value));
        }
        Ok(Effect::Versioned { reads, writes })
    }

    fn update_whole(
        &self,
        invocation: &Invocation,
        Arguments { object: key, value }: Arguments,
    ) -> Result<Effect> {
        let mut object = load_object(&*self.store, &key)?;
        let own = object.entry(invocation.client.to_string()).or_default();
        let is_bid = invocation.function == "bid";
        *own =
            (invocation.time.0, if is_bid { (number(&own.1) + number(&value)).to_string() } else { value });
        Ok(Effect::Whole { key, object })
    }

    fn query(&self, invocation: &Invocation, Arguments { object, .. }: Arguments) -> Result<Json> {
        let mut totals = BTreeMap::<String, u64>::new();
        if self.merges {
            let values = load_object(&*self.store, &object)?.into_values().map(|(_, value)| value);
            if invocation.function == "highest" {
                totals.extend(values.map(|bid| number(&bid)).max().map(|bid| ("highest".into(), bid)));
            } else {
                values.for_each(|choice| *totals.entry(choice).or_default() += 1);
            }
        } else {
            let prefix = stored_key(&format!("{object}/total/"));
            self.store.scan(&prefix, &prefix, &mut |key, value| {
                let (_, total): (u64, String) = decode("value", value).unwrap_or_default();
                totals.insert(String::from_utf8_lossy(&key[prefix.len()..]).into(), number(&total));
                std::ops::ControlFlow::Continue(())
            })?;
        }
        Ok(Json::of(&totals)?)
    }
}

/// The state as some blocks' transactions change it. An object is read and written once for all of them.
pub struct Draft<'a> {
    store: &'a dyn Store,
    /// The height of the block under way, which is the version of what it writes.
    pub version: u64,
    values: BTreeMap<String, (u64, String)>,
    objects: BTreeMap<String, Object>,
}

impl<'a> Draft<'a> {
    pub fn new(store: &'a dyn Store, version: u64) -> Self {
        Self { store, version, values: BTreeMap::new(), objects: BTreeMap::new() }
    }

    /// Returns whether the transaction is valid at this place in the order.
    pub fn apply(&mut self, effect: Effect) -> Result<bool> {
        match effect {
            Effect::Versioned { reads, writes } => {
                for (key, version) in reads {
                    let current = match self.values.get(&key) {
                        Some((written, _)) => *written,
                        None => load(self.store, &key)?.0,
                    };
                    if current != version {
                        return Ok(false);
                    }
                }
                self.values.extend(writes.into_iter().map(|(key, value)| (key, (self.version, value))));
            }
            Effect::Whole { key, object } => {
                let merged = match self.objects.entry(key) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => {
                        let stored = load_object(self.store, new.key())?;
                        new.insert(stored)
                    }
                };
                for (client, theirs) in object {
                    let ours = merged.entry(client).or_default();
                    *ours = theirs.max(std::mem::take(ours));
                }
            }
        }
        Ok(true)
    }

    pub fn into_changes(mut self) -> Result<Changes> {
        for (key, object) in self.objects {
            self.values.insert(key, (self.version, serde_json::to_string(&object)?));
        }
        Ok(self.values.iter().map(|(key, value)| (stored_key(key), Some(encode(value)))).collect())
    }
}

#[cfg(test)]
mod tests {
    use orderless_ledger::store::MemoryStore;

    use super::*;

    #[test]
    fn a_stale_read_voids_a_transaction_in_the_same_block_or_a_later_one() {
        let store = MemoryStore::default();
        let update = |version| Effect::Versioned {
            reads: vec![("count".into(), version)],
            writes: vec![("count".into(), "1".into())],
        };
        let mut first = Draft::new(&store, 1);
        assert_eq!([0, 0].map(|version| first.apply(update(version)).unwrap()), [true, false]);
        store.write(first.into_changes().unwrap()).unwrap();
        let mut second = Draft::new(&store, 2);
        assert_eq!([0, 1].map(|version| second.apply(update(version)).unwrap()), [false, true]);
    }

    #[test]
    fn merging_keeps_each_clients_latest_entry() {
        let store = MemoryStore::default();
        let object = |entries: &[(&str, u64)]| -> Object {
            entries.iter().map(|(client, clock)| (client.to_string(), (*clock, String::new()))).collect()
        };
        let mut draft = Draft::new(&store, 1);
        for object in [object(&[("ann", 5), ("bob", 1)]), object(&[("ann", 2), ("bob", 3), ("eve", 4)])] {
            assert!(draft.apply(Effect::Whole { key: "lot".into(), object }).unwrap());
        }
        store.write(draft.into_changes().unwrap()).unwrap();
        assert_eq!(load_object(&store, "lot").unwrap(), object(&[("ann", 5), ("bob", 3), ("eve", 4)]));
    }
}
