//! Whatever an organisation answers, a client or peer can check it and come to no harm.

#![no_main]

use orderless_fuzz::{World, message, seed};
use orderless_ledger::{
    Checking, OrgId, Source,
    wire::{Response, to_message},
};

fn seeds(world: &mut World) -> Vec<Vec<u8>> {
    world.requests().into_iter().map(|request| to_message(&world.test.ask(1, request))).collect()
}

fn take(world: &mut World, response: Response) {
    let (network, org) = (world.test.network(), world.test.org(0));
    match response {
        Response::Recorded(recorded) => {
            for receipt in recorded.receipts.into_iter().flat_map(|block| block.verify(network)).flatten() {
                receipt.to_receipt().verify(network).unwrap();
            }
        }
        Response::Bundle(bundle) => {
            drop(org.verify(vec![("voting", bundle)], Checking::Batched([1; 32])).unwrap())
        }
        Response::Blocks(blocks) => {
            for source in [Source::Own, Source::Mirror] {
                org.replication().read_blocks("voting", OrgId(2), blocks.clone(), source).unwrap();
            }
        }
        Response::Headers(headers) => {
            drop(world.test.org(1).replication().contradiction(OrgId(1), &headers).unwrap())
        }
        Response::Amendments(amendments) => {
            for amendment in amendments {
                amendment.apply(network.id(), network.config(0).unwrap()).ok();
            }
        }
        Response::Inclusion(Some(inclusion)) => {
            let id = orderless_ledger::seal_id(network.id(), "voting", "past");
            let set = world.test.outcome(0, "voting", id).unwrap().final_set.unwrap();
            assert!(!set.includes(&inclusion) || inclusion.id == world.counted.transaction.id());
        }
        Response::Forks(forks) => assert!(!forks.iter().any(|fork| fork.is_proven(network))),
        Response::Log(mut blocks) => {
            world.test.agree(blocks.pop().map(|block| block.blobs).unwrap_or_default())
        }
        _ => {}
    }
}

libfuzzer_sys::fuzz_target!(init: seed("response", World::with(seeds)), |bytes: &[u8]| {
    if let Some(response) = message(bytes) {
        World::with(|world| take(world, response));
    }
});
