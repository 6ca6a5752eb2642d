//! Sign-in against a provider that misbehaves on request. The console's tests use a real one.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use axum::{
    Json, Router,
    routing::{get, post},
};
use jsonwebtoken::{Algorithm, EncodingKey, Header, encode, get_current_timestamp, jwk::Jwk};
use orderless_gateway::Role;
use serde_json::{Value, json};
use tokio::net::TcpListener;
use url::Url;

use crate::harness::{Reply, World, text};

const APP: &str = "https://app.example/back";

/// What it will answer.
#[derive(Default)]
struct Script {
    keys: Vec<Jwk>,
    id_token: String,
    user_info: Value,
}

pub struct Provider {
    pub issuer: String,
    script: Arc<Mutex<Script>>,
    key: EncodingKey,
}

fn new_key() -> EncodingKey {
    EncodingKey::from_ec_der(&rcgen::KeyPair::generate().unwrap().serialize_der())
}

impl Provider {
    pub async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let issuer = format!("http://{}", listener.local_addr().unwrap());
        let script = Arc::new(Mutex::new(Script::default()));
        let answer = |read: fn(&Script) -> Value| {
            let script = script.clone();
            move || std::future::ready(Json(read(&script.lock().unwrap())))
        };
        let description = json!({
            "issuer": issuer,
            "authorization_endpoint": format!("{issuer}/auth"),
            "token_endpoint": format!("{issuer}/token"),
            "userinfo_endpoint": format!("{issuer}/me"),
            "jwks_uri": format!("{issuer}/keys"),
        });
        let router = Router::new()
            .route("/.well-known/openid-configuration", get(Json(description)))
            .route("/keys", get(answer(|script| json!({"keys": [{"kty": "new"}, script.keys[0]]}))))
            .route("/token", post(answer(|script| json!({"id_token": script.id_token, "access_token": "a"}))))
            .route("/me", get(answer(|script| script.user_info.clone())));
        tokio::spawn(async { axum::serve(listener, router).await });
        let mut provider = Self { issuer, script, key: new_key() };
        provider.rotate();
        provider
    }

    fn rotate(&mut self) {
        self.key = new_key();
        self.script.lock().unwrap().keys = vec![Jwk::from_encoding_key(&self.key, Algorithm::ES256).unwrap()];
    }

    async fn sign_in(&self, world: &World, claims: Value) -> Reply {
        self.sign_in_with(world, claims, Algorithm::ES256, &self.key).await
    }

    async fn sign_in_with(
        &self,
        world: &World,
        claims: Value,
        algorithm: Algorithm,
        key: &EncodingKey,
    ) -> Reply {
        let started = send(world, "start", json!({"return_to": APP})).await.ok();
        let mut returned = self.answer_with(&started, claims, algorithm, key);
        returned["return_to"] = APP.into();
        send(world, "finish", returned).await
    }

    /// What a page hands in once the browser is back.
    pub fn answer(&self, started: &Value, claims: Value) -> Value {
        self.answer_with(started, claims, Algorithm::ES256, &self.key)
    }

    /// `claims` add to those of a good token, or replace them. `user_info` among them is what that endpoint answers.
    fn answer_with(&self, started: &Value, claims: Value, algorithm: Algorithm, key: &EncodingKey) -> Value {
        let asked: HashMap<_, _> =
            Url::parse(text(&started["url"])).unwrap().query_pairs().into_owned().collect();
        let expires = get_current_timestamp() + 3600;
        let mut all = json!({"iss": self.issuer, "aud": "gateway", "sub": "1", "exp": expires, "nonce": asked["nonce"]});
        all.as_object_mut().unwrap().extend(claims.as_object().unwrap().clone());
        let mut script = self.script.lock().unwrap();
        script.id_token = encode(&Header::new(algorithm), &all, key).unwrap();
        script.user_info = all.get("user_info").cloned().unwrap_or(json!({"sub": all["sub"]}));
        json!({"secret": started["secret"], "response": format!("code=c&state={}", asked["state"])})
    }
}

async fn send(world: &World, step: &str, body: Value) -> Reply {
    world.request("POST", &format!("/v1/public/sign-in/{step}"), "").body(body.to_string()).send().await
}

#[tokio::test]
async fn only_a_sound_answer_signs_in_and_each_person_has_one_name_of_their_own() {
    let mut provider = Provider::start().await;
    let table = format!(
        "[sign_in]\nissuer = {:?}\nclient_id = \"gateway\"\nreturn_urls = [{APP:?}]\n",
        provider.issuer
    );
    let everyone = format!("{table}allow = [{{ role = \"user\" }}]");
    let mut world = World::start(1, &everyone).await;

    let flaws = [
        json!({"iss": "https://other.example"}),
        json!({"aud": "other"}),
        json!({"aud": ["gateway", "other"]}),
        json!({"azp": "other"}),
        json!({"exp": 1000}),
        json!({"nbf": get_current_timestamp() + 3000}),
        json!({"nonce": "other"}),
        json!({"nonce": null}),
        json!({"sub": ""}),
        json!({"user_info": {"sub": "2"}}),
    ];
    for flaw in flaws {
        provider.sign_in(&world, flaw).await.problem(503, "provider_failed");
    }
    let shared_secret = EncodingKey::from_secret(&[7; 32]).unwrap();
    for (algorithm, key) in [(Algorithm::ES256, new_key()), (Algorithm::HS256, shared_secret)] {
        provider.sign_in_with(&world, json!({}), algorithm, &key).await.problem(503, "provider_failed");
    }
    let elsewhere = json!({"return_to": "https://app.example/back/"});
    send(&world, "start", elsewhere).await.problem(400, "unknown_return_url");
    let secret = send(&world, "start", json!({"return_to": APP})).await.ok()["secret"].clone();
    let planted = json!({"return_to": APP, "secret": secret, "response": "code=c&state=other"});
    send(&world, "finish", planted).await.problem(400, "sign_in_failed");

    let mut ids = Vec::new();
    let long = "\u{958}".repeat(99);
    let names = ["admin", "admin", "Zo\u{eb}", "Zoe\u{308}", "admin@org1", "\u{3164}", "", &long];
    for (subject, name) in names.into_iter().enumerate() {
        let claims = json!({"sub": subject.to_string(), "preferred_username": name});
        let signed_in = provider.sign_in(&world, claims).await.ok();
        let me = world.get(text(&signed_in["token"]), "/v1/me").await.ok();
        assert_eq!((&me["id"], &me["role"]), (&signed_in["id"], &json!("user")));
        assert!(text(&me["id"]).contains('~') && !ids.contains(&me["id"]), "{me}");
        ids.push(me["id"].clone());
    }
    provider.rotate();
    let renamed = provider.sign_in(&world, json!({"sub": "0", "preferred_username": "other"})).await.ok();
    assert_eq!(renamed["id"], ids[0]);
    world.commit(text(&renamed["token"]), "auction/create", json!({"auction": "vase"})).await;
    let application = world.token("shop", Role::Application);
    let squatting = json!({"name": "ann~0123456789abcdef"}).to_string();
    world
        .request("POST", "/v1/identities", &application)
        .body(squatting)
        .send()
        .await
        .problem(409, "name_taken");

    let rules = r#"allow = [
        { role = "user", claim = "email", value = "ann@example.org" },
        { role = "application", claim = "access.roles", value = "ops" },
    ]"#;
    world.restart_gateway(&format!("{table}{rules}")).await;
    let verified = json!({"sub": "0", "email": "ann@example.org", "email_verified": true});
    let again = provider.sign_in(&world, json!({"sub": "0", "user_info": verified})).await.ok();
    assert_eq!((&again["id"], &again["role"]), (&ids[0], &json!("user")));
    let operator = provider.sign_in(&world, json!({"access": {"roles": ["a", "ops"]}})).await.ok();
    assert_eq!(operator["role"], "application");
    let another_verified = json!({"sub": "1", "email": "eve@example.org", "email_verified": true});
    for claims in [
        json!({"role": "application", "access": {"roles": "ops2"}}),
        json!({"email": "ann@example.org"}),
        json!({"email": "ann@example.org", "email_verified": false}),
        json!({"email": "ann@example.org", "user_info": another_verified}),
    ] {
        provider.sign_in(&world, claims).await.problem(403, "not_allowed");
    }

    world.restart_gateway(&format!("{table}trust_email = true\n{rules}")).await;
    provider.sign_in(&world, json!({"email": "ann@example.org"})).await.ok();
    let denied = json!({"sub": "1", "email": "ann@example.org", "email_verified": false});
    let claims = json!({"email": "ann@example.org", "user_info": denied});
    provider.sign_in(&world, claims).await.problem(403, "not_allowed");
    world.stop().await;
}
