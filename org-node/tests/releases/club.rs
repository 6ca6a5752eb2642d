//! The deployed contract of a release's folder. It stores something of every state type that the SDK has.

use std::collections::BTreeMap;

use orderless_sdk::prelude::*;

#[derive(State)]
pub struct Club {
    motto: Register<String>,
    members: Set<ClientId>,
    stock: Map<String, PnCounter>,
    visits: Counter<u64>,
    mood: PnSum,
    longest_stay: Max<u64>,
    dinner: Poll<String>,
    darts: Scores<ClientId, u64>,
    chair: Agreed<ClientId>,
    lockers: AgreedMap<u32, ClientId>,
    pledges: Scoped<Sum<Money>>,
}

#[data]
pub struct Summary {
    mottos: Vec<String>,
    members: Vec<ClientId>,
    stock: BTreeMap<String, Total>,
    visits: Total,
    mood: Total,
    longest_stay: Option<u64>,
    dinner: BTreeMap<String, u64>,
    darts: BTreeMap<ClientId, Total>,
    chair: Option<ClientId>,
    lockers: BTreeMap<String, ClientId>,
}

#[event]
pub struct Visited {
    hours: u64,
}

#[contract(events(Visited))]
impl Club {
    pub fn visit(&self, call: &mut Call, hours: u64, mood: i64, dinner: String) {
        self.members.insert(call, call.client());
        self.visits.add(call, 1);
        self.mood.add(call, mood);
        self.longest_stay.raise(call, hours);
        self.dinner.vote(call, dinner);
        self.darts.add(call, call.client(), hours);
        call.emit(Visited { hours });
    }

    pub fn leave(&self, call: &mut Call) {
        self.members.remove(call, call.client(), &[]);
    }

    pub fn suggest(&self, call: &mut Call, motto: String) {
        self.motto.set(call, &motto);
    }

    pub fn restock(&self, call: &mut Call, item: String, change: i64) {
        self.stock.at(item).add(call, change);
    }

    pub fn versions(&self, query: &Query, item: String) -> Vec<Version> {
        self.stock.versions(query, item)
    }

    pub fn discard(&self, call: &mut Call, item: String, seen: Vec<Version>) {
        self.stock.remove(call, item, &seen);
    }

    pub fn pledge(&self, call: &mut Call, cause: String, amount: Money) {
        self.pledges.at(&cause).add(call, amount);
    }

    pub fn preside(&self, ordered: &mut Ordered) {
        self.chair.set(ordered, &ordered.client());
    }

    pub fn rent(&self, ordered: &mut Ordered, locker: u32) -> Result<(), Refusal> {
        assert!(locker != 13, "a panic fails this call alone");
        ensure!(!self.lockers.contains(ordered, locker), Refusal::new("taken", "the locker is taken"));
        self.lockers.insert(ordered, locker, &ordered.client());
        Ok(())
    }

    pub fn vacate(&self, ordered: &mut Ordered, locker: u32) {
        self.lockers.remove(ordered, locker);
    }

    pub fn close(&self, ordered: &mut Ordered, cause: String) {
        self.pledges.seal(ordered, &cause);
    }

    pub fn outcome(&self, seal: &mut Seal, cause: String) -> Money {
        self.pledges.at(&cause).get(seal)
    }

    pub fn pledged(&self, query: &Query, cause: String) -> Money {
        self.pledges.at(&cause).get(query)
    }

    pub fn summary(&self, query: &Query) -> Summary {
        Summary {
            mottos: self.motto.values(query).into_iter().map(|motto| motto.value).collect(),
            members: self.members.iter(query, None).collect(),
            stock: self.stock.iter(query, None).map(|(item, count)| (item, count.get(query))).collect(),
            visits: self.visits.get(query),
            mood: self.mood.get(query),
            longest_stay: self.longest_stay.get(query),
            dinner: self.dinner.counts(query).collect(),
            darts: self.darts.iter(query, None).collect(),
            chair: self.chair.get(query),
            lockers: self.lockers.iter(query, None).map(|(locker, by)| (locker.to_string(), by)).collect(),
        }
    }
}
