//! Ordering checkpoints, and starting from one.

use std::time::Duration;

use super::*;
use crate::{
    limits::{CHECKPOINT_PAUSE, CHECKPOINT_PIECE_BYTES},
    store::MemoryStore,
    testing::{MemberKeys, key},
    wire::Recording,
};

impl TestNetwork {
    pub(super) fn deposit_for(&mut self, scope: &str, amount: u64) -> Endorsed {
        let arguments = json!({ "scope": scope, "amount": amount });
        self.call(0, &self.client("bank"), (APP, "deposit"), arguments).unwrap()
    }

    pub(super) fn close_scope(&mut self, scope: &str) {
        self.order(0, &self.client("admin"), (APP, "close"), json!({ "scope": scope })).unwrap();
    }

    /// Makes requests to the host in an ordered call.
    pub(super) fn ordered_host_calls(&mut self, calls: Vec<abi::HostCall>) -> Result<Json, Refusal> {
        self.order(0, &self.client("admin"), (APP, "ordered_host"), json!({ "calls": calls, "quiet": true }))
    }

    /// Adds a fifth member, which has not run yet.
    pub(super) fn admit_fifth(&mut self) {
        let Member { name, address, key, admin_key, issuer_key, .. } = MemberKeys::of(4).member(4);
        self.enact(Change::AddOrg { name, address, key, admin_key, issuer_key });
        self.join();
        self.stop(4);
    }
}

fn code(result: Result<Json, Refusal>) -> String {
    result.map_or_else(|refusal| refusal.code, |_| "ok".into())
}

#[test]
fn an_order_needs_its_approvals_and_applies_once() {
    let mut test = network(4, 2);
    let mut forged = test.checkpoint_order(&[], &[]);
    forged.approve(test.network().id(), OrgId(1), &key("a stranger"));
    assert_eq!(code(test.submit_checkpoint(&forged)), "not_authorised");
    assert_eq!(code(test.submit_checkpoint(&test.checkpoint_order(&[APP], &[0, 1]))), "not_authorised");
    assert_eq!(code(test.submit_checkpoint(&test.checkpoint_order(&["none"], &[0, 1, 2]))), "unknown_ledger");
    assert_eq!(test.checkpoints(), []);

    // One administrator neither repeats its checkpoints at will, nor voids the others' order with them.
    let joint = test.checkpoint_order(&[APP], &[0, 1, 2]);
    let alone = test.checkpoint_order(&[], &[3]);
    assert_eq!(code(test.submit_checkpoint(&alone)), "ok");
    assert_eq!(code(test.submit_checkpoint(&test.checkpoint_order(&[], &[3]))), "busy");
    assert_eq!(code(test.submit_checkpoint(&joint)), "ok");
    test.advance(CHECKPOINT_PAUSE);
    assert_eq!(code(test.submit_checkpoint(&alone)), "stale_checkpoint");
    assert_eq!(code(test.submit_checkpoint(&joint)), "stale_checkpoint");
    assert_eq!(code(test.submit_checkpoint(&test.checkpoint_order(&[], &[3]))), "ok");

    let [latest] = &test.checkpoints()[..] else { panic!("the members differ") };
    assert_eq!(latest.checkpoint.number, 3);
    assert_eq!(latest.signers(test.network().id(), test.network().current()).len(), 4);
    test.assert_all("journal", "", Value::Null);

    let mut old = network_in(Format::FIRST, 4);
    assert_eq!(code(old.submit_checkpoint(&old.checkpoint_order(&[], &[0, 1, 2]))), "unknown_function");
}

#[test]
fn a_newcomer_takes_up_final_open_and_closing_scopes_and_calls_that_wait() {
    let mut test = network(4, 2);
    let counted = test.cast("ann", "a", &[0, 1]);
    let held_back = test.ballot("bob", "a", &[0, 1]);
    test.close_scope("city");
    test.deposit_for("ann", 9);
    test.order(0, &test.client("ann"), (APP, "withdraw"), json!({ "scope": "ann", "amount": 4 })).unwrap();
    test.deposit_for("ann", 1);
    test.deposit_for("bob", 7);
    test.admit_fifth();

    // The fifth is silent, so this seal and this call are both under way at the checkpoint.
    let close = test.signed("admin", "close", json!({ "scope": "bob" }));
    let admin = test.client("admin");
    let order = test.checkpoint_order(&[], &[0]);
    let order =
        Arc::new(CallBody::checkpoint(&admin, test.tick(), &order).sign(test.network().id(), &admin.secret));
    let waiting = test.signed("ann", "note", json!({ "text": "once" }));
    for index in 0..4 {
        test.submit(index, &close);
        test.submit(index, &order);
    }
    test.settle();
    test.now = test.now + Duration::from_secs(2);
    test.submit(0, &waiting);
    test.lane_round();
    test.settle();
    assert_eq!(test.status(0).lane.open_seals, 1);

    test.start_from_checkpoint(4, 2);
    assert_eq!(test.read(4, "tally", "city"), json!({ "a": 1 }));
    assert_eq!(test.read(4, "balance", "ann"), 5, "it has only the attached deposit so far");
    test.advance(Duration::from_secs(6));
    test.assert_all("balance", "ann", json!(6));
    test.assert_all("balance", "bob", json!(7));
    test.assert_all("journal", "", json!(["once"]));

    let certificate = test.result_certificate(APP, "city", &[counted.transaction.id()], &[4, 0]);
    assert_eq!(
        certificate.examine(test.network()).unwrap().fates,
        [(counted.transaction.id(), Fate::Counted)]
    );
    assert_eq!(test.audit(4).unwrap().from_checkpoint, Some(1));
    assert_eq!(test.commit(4, &counted), None, "it must not call a counted ballot late");
    assert_eq!(test.commit(4, &held_back), Some(Verdict::Late));

    // Its next checkpoint is the others', and it can serve that and prune at it.
    test.close_scope("ann");
    test.checkpoint(&[APP]);
    assert_eq!(test.checkpoints().len(), 1);
    test.prune(4).unwrap();
    test.enact(Change::Restore { name: "org2".into() });
    test.start_from_checkpoint(1, 4);
    test.settle();
    test.assert_all("balance", "ann", json!(6));
    assert!(matches!(test.submit(1, &waiting), Recording::Refused(refusal) if refusal.code == ARCHIVED));
}

#[test]
fn a_newcomer_accepts_what_a_retirement_has_kept() {
    let mut test = network(4, 2);
    test.deposit_for("ann", 9);
    let held_back = test.ballot("bob", "a", &[0, 1]);
    test.rotate_key(0);
    test.enact(Change::RetireEpochs { through: 0 });
    assert_eq!(test.commit(1, &held_back), Some(Verdict::Late));
    test.checkpoint(&[]);
    test.admit_fifth();
    test.start_from_checkpoint(4, 1);
    test.settle();
    test.order(0, &test.client("ann"), (APP, "withdraw"), json!({ "scope": "ann", "amount": 4 })).unwrap();
    test.assert_all("balance", "ann", json!(5));
    test.assert_all("tally", "city", json!({}));
}

#[test]
fn a_newcomer_believes_no_forged_checkpoint_and_no_wrong_piece() {
    let mut test = network(4, 2);
    for number in 0..3 {
        let value = Some(Blob(vec![7; CHECKPOINT_PIECE_BYTES / 3 + 1]));
        test.ordered_host_calls(vec![abi::HostCall::Put { key: Blob(vec![number]), value }]).unwrap();
        test.advance(Duration::from_secs(60));
    }
    test.deposit_for("ann", 9);
    test.order(0, &test.client("ann"), (APP, "withdraw"), json!({ "scope": "ann", "amount": 4 })).unwrap();
    test.checkpoint(&[]);
    test.admit_fifth();
    let genuine = test.checkpoints().remove(0);
    assert_eq!(genuine.checkpoint.pieces.len(), 2);
    let empty = MemoryStore::clone(test.store(4));

    let mut altered = genuine.clone();
    altered.checkpoint.pieces.pop();
    let digest = altered.checkpoint.digest(test.network().id());
    let sign = |index: usize| (OrgId(index as u16 + 1), test.keys(index).node[0].sign(&digest));
    let lies = [
        altered.signatures.clone(),
        vec![sign(3)],
        vec![sign(3), sign(3)],
        vec![sign(3), (OrgId(1), sign(3).1)],
        vec![sign(3), sign(4)],
    ];
    for signatures in lies {
        let forged = CheckpointCertificate { signatures, ..altered.clone() };
        assert_eq!(Joining::begin(test.setup(4), forged).err(), Some(JoinError::Uncertified(2)));
    }
    assert_eq!(Joining::begin(test.setup(0), genuine.clone()).err(), Some(JoinError::NotNewcomer));

    let mut joining = Joining::begin(test.setup(4), genuine).unwrap();
    for index in 0..2 {
        let Response::Piece(Some(piece)) = test.ask(0, joining.request().unwrap()) else { panic!() };
        let mut corrupt = piece.clone();
        corrupt.0[9] ^= 1;
        for lie in [Response::Piece(Some(corrupt)), Response::Piece(None), Response::Done] {
            assert_eq!(joining.take(lie, CHECKING), Err(JoinError::BadPiece(index)));
        }
        joining.take(Response::Piece(Some(piece)), CHECKING).unwrap();
    }
    let other = test.deposit_for("ann", 100);
    assert_eq!(joining.take(Response::Bundle(other.bundle()), CHECKING), Err(JoinError::Withheld));

    // Killed before the attached deposit has come, it is as it was.
    test.restart(4);
    assert_eq!(test.store(4).entries(), empty.entries());
    test.start_from_checkpoint(4, 0);
    test.settle();
    test.assert_all("balance", "ann", json!(105));
}

#[test]
fn a_newcomer_does_not_show_a_sealed_scopes_arrivals_as_none() {
    let mut test = network(4, 2);
    for scope in ["city", "town"] {
        let path = vec!["queue".into(), "ann".into()];
        let operations = vec![abi::Operation { path, action: abi::Action::Arrive }];
        let write_set = json!(abi::WriteSet { scope: scope.into(), operations, ..Default::default() });
        test.call(0, &test.client("ann"), (APP, "write"), write_set).unwrap();
    }
    test.close_scope("city");
    test.checkpoint(&[]);
    test.admit_fifth();
    test.start_from_checkpoint(4, 0);
    test.settle();
    test.close_scope("town");
    test.checkpoint(&[]);

    let arrivals = |index, scope: &str| {
        let read = abi::StateRead::Arrivals { after: 0, limit: 9 };
        let calls = [abi::HostCall::Read { scope: scope.into(), path: vec!["queue".into()], read }];
        test.query(index, &test.client("reader"), (APP, "query_host"), json!({ "calls": calls }))
    };
    assert_eq!(arrivals(4, "town"), Ok(arrivals(0, "town").unwrap()));
    assert_eq!(code(arrivals(0, "city")), "ok");
    assert_eq!(code(arrivals(4, "city")), ARCHIVED);
}
