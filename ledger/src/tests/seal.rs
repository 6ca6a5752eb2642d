use std::time::Duration;

use super::*;
use crate::types::lane::chunk::{Note, SealName};

const GRACE: Duration = Duration::from_millis(Config::SEAL_GRACE_MS as u64);

impl TestNetwork {
    /// Hands the close of `city` to all running members.
    pub(super) fn start_close(&mut self) {
        let call = self.signed("admin", "close", json!({ "scope": "city" }));
        self.running().into_iter().for_each(|index| drop(self.submit(index, &call)));
    }

    pub(super) fn sealed(&self, index: usize) -> Option<Outcome> {
        self.outcome(index, APP, seal_id(self.network().id(), APP, "city"))
    }

    #[track_caller]
    pub(super) fn assert_final(&self, tally: Value) {
        assert_eq!(self.sealed(self.running()[0]).expect("it is sealed").result, Ok(tally.clone().into()));
        self.assert_all("tally", "city", tally);
    }
}

#[test]
fn a_close_in_mid_count_counts_every_receipted_ballot_with_a_restart_at_any_step() {
    for restart_at in 0..6 {
        let mut test = network(4, 2);
        for index in 0..4 {
            test.cast(&format!("voter {index}"), "a", &[index]);
        }
        test.start_close();
        for step in 0..6 {
            if step == restart_at {
                test.restart(step % 4);
                test.restart((step + 1) % 4);
            }
            test.lane_round();
            (step > 1).then(|| test.gather_reports());
        }
        test.settle();
        test.assert_final(json!({ "a": 4 }));
    }
}

#[test]
fn a_ballot_held_back_is_late_everywhere_and_nothing_more_is_endorsed() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0, 1]);
    let (during, after) = (test.ballot("bob", "b", &[0, 1]), test.ballot("eve", "b", &[0, 1]));
    test.start_close();
    test.lane_round();
    assert_eq!(test.commit(2, &during), Some(Verdict::Late));
    let refusal = test.call(0, &test.client("joe"), (APP, "vote"), json!({ "scope": "city", "choice": "b" }));
    assert_eq!(refusal.unwrap_err().code, Refusal::CLOSED);
    test.settle();
    for index in 0..4 {
        assert_eq!([&during, &after].map(|ballot| test.commit(index, ballot)), [Some(Verdict::Late); 2]);
    }
    test.start_close();
    test.settle();
    test.assert_final(json!({ "a": 1 }));
}

#[test]
fn a_silent_organisation_is_not_waited_for_and_drops_what_only_it_accepted() {
    let mut test = network(4, 2);
    let (certain, lost) = (test.cast("ann", "a", &[1, 2, 3]), test.cast("ann", "b", &[3]));
    test.stop(3);
    test.start_close();
    test.settle();
    test.advance(GRACE);
    assert_eq!(test.sealed(0), None);
    test.advance(GRACE);
    test.restart(3);
    test.settle();
    test.assert_final(json!({ "a": 1 }));
    assert_eq!((test.verdict(3, &certain), test.verdict(3, &lost)), (Verdict::Accepted, Verdict::Late));
}

#[test]
fn a_report_that_its_organisation_will_not_serve_does_not_count() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.cast("bob", "b", &[3]);
    test.start_close();
    test.lane_round();
    let report = test.chunk(3).unwrap();
    test.stop(3);
    let seal = SealName { ledger: APP.into(), scope: "city".into() };
    let attest = test.forge(3, 2, |chunk| chunk.notes = vec![Note::Attest { seal, org: OrgId(4) }; 2]);
    test.agree(vec![report, attest]);
    test.settle();
    assert_eq!(test.sealed(0), None);
    test.advance(GRACE);
    test.assert_final(json!({ "a": 1 }));
}

#[test]
fn a_counted_report_is_fetched_from_an_attester_when_its_organisation_is_gone() {
    let mut test = network(4, 2);
    let ballot = test.cast("bob", "b", &[3]);
    test.start_close();
    test.lane_round();
    test.lane_round();
    test.gather_report(3, 0);
    assert_eq!(test.verdict(0, &ballot), Verdict::Late);
    test.stop(3);
    test.settle();
    test.assert_final(json!({ "b": 1 }));
    assert_eq!(test.verdict(2, &ballot), Verdict::Accepted);
}

#[test]
fn a_deadline_stops_endorsement_by_the_clock_and_seals_by_lane_time() {
    let mut test = network(4, 2);
    let (admin, deadline) = (test.client("admin"), test.now + 100 * GRACE);
    test.order(0, &admin, (APP, "close"), json!({ "scope": "city", "at": deadline })).unwrap();
    test.order(0, &admin, (APP, "close"), json!({ "scope": "town", "at": deadline + GRACE })).unwrap();
    test.cast("ann", "a", &[2]);
    test.restart(0);
    assert_eq!(test.org(0).lane().wake_at(), Some(deadline));
    test.now = deadline;
    let refusal = test.call(0, &admin, (APP, "vote"), json!({ "scope": "city", "choice": "b" })).unwrap_err();
    assert_eq!(refusal.code, Refusal::CLOSED);
    test.settle();
    test.assert_final(json!({ "a": 1 }));
    assert_eq!(test.org(0).lane().wake_at(), Some(deadline + GRACE));
}

#[test]
fn an_attachment_counts_only_before_the_close() {
    let mut test = network(4, 2);
    let ann = test.client("ann");
    let [before, during, after] = ["bob", "eve", "joe"].map(|voter| {
        let attachments = test.ballot(voter, "a", &[0, 1]).bundle();
        let body =
            CallBody { attachments, ..CallBody::new(&ann, test.tick(), APP, "note", json!({}).into()) };
        Arc::new(body.sign(test.network().id(), &ann.secret))
    });
    test.run(0, &before).unwrap();
    test.start_close();
    test.lane_round();
    (0..4).for_each(|index| drop(test.submit(index, &during)));
    test.lane_round();
    assert_eq!((test.sealed(0), test.status(0).ledgers[1].late), (None, 1));
    test.run(0, &after).unwrap();
    test.assert_final(json!({ "a": 1 }));
    assert_eq!(test.status(0).ledgers[1].late, 2);
}

#[test]
fn the_result_certificate_proves_each_counted_ballot_across_pages() {
    let mut test = network(4, 1);
    let ann = test.client("ann");
    let ballots: Vec<_> = (0..1030).map(|_| test.ballot("ann", "a", &[0])).collect();
    let last = ballots[1029].transaction.id();
    let mut bundle = Bundle::pack(ballots.iter().map(|ballot| &ballot.transaction));
    bundle.certificates.push(ann.certificate);
    test.ask(0, Request::Commit { ledger: APP.into(), bundle });
    let uncounted = test.ballot("bob", "a", &[0]).transaction.id();
    test.start_close();
    test.settle();
    let mut ids: Vec<_> = ballots.iter().map(|ballot| ballot.transaction.id()).collect();
    ids.sort();
    ids.retain(|id| *id != last);
    let replaced = [ids[0], ids[1022], ids[1024], ids[1028]];
    let mut proof =
        test.result_certificate(APP, "city", &[&replaced[..], &[last, uncounted]].concat(), &[0, 2]);
    let examined = Proof::from_json(&proof.to_json()).unwrap().examine(test.network()).unwrap();
    assert_eq!(examined.proven.result, Ok(json!({ "a": 1 }).into()));
    assert_eq!(examined.fates[0], (last, Fate::Counted));
    assert_eq!(examined.fates[1..], replaced.map(|id| (id, Fate::Replaced)));
    let Claim::Sealed { counted, .. } = &mut proof.claim else { panic!() };
    counted[0].id = uncounted;
    assert!(matches!(proof.verify(test.network()), Err(ProofError::NotCounted(_))));
}
