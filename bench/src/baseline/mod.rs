//! Our models of two ordered designs, to compare with. They are not Fabric or FabricCRDT.
//!
//! Both keep Orderless's client, wire format, endorsement and verification code, chain and RocksDB store, so only
//! the design differs: every transaction goes through one ordering service, and peers validate blocks in order.
//! The service is a single trusted process that syncs each block, which flatters both models.

mod contract;
mod orderer;
mod peer;

use std::{
    collections::HashSet,
    net::TcpListener,
    sync::{Arc, Mutex},
    time::SystemTime,
};

use anyhow::{Context, Result};
use bytes::Bytes;
use http::{HeaderValue, StatusCode, header::AUTHORIZATION};
pub use orderer::start as start_orderer;
use orderless_ledger::{
    Organisation, SecretKey, Session, Timestamp,
    wire::{Request, Response, from_message, to_message},
};
use orderless_link::{AUTH_SCHEME, server_tls};
pub use peer::start as start_peer;

use crate::http::{problem, serve};

/// The query that tells whether a transaction, given by its id, was valid when its turn came.
pub const IS_VALID: &str = "is_valid";
/// As much as a node has by default.
const CACHE_MEGABYTES: u32 = 64;

fn now() -> Timestamp {
    SystemTime::now().into()
}

/// Serves the protocol to those whom the organisation admits, with TLS wherever a node would use it.
fn serve_requests<H, F>(
    listener: TcpListener,
    organisation: Arc<Organisation>,
    key: &SecretKey,
    answer: H,
) -> Result<()>
where
    H: Fn(Request) -> F + Clone + Send + Sync + 'static,
    F: Future<Output = Result<Response>> + Send + 'static,
{
    let tls = (!listener.local_addr()?.ip().is_loopback()).then(|| server_tls(key).into());
    let admitted = Arc::new(Mutex::new(HashSet::new()));
    serve(listener, tls, move |request: http::Request<Bytes>| {
        let admission = admit(&organisation, &admitted, request.headers().get(AUTHORIZATION));
        let answer = answer.clone();
        async move {
            if let Err(cause) = admission {
                return problem(StatusCode::UNAUTHORIZED, cause);
            }
            match async { answer(from_message(request.body())?).await }.await {
                Ok(response) => http::Response::new(to_message(&response).into()),
                Err(cause) => problem(StatusCode::INTERNAL_SERVER_ERROR, cause),
            }
        }
    })
}

fn admit(
    organisation: &Organisation,
    admitted: &Mutex<HashSet<HeaderValue>>,
    header: Option<&HeaderValue>,
) -> Result<()> {
    let header = header.context("the request has no session proof")?;
    let mut admitted = admitted.lock().expect("no holder panics");
    if !admitted.contains(header) {
        let token = header.to_str()?.trim_start_matches(AUTH_SCHEME);
        organisation.membership().authenticate(&Session::from_token(token)?, now())?;
        admitted.insert(header.clone());
    }
    Ok(())
}

/// Keeps signatures and the store off the runtime's thread, as a node does.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await?
}

/// Runs a model's main loop. If that fails the process ends, and the coordinator shows why.
fn keep_running(work: impl Future<Output = Result<()>> + Send + 'static) {
    tokio::spawn(async {
        if let Err(cause) = work.await {
            eprintln!("{cause:#}");
            std::process::exit(1);
        }
    });
}
