//! Network files, receipt files and result certificates. No change to one proves anything new.

#![no_main]

use std::sync::LazyLock;

use orderless_fuzz::{World, seed};
use orderless_ledger::{Network, Proof};

static HONEST: LazyLock<(Network, [Proof; 3])> =
    LazyLock::new(|| World::with(|world| (world.test.network().clone(), world.proofs())));

/// Without white space, fewer mutations are wasted.
fn seeds() -> impl Iterator<Item = String> {
    let (network, proofs) = &*HONEST;
    let files = proofs.iter().map(Proof::to_json).chain([network.to_json()]);
    files.map(|file| serde_json::from_str::<serde_json::Value>(&file).unwrap().to_string())
}

libfuzzer_sys::fuzz_target!(init: seed("files", seeds()), |text: &str| {
    if let Ok(network) = Network::from_json(text) {
        assert_eq!(Network::from_json(&network.to_json()).unwrap().current(), network.current());
    }
    if let Ok(proof) = Proof::from_json(text) {
        assert_eq!(Proof::from_json(&proof.to_json()).unwrap(), proof);
        let (network, honest) = &*HONEST;
        if let Ok(proven) = proof.verify(network) {
            let mut truths = honest.iter().map(|proof| proof.verify(network).unwrap());
            assert!(truths.any(|truth| (truth.id, &truth.ledger, &truth.client, &truth.result)
                == (proven.id, &proven.ledger, &proven.client, &proven.result)));
        }
    }
});
