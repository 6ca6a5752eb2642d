//! What the gateway shows of a private ledger, and to a client that has been shut out.

use futures::future::join_all;
use orderless_client::{Client, Identity, Options};
use orderless_gateway::{Role, Tokens};
use orderless_ledger::{Access, Amendment, Blob, Change, ReadPolicy, Restriction, Revocation, SecretKey};
use orderless_link::files::read_key;
use orderless_node::ADMIN_KEY_FILE;
use serde_json::json;

use crate::{
    harness::{DEADLINE, World, eventually, text},
    subscriber::{EVENTS, Subscriber},
};

impl World {
    fn admin_key(&self, org: &str) -> SecretKey {
        read_key(&self.dir.path().join(org).join(ADMIN_KEY_FILE)).unwrap()
    }

    async fn governor(&self) -> (Client, Identity) {
        let sender = self.home().enrol("org2", ["governor"]).unwrap().remove(0);
        let client =
            self.home().client(&sender, Options { timeout: DEADLINE, ..Options::default() }).unwrap();
        client.refresh().await.unwrap();
        (client, sender)
    }

    pub async fn enact(&self, change: Change) {
        let (client, sender) = self.governor().await;
        let network = client.network();
        let mut amendment = Amendment::propose(network.id(), network.current(), change);
        for member in &network.current().members {
            amendment.approve(network.id(), member.id, &self.admin_key(&member.name));
        }
        client.amend(&sender, &amendment, Blob::default()).await.unwrap();
    }

    pub async fn revoke(&self, name: &str) {
        let (client, sender) = self.governor().await;
        let revoked = format!("{name}@org1").parse().unwrap();
        let now = std::time::SystemTime::now().into();
        let revocation = Revocation::sign(client.network().id(), &self.admin_key("org1"), revoked, now);
        client.revoke(&sender, &revocation).await.unwrap();
    }

    /// Waits until a token can neither read nor enrol.
    async fn assert_shut_out(&self, token: &str, words: &str) {
        let query = "/v1/ledgers/auction/queries/highest?auction=lot";
        eventually(async || (self.get(token, "/v1/identities").await.status == 403).then_some(())).await;
        for path in [
            query,
            EVENTS,
            "/v1/ledgers/auction/blocks",
            "/v1/ledgers/auction",
            "/v1/identities",
            "/v1/status",
        ] {
            let problem = self.get(token, path).await.problem(403, "bad_certificate");
            assert!(text(&problem["detail"]).contains(words), "{problem}");
        }
        let enrolment = self.request("POST", "/v1/identities", token).body(r#"{"name": "mole"}"#);
        enrolment.send().await.problem(403, "bad_certificate");
    }
}

#[tokio::test]
async fn a_revoked_identity_is_shut_out_and_the_gateway_goes_on_for_the_others() {
    let mut world = World::start(2, "timeout_seconds = 100").await;
    world.with_auction().await;
    let admin = world.token("admin", Role::Application);
    let ann = world.token("ann", Role::User);
    let mut subscriber = Subscriber::new(&world, &admin, "0").await;
    subscriber.transactions(1).await;

    world.revoke("admin").await;
    world.assert_shut_out(&admin, "revoked").await;
    world.bid(&ann, "1").send().await.ok();
    subscriber.ends().await;

    world.restart_gateway("timeout_seconds = 100").await;
    world.assert_shut_out(&admin, "revoked").await;
    assert_eq!(world.query(&ann, "auction/standing?auction=lot").await["amount"], "1.00");
    world.stop().await;
}

#[tokio::test]
async fn a_removed_organisations_client_is_shut_out() {
    let world = World::start(3, "timeout_seconds = 100").await;
    world.with_auction().await;
    let client = world.home().enrol("org3", ["app"]).unwrap()[0].client().clone();
    let app = Tokens::open(&world.dir)
        .unwrap()
        .issue(&[client], Role::Application, Tokens::LIFETIME)
        .unwrap()
        .remove(0)
        .token;
    world.query(&app, "auction/highest?auction=lot").await;
    world.enact(Change::RemoveOrg { name: "org3".into() }).await;
    world.assert_shut_out(&app, "not a member").await;
    world.stop().await;
}

#[tokio::test]
async fn the_gateway_of_a_removed_organisation_shuts_its_clients_out() {
    let mut world = World::start(3, "timeout_seconds = 100").await;
    world.with_auction().await;
    let app = world.token("app", Role::Application);
    let mut subscriber = Subscriber::new(&world, &app, "0").await;
    subscriber.transactions(1).await;
    // From here on the gateway hears nothing more of governance, since it is denied itself.
    world.enact(Change::RemoveOrg { name: "org1".into() }).await;
    world.stop_node(1).await;
    world.assert_shut_out(&app, "not a member").await;
    subscriber.ends().await;
    world.stop().await;
}

#[tokio::test]
async fn a_gateway_that_has_missed_the_amendment_does_not_lend_its_rights_as_an_auditor() {
    let mut world = World::start(2, "timeout_seconds = 100").await;
    world.with_auction().await;
    let [ann, bob] = ["ann", "bob"].map(|name| world.token(name, Role::User));
    let bid = world.bid(&ann, "5").send().await.ok();
    let tx = text(&bid["tx"]);
    world.stop_gateway().await;
    let auditors = vec!["orderless-gateway@org1".parse().unwrap()];
    let access = Access { read: ReadPolicy::Private, auditors, ..Access::open("auction") };
    world.enact(Change::SetAccess(access)).await;

    world.restart_gateway("timeout_seconds = 100").await;
    let paths = [format!("transactions/{tx}"), format!("transactions/{tx}/receipt"), "blocks/1".into()];
    let paths = paths.map(|path| format!("/v1/ledgers/auction/{path}"));
    for reply in join_all(paths.iter().map(|path| world.get(&bob, path))).await {
        reply.problem(403, "private_ledger");
    }
    world.stop().await;
}

#[tokio::test]
async fn a_private_ledger_shows_a_user_its_own_calls_and_an_auditor_all() {
    let world = World::start(2, "timeout_seconds = 100").await;
    let admin = world.with_auction().await;
    let [ann, bob, auditor] = ["ann", "bob", "auditor"].map(|name| world.token(name, Role::User));
    // This event enters the gateway's log with its caller, while the ledger is open.
    Subscriber::new(&world, &bob, "0").await.transactions(1).await;
    world
        .enact(Change::SetAccess(Access {
            ledger: "auction".into(),
            read: ReadPolicy::Private,
            auditors: ["auditor@org1", "absent@org1"].map(|id| id.parse().unwrap()).into(),
            restrictions: vec![Restriction {
                function: "create".into(),
                callers: vec!["admin@org1".parse().unwrap()],
            }],
        }))
        .await;
    eventually(async || (world.get(&ann, "/v1/ledgers/auction").await.ok()["private"] == true).then_some(()))
        .await;

    world
        .call(&bob, "auction/create", json!({"auction": "other"}))
        .send()
        .await
        .problem(403, "restricted_function");
    let bid = world.bid(&ann, "5").key("once").send().await.ok();
    assert_eq!(world.query(&ann, "auction/standing?auction=lot").await["amount"], "5.00");
    world.commit(&admin, "auction/close", json!({"auction": "lot"})).await;
    let tx = text(&bid["tx"]);
    for (path, is_for_ann) in [
        (format!("transactions/{tx}"), true),
        (format!("transactions/{tx}/receipt"), true),
        (format!("certificate?scope=lot&counted={tx}"), true),
        ("blocks".into(), false),
        ("blocks/1".into(), false),
    ] {
        let path = format!("/v1/ledgers/auction/{path}");
        world.get(&auditor, &path).await.ok();
        world.get(&bob, &path).await.problem(403, "private_ledger");
        assert_eq!(world.get(&ann, &path).await.status, if is_for_ann { 200 } else { 403 }, "{path}");
    }
    world.get(&bob, "/v1/ledgers/auction/certificate?scope=lot").await.ok();

    let mut subscriber = Subscriber::new(&world, &bob, "0").await;
    for name in ["created", "bid"] {
        let event = subscriber.next().await.unwrap();
        assert_eq!((text(&event["name"]), event.get("client"), event.get("function")), (name, None, None));
    }
    assert_eq!(Subscriber::new(&world, &auditor, "0").await.next().await.unwrap()["client"], "admin@org1");

    world.revoke("ann").await;
    eventually(async || (world.get(&ann, "/v1/ledgers/auction").await.status == 403).then_some(())).await;
    world.bid(&ann, "1").send().await.problem(403, "bad_certificate");
    assert_eq!(world.bid(&ann, "5").key("once").send().await.ok()["tx"], tx);

    let app = world.token("app", Role::Application);
    for name in ["absent", "orderless-gateway"] {
        let enrolment = world.request("POST", "/v1/identities", &app).body(json!({"name": name}).to_string());
        enrolment.send().await.problem(409, "name_taken");
    }
    world.stop().await;
}

#[tokio::test]
async fn a_paused_ledger_says_so_and_refuses_calls_for_good() {
    let world = World::start(2, "timeout_seconds = 100").await;
    let admin = world.with_auction().await;
    assert_eq!(world.get(&admin, "/v1/ledgers/auction").await.ok()["paused"], false);
    world.enact(Change::Pause { ledger: "auction".into() }).await;
    eventually(async || {
        (world.get(&admin, "/v1/ledgers/auction").await.ok()["paused"] == true).then_some(())
    })
    .await;
    // Not 503, after which a client must take the outcome to be unknown.
    world.call(&admin, "auction/create", json!({"auction": "other"})).send().await.problem(409, "paused");
}
