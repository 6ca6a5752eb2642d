use super::*;
use crate::store::MemoryStore;

fn blocks(test: &TestNetwork, index: usize) -> Vec<Block> {
    let Response::Blocks(blocks) =
        test.ask(index, Request::Blocks { ledger: APP.into(), incarnation: 0, after: 0 })
    else {
        panic!()
    };
    blocks
}

#[test]
fn both_halves_of_a_partition_commit_and_then_merge() {
    let mut test = network(4, 2);
    test.partition(&[&[0, 1], &[2, 3]]);
    for (via, voter, choice) in [(0, "ann", "a"), (2, "bob", "b"), (3, "ann", "b"), (1, "eve", "a")] {
        test.call(via, &test.client(voter), (APP, "vote"), json!({ "scope": "city", "choice": choice }))
            .unwrap();
    }
    test.settle();
    assert!(!test.converged());
    test.heal();
    test.settle();
    test.assert_all("tally", "city", json!({ "a": 1, "b": 2 }));
}

#[test]
fn calls_commit_with_n_minus_q_silent_and_the_silent_catch_up_with_no_new_traffic() {
    let mut test = network(4, 2);
    test.stop(2);
    test.stop(3);
    test.cast("ann", "a", &[0, 1]);
    test.restart(2);
    test.restart_on(3, Arc::default());
    test.settle();
    test.assert_all("tally", "city", json!({ "a": 1 }));
    assert!(test.log.is_empty(), "nothing went through the lane");
}

#[test]
fn only_unknown_bodies_are_wanted_and_a_cursor_waits_for_them() {
    let mut test = network_in(Format::FIRST, 4);
    let (_, unknown) = (test.cast("ann", "a", &[0, 1]), test.cast("bob", "a", &[0]));
    let stretch =
        test.org(1).replication().read_blocks(APP, OrgId(1), blocks(&test, 0), Source::Own).unwrap();
    assert_eq!(stretch.wanted(), [unknown.transaction.id()]);
    let withheld =
        Submission { ledger: APP.into(), checked: Vec::new(), origin: Origin::Peer(Some(stretch)) };
    test.org(1).commit(vec![withheld], test.now).unwrap();
    test.restart(1);
    assert_eq!(test.org(1).replication().cursor(APP, OrgId(1)), Ok(1));
}

#[test]
fn blocks_that_a_peer_did_not_sign_are_left_out() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.cast("bob", "a", &[0]);
    let read =
        |org, blocks| test.org(1).replication().read_blocks(APP, OrgId(org), blocks, Source::Own).unwrap();
    let mut altered = blocks(&test, 0);
    altered[1].entries[0].id.0[0] ^= 1;
    let stretch = read(1, altered);
    assert_eq!((stretch.wanted().len(), stretch.problem()), (1, Some(&ChainError::BadRoot(OrgId(1)).into())));
    assert_eq!(read(3, blocks(&test, 0)).problem(), Some(&GossipError::OtherChain));
    assert_eq!(read(1, blocks(&test, 0).split_off(1)).problem(), Some(&GossipError::Unlinked(2)));
}

#[test]
fn an_old_copy_is_told_by_its_peers_and_proven_a_forker_if_it_signs() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    let old = Arc::new(MemoryStore::clone(test.store(0)));
    test.cast("bob", "a", &[0]);
    test.settle();
    let Response::Headers(heads) = test.ask(1, Request::Heads { org: OrgId(1), incarnation: 0 }) else {
        panic!()
    };
    assert_eq!(test.org(0).replication().contradiction(OrgId(2), &heads), Ok(None));
    test.restart_on(0, old);
    assert_eq!(test.org(0).replication().contradiction(OrgId(2), &heads).unwrap().unwrap().header.height, 2);

    test.cast("eve", "b", &[0]);
    test.cast("joe", "b", &[0]);
    test.settle();
    let Response::Forks(forks) = test.ask(2, Request::Forks) else { panic!() };
    assert!(forks[0].is_proven(test.network()) && forks[0].0.header.org == OrgId(1));
    test.assert_all("tally", "city", json!({ "a": 2, "b": 2 }));
}

#[test]
fn a_copy_from_before_a_restore_is_told_by_its_peers() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[3]);
    test.settle();
    let (old, new) = (Arc::new(MemoryStore::clone(test.store(3))), Arc::new(MemoryStore::default()));
    test.stop(3);
    test.amend(0, &test.amendment(Change::Restore { name: "org4".into() }, &[3]), b"").unwrap();
    Organisation::reincarnate(&*new, test.network(), OrgId(4)).unwrap();
    test.restart_on(3, new);
    test.settle();
    let Response::Headers(mut heads) = test.ask(1, Request::Heads { org: OrgId(4), incarnation: 0 }) else {
        panic!()
    };
    assert_eq!(test.org(3).replication().contradiction(OrgId(2), &heads), Ok(None));
    test.restart_on(3, old);
    assert_eq!(
        test.org(3).replication().contradiction(OrgId(2), &heads).unwrap().unwrap().header.incarnation,
        1
    );

    heads.iter_mut().for_each(|forged| forged.header.incarnation += 1);
    assert_eq!(test.org(3).replication().contradiction(OrgId(2), &heads), Ok(None));
}

#[test]
fn a_peers_own_blocks_must_form_one_line() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    let mut siblings = blocks(&test, 0);
    test.restart_on(0, Arc::default());
    test.cast("bob", "a", &[0]);
    siblings.extend(blocks(&test, 0));
    let stretch = test.org(1).replication().read_blocks(APP, OrgId(1), siblings, Source::Own).unwrap();
    assert_eq!((stretch.wanted().len(), stretch.problem()), (1, Some(&GossipError::Unlinked(1))));
}

#[test]
fn a_bad_branch_in_a_mirror_does_not_hide_a_good_one() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.cast("bob", "a", &[0]);
    let mut mirror = blocks(&test, 0);
    mirror.insert(1, mirror[0].clone());
    mirror[1].signed.header.epoch = 1;
    let stretch = test.org(1).replication().read_blocks(APP, OrgId(1), mirror, Source::Mirror).unwrap();
    assert_eq!(stretch.wanted().len(), 2);
}

#[test]
fn a_former_incarnation_does_not_serve_those_who_follow_the_new_one() {
    let mut test = network_in(Format::FIRST, 4);
    test.partition(&[&[3]]);
    test.cast("ann", "a", &[3]);
    test.amend(0, &test.amendment(Change::Restore { name: "org4".into() }, &[3]), b"").unwrap();
    assert!(!test.pull(3, 0));
}

#[test]
fn a_long_list_of_empty_items_is_refused_while_it_is_read() {
    let message =
        |count| wire::to_message(&Request::Engine { era: 0, messages: vec![Blob::default(); count] });
    assert!(wire::from_message::<Request>(&message(limits::MAX_LIST)).is_ok());
    let refused = wire::from_message::<Request>(&message(limits::MAX_LIST + 1)).unwrap_err();
    assert!(refused.to_string().contains("more than 65536 items"));
}
