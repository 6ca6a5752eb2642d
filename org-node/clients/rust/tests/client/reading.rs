//! Queries, look-ups, status and events.

use futures::future::try_join_all;
use orderless_client::{Client, Cursor, Error, Home, Notice, Options, Standing, TxStatus, converged};
use orderless_ledger::{
    Change, ContractSource, Hash, Json, OrgId,
    wire::{Content, Request, Response},
};
use serde_json::{Value, json};

use crate::world::{PATIENCE, Reaction, World, bid, eventually, lot};

fn amount(answer: Result<Json, Error>) -> Value {
    answer.unwrap().parse::<Value>().unwrap()["amount"].clone()
}

#[tokio::test]
async fn a_query_sees_earlier_writes_without_gossip_also_in_a_later_process() {
    let world = World::new(4, 2).await;
    world.state().settles = false;
    let (dir, ann) = (tempfile::tempdir().unwrap(), world.who("ann"));
    let home = Home::create(&dir, &world.client().network()).unwrap();
    let options = |prefer: [u16; 2]| Options {
        prefer: prefer.map(OrgId).into(),
        timeout: PATIENCE,
        ..Options::default()
    };
    let writer = home.client(&ann, options([1, 2])).unwrap();
    let id = bid(&writer, &ann).await.unwrap().id();
    home.remember(&writer).unwrap();

    let later = Home::open(&dir).unwrap().client(&ann, options([3, 4])).unwrap();
    for client in [&writer, &later] {
        assert_eq!(amount(client.query(ann.client(), "auction", "highest", lot().into()).await), "1.00");
    }
    let stranger = world.client_with(options([3, 4]));
    assert_eq!(
        amount(stranger.query_after(&[id], ann.client(), "auction", "highest", lot().into()).await),
        "1.00"
    );
    let hasty = world.impatient().await;
    let never = hasty.query_after(&[Hash::default()], ann.client(), "auction", "highest", lot().into()).await;
    assert!(matches!(never, Err(Error::Unavailable(_))), "{never:?}");
}

#[tokio::test]
async fn a_query_after_an_upgrade_is_not_answered_by_the_old_contract() {
    let world = World::new(4, 2).await;
    world.state().net.partition(&[&[0, 1, 2], &[3]]);
    let contract = ContractSource::Builtin("voting".into());
    world.amend(Change::Upgrade { ledger: "auction".into(), contract }, &[]);
    let client =
        world.client_with(Options { prefer: vec![OrgId(4)], timeout: PATIENCE, ..Options::default() });
    eventually(async || client.refresh().await.is_ok() && client.network().current().epoch == 1).await;
    client.query(world.who("ann").client(), "auction", "elections", json!({}).into()).await.unwrap();
    assert_eq!(world.asked(|request| matches!(request, Request::Query { .. }))[0], 3);
}

#[tokio::test]
async fn the_last_organisation_standing_still_answers() {
    let world = World::new(4, 2).await;
    let (client, ann) = (world.client(), world.who("ann"));
    world.state().settles = false;
    let holders: Vec<_> =
        bid(&client, &ann).await.unwrap().receipts().iter().map(|one| one.header().org).collect();
    let last = (0..4).find(|org| !holders.contains(&OrgId(*org as u16 + 1))).unwrap();
    (0..4).filter(|org| *org != last).for_each(|org| world.state().net.stop(org));
    assert!(world.client().schema("auction").await.unwrap().function("highest").is_ok());
    assert!(client.query(ann.client(), "auction", "highest", lot().into()).await.is_ok());
}

#[tokio::test]
async fn an_agreed_query_is_not_fooled_by_one_liar() {
    let world = World::new(4, 2).await;
    let (client, ann) = (world.client(), world.who("ann"));
    bid(&client, &ann).await.unwrap();
    world.alter(0, |response| {
        if let Response::Answers { results, .. } = response {
            results.fill(Ok(Json(r#"{"amount": "666"}"#.into())));
        }
    });
    assert_eq!(
        amount(client.query_org("org1", ann.client(), "auction", "highest", lot().into()).await),
        "666"
    );
    assert_eq!(amount(client.query_agreed(ann.client(), "auction", "highest", lot().into()).await), "1.00");
}

#[tokio::test]
async fn a_transaction_can_be_looked_up_and_proven_by_its_id() {
    let world = World::new(4, 2).await;
    let id = bid(&world.client(), &world.who("ann")).await.unwrap().id();
    world.set(0, |_, _| Reaction::Silent);
    let client = world.client();
    client.wait_certain("auction", id).await.unwrap();
    assert_eq!(client.lookup("auction", id).await.unwrap(), TxStatus::Accepted { receipts: 3 });
    assert_eq!(client.proof("auction", id).await.unwrap().verify(&client.network()).unwrap().id, id);
    assert_eq!(client.lookup("bank", id).await.unwrap(), TxStatus::Unknown);
    assert_eq!(client.proof("bank", id).await.unwrap_err().code(), "not_found");
}

#[tokio::test]
async fn status_shows_whether_all_hold_the_same() {
    let world = World::new(4, 2).await;
    let client = world.client();
    assert!(converged(&client.status(true).await) && !converged(&client.status(false).await));
    world.state().settles = false;
    world.state().net.stop(3);
    bid(&client, &world.who("ann")).await.unwrap();
    assert!(client.status(true).await[3].status.is_err());
    world.state().net.restart(3);
    assert!(!converged(&client.status(true).await));
    world.state().settles = true;
    assert!(converged(&client.status(true).await));
}

async fn rest(client: &Client, mut cursor: Cursor) -> Vec<Notice> {
    let mut all = Vec::new();
    loop {
        let (notices, next) = client.events("auction", cursor.to_string().parse().unwrap()).await.unwrap();
        all.extend(notices);
        if std::mem::replace(&mut cursor, next) == next {
            return all;
        }
    }
}

#[tokio::test]
async fn events_resume_from_any_cursor_with_no_gap_or_repeat() {
    let world = World::new(4, 2).await;
    let (client, ann) = (world.client(), world.who("ann"));
    let (start, middle) =
        (client.earliest("auction").await.unwrap(), client.latest("auction").await.unwrap());
    for _ in 0..2 {
        try_join_all((0..3).map(|_| bid(&client, &ann))).await.unwrap();
    }
    let all = rest(&client, start).await;
    assert_eq!((all.len(), rest(&client, middle).await.len()), (7, 6));
    for (place, notice) in all.iter().enumerate() {
        assert_eq!(rest(&world.client(), notice.cursor).await, all[place + 1..]);
    }
    assert!(["", "1-0", "1-0-x", "1-0-1-1-1"].iter().all(|text| text.parse::<Cursor>().is_err()));

    let source = usize::from(start.org().0) - 1;
    world.alter(source, |response| {
        if let Response::Explored(blocks) = response
            && let Some(Content::Transaction { write_set, .. }) =
                blocks.last_mut().unwrap().contents.last_mut()
        {
            write_set.events.clear();
        }
    });
    assert!(matches!(client.events("auction", start).await, Err(Error::Unavailable(_))));
    world.amend(Change::RemoveOrg { name: format!("org{}", source + 1) }, &[]);
    eventually(async || client.events("auction", start).await.unwrap_err().code() == "cursor_lost").await;
}

#[tokio::test]
async fn a_key_that_changes_in_mid_round_does_not_keep_the_client_waiting_for_a_dead_member() {
    let world = World::new(4, 2).await;
    let client = world.client();
    let lookups_at = |org| {
        let asked = world.asked(|request| matches!(request, Request::Lookup { .. }));
        asked.into_iter().filter(|asked| *asked == org).count()
    };
    world.state().net.rotate_key(1);
    // While two are busy the round stays open.
    (2..4).for_each(|org| world.set(org, |_, _| Reaction::Status(429)));
    let meanwhile = async {
        eventually(async || lookups_at(3) > 1).await;
        assert_eq!(client.refresh().await.unwrap().current().epoch, 1);
        (2..4).for_each(|org| world.set(org, |_, _| Reaction::Status(503)));
        lookups_at(3)
    };
    let (standing, before) = tokio::join!(client.lookup("auction", Hash([7; 32])), meanwhile);
    assert_eq!(standing.unwrap(), Standing::Unknown);
    assert!(lookups_at(3) < before + 20, "it went on asking until its time was up");
}
