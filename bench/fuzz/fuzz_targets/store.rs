//! With any one stored record replaced, an organisation serves or reports a fault, and never panics.
//!
//! The input's first two bytes choose the record, and the rest is its new value.

#![no_main]

use std::sync::Arc;

use orderless_fuzz::{World, seed};
use orderless_ledger::{
    Checking, Fault, OrgId, Organisation, Setup,
    store::{MemoryStore, Store},
    testing::Contracts,
    wire::{LogBlock, LogPosition},
};

const CHECKING: Checking = Checking::Batched([1; 32]);

thread_local!(static CONTRACTS: Arc<Contracts> = Arc::new(Contracts(
    [
        ("voting".into(), orderless_voting::contract()),
        ("auction".into(), orderless_auction::contract()),
        ("bank".into(), orderless_bank::contract()),
    ]
    .into(),
)));

fn seeds(world: &mut World) -> Vec<Vec<u8>> {
    let entries = world.test.store(0).entries();
    (0_u16..).zip(entries.values()).map(|(index, value)| [&index.to_le_bytes()[..], value].concat()).collect()
}

fn serve(world: &mut World, index: usize, value: &[u8]) -> Result<(), Fault> {
    let (test, store) = (&world.test, MemoryStore::clone(world.test.store(0)));
    let entries = store.entries();
    let key = entries.keys().nth(index % entries.len()).unwrap();
    store.write([(key.clone(), Some(value.into()))].into())?;
    let network = test.network().clone();
    let keys = test.keys(0).node.clone().into();
    let runtime = CONTRACTS.with(Arc::clone);
    let org = Organisation::open(Setup { network, org: OrgId(1), keys, store: Arc::new(store), runtime })?;
    for request in world.requests() {
        org.answer(request, test.now, CHECKING).ok();
    }
    let last = test.log.last().unwrap().position;
    let position = LogPosition { height: last.height + 1, ..last };
    org.lane()
        .execute(
            &LogBlock { position, blobs: org.lane().next_chunk(test.now)?.into_iter().collect() },
            CHECKING,
        )
        .map(drop)
}

libfuzzer_sys::fuzz_target!(init: seed("store", World::with(seeds)), |bytes: &[u8]| {
    if let Some((index, value)) = bytes.split_first_chunk() {
        World::with(|world| serve(world, u16::from_le_bytes(*index).into(), value).ok());
    }
});
