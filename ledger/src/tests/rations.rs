//! Costly calls are rationed, by client and by member.

use std::time::Duration;

use orderless_abi::{Blob, HostCall};

use super::*;
use crate::{
    limits::RATION_CREDIT,
    wire::{Endorsing, Recording},
};

impl TestNetwork {
    /// A small call whose function writes or reads a lot: about 1.5 MB of work.
    fn costly(&mut self, client: &str) -> Arc<OrderedCall> {
        let read = HostCall::Get { key: "large".into() };
        self.signed(client, "ordered_host", json!({"calls": vec![read; 60], "quiet": true}))
    }

    fn with_large_value() -> Self {
        let mut test = network(4, 2);
        let put = HostCall::Put { key: "large".into(), value: Some(Blob(vec![1; 400_000])) };
        test.order(0, &test.client("setup@org4"), (APP, "ordered_host"), json!({"calls": [put]})).unwrap();
        test
    }

    /// A call of 1 MB that does nothing.
    fn large(&mut self, client: &str) -> Arc<OrderedCall> {
        self.signed(client, "ordered_host", json!({"calls": [], "padding": "x".repeat(1_000_000)}))
    }

    /// Runs calls one after another until one must wait. Returns how many ran.
    fn run_until_held(&mut self, mut next: impl FnMut(&mut Self, usize) -> Arc<OrderedCall>) -> usize {
        for count in 0..20 {
            let call = next(self, count);
            if self.submit(0, &call) == Recording::Again {
                return count;
            }
            self.run(0, &call).unwrap().result.unwrap();
        }
        panic!("nothing was held back");
    }

    fn runs(&mut self, call: &Arc<OrderedCall>) -> bool {
        self.submit(0, call) == Recording::Pending && self.run(0, call).unwrap().result.is_ok()
    }
}

#[test]
fn large_calls_wait_for_their_clients_ration_which_outlasts_a_restart_and_comes_back_with_time() {
    let mut test = network(4, 2);
    assert_eq!(test.run_until_held(|test, _| test.large("greedy")), 4);
    test.restart(0);
    let (again, ordinary, colleagues) =
        (test.large("greedy"), test.signed("greedy", "note", json!({})), test.large("ann"));
    assert_eq!([&again, &ordinary, &colleagues].map(|call| test.runs(call)), [false, true, true]);
    test.advance(RATION_CREDIT);
    assert!(test.runs(&again));
    test.settle();
    test.assert_all("journal", "", json!([null]));
}

#[test]
fn minting_clients_gains_a_member_nothing_past_its_own_ration() {
    let mut test = network(4, 2);
    assert_eq!(test.run_until_held(|test, count| test.large(&format!("minted{count}"))), 9);
    let ordinary = test.signed("ann", "note", json!({}));
    let foreign = test.large("bob@org2");
    assert!(test.runs(&ordinary) && test.runs(&foreign));
}

#[test]
fn a_member_has_one_very_large_call_in_the_lane_at_a_time() {
    let test = &mut network(4, 2);
    let calls = ["ann", "bob", "cat@org2"].map(|client| test.large(client));
    assert_eq!(
        calls.map(|call| test.submit(0, &call)),
        [Recording::Pending, Recording::Again, Recording::Pending]
    );
}

#[test]
fn small_calls_are_rationed_by_their_work_and_a_burst_is_refused_without_running() {
    let mut test = TestNetwork::with_large_value();
    let burst: Vec<_> = (0..20).map(|_| test.costly("greedy")).collect();
    assert!(burst.iter().all(|call| test.submit(0, call) == Recording::Pending));
    test.settle();
    let outcomes = burst.iter().map(|call| test.outcome(1, APP, call.body.id(test.network().id())).unwrap());
    let refusals: Vec<_> = outcomes.filter_map(|outcome| outcome.result.err()).collect();
    assert_eq!(refusals.len(), 14);
    assert!(refusals.iter().all(|refusal| refusal.code == "over_ration"));

    let next = test.costly("greedy");
    let other_function = test.signed("greedy", "note", json!({}));
    assert_eq!([&next, &other_function].map(|call| test.runs(call)), [false, true]);
    test.advance(2 * RATION_CREDIT);
    assert!(test.runs(&next));
    test.settle();
    test.assert_all("journal", "", json!([null]));
}

#[test]
fn one_client_cannot_use_up_its_members_ration() {
    let mut test = TestNetwork::with_large_value();
    for _ in 0..6 {
        let call = test.costly("greedy");
        assert_eq!(test.submit(0, &call), Recording::Pending);
    }
    test.settle();
    let next = test.costly("greedy");
    assert_eq!(test.submit(0, &next), Recording::Again);
    for colleague in ["ann", "bob"] {
        let ordinary = test.signed(colleague, "ordered_host", json!({"calls": []}));
        assert_eq!(test.submit(0, &ordinary), Recording::Pending);
    }
}

#[test]
fn a_revocation_that_is_sent_again_carries_no_free_bytes() {
    let mut test = network(4, 2);
    let revoked = test.client("eve").client().clone();
    let revocation = Revocation::sign(test.network().id(), &test.keys(0).admin, revoked, test.now);
    let greedy = test.client("greedy@org2");
    let padded = |test: &mut TestNetwork, _| {
        let mut body = CallBody::revoke(&greedy, test.tick(), &revocation);
        body.module = Blob(vec![0; 1_000_000]);
        Arc::new(body.sign(test.network().id(), &greedy.secret))
    };
    assert_eq!(test.run_until_held(padded), 4);
}

#[test]
fn a_new_attachment_is_free_and_what_comes_with_it_is_not() {
    let mut test = network(4, 2);
    let greedy = test.client("greedy");
    let attaching = |test: &mut TestNetwork, padding: usize, certificates: usize| {
        let arguments = json!({"scope": "ann", "amount": 1, "padding": "x".repeat(padding)});
        let proposal = test.propose(&greedy, APP, "deposit", arguments);
        let mut body = CallBody::new(&greedy, test.tick(), APP, CallBody::ATTACH, Json::default());
        body.attachments = test.endorse(&greedy, &proposal, &[0, 1]).unwrap().bundle();
        body.attachments.certificates.resize(certificates, greedy.certificate.clone());
        Arc::new(body.sign(test.network().id(), &greedy.secret))
    };
    for _ in 0..18 {
        let honest = attaching(&mut test, 250_000, 1);
        assert!(test.runs(&honest));
    }
    assert!(test.run_until_held(|test, _| attaching(test, 0, limits::MAX_BATCH)) > 4);
}

#[test]
fn format_1_refuses_no_call_for_its_cost() {
    let mut test = network_in(Format::FIRST, 4);
    for _ in 0..10 {
        let call = test.large("greedy");
        assert!(test.runs(&call));
    }
}

#[test]
fn an_endorser_rations_large_calls_and_no_others() {
    let mut test = network(4, 2);
    let greedy = test.client("greedy");
    let is_endorsed = |test: &mut TestNetwork, bytes: usize| {
        let arguments = json!({"scope": "city", "choice": "a", "padding": "x".repeat(bytes)});
        let proposals = vec![test.propose(&greedy, APP, "vote", arguments)];
        let certificates = vec![greedy.certificate.clone()];
        let request = Request::Endorse { ledger: APP.into(), version: 0, certificates, proposals };
        let Response::Endorsed(endorsed) = test.ask(0, request) else { panic!() };
        endorsed.results != [Endorsing::Again]
    };
    assert_eq!((0..200).filter(|_| is_endorsed(&mut test, 250_000)).count(), 128);
    assert!(is_endorsed(&mut test, 1000));
    test.advance(Duration::from_secs(1));
    assert!(is_endorsed(&mut test, 250_000));
}
