//! Voting and auction as they are written for the two designs, and how each design commits their effects.

use std::{
    collections::BTreeMap,
    sync::{Arc, RwLock},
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

type Objects = BTreeMap<String, Object>;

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

/// The cache that the paper gave FabricCRDT: every object as it was last committed, so that none is read from the store
/// and decoded. A model starts with an empty store, so the cache misses nothing.
#[derive(Default)]
pub struct Cache(RwLock<BTreeMap<String, Arc<Object>>>);

impl Cache {
    fn get(&self, key: &str) -> Arc<Object> {
        self.0.read().expect("no holder panics").get(key).cloned().unwrap_or_default()
    }

    pub fn update(&self, objects: Objects) {
        let shared = objects.into_iter().map(|(key, object)| (key, Arc::new(object)));
        self.0.write().expect("no holder panics").extend(shared);
    }
}

fn number(text: &str) -> u64 {
    text.parse().unwrap_or(0)
}

pub struct Model {
    /// That of the real contract, so that clients call both alike.
    pub schema: Schema,
    pub store: Arc<dyn Store>,
    pub cache: Arc<Cache>,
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
                (_, true) => Json::of(&self.update_whole(invocation, arguments))?,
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

    fn update_whole(&self, invocation: &Invocation, Arguments { object: key, value }: Arguments) -> Effect {
        let mut object = Object::clone(&self.cache.get(&key));
        let own = object.entry(invocation.client.to_string()).or_default();
        let is_bid = invocation.function == "bid";
        *own =
            (invocation.time.0, if is_bid { (number(&own.1) + number(&value)).to_string() } else { value });
        Effect::Whole { key, object }
    }

    fn query(&self, invocation: &Invocation, Arguments { object, .. }: Arguments) -> Result<Json> {
        let mut totals = BTreeMap::<String, u64>::new();
        if self.merges {
            let object = self.cache.get(&object);
            let values = object.values().map(|(_, value)| value);
            if invocation.function == "highest" {
                totals.extend(values.map(|bid| number(bid)).max().map(|bid| ("highest".into(), bid)));
            } else {
                values.for_each(|choice| *totals.entry(choice.clone()).or_default() += 1);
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
    cache: &'a Cache,
    /// The height of the block under way, which is the version of what it writes.
    pub version: u64,
    values: BTreeMap<String, (u64, String)>,
    objects: Objects,
}

impl<'a> Draft<'a> {
    pub fn new(store: &'a dyn Store, cache: &'a Cache, version: u64) -> Self {
        Self { store, cache, version, values: BTreeMap::new(), objects: BTreeMap::new() }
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
                let merged =
                    self.objects.entry(key).or_insert_with_key(|key| Object::clone(&self.cache.get(key)));
                for (client, theirs) in object {
                    let ours = merged.entry(client).or_default();
                    *ours = theirs.max(std::mem::take(ours));
                }
            }
        }
        Ok(true)
    }

    /// What to write to the store, and then to put in the cache.
    pub fn finish(mut self) -> Result<(Changes, Objects)> {
        for (key, object) in &self.objects {
            self.values.insert(key.clone(), (self.version, serde_json::to_string(object)?));
        }
        let changes = self.values.iter().map(|(key, value)| (stored_key(key), Some(encode(value))));
        Ok((changes.collect(), self.objects))
    }
}

#[cfg(test)]
mod tests {
    use orderless_ledger::store::MemoryStore;

    use super::*;

    #[test]
    fn a_stale_read_voids_a_transaction_in_the_same_block_or_a_later_one() {
        let store = MemoryStore::default();
        let cache = Cache::default();
        let update = |version| Effect::Versioned {
            reads: vec![("count".into(), version)],
            writes: vec![("count".into(), "1".into())],
        };
        let mut first = Draft::new(&store, &cache, 1);
        assert_eq!([0, 0].map(|version| first.apply(update(version)).unwrap()), [true, false]);
        store.write(first.finish().unwrap().0).unwrap();
        let mut second = Draft::new(&store, &cache, 2);
        assert_eq!([0, 1].map(|version| second.apply(update(version)).unwrap()), [false, true]);
    }

    #[test]
    fn merging_keeps_each_clients_latest_entry() {
        let store = MemoryStore::default();
        let cache = Cache::default();
        let object = |entries: &[(&str, u64)]| -> Object {
            entries.iter().map(|(client, clock)| (client.to_string(), (*clock, String::new()))).collect()
        };
        for object in [object(&[("ann", 5), ("bob", 1)]), object(&[("ann", 2), ("bob", 3), ("eve", 4)])] {
            let mut draft = Draft::new(&store, &cache, 1);
            assert!(draft.apply(Effect::Whole { key: "lot".into(), object }).unwrap());
            let (changes, objects) = draft.finish().unwrap();
            store.write(changes).unwrap();
            cache.update(objects);
        }
        let merged = object(&[("ann", 5), ("bob", 3), ("eve", 4)]);
        assert_eq!(*cache.get("lot"), merged);
        assert_eq!(load(&store, "lot").unwrap().1, serde_json::to_string(&merged).unwrap());
    }
}
