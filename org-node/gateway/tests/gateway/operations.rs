//! Configuration, TLS, metrics and the gateway's folder.

use std::{fs, sync::Arc};

use orderless_gateway::{GatewayError, Role};
use rustls::{
    ClientConfig, RootCertStore,
    pki_types::{CertificateDer, pem::PemObject},
};
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;

use crate::harness::{World, open_gateway};

#[tokio::test]
async fn a_mistake_in_the_configuration_names_file_key_and_cure() {
    let mut world = World::without_nodes(1, "\u{feff}timeout_seconds = 5\r\n").await;
    assert!(matches!(open_gateway(world.dir.path()).await, Err(GatewayError::InUse(_))));
    world.stop_gateway().await;
    let webhook = |url: &str, secret: &str| {
        format!(
            "[[webhooks]]\nname = 'a'\nledger = 'bank'\nas = 'admin'\nurl = '{url}'\nsecret_file = '{secret}'"
        )
    };
    let cases = [
        ("cors_origin = []", "`cors_origin`", "expected one of `listen`, `metrics_listen`"),
        ("[limits]\nstream = 9", "`stream`", "`streams`"),
        ("listen = \"7100\"", "listen", "\"127.0.0.1:7100\""),
        ("timeout_seconds = 0", "`timeout_seconds`", "from 1 to 3600"),
        ("cors_origins = [\"https://a.example/\"]", "`cors_origins`", "with no path"),
        ("trusted_proxies = [\"10.0.0.0/33\"]", "trusted_proxies", "a range such as"),
        ("trusted_proxies = [\"::/0\"]", "trusted_proxies", "list only your proxies"),
        ("sign_in = { issuer = \"http://id.example\", client_id = \"a\" }", "`sign_in.issuer`", "https://"),
        (&webhook("http://shop.example", "network.json"), "`url`", "https://"),
        (&webhook("https://a:b@shop.example", "network.json"), "`url`", "no user, password"),
        (&webhook("https://shop.example", "network.json"), "`secret_file`", "whsec_"),
        ("tls.key = \"a.key\"", "`tls.certificate`", "both or neither"),
        ("tls = { certificate = \"network.json\", key = \"a.key\" }", "`tls.certificate`", "give a PEM file"),
    ];
    for (config, key, cure) in cases {
        fs::write(world.dir.path().join("gateway.toml"), config).unwrap();
        let error = open_gateway(world.dir.path()).await.err().unwrap().to_string();
        assert!(["gateway.toml", key, cure].iter().all(|part| error.contains(part)), "{error}");
    }
}

#[tokio::test]
async fn it_serves_tls_with_its_own_certificate_or_the_operators() {
    let mut world = World::without_nodes(1, "").await;
    let given = "tls = { certificate = \"gateway/certificate.pem\", key = \"gateway/certificate.key\" }";
    for config in ["tls.names = [\"ledger.example\"]", given] {
        world.restart_gateway(config).await;
        let mut roots = RootCertStore::empty();
        roots
            .add(CertificateDer::from_pem_file(world.dir.path().join("gateway/certificate.pem")).unwrap())
            .unwrap();
        #[allow(deprecated, reason = "it is the provider that the gateway has")]
        let client = ClientConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
        let client = client.with_safe_default_protocol_versions().unwrap();
        let connector =
            TlsConnector::from(Arc::new(client.with_root_certificates(roots).with_no_client_auth()));
        let stream = TcpStream::connect(world.address()).await.unwrap();
        let stream = connector.connect("ledger.example".try_into().unwrap(), stream).await.unwrap();
        assert_eq!(world.request("GET", "/healthz", "").open_over(stream).await.status(), 200);
    }
    world.stop().await;
}

#[tokio::test]
async fn a_flipped_bit_in_a_stored_call_or_event_keeps_the_gateway_from_starting() {
    let mut world = World::start(1, "").await;
    let admin = world.with_auction().await;
    let tx = world.bid(&admin, "1").key("once").send().await.ok()["tx"].clone();
    // It answers once the log holds all that there is.
    drop(world.request("GET", "/v1/ledgers/auction/events", &admin).open().await);
    world.stop_gateway().await;
    for name in ["calls.redb", "events.redb"] {
        let path = world.dir.path().join("gateway").join(name);
        let whole = fs::read(&path).unwrap();
        let mut damaged = whole.clone();
        for (place, _) in whole.windows(8).enumerate().filter(|(_, text)| text == b"increase") {
            damaged[place + 11] ^= 8;
        }
        fs::write(&path, damaged).unwrap();
        let error = open_gateway(world.dir.path()).await.err().unwrap().to_string();
        assert!(error.contains(name) && error.contains("is damaged"), "{error}");
        fs::write(&path, whole).unwrap();
    }
    world.restart_gateway("").await;
    assert_eq!(world.bid(&admin, "1").key("once").send().await.ok()["tx"], tx);
    world.stop().await;
}

#[tokio::test]
async fn metrics_count_by_route_and_take_no_label_from_a_request() {
    let world = World::without_nodes(1, "").await;
    world.get(&world.token("bob", Role::User), "/v1/me").await.ok();
    world.get("", "/v1/ledgers/private-name").await;
    world.get("", "/private-name").await;
    let metrics = world.get("", "/metrics").await.text;
    for line in [
        "orderless_gateway_requests_total{route=\"/v1/me\",status=\"200\"} 1",
        "orderless_gateway_requests_total{route=\"/v1/ledgers/{ledger}\",status=\"401\"} 1",
        "orderless_gateway_open_requests 0",
    ] {
        assert!(metrics.lines().any(|found| found == line), "{line} is not in {metrics}");
    }
    assert!(!metrics.contains("private-name"));
    world.stop().await;
}
