//! Whatever an organisation answers, a client or peer can check it and come to no harm.

#![no_main]

use orderless_fuzz::{World, message, seed};
use orderless_ledger::{
    Checking, Fate, Gathering, OrgId, Source,
    reported::Report,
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
        Response::Bundle(bundle) | Response::Latest { bundle, .. } => {
            drop(org.verify(vec![("voting", bundle)], Checking::Batched([1; 32])).unwrap())
        }
        Response::Blocks(blocks) => {
            for source in [Source::Own, Source::Mirror] {
                org.replication().read_blocks("voting", OrgId(2), blocks.clone(), source).unwrap();
            }
        }
        Response::Outlines(outlines) => {
            let mut set = world.past_set();
            set.report = Report::new(network.id(), 3, outlines.first().map_or(&[], Vec::as_slice));
            let mut gathering = Gathering::new(vec![set]);
            org.lane().gather(&mut gathering, None).unwrap();
            org.lane().gather(&mut gathering, Some(Response::Outlines(outlines))).unwrap();
        }
        Response::Survey { roots, headers, hearsay, .. } => {
            org.replication().hear_survey((OrgId(2), &headers), (OrgId(3), &hearsay)).unwrap();
            org.replication().walks(&roots).unwrap();
        }
        Response::Slots(slots) => {
            for mut walk in org.replication().walks(&[("voting".into(), Default::default())]).unwrap() {
                org.replication().advance(&mut walk, slots.clone()).unwrap().ok();
            }
        }
        Response::Headers(headers) => {
            drop(world.test.org(1).replication().contradiction(OrgId(1), &headers).unwrap())
        }
        Response::Amendments(amendments) => {
            for amendment in amendments {
                if let Some(config) = network.config(amendment.epoch) {
                    amendment.apply(network.id(), config).ok();
                }
            }
        }
        Response::Inclusion(Some(inclusion)) => {
            let id = orderless_ledger::seal_id(network.id(), "voting", "past");
            let set = world.test.outcome(0, "voting", id).unwrap().final_set.unwrap();
            let ballot = match set.fate_of(network.id(), &inclusion) {
                None => return,
                Some(Fate::Counted) => &world.counted,
                Some(Fate::Replaced) => &world.replaced,
                Some(fate) => panic!("no ballot is {fate:?}"),
            };
            assert_eq!(inclusion.id, ballot.transaction.id());
        }
        Response::Anchor(Some(anchor)) if anchor.verify(network, &world.counted_entry()).is_ok() => {
            assert_eq!((anchor.org, anchor.epoch), (OrgId(2), network.current().epoch));
        }
        Response::Events(blocks) => blocks.iter().for_each(|block| drop(block.signed.verify(network))),
        Response::Explored(blocks) => blocks.into_iter().for_each(|block| drop(block.into_events())),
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
