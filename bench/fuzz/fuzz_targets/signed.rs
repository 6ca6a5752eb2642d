//! What lies behind a signature, which no mutation gets past: the input is signed as a liar would sign it.
//!
//! Its first byte says whether the rest is a transaction's body, an ordered call or a chunk of the lane.

#![no_main]

use std::sync::Arc;

use orderless_fuzz::{World, seed};
use orderless_ledger::{
    Body, CHUNK_VERSION, CallBody, Change, Endorsement, HASH_VERSION, Hash, OrgId, Reinstatement, Revocation,
    Transaction,
    abi::{Action, Operation, Step},
    decode, encode,
    testing::Endorsed,
};
use sha2::{Digest, Sha256};

/// The format version and the signature.
const CHUNK_PREFIX_BYTES: usize = 65;
const CHUNK_PURPOSE: u8 = 12;
const LIAR: usize = 3;

fn seeds(world: &mut World) -> Vec<Vec<u8>> {
    let (proposal, mut write_set) = world.unsent.transaction.body.open().unwrap();
    let supersedes = vec![world.counted.transaction.id()];
    let actions = [
        Action::Assign { value: "x".into(), supersedes: supersedes.clone() },
        Action::Count(Step::Up(1)),
        Action::Sum(Step::Down(u64::MAX)),
        Action::Max("x".into()),
        Action::Score(7),
        Action::RaiseScore(9),
        Action::Rank("x".into()),
        Action::Arrive,
        Action::Remove { supersedes },
    ];
    write_set
        .operations
        .extend(actions.map(|action| Operation { path: vec!["a".into(), "b".into()], action }));
    let change = Change::RemoveOrg { name: "org4".into() };
    let amend =
        CallBody::amend(&world.ann, world.test.now, &world.test.amendment(change, &[0]), "bank".into());
    let (network, admin, now) = (world.test.network().id(), &world.test.keys(0).admin, world.test.now);
    let Revocation { client, issued_until, .. } = world.revocation.clone();
    let reinstate =
        CallBody::reinstate(&world.ann, now, &Reinstatement::sign(network, admin, client, issued_until));
    let revoke = CallBody::revoke(&world.ann, now, &world.revocation);
    let calls = [&world.unordered.body, &amend, &reinstate, &revoke].map(|body| (1, encode(body)));

    world.test.submit(LIAR, &world.unordered);
    let chunk = world.test.chunk(LIAR).unwrap();
    assert_eq!(sign_chunk(world, &chunk[CHUNK_PREFIX_BYTES..]), chunk.0, "chunks are signed otherwise now");
    let logged = world.test.log.iter().flat_map(|block| &block.blobs);
    let chunks = logged.chain([&chunk]).map(|chunk| (2, chunk[CHUNK_PREFIX_BYTES..].to_vec()));
    let others = calls.into_iter().chain([(0, encode(&(proposal, write_set)))]);
    chunks.chain(others).map(|(kind, bytes)| [vec![kind], bytes].concat()).collect()
}

fn sign_chunk(World { test, .. }: &World, bytes: &[u8]) -> Vec<u8> {
    let digest = Sha256::digest(
        [b"orderless", &[HASH_VERSION, CHUNK_PURPOSE][..], &test.network().id().0, bytes].concat(),
    );
    [&[CHUNK_VERSION], &test.node_key(LIAR).sign(&Hash(digest.into())).0[..], bytes].concat()
}

/// Two colluders endorse the body, and org1 and org2 must judge it alike.
fn commit(World { test, ann, unsent, .. }: &mut World, bytes: &[u8]) {
    let network = test.network().id();
    let body = Body::from_bytes(network, bytes.into());
    let endorsements = [3, 4].into_iter().flat_map(|org| {
        let (key, ids) = (test.node_key(usize::from(org) - 1), [body.id()]);
        let signature = Endorsement::sign(network, OrgId(org), &key, &ids);
        Endorsement::open(network, (OrgId(org), &key.public()), &ids, signature).unwrap()
    });
    let transaction = Transaction::sign(body.clone(), endorsements.collect(), &ann.secret);
    let endorsed = Endorsed { transaction, ..unsent.clone() };
    assert_eq!(test.commit(0, &endorsed), test.commit(1, &endorsed));
}

fn order(World { test, ann, .. }: &mut World, bytes: &[u8]) {
    let Ok(body) = decode::<CallBody>("call", bytes) else { return };
    test.run(0, &Arc::new(body.sign(test.network().id(), &ann.secret))).ok();
    assert!(test.converged());
}

fn agree(world: &mut World, bytes: &[u8]) {
    let chunk = sign_chunk(world, bytes);
    world.test.stop(LIAR);
    world.test.agree(vec![chunk.into()]);
    world.test.settle();
    assert!(world.test.converged());
}

libfuzzer_sys::fuzz_target!(init: seed("signed", World::with(seeds)), |bytes: &[u8]| {
    match bytes {
        [0, rest @ ..] => World::with(|world| commit(world, rest)),
        [1, rest @ ..] => World::with(|world| order(world, rest)),
        [2, rest @ ..] => World::with(|world| agree(world, rest)),
        _ => {}
    }
});
