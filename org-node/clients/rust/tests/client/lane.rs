//! Ordered calls, attachments, seals and governance.

use std::sync::Arc;

use orderless_client::{Error, Prepared, Standing};
use orderless_ledger::{
    Blob, Change, Claim, Hash, Json, Refusal, Revocation, Timestamp,
    abi::{Contract, FunctionKind, Host, Invocation, Schema, WriteSet},
    wire::{Recorded, Recording, Request, Response},
};
use serde_json::{Value, json};

use crate::world::{Reaction, World, bid, eventually, lot, one_more};

#[tokio::test]
async fn of_two_withdrawals_one_passes_with_deposits_that_the_client_finds_unasked() {
    let world = World::new(4, 2).await;
    let (client, ann) = (world.client(), world.who("ann"));
    for _ in 0..2 {
        let deposit = json!({"account": "ann@org1", "amount": "50"});
        client.call(&world.who("admin"), "bank", "deposit", deposit.into()).await.unwrap();
    }
    // It hides the deposits, and lists one that it cannot hand over.
    world.alter(0, |response| {
        if let Response::Answers { results, .. } = response {
            results.fill(Ok(json!([Hash([7; 32])]).into()));
        }
    });
    let withdraw = |amount| client.call(&ann, "bank", "withdraw", json!({"amount": amount}).into());
    match tokio::join!(withdraw("50"), withdraw("60")) {
        (Ok(passed), Err(refused)) | (Err(refused), Ok(passed)) => {
            assert_eq!(refused.code(), "insufficient_funds");
            assert_eq!(passed.proof().verify(&client.network()).unwrap().id, passed.id());
        }
        both => panic!("{both:?}"),
    }
}

#[tokio::test]
async fn a_prepared_ordered_call_runs_once_and_one_liar_cannot_change_its_outcome() {
    let world = World::new(4, 2).await;
    world.alter(0, |response| {
        if let Response::Recorded(recorded) = response {
            for result in &mut recorded.results {
                match result {
                    Recording::Executed(outcome) => outcome.result = Ok(Json("666".into())),
                    _ => *result = Recording::Refused(Refusal::new("closed", "a lie")),
                }
            }
        }
    });
    let (client, arguments) = (world.client(), json!({"auction": "other"}));
    let prepared = client.prepare(&world.who("ann"), "auction", "create", arguments.into()).await.unwrap();
    let stored = Prepared::from_bytes(client.network().id(), &prepared.to_bytes()).unwrap();
    let (first, second) = (client.submit(&prepared).await.unwrap(), client.submit(&stored).await.unwrap());
    assert_eq!((first.outcome(), first.result().as_str()), (second.outcome(), "null"));
}

#[tokio::test]
async fn without_a_quorum_the_call_times_out_with_its_id_and_can_be_looked_up_later() {
    let world = World::new(4, 2).await;
    let (client, patient, ann) = (world.impatient().await, world.client(), world.who("ann"));
    (2..4).for_each(|org| world.state().net.stop(org));
    let error = client.call(&ann, "auction", "create", json!({"auction": "other"}).into()).await.unwrap_err();
    let (id, text) = (error.id().unwrap(), error.to_string());
    assert!(
        text.contains("no quorum") && text.contains("may still run") && text.contains(&id.to_string()),
        "{text}"
    );
    assert_eq!(patient.lookup("auction", id).await.unwrap(), Standing::Pending);
    bid(&patient, &ann).await.unwrap();

    world.state().net.restart(2);
    eventually(async || matches!(patient.lookup("auction", id).await.unwrap(), Standing::Executed(_))).await;
}

#[tokio::test]
async fn a_close_returns_the_final_result_and_what_was_held_back_is_late() {
    let world = World::new(4, 2).await;
    let (client, admin, ann) = (world.client(), world.who("admin"), world.who("ann"));
    let counted = bid(&client, &ann).await.unwrap().id();
    let held = client.prepare(&ann, "auction", "bid", one_more().into()).await.unwrap();
    assert_eq!(client.result_certificate("auction", "lot", &[]).await.unwrap_err().code(), "not_sealed");
    for _ in 0..2 {
        let closed = client.call(&admin, "auction", "close", lot().into()).await.unwrap();
        assert_eq!(closed.result().parse::<Value>().unwrap()["winner"], "ann@org1");
        assert_eq!(closed.failed_seals(), [""; 0]);
        assert_eq!(closed.proof().verify(&client.network()).unwrap().result.as_ref(), Ok(closed.result()));
    }
    assert_eq!(client.submit(&held).await.unwrap_err(), Error::Late { id: held.id() });
    assert_eq!(bid(&client, &ann).await.unwrap_err().code(), "closed");

    world.alter(0, |response| {
        if let Response::Inclusion(proof) = response {
            *proof = None;
        }
    });
    let certificate = client.result_certificate("auction", "lot", &[counted]).await.unwrap();
    certificate.verify(&client.network()).unwrap();
    assert!(matches!(&certificate.claim, Claim::Sealed { counted: proofs, .. } if proofs[0].id == counted));
    let error = client.result_certificate("auction", "lot", &[held.id()]).await.unwrap_err();
    assert_eq!(error.code(), "not_counted");
}

#[tokio::test]
async fn a_transaction_that_some_call_late_counts_if_another_reported_it_in_time() {
    let world = World::new(4, 2).await;
    let (client, admin) = (world.client(), world.who("admin"));
    let prepared = client.prepare(&admin, "auction", "bid", one_more().into()).await.unwrap();
    // Only the last organisation gets it before the close.
    (0..3).for_each(|org| world.set(org, |_, _| Reaction::Silent));
    world.state().settles = false;
    let first_try = tokio::spawn(world.client().submit(&prepared));
    eventually(async || world.asked(crate::world::is_commit).contains(&3)).await;
    first_try.abort();
    {
        let net = &mut world.state().net;
        let close = net.ordered_call(0, admin.credential(), ("auction", "close"), lot()).unwrap();
        (0..4).for_each(|org| drop(net.submit(org, &close)));
        while net.status(0).lane.open_seals == 0 {
            assert!(net.lane_round());
        }
    }
    (0..3).for_each(|org| world.set(org, |_, _| Reaction::Honest));
    let second_try = tokio::spawn(client.submit(&prepared));
    eventually(async || !world.asked(|request| matches!(request, Request::Lookup { .. })).is_empty()).await;
    world.state().settles = true;
    second_try.await.unwrap().unwrap().proof().verify(&client.network()).unwrap();
    assert_eq!(world.highest(), "1.00");
}

#[tokio::test]
async fn one_that_called_a_transaction_late_is_asked_again_while_another_is_dead() {
    let world = World::new(4, 2).await;
    let (client, admin) = (world.client().with_certain(true), world.who("admin"));
    let prepared = client.prepare(&admin, "auction", "bid", one_more().into()).await.unwrap();
    // Only the first two get it before the close.
    (2..4).for_each(|org| world.set(org, |_, _| Reaction::Silent));
    world.state().settles = false;
    world.client().submit(&prepared).await.unwrap();
    {
        let net = &mut world.state().net;
        let close = net.ordered_call(0, admin.credential(), ("auction", "close"), lot()).unwrap();
        (0..4).for_each(|org| drop(net.submit(org, &close)));
        while net.status(0).lane.open_seals == 0 {
            assert!(net.lane_round());
        }
    }
    world.set(2, |_, _| Reaction::Honest);
    world.state().requests.clear();
    let certain = tokio::spawn(client.submit(&prepared));
    eventually(async || world.asked(crate::world::is_commit).contains(&2)).await;
    world.state().settles = true;
    assert_eq!(certain.await.unwrap().unwrap().receipts().len(), 3);
}

#[tokio::test]
async fn one_that_accepted_a_transaction_is_asked_again_once_another_calls_it_late() {
    let world = World::new(4, 2).await;
    let (client, admin) = (world.client(), world.who("admin"));
    let prepared = client.prepare(&admin, "auction", "bid", one_more().into()).await.unwrap();
    // The last organisation misses the close, and only it and the first answer the client.
    {
        let net = &mut world.state().net;
        net.partition(&[&[0, 1, 2], &[3]]);
        net.order(0, admin.credential(), ("auction", "close"), lot()).unwrap();
    }
    (1..3).for_each(|org| world.set(org, |_, _| Reaction::Status(503)));
    let submitting = tokio::spawn(client.submit(&prepared));
    eventually(async || world.asked(crate::world::is_commit).contains(&3)).await;
    world.state().net.heal();
    assert_eq!(submitting.await.unwrap().unwrap_err(), Error::Late { id: prepared.id() });
}

#[tokio::test]
async fn one_that_refused_a_call_for_a_moment_is_asked_again_once_the_call_has_run() {
    let world = World::new(4, 2).await;
    let mut refusal = Some(Recording::Refused(Refusal::new("bad_certificate", "expired")));
    world.set(0, move |_, request| match request {
        Request::Order { .. } if refusal.is_some() => {
            let results = refusal.take().into_iter().collect();
            Reaction::Answer(Response::Recorded(Recorded { results, receipts: Vec::new() }))
        }
        _ => Reaction::Honest,
    });
    for org in 2..4 {
        world.set(org, |_, request| match request {
            Request::Order { .. } => Reaction::Silent,
            _ => Reaction::Honest,
        });
    }
    let arguments = json!({"auction": "other"}).into();
    world.client().call(&world.who("ann"), "auction", "create", arguments).await.unwrap();
}

/// An auction whose seal function fails.
struct Unsealable(Arc<dyn Contract>);

impl Contract for Unsealable {
    fn schema(&self) -> &Schema {
        self.0.schema()
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        if invocation.kind == FunctionKind::Seal {
            return Err(Refusal::new(Refusal::CONTRACT_FAILED, "out of fuel"));
        }
        self.0.invoke(invocation, host)
    }
}

#[tokio::test]
async fn a_close_whose_seal_function_fails_says_so() {
    let world = World::with_auction(4, 2, Arc::new(Unsealable(orderless_auction::contract()))).await;
    let closed = world.client().call(&world.who("admin"), "auction", "close", lot().into()).await.unwrap();
    assert_eq!(
        closed.failed_seals(),
        [r#""lot" is closed, but its result could not be computed: out of fuel"#]
    );
}

#[tokio::test]
async fn an_amendment_moves_the_client_on_and_a_revoked_client_is_refused() {
    let world = World::new(4, 2).await;
    let (client, admin, eve) = (world.client(), world.who("admin"), world.who("eve"));
    let change = Change::SetPolicy { ledger: "bank".into(), quorum: 3, allow_weak_quorum: false };
    let amendment = world.state().net.amendment(change, &[0, 1, 2]);
    client.amend(&admin, &amendment, Blob::default()).await.unwrap();
    assert_eq!(client.network().current().epoch, 1);
    assert_eq!(client.amend(&admin, &amendment, Blob::default()).await.unwrap_err().code(), "bad_amendment");

    let (key, until) = (world.state().net.keys(0).admin.clone(), eve.credential().certificate.issued);
    let revocation = Revocation::sign(client.network().id(), &key, eve.client().clone(), until);
    client.revoke(&admin, &revocation).await.unwrap();
    assert_eq!(bid(&client, &eve).await.unwrap_err().code(), "bad_certificate");
    let ordered = client.call(&eve, "auction", "create", json!({"auction": "other"}).into());
    assert_eq!(ordered.await.unwrap_err().code(), "bad_certificate");
}

#[tokio::test]
async fn an_ordered_call_that_was_sent_is_never_reported_as_denied() {
    let world = World::new(4, 2).await;
    let (client, arguments) = (world.client(), json!({"auction": "other"}));
    let prepared = client.prepare(&world.who("ann"), "auction", "create", arguments.into()).await.unwrap();
    (0..2).for_each(|org| world.set(org, |_, _| Reaction::Status(401)));
    for org in 2..4 {
        world.set(org, move |net, request| {
            net.ask(org, request.clone());
            Reaction::Status(502)
        });
    }
    let error = client.submit(&prepared).await.unwrap_err();
    assert!(matches!(error, Error::Unknown { id, .. } if id == prepared.id()), "{error:?}");
}

#[tokio::test]
async fn a_liar_cannot_hide_a_deposit_while_the_others_are_busy() {
    let world = World::new(4, 2).await;
    let (client, deposit) = (world.client(), json!({"account": "ann@org1", "amount": "50"}));
    let id = client.call(&world.who("admin"), "bank", "deposit", deposit.into()).await.unwrap().id();
    let busy_once = || {
        for org in 1..4 {
            let mut busy = true;
            world.set(org, move |_, _| match std::mem::take(&mut busy) {
                true => Reaction::Status(429),
                false => Reaction::Honest,
            });
        }
    };
    world.alter(0, |response| match response {
        Response::Answers { results, .. } => results.fill(Ok(json!([]).into())),
        Response::Recorded(recorded) => recorded.results.fill(Recording::Unknown),
        _ => {}
    });
    busy_once();
    assert_ne!(client.lookup("bank", id).await.unwrap(), Standing::Unknown);
    busy_once();
    client.call(&world.who("ann"), "bank", "withdraw", json!({"amount": "50"}).into()).await.unwrap();
}

#[tokio::test]
async fn a_client_that_has_missed_an_amendment_looks_for_deposits_in_the_new_epoch() {
    let world = World::new(4, 2).await;
    let behind = world.client();
    world.amend(Change::SetPolicy { ledger: "bank".into(), quorum: 3, allow_weak_quorum: false }, &[]);
    let deposit = json!({"account": "ann@org1", "amount": "50"});
    world.client().call(&world.who("admin"), "bank", "deposit", deposit.into()).await.unwrap();
    // This stands for former members, which gossip has not reached.
    for org in 0..4 {
        world.set(org, |_, request| match request {
            Request::Query { epoch: 0, .. } => {
                let results = vec![Ok(json!([]).into())];
                Reaction::Answer(Response::Answers { version: 0, caught_up: true, results })
            }
            _ => Reaction::Honest,
        });
    }
    behind.call(&world.who("ann"), "bank", "withdraw", json!({"amount": "50"}).into()).await.unwrap();
}

#[tokio::test]
async fn where_none_lies_a_withdrawal_waits_until_the_epoch_of_a_deposit_is_confirmed() {
    let world = World::new(3, 2).await;
    let behind = world.client();
    world.amend(Change::SetPolicy { ledger: "bank".into(), quorum: 3, allow_weak_quorum: false }, &[]);
    let deposit = json!({"account": "ann@org1", "amount": "50"});
    world.client().call(&world.who("admin"), "bank", "deposit", deposit.into()).await.unwrap();
    // This stands for the time in which too few members have run the amendment.
    for org in 0..3 {
        let mut asked = 0;
        world.set(org, move |_, request| match request {
            Request::Amendments { .. } if asked < 8 => {
                asked += 1;
                Reaction::Answer(Response::Amendments(Vec::new()))
            }
            _ => Reaction::Honest,
        });
    }
    behind.call(&world.who("ann"), "bank", "withdraw", json!({"amount": "50"}).into()).await.unwrap();
}

#[tokio::test]
async fn a_withdrawal_attaches_any_number_of_deposits_and_a_liar_cannot_keep_it_attaching() {
    let world = World::new(4, 2).await;
    let client = world.client();
    let [admin, ann] = ["admin", "ann"].map(|name| world.who(name));
    let deposit =
        |_| client.call(&admin, "bank", "deposit", json!({"account": "ann@org1", "amount": 1}).into());
    let deposits = futures::future::try_join_all((0..1100).map(deposit)).await.unwrap();
    // It goes on listing a full page of real deposits, which are not those of the first page.
    let mut ids: Vec<_> = deposits.iter().map(|deposit| deposit.id()).collect();
    ids.sort();
    world.alter(3, move |response| {
        if let Response::Answers { results, .. } = response {
            results.fill(Ok(json!(ids[76..]).into()));
        }
    });
    let withdrawn = client.call(&ann, "bank", "withdraw", json!({"amount": 1100}).into()).await.unwrap();
    assert_eq!(withdrawn.outcome().unwrap().version, 2, "one call goes ahead of the withdrawal");
}

#[tokio::test]
async fn calls_prepared_in_order_share_a_request_and_their_attachments_and_never_run_out_of_order() {
    let world = World::new(4, 2).await;
    let client = world.client();
    let ann = world.who("ann");
    let deposit = json!({"account": "ann@org1", "amount": "100"});
    client.call(&world.who("admin"), "bank", "deposit", deposit.into()).await.unwrap();
    let prepare = async |first_clock: u64, amounts: &[u32]| {
        let calls = (first_clock..)
            .zip(amounts)
            .map(|(clock, amount)| (Timestamp(clock), json!({"amount": amount}).into()));
        let prepared = client.prepare_in_order(&ann, "bank", "withdraw", calls.collect()).await.unwrap();
        prepared.into_iter().map(Result::unwrap).collect::<Vec<_>>()
    };
    let submit = async |calls: &[Prepared]| {
        let results = client.submit_in_order(calls).await.unwrap();
        let codes = results.iter().map(|result| result.as_ref().map_or_else(Error::code, |_| "ok"));
        codes.map(String::from).collect::<Vec<_>>()
    };

    let calls = prepare(1, &[60, 50, 30]).await;
    world.state().requests.clear();
    assert_eq!(submit(&calls).await, ["ok", "insufficient_funds", "ok"]);
    let first_request = world.state().requests.iter().find_map(|(_, request)| match request {
        Request::Order { calls, .. } => Some(calls.clone()),
        _ => None,
    });
    let attached: Vec<_> = first_request.unwrap().iter().map(|call| call.body.attachments.len()).collect();
    assert_eq!(attached, [1, 0, 0]);

    let mut calls = prepare(10, &[1, 2]).await;
    calls.reverse();
    assert_eq!(submit(&calls).await, ["out_of_sequence", "ok"]);
}
