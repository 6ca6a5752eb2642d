//! The limit on requests without a valid token.

use orderless_gateway::Role;

use crate::harness::{Exchange, World};

/// At one a second, after a burst of two. No machine is so slow that this many all get through.
const FLOOD: usize = 400;

/// Sends requests until one is refused, and returns how many were not.
async fn exhaust(request: impl Fn(usize) -> Exchange) -> usize {
    for sent in 0..FLOOD {
        let reply = request(sent).send().await;
        if reply.status == 429 {
            reply.problem(429, "rate_limited");
            assert_eq!(reply.headers["retry-after"], "1");
            return sent;
        }
    }
    panic!("{FLOOD} requests got through");
}

#[tokio::test]
async fn an_address_without_a_valid_token_is_limited_and_nobody_else() {
    let limit = "limits.anonymous_per_second = 1\ncors_origins = [\"*\"]\n";
    let proxies = "trusted_proxies = [\"127.0.0.1\", \"10.0.0.0/8\"]";
    let mut world = World::without_nodes(1, &format!("{limit}{proxies}")).await;
    let token = world.token("bob", Role::User);
    let from = |address: &str, method, path, token| {
        world.request(method, path, token).header("x-forwarded-for", address)
    };
    let kinds = [
        ("GET", "/v1/public/sign-in", ""),
        ("GET", "/v1/public/sign-in", "wrong"),
        ("GET", "/v1/me", ""),
        ("GET", "/v1/me", "wrong"),
        ("PUT", "/v1/me", "wrong"),
        ("GET", "/nowhere", "wrong"),
        ("POST", "/v1/ledgers/auction/calls/bid", "wrong"),
    ];
    for (host, (method, path, shown)) in kinds.into_iter().enumerate() {
        let address = format!("192.0.2.{host}");
        let passed = exhaust(|_| from(&address, method, path, shown)).await;
        assert!(passed >= 2, "{method} {path} was refused after {passed}");
        for (path, shown) in
            [("/v1/me", token.as_str()), ("/v1/public/sign-in", &token), ("/healthz", ""), ("/vote", "")]
        {
            assert_eq!(from(&address, "GET", path, shown).send().await.status, 200, "{path}");
        }
    }

    // However one client is written, and whatever it claims before its proxies' words, it has one allowance.
    let spellings: [fn(usize) -> String; 4] = [
        |sent| format!("2001:db8:0:1::{sent:x}"),
        |sent| format!("203.0.113.{}, 198.51.100.1, 10.1.2.{}", sent % 256, sent % 256),
        |sent| format!("198.51.100.2:{}", 1000 + sent),
        |sent| format!("2001:db8:{sent:x}::1, unknown"),
    ];
    for spelling in spellings {
        assert!(exhaust(|sent| from(&spelling(sent), "GET", "/v1/public/sign-in", "")).await >= 2);
    }
    for neighbour in ["2001:db8:0:2::1", "::ffff:198.51.100.3"] {
        assert!(exhaust(|_| from(neighbour, "GET", "/v1/public/sign-in", "")).await >= 2);
    }

    world.restart_gateway(limit).await;
    let spoofed = |sent: usize| {
        let request = world.request("GET", "/v1/public/sign-in", "").header("origin", "https://app.example");
        request.header("x-forwarded-for", &format!("2001:db8:{sent:x}::1"))
    };
    exhaust(spoofed).await;
    assert_eq!(spoofed(0).send().await.headers["access-control-allow-origin"], "https://app.example");
    world.stop().await;
}

#[tokio::test]
async fn the_holder_of_a_token_cannot_spend_the_allowance_of_voters() {
    let world = World::without_nodes(1, "limits.requests_per_second = 1").await;
    let token = world.token("bob", Role::User);
    exhaust(|_| world.request("GET", "/v1/public/sign-in", &token)).await;
    for _ in 0..2 {
        world.get("", "/v1/public/sign-in").await.ok();
    }
    world.stop().await;
}
