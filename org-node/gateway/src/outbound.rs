//! Requests to the servers that `gateway.toml` names. No redirect is followed, and an answer is bounded in size and time.

use std::{error::Error, path::Path, sync::Arc, time::Duration};

use axum::http::{HeaderMap, StatusCode, header, request::Builder};
use bytes::Bytes;
use http_body_util::{BodyExt, Full, Limited};
use hyper_rustls::{ConfigBuilderExt, HttpsConnector, HttpsConnectorBuilder};
use hyper_util::{
    client::legacy::{Client, connect::HttpConnector},
    rt::{TokioExecutor, TokioTimer},
};
use orderless_link::files::{self, MAX_SETTINGS_BYTES};
use rustls::{
    ClientConfig, RootCertStore,
    pki_types::{CertificateDer, pem::PemObject},
};
use tokio::time::{Instant, timeout_at};
use url::{Host, Url};

use crate::limits::{OUTBOUND_ANSWER_BYTES, OUTBOUND_IDLE};

const USER_AGENT: &str = concat!("Orderless/", env!("CARGO_PKG_VERSION"));

pub(crate) struct Outbound(Client<HttpsConnector<HttpConnector>, Full<Bytes>>);

pub(crate) struct Reply {
    pub status: StatusCode,
    pub headers: HeaderMap,
    /// None if it was too long, came too slowly or broke off.
    pub body: Option<Bytes>,
}

impl Outbound {
    /// It trusts only the certificates in `ca_file`, or else the system's.
    pub fn new(ca_file: Option<&Path>) -> Result<Self, String> {
        #[allow(deprecated, reason = "it is the provider that the gateway has")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = ClientConfig::builder_with_provider(provider);
        let tls = tls.with_safe_default_protocol_versions().map_err(|cause| cause.to_string())?;
        let tls = match ca_file {
            Some(path) => tls.with_root_certificates(read_roots(path)?),
            None => tls.clone().with_native_roots().unwrap_or_else(|cause| {
                tracing::warn!(%cause, "the system has no certificates to trust, so https needs a `ca_file`");
                tls.with_root_certificates(RootCertStore::empty())
            }),
        };
        let mut tcp = HttpConnector::new();
        tcp.enforce_http(false);
        tcp.set_nodelay(true);
        let connector = HttpsConnectorBuilder::new().with_tls_config(tls.with_no_client_auth());
        let connector = connector.https_or_http().enable_http1().wrap_connector(tcp);
        let mut client = Client::builder(TokioExecutor::new());
        client.pool_timer(TokioTimer::new()).pool_idle_timeout(OUTBOUND_IDLE);
        Ok(Self(client.build(connector)))
    }

    /// An error says why no answer came. It never quotes the URL, which may hold a secret.
    pub async fn send(&self, head: Builder, body: Bytes, patience: Duration) -> Result<Reply, String> {
        let deadline = Instant::now() + patience;
        let request = head.header(header::USER_AGENT, USER_AGENT).body(Full::new(body));
        let request = request.map_err(|cause| causes(&cause))?;
        let answered = timeout_at(deadline, self.0.request(request)).await;
        let answered = answered.map_err(|_| format!("no answer came within {} s", patience.as_secs()))?;
        let (head, body) = answered.map_err(|cause| causes(&cause))?.into_parts();
        let body = match timeout_at(deadline, Limited::new(body, OUTBOUND_ANSWER_BYTES).collect()).await {
            Ok(Ok(whole)) => Some(whole.to_bytes()),
            _ => None,
        };
        Ok(Reply { status: head.status, headers: head.headers, body })
    }
}

fn causes(error: &(dyn Error + 'static)) -> String {
    let chain = std::iter::successors(Some(error), |&error| error.source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

fn read_roots(path: &Path) -> Result<RootCertStore, String> {
    let unfit = |cause: &dyn std::fmt::Display| {
        format!("`ca_file` is {}: {cause}; give a PEM file with the certificates to trust", path.display())
    };
    let pem = files::read(path, MAX_SETTINGS_BYTES).map_err(|cause| unfit(&cause))?;
    let mut roots = RootCertStore::empty();
    for certificate in CertificateDer::pem_slice_iter(&pem) {
        roots.add(certificate.map_err(|cause| unfit(&cause))?).map_err(|cause| unfit(&cause))?;
    }
    if roots.is_empty() { Err(unfit(&"it holds no certificate")) } else { Ok(roots) }
}

/// Reads a URL that secrets may be sent to. An error completes a sentence that starts with the URL's name.
pub(crate) fn safe_url(text: &str) -> Result<Url, String> {
    let url = Url::parse(text).map_err(|cause| format!("is no URL ({cause}); start it with https://"))?;
    let is_loopback = match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    };
    if url.scheme() != "https" && !(url.scheme() == "http" && is_loopback) {
        return Err("must start with https://; http:// is for loopback only".into());
    }
    if !url.username().is_empty() || url.password().is_some() || url.fragment().is_some() {
        return Err("must have no user, password or # in it".into());
    }
    Ok(url)
}

/// A file of secrets as text, however an editor has saved it. An error names the key of `gateway.toml`.
pub(crate) fn read_secrets(key: &str, path: &Path) -> Result<String, String> {
    let unfit = |cause: &dyn std::fmt::Display| format!("`{key}` is {}: {cause}", path.display());
    let bytes = files::read(path, MAX_SETTINGS_BYTES).map_err(|cause| unfit(&cause))?;
    let text = str::from_utf8(&bytes).ok().filter(|text| !text.contains('\0'));
    let text = text.ok_or_else(|| unfit(&"it is not UTF-8; save it in that encoding"))?;
    match text.trim_start_matches('\u{feff}').trim() {
        "" => Err(unfit(&"it is empty; put the secret in it")),
        text => Ok(text.into()),
    }
}
