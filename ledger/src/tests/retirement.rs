//! Retiring epochs: what was committed stays, and their keys make nothing new.

use std::time::Duration;

use super::{proofs::shortfall, *};
use crate::{
    org::commit::batch::Batch,
    store::{reading::Records, tables::LANE},
    testing::made_up,
    types::lane::chunk::{Note, SealName},
};

const GRACE: Duration = Duration::from_millis(Config::SEAL_GRACE_MS as u64);

impl TestNetwork {
    /// A change that only starts an epoch.
    fn next_epoch(&mut self) {
        self.enact(Change::SetPolicy { ledger: APP.into(), quorum: 2, allow_weak_quorum: false });
    }

    /// Runs the lane until the first member has run the amendment that retires all past epochs. Nothing is gossiped.
    pub(super) fn begin_retirement(&mut self) {
        let through = self.network().current().epoch - 1;
        let amendment = self.amendment(Change::RetireEpochs { through }, &[0, 1, 2]);
        let admin = self.client("admin");
        let body = CallBody::amend(&admin, self.tick(), &amendment, Blob::default());
        let call = Arc::new(body.sign(self.network().id(), &admin.secret));
        self.running().into_iter().for_each(|index| drop(self.submit(index, &call)));
        while self.org(0).membership().config().retired_epochs <= through {
            if !self.lane_round() {
                self.now = self.now + Duration::from_secs(1);
            }
        }
    }

    fn deposit(&mut self, amount: u64) -> Endorsed {
        let bank = self.client("bank");
        let proposal = self.propose(&bank, APP, "deposit", json!({ "scope": "ann", "amount": amount }));
        self.endorse(&bank, &proposal, &[0, 1]).unwrap()
    }

    /// A withdrawal from `ann` that carries this deposit.
    fn withdrawal(&mut self, amount: u64, deposit: &Endorsed) -> Arc<OrderedCall> {
        let ann = self.client("ann");
        let arguments = json!({ "scope": "ann", "amount": amount });
        let mut body = CallBody::new(&ann, self.tick(), APP, "withdraw", arguments.into());
        body.attachments = deposit.bundle();
        Arc::new(body.sign(self.network().id(), &ann.secret))
    }

    /// Puts a transaction on a liar's chain as accepted.
    fn accept_regardless(&self, index: usize, endorsed: &Endorsed) {
        let checked = self.org(index).verify(vec![(APP, endorsed.bundle())], CHECKING).unwrap().remove(0);
        let Some(Checked::Valid(verified)) = checked.unwrap().pop() else { panic!() };
        let mut batch = Batch::begin(&self.org(index).replication().chains).unwrap();
        batch.hold(verified, true).unwrap();
        batch.finish(|| ()).unwrap();
    }
}

#[test]
fn what_anyone_accepted_in_time_stays_and_the_rest_is_late_with_a_restart_at_any_step() {
    for restart_at in 0..4 {
        let mut test = network(4, 2);
        let [at_one, during, after] = ["ann", "bob", "eve"].map(|voter| test.ballot(voter, "a", &[0, 1]));
        test.next_epoch();
        test.commit(3, &at_one);
        test.begin_retirement();
        assert_eq!([&at_one, &during].map(|ballot| test.commit(0, ballot)), [Some(Verdict::Late); 2]);
        test.cast("joe", "b", &[1]);
        for step in 0..4 {
            if step == restart_at {
                test.restart(step);
            }
            test.lane_round();
            test.gather_reports();
        }
        test.settle();
        assert!(test.outcome(0, APP, retirement_id(test.network().id(), APP, 1)).is_some());
        for index in 0..4 {
            let verdicts = [&at_one, &during, &after].map(|ballot| test.commit(index, ballot).unwrap());
            assert_eq!(verdicts, [Verdict::Accepted, Verdict::Late, Verdict::Late]);
        }
        test.assert_all("tally", "city", json!({ "a": 1, "b": 1 }));
    }
}

#[test]
fn a_silent_member_and_a_new_one_drop_what_the_retirement_missed() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[1, 2, 3]);
    let missed = test.ballot("ann", "b", &[0, 1]);
    test.next_epoch();
    test.commit(3, &missed);
    test.stop(3);
    test.begin_retirement();
    test.settle();
    test.advance(GRACE);
    test.restart(3);
    test.settle();
    assert_eq!(test.verdict(3, &missed), Verdict::Late);
    test.add_member(4);
    test.assert_all("tally", "city", json!({ "a": 1 }));
}

#[test]
fn a_liars_chain_brings_no_retired_transaction_into_a_seal_or_a_later_retirement() {
    let mut test = network(4, 2);
    let forged = test.ballot("eve", "b", &[0, 1]);
    test.cast("ann", "a", &[0]);
    test.next_epoch();
    test.begin_retirement();
    test.settle();
    test.accept_regardless(3, &forged);
    test.settle();
    test.begin_retirement();
    test.settle();
    assert_eq!(test.verdict(0, &forged), Verdict::Late);
    test.start_close();
    test.settle();
    test.stop(3);
    test.assert_final(json!({ "a": 1 }));
}

#[test]
fn only_a_deposit_that_the_retirement_has_kept_can_be_attached() {
    let mut test = network(4, 2);
    let kept = test.deposit(5);
    let forged = test.deposit(100);
    test.next_epoch();
    test.commit(3, &kept);
    test.begin_retirement();
    let early = test.withdrawal(5, &kept);
    (0..4).for_each(|index| drop(test.submit(index, &early)));
    while test.lane_round() {}
    let id = early.body.id(test.network().id());
    assert!((0..4).all(|index| test.outcome(index, APP, id).unwrap().result.is_err()));
    test.settle();

    let overdraft = test.withdrawal(5, &forged);
    assert_eq!(test.run(0, &overdraft).unwrap().result.unwrap_err().code, "overdraft");
    let covered = test.withdrawal(5, &kept);
    test.run(0, &covered).unwrap().result.unwrap();
    test.assert_all("balance", "ann", json!(0));
}

#[test]
fn a_seal_counts_what_a_retirement_accepted_while_its_scope_was_closing() {
    let mut test = network(4, 2);
    let ballot = test.ballot("ann", "a", &[0, 1]);
    test.next_epoch();
    test.commit(3, &ballot);
    test.begin_retirement();
    while test.lane_round() {}
    // Only the last member has the ballot. It has reported for the retirement, and does not for the seal.
    test.start_close();
    test.lane_round();
    test.gather_report(3, 0);
    test.stop(3);
    test.settle();
    assert_eq!((test.verdict(1, &ballot), test.sealed(1)), (Verdict::Accepted, None));
    test.advance(GRACE);
    test.assert_final(json!({ "a": 1 }));
}

#[test]
fn the_receipts_of_a_retired_epoch_need_anchors_which_only_the_truth_gets() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.start_close();
    test.settle();
    let honest = test.result_certificate(APP, "city", &[], &[2, 3]);
    test.rotate_key(2);
    test.rotate_key(3);
    let forgery = made_up(test.network(), test.false_result(), &[(2, 0), (3, 0)]);
    forgery.verify(test.network()).unwrap();

    test.enact(Change::RetireEpochs { through: 1 });
    for proof in [&honest, &forgery, &test.anchored(&forgery, &[0, 1, 2, 3])] {
        assert_eq!(shortfall(proof, test.network()), Shortfall::Retired(0));
    }
    assert_eq!(test.anchored(&honest, &[0, 3]).examine(test.network()).unwrap().epoch, 3);
}

#[test]
fn only_an_epoch_that_has_ended_is_retired_once_and_not_in_format_1() {
    let genesis = Config { format: Format::FIRST, ..TestNetwork::genesis(4, 2, contracts().0.keys()) };
    let mut test = TestNetwork::with_config(genesis, Arc::new(contracts()));
    let retire = |test: &mut TestNetwork, through| {
        let amendment = test.amendment(Change::RetireEpochs { through }, &[0, 1, 2]);
        test.amend(0, &amendment, b"")
    };
    test.next_epoch();
    let refusal = retire(&mut test, 0).unwrap_err();
    assert!(refusal.code == Refusal::BAD_ARGUMENTS && refusal.message.contains("upgrade it first"));
    test.enact(Change::UpgradeFormat { format: Format::LATEST });
    assert!(retire(&mut test, 2).unwrap_err().message.contains("has not ended"));
    retire(&mut test, 1).unwrap();
    assert!(retire(&mut test, 0).unwrap_err().message.contains("retired already"));
}

#[test]
fn a_liar_that_repeats_an_earlier_report_does_not_stall_a_newcomer() {
    for archives in [false, true] {
        let mut test = network(4, 2);
        test.cast("ann", "a", &[0, 1]);
        test.next_epoch();
        let seal = SealName::of_retirement(APP);
        let report = test.org(3).lane().held_sets().own(&seal).unwrap().0.report;
        assert_eq!(report.size, 1);
        test.begin_retirement();
        test.settle();
        test.close_scope("city");
        test.checkpoint(if archives { &[APP] } else { &[] });
        test.prune(0).unwrap();
        test.enact(Change::Restore { name: "org2".into() });
        test.start_from_checkpoint(1, 0);
        test.settle();

        // The others still have that set's record, and the newcomer can never hold its ballot.
        test.begin_retirement();
        let number = test.store(0).require(&LANE.key()).unwrap().voters[&OrgId(4)].next;
        let era = test.network().current().era;
        test.agree(vec![test.forge(3, number, |chunk| {
            chunk.era = era;
            chunk.notes = vec![Note::Report { seal, report }];
        })]);
        test.settle();
        test.advance(GRACE);
        let id = retirement_id(test.network().id(), APP, test.network().current().retired_epochs);
        assert_eq!([0, 1, 2].map(|index| test.outcome(index, APP, id).is_some()), [true; 3]);
        test.assert_all("tally", "city", json!({ "a": 1 }));
    }
}
