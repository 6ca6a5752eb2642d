use std::time::Duration;

use super::*;
use crate::{
    store::MemoryStore,
    testing::{MemberKeys, key},
    wire::Recording,
};

fn policy(quorum: u16) -> Change {
    Change::SetPolicy { ledger: APP.into(), quorum, allow_weak_quorum: false }
}

fn add_fifth() -> Change {
    let Member { name, address, key, admin_key, issuer_key, .. } = MemberKeys::of(4).member(4);
    Change::AddOrg { name, address, key, admin_key, issuer_key }
}

#[test]
fn an_amendment_needs_n_minus_f_administrators_and_cannot_be_replayed() {
    let mut test = network(4, 2);
    let old = test.ballot("ann", "a", &[0, 1]);
    let refused =
        |test: &mut TestNetwork, amendment: Amendment| test.amend(0, &amendment, b"").unwrap_err().message;
    let (few, weak) = (test.amendment(policy(3), &[0, 1]), test.amendment(policy(1), &[0, 1, 2]));
    let good = test.amendment(policy(3), &[0, 1, 2]);
    let doubled = Amendment { approvals: [&few.approvals[..], &few.approvals[..1]].concat(), ..few.clone() };
    assert!(refused(&mut test, few).contains("2 of the 3 approvals"));
    assert!(refused(&mut test, doubled).contains("repeated"));
    assert!(refused(&mut test, weak).contains("use at least 2"));
    assert!(refused(&mut test, Amendment { change: policy(4), ..good.clone() }).contains("this very change"));
    test.amend(0, &good, b"").unwrap();
    let under = test.ballot("bob", "a", &[0, 1]);
    assert_eq!(test.commit(0, &under), Some(Verdict::Rejected(Rejection::UnderEndorsed)));
    assert_eq!(test.commit(0, &old), Some(Verdict::Accepted));
    test.enact(policy(2));
    assert!(refused(&mut test, good).contains("amends epoch 0"));
    test.assert_all("tally", "city", json!({ "a": 1 }));
}

#[test]
fn receipts_verify_after_a_rotation_and_a_removal_with_an_old_or_a_new_network_file() {
    let mut test = network(4, 2);
    let (genesis, old) = (test.network().clone(), test.cast("ann", "a", &[2, 3]));
    let before = test.proof(&old, &[2, 3]);
    test.add_key(2, key("rotated"));
    let rotated = Some(key("rotated").public());
    test.enact(Change::UpdateOrg {
        name: "org3".into(),
        address: None,
        key: rotated,
        admin_key: None,
        issuer_key: None,
    });
    test.enact(Change::RemoveOrg { name: "org4".into() });
    assert!(test.org(3).lane().committee().is_none());
    test.stop(3);
    let new = test.cast("bob", "a", &[1, 2]);
    test.gossip();
    let latest = Network::from_json(&test.network().to_json()).unwrap();
    for proof in [before, test.anchored(&test.proof(&new, &[1, 2]), &[0])] {
        proof.verify(&genesis).unwrap();
        proof.verify(&latest).unwrap();
    }
    test.start_close();
    test.settle();
    test.assert_final(json!({ "a": 2 }));
}

#[test]
fn a_transaction_of_an_epoch_not_yet_seen_is_retried_not_rejected() {
    let mut test = network(4, 2);
    test.partition(&[&[3]]);
    test.enact(policy(3));
    let ballot = test.ballot("ann", "a", &[0, 1, 2]);
    let request = Request::Commit { ledger: APP.into(), bundle: ballot.bundle() };
    assert_eq!(test.record(3, request).results, [Recording::UnknownEpoch]);
    test.heal();
    test.settle();
    assert_eq!(test.commit(3, &ballot), Some(Verdict::Accepted));
}

#[test]
fn a_new_member_waits_for_open_seals_and_catches_up_from_nothing() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.call(0, &test.client("bank"), (APP, "deposit"), json!({ "scope": "ann", "amount": 9 })).unwrap();
    test.start_close();
    test.lane_round();
    let admin = test.client("admin");
    let body =
        CallBody::amend(&admin, test.tick(), &test.amendment(add_fifth(), &[0, 1, 2]), Blob::default());
    let call = Arc::new(body.sign(test.network().id(), &admin.secret));
    (0..4).for_each(|index| drop(test.submit(index, &call)));
    while test.lane_round() {}
    assert_eq!((test.sealed(0), test.org(0).membership().config().epoch), (None, 0));
    test.restart(1);
    let carried = test.signed("ann", "withdraw", json!({ "scope": "ann", "amount": 4 }));
    test.gossip();
    test.submit(0, &carried);
    test.settle();
    assert_eq!(test.org(0).membership().config().era, 1);

    let fifth = test.join();
    test.advance(Duration::from_secs(9));
    test.call(fifth, &test.client("new@org5"), (APP, "deposit"), json!({ "scope": "ann", "amount": 1 }))
        .unwrap();
    test.settle();
    assert_eq!(test.org(fifth).lane().committee().unwrap().me, 4);
    test.assert_final(json!({ "a": 1 }));
    test.assert_all("balance", "ann", json!(6));
}

#[test]
fn a_deployed_ledger_is_isolated_and_an_upgrade_keeps_its_state_and_old_transactions() {
    let mut test = network(4, 2);
    let (ann, id) = (test.client("ann"), *test.network().id());
    let wasm = |module: &str| ContractSource::Wasm(module_hash(&id, module.as_bytes()));
    let owner = ann.client().clone();
    let create = |contract| Change::CreateLedger {
        name: "new".into(),
        quorum: 2,
        allow_weak_quorum: false,
        contract,
        owner: owner.clone(),
    };
    for (named, carried) in [("junk", "junk"), (APP, "other")] {
        let amendment = test.amendment(create(wasm(named)), &[0, 1, 2]);
        assert_eq!(test.amend(0, &amendment, carried.as_bytes()).unwrap_err().code, "bad_contract");
    }
    test.amend(0, &test.amendment(create(wasm(APP)), &[0, 1, 2]), APP.as_bytes()).unwrap();
    test.restart(1);
    let deposit = json!({ "scope": "ann", "amount": 2 });
    test.call(0, &ann, ("new", "deposit"), deposit.clone()).unwrap();
    let proposal = test.propose(&ann, "new", "deposit", deposit.clone());
    let held_back = test.endorse(&ann, &proposal, &[0, 1]).unwrap();
    let misplaced = Endorsed { ledger: APP.into(), ..held_back.clone() };
    assert_eq!(test.commit(0, &misplaced), Some(Verdict::Rejected(Rejection::WrongLedger)));
    test.enact(Change::Upgrade { ledger: "new".into(), contract: ContractSource::Builtin(APP.into()) });
    assert_eq!(test.commit(3, &held_back), Some(Verdict::Accepted));
    test.settle();
    assert_eq!(test.query(1, &ann, ("new", "balance"), deposit), Ok(json!(4).into()));
    test.assert_all("balance", "ann", json!(0));
}

#[test]
fn a_restored_member_is_no_forker_and_its_old_receipts_verify() {
    for from_backup in [true, false] {
        let mut test = network(4, 2);
        test.cast("ann", "a", &[3]);
        let store =
            Arc::new(if from_backup { MemoryStore::clone(test.store(3)) } else { MemoryStore::default() });
        let receipted = test.cast("bob", "a", &[2, 3]);
        let (proof, held_back) = (test.proof(&receipted, &[2, 3]), test.ballot("eve", "a", &[0, 1]));
        test.start_close();
        test.settle();
        test.stop(3);
        let restore = Change::Restore { name: "org4".into() };
        assert!(test.amend(0, &test.amendment(restore.clone(), &[0, 1, 2]), b"").is_err());
        test.amend(0, &test.amendment(restore, &[3]), b"").unwrap();
        Organisation::reincarnate(&*store, test.network(), OrgId(4)).unwrap();
        test.restart_on(3, store);
        assert!(test.org(3).lane().committee().is_none(), "it does not vote in an era of its former self");
        let request = Request::Commit { ledger: APP.into(), bundle: held_back.bundle() };
        assert_eq!(test.record(3, request).results, [Recording::UnknownEpoch], "it has not seen the seal");
        test.settle();
        test.call(3, &test.client("bank"), (APP, "deposit"), json!({ "scope": "ann", "amount": 1 })).unwrap();
        test.settle();
        test.assert_final(json!({ "a": 2 }));
        assert!(test.org(3).lane().committee().is_some() && proof.verify(test.network()).is_ok());
        assert!((0..4).all(|index| test.status(index).forks == 0));
    }
}

#[test]
fn restores_on_one_signature_must_pause_ever_longer() {
    let mut test = network(4, 2);
    test.stop(3);
    let restore = |test: &mut TestNetwork, approvers: &[usize]| {
        test.amend(0, &test.amendment(Change::Restore { name: "org4".into() }, approvers), b"")
    };
    (0..limits::FREE_RESTORES).for_each(|_| drop(restore(&mut test, &[3]).unwrap()));
    assert_eq!(restore(&mut test, &[3]).unwrap_err().code, "busy");
    test.advance(limits::RESTORE_PAUSE.0);
    restore(&mut test, &[3]).unwrap();
    test.advance(limits::RESTORE_PAUSE.0);
    assert!(restore(&mut test, &[3]).unwrap_err().message.contains("have 3 administrators approve"));
    restore(&mut test, &[0, 1, 3]).unwrap();
}

#[test]
fn seals_that_open_later_do_not_hold_up_an_amendment() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.stop(3);
    let (admin, pause) = (test.client("admin"), Duration::from_secs(3));
    let submit = |test: &mut TestNetwork, call: Arc<OrderedCall>| {
        (0..3).for_each(|index| drop(test.submit(index, &call)));
        test.settle();
    };
    let first = test.signed("admin", "close", json!({ "scope": "town" }));
    submit(&mut test, first);
    test.advance(pause);
    let removal = test.amendment(Change::RemoveOrg { name: "org4".into() }, &[0, 1, 2]);
    let removal = CallBody::amend(&admin, test.tick(), &removal, Blob::default());
    let removal = Arc::new(removal.sign(test.network().id(), &admin.secret));
    submit(&mut test, removal);
    test.advance(pause);
    test.start_close();
    test.settle();
    assert_eq!((test.org(0).membership().config().era, test.status(0).lane.open_seals), (0, 2));
    test.advance(pause);
    assert_eq!(test.org(0).membership().config().era, 1);
    test.assert_final(json!({ "a": 1 }));
}

#[test]
fn a_member_keeps_its_old_seat_until_the_new_era_has_agreed_on_a_block() {
    let mut test = network(4, 2);
    let (admin, amendment) = (test.client("admin"), test.amendment(add_fifth(), &[0, 1, 2]));
    let call = crate::CallBody::amend(&admin, test.tick(), &amendment, Default::default());
    let call = Arc::new(call.sign(test.network().id(), &admin.secret));
    (0..4).for_each(|index| drop(test.submit(index, &call)));
    assert!(test.org(0).lane().previous_committee().is_none());
    test.lane_round();
    test.restart(0);
    let era = |committee: Option<crate::Committee>| {
        committee.map(|committee| (committee.era, committee.members.len()))
    };
    assert_eq!(
        (era(test.org(0).lane().previous_committee()), era(test.org(0).lane().committee())),
        (Some((0, 4)), Some((1, 5)))
    );
    // No call is needed to open the era.
    test.settle();
    assert!(test.org(0).lane().previous_committee().is_none());
    assert!(test.chunk(0).is_none());
}

#[test]
fn two_amendments_in_one_block_do_not_take_the_old_seat_away() {
    let mut test = network(4, 2);
    let (admin, id) = (test.client("admin"), *test.network().id());
    let restore = Change::Restore { name: "org4".into() };
    let first = test.amendment(restore.clone(), &[3]);
    let mut second = Amendment::propose(&id, &first.preview(&id, test.network().current()).unwrap(), restore);
    second.approve(&id, OrgId(4), &test.keys(3).admin);
    for amendment in [first, second] {
        let call = CallBody::amend(&admin, test.tick(), &amendment, Blob::default());
        let call = Arc::new(call.sign(&id, &admin.secret));
        (0..4).for_each(|index| drop(test.submit(index, &call)));
    }
    test.lane_round();
    let era = |committee: Option<crate::Committee>| committee.map(|committee| committee.era);
    assert_eq!(
        (era(test.org(0).lane().previous_committee()), era(test.org(0).lane().committee())),
        (Some(0), Some(2))
    );
}
