//! One endpoint, and one attempt to hand it a message.

use std::time::{Duration, SystemTime};

use axum::http::{HeaderMap, Request, StatusCode, header};
use base64::{Engine, prelude::BASE64_STANDARD};
use orderless_client::Home;
use orderless_ledger::ClientId;
use url::Url;

use super::message::Message;
use crate::{
    GatewayConfig, GatewayError,
    config::WebhookSettings,
    limits::{WEBHOOK_SECRET_BYTES, WEBHOOK_TIMEOUT},
    outbound::{Outbound, read_secrets, safe_url},
};

pub(crate) struct Endpoint {
    pub settings: WebhookSettings,
    pub reader: ClientId,
    url: Url,
    secrets: Vec<Vec<u8>>,
    http: Outbound,
}

/// An attempt that the endpoint did not answer with a success.
pub(crate) struct Failure {
    pub cause: String,
    /// The least wait that it asks for.
    pub retry_after: Duration,
    /// Whether it asks for no more at all.
    pub is_gone: bool,
}

impl Endpoint {
    pub fn open_all(config: &GatewayConfig, home: &Home) -> Result<Vec<Self>, GatewayError> {
        let open = |settings: &WebhookSettings| {
            let invalid = |cause| format!("in the webhook {}, {cause}", settings.name);
            Self::open(settings, config, home)
                .map_err(|cause| GatewayError::invalid(&config.file, invalid(cause)))
        };
        config.webhooks.iter().map(open).collect()
    }

    fn open(settings: &WebhookSettings, config: &GatewayConfig, home: &Home) -> Result<Self, String> {
        let secrets = read_secrets("secret_file", &config.resolve(&settings.secret_file))?;
        let reader = home.identity(&settings.reader).map_err(|cause| format!("`as`: {cause}"))?;
        let ca_file = settings.ca_file.as_deref().map(|path| config.resolve(path));
        Ok(Self {
            settings: settings.clone(),
            reader: reader.client().clone(),
            url: safe_url(&settings.url)?,
            secrets: secrets.split_whitespace().map(read_secret).collect::<Result<_, _>>()?,
            http: Outbound::new(ca_file.as_deref())?,
        })
    }

    /// The rest of its URL may be a secret.
    pub fn origin(&self) -> String {
        self.url.origin().ascii_serialization()
    }

    /// The name of its lease and its record. A place in one ledger's events means nothing in another's.
    pub fn key(&self) -> String {
        format!("webhooks/{}/{}", self.settings.name, self.settings.ledger)
    }

    pub async fn deliver(&self, message: &Message) -> Result<(), Failure> {
        let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let head = Request::post(self.url.as_str())
            .header(header::CONTENT_TYPE, "application/json")
            .header("webhook-id", &message.id)
            .header("webhook-timestamp", seconds)
            .header("webhook-signature", message.signatures(&self.secrets, seconds));
        let reply = self.http.send(head, message.body.clone(), WEBHOOK_TIMEOUT).await;
        let reply = reply.map_err(|cause| Failure { cause, retry_after: Duration::ZERO, is_gone: false })?;
        if reply.status.is_success() {
            return Ok(());
        }
        let advice =
            if reply.status.is_redirection() { "; no redirect is followed, so correct `url`" } else { "" };
        Err(Failure {
            cause: format!("it answers {}{advice}", reply.status),
            retry_after: retry_after(&reply.headers).unwrap_or_default(),
            is_gone: reply.status == StatusCode::GONE,
        })
    }
}

/// Only a number of seconds is understood.
fn retry_after(headers: &HeaderMap) -> Option<Duration> {
    headers.get(header::RETRY_AFTER)?.to_str().ok()?.parse().ok().map(Duration::from_secs)
}

fn read_secret(text: &str) -> Result<Vec<u8>, String> {
    let bytes = text.strip_prefix("whsec_").and_then(|encoded| BASE64_STANDARD.decode(encoded).ok());
    let unfit = "each line of `secret_file` must be whsec_ and 24 to 64 bytes in base64, as \
                 `echo whsec_$(openssl rand -base64 32)` prints";
    bytes.filter(|bytes| WEBHOOK_SECRET_BYTES.contains(&bytes.len())).ok_or_else(|| unfit.into())
}
