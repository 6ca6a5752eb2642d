//! What a retired node key signs is not held against its former owner.

use super::*;
use crate::store::MemoryStore;

const OWNER: usize = 2;

impl TestNetwork {
    /// A first block of org3's chain that is not the one it made.
    fn rival_block(&self, key: &SecretKey, epoch: Epoch, incarnation: u32) -> Block {
        let entries = vec![ChainEntry { id: Hash([epoch as u8; 32]), verdict: Verdict::Late }];
        let header = Header {
            org: OrgId(3),
            incarnation,
            epoch,
            ledger: APP.into(),
            height: 1,
            previous: Hash::default(),
            entries: 1,
            root: entries[0].leaf(self.network().id()),
        };
        Block { signed: header.sign(self.network().id(), key), entries }
    }

    fn heads_at(&self, index: usize) -> Vec<SignedHeader> {
        match self.ask(index, Request::Heads { org: OrgId(3), incarnation: 0 }) {
            Response::Headers(headers) => headers,
            other => panic!("{other:?}"),
        }
    }

    fn mirror_at_first_member(&self, block: Block) {
        let stretch =
            self.org(0).replication().read_blocks(APP, OrgId(3), vec![block], Source::Mirror).unwrap();
        assert_eq!(stretch.problem(), None);
        let submission =
            Submission { ledger: APP.into(), checked: Vec::new(), origin: Origin::Peer(Some(stretch)) };
        self.org(0).commit(vec![submission], self.now).unwrap();
    }
}

#[test]
fn a_retired_key_does_not_stop_its_owner() {
    let mut test = network(4, 2);
    test.rotate_key(OWNER);
    let [old, new] = &test.keys(OWNER).node[..] else { panic!() };
    let stops = |block: Block| {
        test.org(OWNER).replication().contradiction(OrgId(4), &[block.signed]).unwrap().is_some()
    };
    for (epoch, incarnation) in [(0, 0), (0, 1), (1, 1), (9, 1)] {
        assert!(!stops(test.rival_block(old, epoch, incarnation)));
    }
    assert!(stops(test.rival_block(new, 1, 0)));
    assert!(stops(test.rival_block(new, 9, 1)));

    let before = test.heads_at(0);
    test.mirror_at_first_member(test.rival_block(old, 0, 0));
    assert_eq!(test.heads_at(0), before, "an honest peer would take the thief's side");
}

#[test]
fn nor_does_it_stop_an_owner_that_has_not_heard_of_its_rotation() {
    let mut test = network(4, 2);
    test.partition(&[&[OWNER]]);
    test.rotate_key(OWNER);
    assert_eq!(test.status(OWNER).epoch, 0);
    let made_up = test.rival_block(&test.keys(OWNER).node[0], 0, 0).signed;
    assert_eq!(test.org(OWNER).replication().contradiction(OrgId(4), &[made_up]), Ok(None));
}

#[test]
fn an_old_copy_is_still_told_of_what_its_retired_key_signed_by_two_peers() {
    let mut test = network(4, 2);
    let copy = Arc::new(MemoryStore::clone(test.store(OWNER)));
    test.cast("ann", "a", &[OWNER]);
    test.rotate_key(OWNER);
    test.restart_on(OWNER, copy);
    let stops = |peer: usize| {
        let mut heads = test.heads_at(peer);
        heads.retain(|signed| signed.header.epoch == 0);
        test.org(OWNER).replication().contradiction(test.org(peer).id(), &heads).unwrap().is_some()
    };
    assert_eq!([stops(0), stops(0), stops(1)], [false, false, true]);
}

#[test]
fn a_retired_key_does_not_frame_its_owner_or_hide_a_real_fork() {
    let mut test = network_in(Format::FIRST, 4);
    test.rotate_key(OWNER);
    let genuine = test.cast("ann", "a", &[OWNER]).transaction.id();
    let genuine = test.receipt(OWNER, APP, genuine).signed;
    test.settle();
    let [old, new] = &test.keys(OWNER).node.clone()[..] else { panic!() };
    let framing = test.rival_block(old, 0, 0);
    assert!(!Fork(genuine.clone(), framing.signed.clone()).is_proven(test.network()));
    test.mirror_at_first_member(framing);
    assert_eq!(test.status(0).forks, 0);

    let real = test.rival_block(new, 1, 0);
    test.mirror_at_first_member(real.clone());
    let fork = Fork(genuine, real.signed);
    assert!(fork.is_proven(test.network()));
    assert_eq!(test.ask(0, Request::Forks), Response::Forks(vec![fork.clone()]));

    // Its last key is retired with it.
    test.remove_member(OWNER);
    assert!(!fork.is_proven(test.network()));
    assert_eq!(test.status(0).forks, 0);
}
