//! Connections over real sockets, and key files on a real disk.

use std::{convert::Infallible, fs, os::unix::fs::PermissionsExt, time::Duration};

use bytes::Bytes;
use http_body_util::{BodyExt, Full};
use hyper::{body::Incoming, server::conn::http2, service::service_fn};
use hyper_util::rt::{TokioExecutor, TokioIo};
use orderless_ledger::{
    Member, NetworkId, OrgId, SecretKey, Session,
    limits::MAX_MESSAGE_BYTES,
    wire::{Request, Response, from_message, to_message},
};
use orderless_link::{
    AUTH_SCHEME, Caller, Connection, LinkError,
    files::{FileError, generate_key, read_key, write_key},
    needs_tls, server_tls,
};
use tokio::{net::TcpListener, task::JoinHandle};
use tokio_rustls::TlsAcceptor;

const PATIENCE: Duration = Duration::from_secs(60);

/// The ledger's name in a request for its schema says how to answer.
async fn answer(request: http::Request<Incoming>) -> Result<http::Response<Full<Bytes>>, Infallible> {
    let token = request.headers()["authorization"].to_str().unwrap().strip_prefix(AUTH_SCHEME).unwrap();
    assert_eq!(Session::from_token(token).unwrap().audience, OrgId(1));
    let body = request.into_body().collect().await.unwrap().to_bytes();
    let Ok(Request::Schema { ledger }) = from_message(&body) else { panic!("another request") };
    let (status, body) = match ledger.as_str() {
        "busy" => (429, Vec::new()),
        "denied" => (401, b"revoked\x1b[2J".to_vec()),
        "large" => (200, vec![1; MAX_MESSAGE_BYTES + 1]),
        "rubbish" => (200, vec![1, 200]),
        "silent" => std::future::pending().await,
        _ => (200, to_message(&Response::Done)),
    };
    let mut head = http::Response::builder().status(status).header("retry-after", "7");
    if ledger == "dated" {
        head = head.header("date", "Fri, 01 Jan 2100 00:00:00 GMT");
    }
    Ok(head.body(body.into()).unwrap())
}

/// Serves one socket at a time, so that aborting the task closes it.
fn serve(listener: TcpListener, key: Option<SecretKey>) -> JoinHandle<()> {
    tokio::spawn(async move {
        let http = http2::Builder::new(TokioExecutor::new());
        while let Ok((stream, _)) = listener.accept().await {
            let Some(key) = &key else {
                http.serve_connection(TokioIo::new(stream), service_fn(answer)).await.ok();
                continue;
            };
            if let Ok(stream) = TlsAcceptor::from(server_tls(key)).accept(stream).await {
                http.serve_connection(TokioIo::new(stream), service_fn(answer)).await.ok();
            }
        }
    })
}

async fn listen() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let address = listener.local_addr().unwrap().to_string();
    (listener, address)
}

fn connect(listed: &str, key: &SecretKey, dialled: &str) -> Connection {
    let key = key.public();
    let (id, name, address) = (OrgId(1), "org1".into(), listed.into());
    let member = Member { id, name, address, key, admin_key: key, issuer_key: key, incarnation: 0 };
    Connection::via(&member, Caller::peer(&NetworkId::default(), OrgId(2), generate_key()), dialled)
}

async fn ask(connection: &Connection, ledger: &str) -> Result<Response, LinkError> {
    connection.send(&Request::Schema { ledger: ledger.into() }, PATIENCE).await
}

/// As a node of the first release does, the server tells its time only in `Date`.
#[tokio::test]
async fn a_date_header_tells_the_clock_and_a_right_one_shows_no_lead() {
    let (listener, address) = listen().await;
    let server = serve(listener, None);
    let connection = connect(&address, &generate_key(), &address);
    assert!(connection.reading().is_none());
    ask(&connection, "voting").await.ok();
    assert!(connection.reading().unwrap().lead.abs() < 1_000_000);
    ask(&connection, "dated").await.unwrap();
    let reading = connection.reading().unwrap();
    let seconds = reading.taken.time.0.saturating_add_signed(reading.lead) / 1_000_000;
    assert!(seconds.abs_diff(4_102_444_800) <= PATIENCE.as_secs());
    server.abort();
}

#[tokio::test]
async fn each_failure_has_its_own_error() {
    let (listener, address) = listen().await;
    serve(listener, None);
    let connection = connect(&address, &generate_key(), &address);
    assert_eq!(ask(&connection, "busy").await, Err(LinkError::Busy { retry_after: Duration::from_secs(7) }));
    assert_eq!(ask(&connection, "denied").await, Err(LinkError::Denied("revoked [2J".into())));
    assert_eq!(ask(&connection, "large").await, Err(LinkError::TooLarge));
    assert!(matches!(ask(&connection, "rubbish").await, Err(LinkError::Malformed(_))));
    let (silent, brief) = (Request::Schema { ledger: "silent".into() }, Duration::from_millis(20));
    assert_eq!(connection.send(&silent, brief).await, Err(LinkError::TimedOut(brief)));
    assert_eq!(ask(&connection, "fine").await, Ok(Response::Done));
    assert_eq!(connection.traffic().received, 4);
}

#[tokio::test]
async fn a_connection_outlives_its_server() {
    let (listener, address) = listen().await;
    let server = serve(listener, None);
    let connection = connect(&address, &generate_key(), &address);
    assert_eq!(ask(&connection, "fine").await, Ok(Response::Done));
    server.abort();
    server.await.unwrap_err();
    assert!(matches!(ask(&connection, "fine").await, Err(LinkError::Unreachable { .. })));
    serve(TcpListener::bind(&address).await.unwrap(), None);
    assert_eq!(ask(&connection, "fine").await, Ok(Response::Done));
}

#[tokio::test]
async fn off_loopback_only_the_listed_key_is_trusted() {
    let ((listener, address), key) = (listen().await, generate_key());
    serve(listener, Some(key.clone()));
    let misled = connect("org1.invalid:7101", &generate_key(), &address);
    assert_eq!(ask(&misled, "fine").await, Err(LinkError::WrongKey { address: address.clone() }));
    assert_eq!(ask(&connect("org1.invalid:7101", &key, &address), "fine").await, Ok(Response::Done));
}

#[test]
fn only_loopback_is_plain() {
    assert_eq!(["localhost:1", "127.8.0.1:1", "[::1]:1"].map(needs_tls), [false; 3]);
    assert_eq!(["10.0.0.1:1", "0.0.0.0:1", "127.0.0.1.invalid:1", "[::]:1"].map(needs_tls), [true; 4]);
}

#[test]
fn a_key_file_is_private_whole_and_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let (path, key) = (folder.path().join("node.key"), generate_key());
    write_key(&path, &key).unwrap();
    assert!(matches!(write_key(&path, &generate_key()), Err(FileError::Exists(_))));
    assert_eq!(read_key(&path).unwrap().seed(), key.seed());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    let text = fs::read_to_string(&path).unwrap();
    fs::write(&path, text.replace(&key.public().to_string(), &generate_key().public().to_string())).unwrap();
    assert!(matches!(read_key(&path), Err(FileError::NotAKey(_))));
    fs::write(&path, text.replace("\"format\": 1", "\"format\": 2")).unwrap();
    assert!(matches!(read_key(&path), Err(FileError::Format { format: 2, .. })));
    fs::write(&path, text).unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o644)).unwrap();
    assert!(matches!(read_key(&path), Err(FileError::Exposed(_))));
}
