use std::time::Duration;

use orderless_abi::{Action, Operation, WriteSet};

use super::*;
use crate::{testing::key, wire::Recording};

/// The ballot with another choice in its write-set.
fn rewritten(test: &TestNetwork, ballot: &Endorsed) -> Body {
    let (proposal, mut write_set) = ballot.transaction.body.open().unwrap();
    write_set.operations[0].action = Action::Vote("forged".into());
    Body::new(test.network().id(), &proposal, &encode(&write_set))
}

fn endorsement(test: &TestNetwork, index: usize, key: &SecretKey, body: &Body) -> Endorsement {
    let (id, org) = (test.network().id(), OrgId(index as u16 + 1));
    let signature = Endorsement::sign(id, org, key, &[body.id()]);
    Endorsement::open(id, (org, &key.public()), &[body.id()], signature).unwrap().remove(0)
}

/// Every way in which a client, with q-1 organisations on its side, might cheat.
fn cheats(test: &mut TestNetwork) -> Vec<(Endorsed, Rejection)> {
    let (honest, secret) = (test.ballot("ann", "a", &[0, 1]), test.client("ann").secret);
    let Transaction { body, endorsements, .. } = honest.transaction.clone();
    let (forged, liar) = (rewritten(test, &honest), &test.keys(3).node[0]);
    let with = |body: &Body, endorsements: Vec<Endorsement>, key: &SecretKey| Endorsed {
        transaction: Transaction::sign(body.clone(), endorsements, key),
        ..honest.clone()
    };
    let lie = endorsement(test, 3, liar, &forged);
    let garbage = Body::from_bytes(test.network().id(), "garbage".into());

    let mut genesis = TestNetwork::genesis(4, 2, contracts().0.keys());
    genesis.nonce = Hash([9; 32]);
    let foreign = TestNetwork::with_config(genesis, Arc::new(contracts())).ballot("ann", "a", &[0, 1]);
    let (mut proposal, write_set) = foreign.transaction.body.open().unwrap();
    let mut replayed = foreign.clone();
    proposal.certificate = foreign.certificate.id(test.network().id());
    replayed.transaction.body = Body::new(test.network().id(), &proposal, &encode(&write_set));
    vec![
        (with(&body, endorsements.clone(), &key("thief")), Rejection::BadSignature),
        (with(&forged, endorsements.clone(), &secret), Rejection::BadEndorsement),
        (with(&body, endorsements[..1].to_vec(), &secret), Rejection::UnderEndorsed),
        (with(&forged, vec![lie.clone(), lie.clone()], &secret), Rejection::UnderEndorsed),
        (
            with(&forged, vec![lie.clone(), endorsement(test, 2, liar, &forged)], &secret),
            Rejection::BadEndorsement,
        ),
        (with(&forged, vec![lie, endorsement(test, 8, liar, &forged)], &secret), Rejection::BadEndorsement),
        (with(&garbage, endorsements, &secret), Rejection::Malformed),
        (replayed, Rejection::BadCertificate),
    ]
}

#[test]
fn a_cheat_is_rejected_from_a_client_on_the_chain_and_from_gossip_off_it() {
    let mut test = network(4, 2);
    let cheats = cheats(&mut test);
    for (cheat, why) in &cheats {
        assert_eq!(test.commit(0, cheat), Some(Verdict::Rejected(*why)));
        let checked = test.org(1).verify(vec![(APP, cheat.bundle())], CHECKING).unwrap().remove(0).unwrap();
        let gossiped = Submission { ledger: APP.into(), checked, origin: Origin::Peer(None) };
        assert_eq!(
            test.org(1).commit(vec![gossiped], test.now).unwrap()[0].results,
            [Recording::Rejected(*why)]
        );
    }
    test.settle();
    test.assert_all("tally", "city", json!({}));
    let rejected = |index| test.status(index).ledgers[1].rejected;
    assert_eq!((rejected(0), rejected(1)), (cheats.len() as u64, 0));
}

#[test]
fn another_networks_transaction_is_not_committed() {
    let mut genesis = TestNetwork::genesis(4, 2, contracts().0.keys());
    genesis.nonce = Hash([9; 32]);
    let foreign = TestNetwork::with_config(genesis, Arc::new(contracts())).ballot("ann", "a", &[0, 1]);
    let test = network(4, 2);
    assert_eq!(test.commit(0, &foreign), None);
    test.assert_all("tally", "city", json!({}));
}

#[test]
fn a_damaged_copy_neither_shadows_the_transaction_nor_harms_its_neighbours() {
    let mut test = network(4, 2);
    let (good, other) = (test.ballot("ann", "a", &[0, 1]), test.ballot("bob", "b", &[0, 1]));
    let (mut unsigned, mut tampered) = (good.transaction.clone(), good.transaction.clone());
    unsigned.signature.0[0] ^= 1;
    tampered.body = rewritten(&test, &good);
    let mut bundle = Bundle::pack([&unsigned, &tampered, &good.transaction, &other.transaction]);
    bundle.certificates = vec![good.certificate, other.certificate];
    let results = test.record(0, Request::Commit { ledger: APP.into(), bundle }).results;
    let rejected = Recording::Rejected(Rejection::BadSignature);
    assert_eq!(results, [rejected.clone(), rejected, Recording::Committed, Recording::Committed]);
}

#[test]
fn rejections_reach_the_chain_at_a_limited_rate() {
    let mut test = network(4, 2);
    let mut ballot = test.ballot("ann", "a", &[0]);
    let mut flood = |test: &TestNetwork| {
        let recorded = (0..150).filter(|_| {
            ballot.transaction.signature = key("any").sign(&ballot.transaction.envelope(test.network().id()));
            test.commit(0, &ballot).is_some()
        });
        recorded.count()
    };
    assert_eq!(flood(&test), 100);
    test.now = test.now + Duration::from_secs(1);
    assert_eq!(flood(&test), 10);
}

#[test]
fn a_second_ballot_replaces_the_first_in_whichever_order_they_arrive() {
    let mut test = network(4, 2);
    let (first, second) = (test.cast("ann", "a", &[0, 1]), test.cast("ann", "b", &[2, 3]));
    test.commit(0, &second);
    test.commit(3, &first);
    test.settle();
    test.assert_all("tally", "city", json!({ "b": 1 }));
}

/// The paper's four: a client that never commits, one that commits at too few, one that gives its endorsers
/// different clocks, and one that does not advance its clock.
#[test]
fn byzantine_clients_do_not_split_the_organisations() {
    let mut test = network(4, 2);
    let before = test.store(0).entries();
    test.ballot("idle", "a", &[0, 1, 2, 3]);
    assert_eq!(test.store(0).entries(), before, "endorsing stores nothing");
    test.cast("partial", "b", &[3]);

    let (first, second) = (test.ballot("two-faced", "c", &[0]), test.ballot("two-faced", "c", &[1]));
    let mut joined = first.clone();
    joined.transaction.endorsements.extend(second.transaction.endorsements);
    assert_eq!(test.commit(0, &joined), Some(Verdict::Rejected(Rejection::BadEndorsement)));

    let stuck = test.client("stuck");
    let mut proposal = test.propose(&stuck, APP, "vote", json!({}));
    for (choice, at) in [("d", 0), ("e", 3)] {
        proposal.arguments = json!({ "scope": "city", "choice": choice }).into();
        assert_eq!(
            test.commit(at, &test.endorse(&stuck, &proposal, &[0, 1]).unwrap()),
            Some(Verdict::Accepted)
        );
    }
    test.settle();
    test.assert_all("tally", "city", json!({ "b": 1 }));
}

#[test]
fn one_transaction_applies_once_however_often_and_with_whichever_endorsers() {
    let mut test = network(4, 2);
    let ann = test.client("ann");
    let proposal = test.propose(&ann, APP, "deposit", json!({ "scope": "ann", "amount": 5 }));
    let copies = [[0, 1], [2, 3]].map(|endorsers| test.endorse(&ann, &proposal, &endorsers).unwrap());
    let mut bundle = Bundle::pack([&copies[0].transaction, &copies[0].transaction, &copies[1].transaction]);
    bundle.certificates.push(ann.certificate);
    test.ask(1, Request::Commit { ledger: APP.into(), bundle });
    std::thread::scope(|threads| {
        for copy in copies.iter().cycle().take(8) {
            threads.spawn(|| assert_eq!(test.commit(0, copy), Some(Verdict::Accepted)));
        }
    });
    test.commit(3, &copies[1]);
    test.settle();
    test.assert_all("balance", "ann", json!(5));
}

#[test]
fn a_thousand_concurrent_writers_to_one_key_all_succeed() {
    let mut test = network(2, 1);
    let operations = vec![Operation {
        path: vec!["key".into()],
        action: Action::Assign { value: "v".into(), supersedes: vec![] },
    }];
    let arguments = json!(WriteSet { operations, ..WriteSet::default() });
    for number in 0..1000 {
        let writer = test.client(&format!("writer {number}"));
        test.call(number % 2, &writer, (APP, "write"), arguments.clone()).unwrap();
    }
    test.settle();
    let read = json!({ "calls": [{ "Read": { "scope": "", "path": ["6b6579"], "read": "Entry" } }] });
    let entry: Value =
        test.query(1, &test.client("ann"), (APP, "query_host"), read).unwrap().parse().unwrap();
    assert_eq!(entry[0]["Entry"]["values"], 1000);
    assert!(test.converged());
}

#[test]
fn endorsers_enforce_clocks_and_expiry_but_what_they_endorsed_stays_valid() {
    let mut test = network(4, 2);
    let (ann, early) = (test.client("ann"), test.ballot("ann", "a", &[0, 1]));
    let mut proposal = test.propose(&ann, APP, "vote", json!({ "scope": "city", "choice": "b" }));
    proposal.clock = test.now + 2 * limits::MAX_CLOCK_LEAD;
    assert_eq!(test.endorse(&ann, &proposal, &[0]).unwrap_err().code, Refusal::BAD_CLOCK);
    test.now = ann.certificate.expires;
    assert!(test.endorse(&ann, &proposal, &[0]).unwrap_err().message.contains("expired"));
    assert_eq!(test.commit(2, &early), Some(Verdict::Accepted));
}

#[test]
fn a_receipt_file_needs_q_organisations_and_every_byte() {
    let mut test = network(4, 2);
    let ballot = test.cast("ann", "a", &[0, 1]);
    let text = test.proof(&ballot, &[0, 1]).to_json();
    let verify = |text: &str| Proof::from_json(text)?.verify(test.network());
    assert_eq!(verify(&text).unwrap().signers, ["org1", "org2"]);
    assert!(matches!(verify(&test.proof(&ballot, &[0]).to_json()), Err(ProofError::TooFewReceipts { .. })));
    assert!(matches!(verify(&test.proof(&ballot, &[0, 0]).to_json()), Err(ProofError::OtherEntry)));
    for (place, byte) in text.bytes().enumerate().filter(|(_, byte)| byte.is_ascii_alphanumeric()) {
        let mut altered = text.clone();
        altered.replace_range(place..=place, if byte == b'1' { "2" } else { "1" });
        assert!(verify(&altered).is_err(), "byte {place} can change");
    }
}
