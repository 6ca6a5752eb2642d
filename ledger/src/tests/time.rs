//! Lane time and grace periods under wrong clocks.

use std::time::Duration;

use super::*;
use crate::store::MemoryStore;

const DAY: Duration = Duration::from_secs(24 * 60 * 60);
const GRACE: Duration = Duration::from_millis(Config::SEAL_GRACE_MS as u64);

/// A network in which `city` closes in a week.
fn with_deadline(orgs: usize, format: Format) -> TestNetwork {
    let mut test = network_in(format, orgs);
    let close = json!({ "scope": "city", "at": test.now + 7 * DAY });
    test.order(0, &test.client("admin"), (APP, "close"), close).unwrap();
    test
}

impl TestNetwork {
    /// The members' clocks are 1000 days ahead, for as long as it takes them to report that.
    fn glitch(&mut self, members: &[usize]) {
        let wrong = self.now + 1000 * DAY;
        let chunk = |&index: &usize| self.org(index).lane().next_chunk(wrong).unwrap().unwrap();
        self.agree(members.iter().map(chunk).collect());
    }

    /// A member signs the latest time that there is, and goes silent.
    fn lie_about_time(&mut self, index: usize) {
        self.stop(index);
        let era = self.network().current().era;
        let chunks = (0..40).map(|number| {
            self.forge(index, number, |chunk| {
                chunk.era = era;
                chunk.time = Timestamp(u64::MAX);
            })
        });
        self.agree(chunks.collect());
        self.settle();
    }

    #[track_caller]
    fn assert_on_time(&mut self) {
        assert_eq!(self.sealed(0), None);
        let call = self.signed("ann", "note", json!({}));
        let before = self.now;
        let ran = self.run(0, &call).unwrap().time;
        assert!((before..=self.now).contains(&ran), "it ran at {ran:?}");
        self.advance(7 * DAY);
        self.advance(GRACE);
        self.assert_final(json!({}));
    }
}

#[test]
fn one_wrong_clock_closes_nothing_in_a_network_of_any_size() {
    for orgs in 2..=5 {
        let mut test = with_deadline(orgs, Format::LATEST);
        test.glitch(&[1]);
        test.assert_on_time();
    }
}

#[test]
fn clocks_that_are_wrong_one_after_another_do_not_add_up() {
    let mut test = with_deadline(3, Format::LATEST);
    for index in 0..3 {
        test.glitch(&[index]);
        test.settle();
    }
    assert_eq!(test.chunk(0), None);
    test.assert_on_time();
}

#[test]
fn a_wrong_clock_and_a_liar_together_neither_close_a_scope_nor_freeze_the_lane() {
    let mut test = with_deadline(4, Format::LATEST);
    test.lie_about_time(3);
    test.glitch(&[2]);
    test.assert_on_time();
}

#[test]
fn a_restore_forgets_a_wrong_clock() {
    let mut test = with_deadline(4, Format::LATEST);
    test.glitch(&[2]);
    test.stop(2);
    test.amend(0, &test.amendment(Change::Restore { name: "org3".into() }, &[2]), b"").unwrap();
    // If org3's time were remembered, these two would make a majority with it.
    test.glitch(&[0, 1]);
    assert!(test.status(0).lane.time <= test.now);

    let store = Arc::new(MemoryStore::default());
    Organisation::reincarnate(&*store, test.network(), OrgId(3)).unwrap();
    test.restart_on(2, store);
    test.advance(DAY);
    test.lie_about_time(3);
    test.enact(Change::RemoveOrg { name: "org4".into() });
    test.assert_on_time();
}

#[test]
fn a_silent_member_can_be_removed_even_after_most_clocks_were_wrong() {
    let mut test = with_deadline(4, Format::LATEST);
    test.stop(3);
    test.glitch(&[0, 1, 2]);
    test.settle();
    test.advance(GRACE);
    assert!(test.sealed(0).is_some());
    test.enact(Change::RemoveOrg { name: "org4".into() });
}

#[test]
fn a_liar_cannot_cut_a_grace_period_short_with_an_early_time() {
    let mut test = with_deadline(4, Format::LATEST);
    test.now = test.now + DAY;
    test.partition(&[&[2]]);
    let call = test.signed("ann", "note", json!({}));
    let id = call.body.id(test.network().id());
    test.submit(0, &call);
    test.submit(1, &call);
    let early = test.forge(3, 1, |chunk| {
        chunk.time = Timestamp(0);
        chunk.calls = vec![id];
    });
    test.agree(vec![test.chunk(0).unwrap(), test.chunk(1).unwrap(), early]);
    test.agree(vec![test.forge(3, 2, |_| ())]);
    assert_eq!(test.outcome(0, APP, id), None);
    test.advance(GRACE);
    assert!(test.outcome(0, APP, id).is_some());
}

#[test]
fn format_1_keeps_its_lane_time_and_the_upgrade_forgets_a_wrong_clock() {
    let mut three = with_deadline(3, Format::FIRST);
    three.glitch(&[2]);
    assert_eq!(three.status(0).lane.time, three.now + 1000 * DAY);

    let mut four = with_deadline(4, Format::FIRST);
    four.glitch(&[2]);
    assert_eq!(four.chunk(2), None, "format 1 takes no correction");
    four.enact(Change::UpgradeFormat { format: Format::FIRST.next() });
    four.lie_about_time(3);
    four.assert_on_time();
}
