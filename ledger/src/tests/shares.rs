//! Greedy clients and members hold up only themselves.

use std::time::Duration;

use orderless_abi::HostCall;

use super::*;
use crate::{
    limits::{MAX_DEFERRED, SEAL_SLOTS},
    wire::Recording,
};

const SECOND: Duration = Duration::from_secs(1);
const GRACE: Duration = Duration::from_millis(Config::SEAL_GRACE_MS as u64);
const BACKLOG: usize = 4 * SEAL_SLOTS;

impl TestNetwork {
    pub(super) fn send(&self, call: &Arc<OrderedCall>) {
        for index in self.running() {
            assert_eq!(self.submit(index, call), Recording::Pending);
        }
    }

    /// Hands in a call of the client that seals these scopes, now or at a time.
    fn seal_all(&mut self, client: &str, scopes: &[String], at: Option<Timestamp>) {
        let seals: Vec<_> = scopes.iter().map(|scope| HostCall::Seal { scope: scope.clone(), at }).collect();
        let call = self.signed(client, "ordered_host", json!({ "calls": seals }));
        self.send(&call);
    }

    /// Hands in the seals of many scopes, whose names sort before `city`. The clients take turns.
    fn flood(&mut self, clients: &[&str], at: Option<Timestamp>) {
        let scopes: Vec<String> = (0..BACKLOG).map(|number| format!("a{number}")).collect();
        for (part, client) in scopes.chunks(SEAL_SLOTS).zip(clients.iter().cycle()) {
            self.seal_all(client, part, at);
        }
    }

    pub(super) fn send_amendment(&mut self, sender: &Credential, amendment: &Amendment) -> TxId {
        let body = CallBody::amend(sender, self.tick(), amendment, Blob::default());
        let call = Arc::new(body.sign(self.network().id(), &sender.secret));
        self.send(&call);
        call.body.id(self.network().id())
    }

    fn removal(&self) -> Amendment {
        self.amendment(Change::RemoveOrg { name: "org4".into() }, &[0, 1, 2])
    }

    fn code_of(&self, id: TxId) -> Option<String> {
        self.outcome(0, GOVERNANCE, id).expect("it has run").result.err().map(|refusal| refusal.code)
    }

    /// Runs blocks until the condition holds, and returns how many scopes are still closing then.
    pub(super) fn closing_once(&mut self, holds: impl Fn(&Self) -> bool) -> usize {
        while !holds(self) {
            self.gossip();
            assert!(self.lane_round(), "the lane has come to rest");
        }
        self.status(0).lane.open_seals as usize
    }

    /// Every seal of the flood has run in the end.
    #[track_caller]
    fn assert_drained(&mut self) {
        self.settle();
        let last = seal_id(self.network().id(), APP, &format!("a{}", BACKLOG - 1));
        assert!(self.outcome(0, APP, last).is_some() && self.converged());
        assert_eq!(self.status(0).lane.open_seals, 0);
    }
}

#[test]
fn a_flood_of_seals_holds_up_neither_anothers_close_nor_the_removal_of_its_member() {
    let mut test = network(4, 2);
    test.cast("ann", "a", &[0]);
    test.flood(&["w@org4", "x@org4", "y@org4", "z@org4"], None);
    test.lane_round();
    assert_eq!(test.status(0).lane.open_seals, BACKLOG as u64);
    test.start_close();
    test.send_amendment(&test.client("admin"), &test.removal());
    test.restart(1);
    let left = test.closing_once(|test| test.sealed(0).is_some() && test.status(0).epoch == 1);
    assert!(left >= BACKLOG / 2, "they waited until only {left} were left");
    test.stop(3);
    test.assert_drained();
    assert_eq!(test.sealed(0).unwrap().result, Ok(json!({ "a": 1 }).into()));
    test.audit(1).unwrap();
}

#[test]
fn a_flood_of_deadlines_does_not_hold_up_that_of_a_fellow_client() {
    let mut test = network(4, 2);
    let deadline = test.now + SECOND;
    test.flood(&["a@org1"], Some(deadline));
    test.seal_all("clerk@org1", &["city".into()], Some(deadline));
    test.settle();
    test.now = deadline;
    let left = test.closing_once(|test| test.sealed(0).is_some());
    assert!(left >= BACKLOG / 2, "it waited until only {left} were left");
    test.assert_drained();
}

#[test]
fn a_scope_behind_a_greedy_clients_backlog_is_closed_and_another_client_can_have_it_sealed() {
    let mut test = network(4, 2);
    let held_back = test.ballot("ann", "a", &[0, 1]);
    test.flood(&["x@org4"], None);
    test.seal_all("x@org4", &["city".into(), "city".into()], None);
    test.lane_round();
    assert_eq!(test.status(0).lane.open_seals, BACKLOG as u64 + 1);
    assert_eq!(test.commit(0, &held_back), Some(Verdict::Late));
    test.start_close();
    let left = test.closing_once(|test| test.sealed(0).is_some());
    assert!(left >= BACKLOG / 2, "it waited until only {left} were left");
    test.assert_drained();
    assert_eq!(test.status(0).ledgers[1].version, BACKLOG as u64 + 7, "a seal ran twice");
}

/// A network whose fourth member is silent, so that the seal of `city` is open for a while.
fn with_open_seal(format: Format) -> TestNetwork {
    let mut test = network_in(format, 4);
    test.stop(3);
    test.start_close();
    test.settle();
    test.advance(test.network().current().grace());
    assert_eq!(test.status(0).lane.open_seals, 1);
    test
}

/// A client of org4 whose certificate expires before that seal ends.
fn short_lived(test: &TestNetwork) -> Credential {
    let Credential { certificate, secret } = test.client("brief@org4");
    let life = (test.now, test.now + SECOND);
    let issuer = &test.keys(3).issuer;
    let issued =
        Certificate::issue(test.network().id(), issuer, certificate.client.clone(), secret.public(), life);
    Credential { certificate: issued.unwrap().into(), secret }
}

#[test]
fn a_members_restores_neither_take_the_room_of_its_removal_nor_go_before_it() {
    for (format, code) in [(Format::LATEST, None), (Format::FIRST, Some("busy"))] {
        let mut test = with_open_seal(format);
        let brief = short_lived(&test);
        let restore = test.amendment(Change::Restore { name: "org4".into() }, &[3]);
        for _ in 0..MAX_DEFERRED {
            test.send_amendment(&brief, &restore);
        }
        let removal = test.send_amendment(&test.client("admin"), &test.removal());
        test.settle();
        test.restart(0);
        test.advance(GRACE);
        assert_eq!(test.code_of(removal).as_deref(), code, "in {format}");
        test.assert_final(json!({}));
    }
}

#[test]
fn copies_of_an_amendment_from_an_expiring_certificate_do_not_stop_it() {
    let mut test = with_open_seal(Format::LATEST);
    let brief = short_lived(&test);
    let copies: Vec<_> = (0..MAX_DEFERRED).map(|_| test.send_amendment(&brief, &test.removal())).collect();
    test.settle();
    test.advance(GRACE);
    assert_eq!(test.code_of(copies[0]), None);
    assert_eq!(test.network().current().members.len(), 3);
}

#[test]
fn the_clients_that_one_member_mints_do_not_keep_anothers_call_out_of_the_lane() {
    let mut test = network(4, 2);
    let quota = test.network().current().lane_quota();
    let mut offer = |client: &str| {
        let body = CallBody::new(&test.client(client), test.tick(), APP, "note", json!({}).into());
        test.submit(0, &Arc::new(body.sign(test.network().id(), &test.client(client).secret)))
    };
    let let_in = (0..quota).filter(|number| offer(&format!("c{number}@org4")) == Recording::Pending);
    assert_eq!(let_in.count(), quota / 4 * 3 + quota / 4 / 4);
    assert_eq!(offer("admin@org1"), Recording::Pending);
}
