//! Whose signatures make a proof.

use super::*;
use crate::testing::made_up;

fn network_of(format: Format, orgs: usize, quorum: u16) -> TestNetwork {
    let genesis = Config { format, ..TestNetwork::genesis(orgs, quorum, contracts().0.keys()) };
    TestNetwork::with_config(genesis, Arc::new(contracts()))
}

const FORMATS: [Format; 2] = [Format::FIRST, Format::LATEST];

impl TestNetwork {
    fn hold_city(&mut self) {
        self.cast("ann", "a", &[0, 1]);
        self.order(0, &self.client("admin"), (APP, "close"), json!({ "scope": "city" })).unwrap();
    }

    pub(super) fn false_result(&self) -> Claim {
        let outcome = Outcome { result: Ok(json!({ "b": 999 }).into()), ..self.sealed(0).unwrap() };
        Claim::Sealed { outcome, counted: Vec::new() }
    }

    fn forgery(&self, signers: &[(usize, Epoch)]) -> Proof {
        made_up(self.network(), self.false_result(), signers)
    }
}

#[track_caller]
pub(super) fn shortfall(proof: &Proof, network: &Network) -> Shortfall {
    assert!(matches!(proof.verify(network), Err(ProofError::TooFewReceipts { .. })));
    match Proof::from_json(&proof.to_json()).unwrap().examine(network) {
        Err(VerifyError::Unvouched { shortfall, .. }) => shortfall,
        other => panic!("{other:?}"),
    }
}

#[test]
fn one_organisation_proves_nothing_after_a_member_was_replaced() {
    for format in FORMATS {
        let mut test = network_of(format, 4, 2);
        let first = test.network().clone();
        test.hold_city();
        test.remove_member(3);
        test.add_member(4);
        for epoch in 0..=2 {
            let forgery = test.forgery(&[(1, epoch)]);
            assert_eq!(shortfall(&forgery, test.network()), Shortfall::TooFew);
            assert_eq!(shortfall(&forgery, &first), Shortfall::TooFew);
            assert_eq!(test.anchored(&forgery, &[0, 1, 2, 4]), forgery, "nobody anchors it");
        }
    }
}

#[test]
fn two_organisations_that_were_never_members_together_prove_nothing() {
    for format in FORMATS {
        let mut test = network_of(format, 4, 2);
        test.hold_city();
        test.add_member(4);
        test.remove_member(3);
        test.add_member(5);
        assert_eq!(shortfall(&test.forgery(&[(3, 0), (5, 3)]), test.network()), Shortfall::TooFew);
        // Only the rule stands in the way: two of one epoch are more than the network tolerates.
        test.forgery(&[(3, 0), (4, 1)]).verify(test.network()).unwrap();
    }
}

#[test]
fn an_amendment_that_was_approved_and_never_applied_lowers_no_threshold_and_adds_no_signer() {
    let add = |index| {
        let Member { name, address, key, admin_key, issuer_key, .. } =
            testing::MemberKeys::of(index).member(index);
        Change::AddOrg { name, address, key, admin_key, issuer_key }
    };
    let remove = || Change::RemoveOrg { name: "org4".into() };
    type Case = (usize, Change, &'static [(usize, Epoch)]);
    let cases: [Case; 3] =
        [(4, remove(), &[(1, 1)]), (7, remove(), &[(1, 1), (2, 1)]), (4, add(4), &[(1, 1), (4, 1)])];
    for (orgs, change, signers) in cases {
        for format in FORMATS {
            let mut test = network_of(format, orgs, 2);
            test.hold_city();
            let mut imagined = test.network().clone();
            imagined.amend(test.amendment(change.clone(), &test.running())).unwrap();
            let forgery = made_up(&imagined, test.false_result(), signers);
            let expected = if signers.len() == 1 { Shortfall::TooFew } else { Shortfall::AfterEpoch(0) };
            assert_eq!(shortfall(&forgery, test.network()), expected);
        }
    }
}

#[test]
fn the_quorum_of_an_earlier_epoch_does_not_serve_later_members() {
    let mut test = network(4, 2);
    let unsent = test.ballot("ann", "a", &[0, 1]);
    test.enact(Change::SetPolicy { ledger: APP.into(), quorum: 3, allow_weak_quorum: false });
    test.add_member(4);
    test.add_member(5);
    let claim = Claim::committed(&unsent.transaction.body, unsent.certificate).unwrap();
    let forgery = made_up(test.network(), claim, &[(4, 3), (5, 3)]);
    assert_eq!(shortfall(&forgery, test.network()), Shortfall::TooFew);
}

#[test]
fn naming_an_earlier_epoch_does_not_lower_a_transactions_quorum() {
    let mut test = network(4, 2);
    test.enact(Change::SetPolicy { ledger: APP.into(), quorum: 3, allow_weak_quorum: false });
    let unsent = test.ballot("ann", "a", &[0, 1, 2]);
    let claim = Claim::committed(&unsent.transaction.body, unsent.certificate).unwrap();
    let forgery = made_up(test.network(), claim.clone(), &[(0, 0), (1, 0)]);
    assert_eq!(shortfall(&forgery, test.network()), Shortfall::TooFew);
    // An honest member that lags behind signs under the earlier epoch.
    made_up(test.network(), claim, &[(0, 0), (1, 0), (2, 1)]).verify(test.network()).unwrap();
}

#[test]
fn one_organisation_makes_no_receipt_under_an_epoch_that_lacked_the_ledger() {
    let mut test = network_of(Format::FIRST, 3, 2);
    let first = test.network().clone();
    let ann = test.client("ann");
    test.enact(Change::CreateLedger {
        name: "new".into(),
        quorum: 2,
        allow_weak_quorum: false,
        contract: ContractSource::Builtin(APP.into()),
        owner: ann.client().clone(),
    });
    let proposal = test.propose(&ann, "new", "vote", json!({ "scope": "city", "choice": "a" }));
    let unsent = test.endorse(&ann, &proposal, &[0, 1]).unwrap();
    let claim = Claim::committed(&unsent.transaction.body, unsent.certificate).unwrap();
    for network in [&first, test.network()] {
        let forgery = made_up(test.network(), claim.clone(), &[(1, 0)]);
        assert_eq!(shortfall(&forgery, network), Shortfall::TooFew);
        made_up(test.network(), claim.clone(), &[(0, 1), (1, 1)]).verify(network).unwrap();
    }
}

#[test]
fn one_signer_of_format_1_stands_with_a_warning_until_the_network_grows_and_then_with_anchors() {
    let mut test = network_of(Format::FIRST, 3, 2);
    test.hold_city();
    let honest = test.result_certificate(APP, "city", &[], &[1]);
    let examined = honest.examine(test.network()).unwrap();
    assert!(examined.warnings[0].starts_with("Only org2 has signed it"), "{examined:?}");
    assert!(!honest.wants_anchors(test.network()));

    test.add_member(3);
    assert_eq!(shortfall(&honest, test.network()), Shortfall::TooFew);
    assert!(honest.wants_anchors(test.network()));
    assert_eq!(shortfall(&test.anchored(&honest, &[1]), test.network()), Shortfall::TooFew);
    let examined = test.anchored(&honest, &[3]).examine(test.network()).unwrap();
    assert_eq!((examined.epoch, examined.proven.signers), (1, vec!["org2".into(), "org4".into()]));
    assert!(examined.warnings[0].starts_with("The terms are not bound"), "{:?}", examined.warnings);
}

#[test]
fn in_format_2_a_result_of_three_members_needs_two() {
    let mut test = network(3, 2);
    test.hold_city();
    assert_eq!(shortfall(&test.forgery(&[(1, 0)]), test.network()), Shortfall::TooFew);
    test.result_certificate(APP, "city", &[], &[1, 2]).verify(test.network()).unwrap();
}

#[test]
fn an_older_network_file_takes_a_proof_once_enough_of_its_own_members_have_signed() {
    let mut test = network(4, 2);
    let first = test.network().clone();
    test.remove_member(3);
    test.add_member(4);
    test.rotate_key(2);
    test.hold_city();
    let proof = test.result_certificate(APP, "city", &[], &[2, 4]);
    proof.verify(test.network()).unwrap();
    assert_eq!(shortfall(&proof, &first), Shortfall::AfterEpoch(0));
    assert!(proof.wants_anchors(test.network()));

    let anchored = test.anchored(&proof, &[0, 1, 2, 4]);
    assert_eq!(anchored.verify(&first).unwrap().signers, ["org1", "org2"]);
    assert!(!anchored.wants_anchors(test.network()));
}

#[test]
fn a_result_of_format_1_is_refused_in_a_network_that_never_had_that_format() {
    let mut test = network(4, 2);
    test.hold_city();
    let outcome = Outcome { events: Vec::new(), ..test.sealed(0).unwrap() };
    let unbound = made_up(test.network(), Claim::Sealed { outcome, counted: Vec::new() }, &[(0, 0), (1, 0)]);
    assert!(unbound.verify(test.network()).unwrap_err().to_string().contains("never had"));
}
