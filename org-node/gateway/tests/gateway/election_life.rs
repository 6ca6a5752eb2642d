//! An officer leads an election over HTTP, and sends each request twice, as after a lost answer.

use std::io::Cursor;

use http_body_util::BodyExt;
use orderless_gateway::Role;
use orderless_office::{
    Elections,
    export::Export,
    link::{Code, Link},
};
use serde_json::{Value, json};

use crate::harness::{Reply, World};

async fn post(world: &World, token: &str, path: &str, body: &Value) -> Reply {
    world.request("POST", &format!("/v1/elections{path}"), token).body(body.to_string()).send().await
}

async fn twice(world: &World, token: &str, path: &str, body: &Value) -> Value {
    let first = post(world, token, path, body).await.ok();
    assert_eq!(post(world, token, path, body).await.ok(), first);
    first
}

#[tokio::test(flavor = "multi_thread")]
async fn every_step_of_an_election_can_be_repeated() {
    let world = World::start(2, "timeout_seconds = 100\npublic_url = \"https://example.org/ballots\"").await;
    let ann = world.token("ann", Role::User);
    let bob = world.token("bob", Role::User);
    draft(&world, &ann, &bob).await;
    vote(&world, &bob).await;

    let none = json!({});
    world.get(&bob, "/v1/elections/club/export").await.problem(409, "not_final");
    let result = twice(&world, &bob, "/club/close", &none).await;
    assert_eq!(result["questions"]["q1"]["winners"], json!(["Zoe"]));
    assert_eq!(world.get(&ann, "/v1/elections/club/result").await.ok(), result);
    post(&world, &ann, "/club/cancel", &json!({"reason": "Late"})).await.problem(409, "closed");
    assert_eq!(exported(&world, &ann).await, result);

    post(
        &world,
        &ann,
        "",
        &json!({"election": "slip", "secret": false, "questions": [{"method": "motion"}]}),
    )
    .await
    .ok();
    let blank = post(&world, &ann, "/slip/cancel", &json!({"reason": " "})).await;
    assert_eq!(blank.problem(400, "bad_request")["field"], "reason");
    let cancelled = twice(&world, &ann, "/slip/cancel", &json!({"reason": "A\nmistake"})).await;
    assert_eq!(cancelled["cancelled"], "A mistake");
    assert_eq!(world.get(&ann, "/v1/elections?limit=1").await.ok()["next"], "club");
    assert_eq!(world.get(&ann, "/v1/elections?after=club").await.ok()["items"][0]["stage"], "cancelled");
    world.stop().await;
}

async fn draft(world: &World, ann: &str, bob: &str) {
    let question = json!({"method": "plurality", "choices": ["Zoë", "Zoe"]});
    let mut file = json!({"election": "club", "secret": false, "early_close": true, "zone": "Europe/Berlin", "questions": [question]});
    post(world, "", "?preview=true", &file).await.problem(401, "unauthorized");
    let preview = post(world, ann, "?preview=true", &file).await.ok();
    assert_eq!(preview["warnings"][0]["field"], "questions[0].choices[1]");
    world.get(ann, "/v1/elections/club").await.problem(404, "unknown_election");
    assert_eq!(twice(world, ann, "", &file).await, preview);
    post(world, bob, "", &file).await.problem(409, "election_exists");

    for (key, value, field) in [
        ("closes_at", json!("03/04/2100 9:00"), "closes_at"),
        ("officers", json!(["bob", "cy@org9"]), "officers[1]"),
        ("election", json!("other"), "election"),
    ] {
        let mut wrong = file.clone();
        wrong[key] = value;
        assert_eq!(
            post(world, ann, "/club/revise", &wrong).await.problem(400, "bad_request")["field"],
            field
        );
    }
    file["officers"] = json!(["cy@org2"]);
    twice(world, ann, "/club/revise", &file).await;
    post(world, bob, "/club/open", &json!({})).await.problem(409, "not_officer");
    let shown = twice(world, ann, "/club/officers", &json!({"appoint": "bob"})).await;
    assert_eq!(shown["officers"], json!(["ann@org1", "bob@org1", "cy@org2"]));
    assert_eq!(shown["result_url"], "https://example.org/ballots/result#e=club");
}

async fn vote(world: &World, bob: &str) {
    let link = Link { election: "club".into(), code: Code::generate() };
    world.commit(bob, "elections/enrol", json!({"election": "club", "voters": [link.key().public()]})).await;
    assert_eq!(twice(world, bob, "/club/open", &json!({})).await["stage"], "open");
    let deadline = json!({"closes_at": "1 July 2100 18:00"});
    let understood = post(world, bob, "/club/extend?preview=true", &deadline).await.ok();
    assert_eq!(understood["closes_at"], "2100-07-01T16:00:00Z");
    assert_eq!(world.get(bob, "/v1/elections/club").await.ok()["closes_at"], Value::Null);
    assert_eq!(twice(world, bob, "/club/extend", &deadline).await, understood);

    let home = world.home();
    let relay = home.session().unwrap();
    let elections = Elections::new(&home.client(&relay, Default::default()).unwrap(), &relay);
    elections.vote(&link, &[("q1".into(), vec!["Zoe".into()])].into()).await.unwrap();
    assert_eq!(world.get(bob, "/v1/elections/club/turnout").await.ok()["figures"]["voted"], 1);
    assert_eq!(world.get(bob, "/v1/elections/club/result").await.ok()["final"], false);
}

/// The result that the downloaded export verifies to.
async fn exported(world: &World, token: &str) -> Value {
    let response = world.request("GET", "/v1/elections/club/export", token).open().await;
    assert_eq!(response.headers()["content-type"], "application/zip");
    let bytes = response.into_body().collect().await.unwrap().to_bytes();
    let folder = tempfile::tempdir().unwrap();
    zip::ZipArchive::new(Cursor::new(bytes)).unwrap().extract(&folder).unwrap();
    let export = Export::read(folder.path()).unwrap();
    json!(export.verify(Some(&world.home().network())).unwrap().result)
}
