//! The synthetic contract of the OrderlessChain paper, with one ordered function added.

use orderless_sdk::prelude::*;

/// Numbered objects of three types, for measuring.
#[derive(State)]
pub struct Synthetic {
    counters: Map<u32, Sum>,
    registers: Map<u32, Register<u32>>,
    maps: Map<u32, Map<u32, Register<u32>>>,
    turns: AgreedMap<ClientId, u64>,
}

#[derive(Debug, Refuse)]
pub enum Error {
    #[error("the type is counter, register or map, not {crdt:?}")]
    UnknownType { crdt: String },
}

#[contract]
impl Synthetic {
    /// Makes `operations` operations on each of the first `objects` objects of a type.
    pub fn modify(&self, call: &mut Call, objects: u32, operations: u32, crdt: String) -> Result<(), Error> {
        for object in 0..objects {
            for operation in 0..operations {
                match crdt.as_str() {
                    "counter" => self.counters.at(object).add(call, 1),
                    "register" => self.registers.at(object).set(call, &operation),
                    "map" => self.maps.at(object).at(operation).set(call, &operation),
                    _ => return Err(Error::UnknownType { crdt }),
                }
            }
        }
        Ok(())
    }

    /// For each object: a counter's value, a register's number of concurrent values, or a map's number of keys.
    pub fn read(&self, query: &Query, objects: u32, crdt: String) -> Result<Vec<Total>, Error> {
        let read = |object: u32| match crdt.as_str() {
            "counter" => Ok(self.counters.at(object).get(query)),
            "register" => Ok(Total(self.registers.at(object).values(query).len() as i128)),
            "map" => Ok(Total(self.maps.at(object).len(query).into())),
            _ => Err(Error::UnknownType { crdt: crdt.clone() }),
        };
        (0..objects).map(read).collect()
    }

    /// Counts the caller's turns in agreed state: the least work that an ordered call can do.
    pub fn take_turn(&self, ordered: &mut Ordered) {
        let client = ordered.client();
        let turns = self.turns.get(ordered, &client).unwrap_or(0);
        self.turns.insert(ordered, &client, &(turns + 1));
    }
}
