//! Network files, proposed amendments, receipt files and result certificates. No change to one proves anything new.

#![no_main]

use std::sync::LazyLock;

use orderless_fuzz::{World, seed};
use orderless_ledger::{
    Amendment, Claim, Config, Examined, Format, Network, Proof,
    testing::{TestNetwork, made_up},
};

static NETWORK: LazyLock<Network> = LazyLock::new(|| World::with(|world| world.test.network().clone()));
static TRUTHS: LazyLock<[Examined; 3]> =
    LazyLock::new(|| World::with(|world| world.proofs()).map(|proof| proof.examine(&NETWORK).unwrap()));

/// Without white space, fewer mutations are wasted.
fn seeds() -> impl Iterator<Item = String> {
    assert!(TRUTHS[2].terms.is_some() && TRUTHS[2].fates.len() == 2);
    let genesis = TestNetwork::genesis(1, 1, [&"voting".into()]);
    let first = Network::new(Config { format: Format::FIRST, ..genesis }).unwrap();
    let proofs = World::with(|world| world.proofs()).map(|proof| proof.to_json());
    let proposed = NETWORK.amendments().iter().map(|amendment| serde_json::to_string(amendment).unwrap());
    let files = proofs.into_iter().chain([NETWORK.to_json(), first.to_json()]).chain(proposed);
    files.map(|file| serde_json::from_str::<serde_json::Value>(&file).unwrap().to_string())
}

fn is_true(Examined { proven, terms, fates, .. }: &Examined) -> bool {
    TRUTHS.iter().any(|truth| {
        let known = &truth.proven;
        (known.id, &known.ledger, &known.client, &known.result)
            == (proven.id, &proven.ledger, &proven.client, &proven.result)
            && truth.terms == *terms
            && fates.iter().all(|fate| truth.fates.contains(fate))
    })
}

/// An administrator previews a proposal before anyone has signed it. Only what was approved applies.
fn inspect(amendment: &Amendment) {
    let Some(config) = NETWORK.config(amendment.epoch) else { return };
    amendment.preview(NETWORK.id(), config).ok();
    if let Ok(next) = amendment.apply(NETWORK.id(), config) {
        assert_eq!(next, **NETWORK.config(next.epoch).unwrap());
    }
}

libfuzzer_sys::fuzz_target!(init: seed("files", seeds()), |text: &str| {
    if let Ok(network) = Network::from_json(text) {
        assert_eq!(Network::from_json(&network.to_json()).unwrap().current(), network.current());
    }
    if let Ok(amendment) = serde_json::from_str(text) {
        inspect(&amendment);
    }
    let Ok(proof) = Proof::from_json(text) else { return };
    assert_eq!(Proof::from_json(&proof.to_json()).unwrap(), proof);
    if let Ok(examined) = proof.examine(&NETWORK) {
        assert!(is_true(&examined));
    } else if matches!(proof.claim, Claim::Sealed { .. }) && proof.entry().is_ok() {
        // Terms are read only behind the signatures, so two liars sign them.
        let epoch = NETWORK.current().epoch;
        made_up(&NETWORK, proof.claim, &[(0, epoch), (1, epoch)]).examine(&NETWORK).ok();
    }
});
