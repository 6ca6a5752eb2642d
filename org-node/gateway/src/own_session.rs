//! Keeps the gateway's own certificate good: it is renewed before it expires, and after its issuer key has changed.

use std::time::Duration;

use orderless_client::{Error, Identity, Options};
use tokio::time::sleep;

use crate::{
    Shared,
    limits::{REFRESH_INTERVAL, STATUS_TIMEOUT},
    metrics::unix_seconds,
    now,
    store::blocking,
};

/// Well before an alert on its expiry would fire.
const RENEW_BEFORE: Duration = Duration::from_secs(90 * 24 * 60 * 60);

/// What to tell the operator, if the organisations do not let the gateway in.
pub(crate) async fn lockout(shared: &Shared) -> Option<String> {
    let statuses = shared.statuses(false).await;
    let admitting = statuses.iter().filter(|org| org.status.is_ok()).count();
    let denials = statuses.iter().filter_map(|org| match &org.status {
        Err(Error::Denied(cause)) => Some(cause),
        _ => None,
    });
    let denials: Vec<&String> = denials.collect();
    let own = &shared.own_client;
    (denials.len() > shared.client.network().current().faults().max(admitting)).then(|| {
        format!(
            "the organisations answer, but do not let the gateway in as {own}: {}. If the issuer key of {} has been \
             replaced, put the new one into the gateway's folder, and run `orderless identity renew --all` on that",
            denials[0],
            own.org()
        )
    })
}

pub(crate) async fn keep_good(shared: &Shared) -> ! {
    let mut own = shared.elections.identity().clone();
    let mut was_locked_out = false;
    loop {
        let expires = own.credential().certificate.expires;
        shared.metrics.identity_expiry.with_label_values(&["gateway"]).set(unix_seconds(expires));
        sleep(REFRESH_INTERVAL).await;
        let lockout = lockout(shared).await;
        if let Some(cause) = lockout.as_ref().filter(|_| !was_locked_out) {
            tracing::error!(cause, "the gateway is locked out");
        }
        was_locked_out = lockout.is_some();
        if !was_locked_out && now() + RENEW_BEFORE < expires {
            continue;
        }
        if let Some(renewed) = successor(shared, &own).await
            && shared.client.renew_session(&renewed).is_ok()
        {
            tracing::info!(client = renewed.client().as_str(), "the gateway goes on with a new certificate");
            own = renewed;
        }
    }
}

/// Another certificate for the same name that the organisations let in: from the issuer key, or else from the wallet.
async fn successor(shared: &Shared, own: &Identity) -> Option<Identity> {
    let options = Options { timeout: STATUS_TIMEOUT, ..Options::default() };
    shared.home.follow_issuer_keys(options).await.ok()?;
    let home = shared.home.clone();
    let client = own.client().clone();
    let find = move || Ok(home.temporary(client.clone()).ok().or_else(|| home.find(&client).ok().flatten()));
    let found = blocking(find).await.ok()??;
    if found.credential().certificate == own.credential().certificate {
        return None;
    }
    shared.client.acting_as(&found).check_session().await.ok()?;
    Some(found)
}
