//! `orderless admin revoke` and `renew`: shutting a client out, and letting it back in.

use std::{path::PathBuf, time::Duration};

use anyhow::{Context as _, Result};
use orderless_client::Error;
use orderless_ledger::{
    ClientId, Format, GOVERNANCE, Reinstatement, Revocation, Revoked, SecretKey, Timestamp,
};
use orderless_link::files::read_key;
use orderless_node::ADMIN_KEY_FILE;
use serde_json::json;

use super::access::client_named;
use crate::{
    call::with_lookup_advice,
    context::{Context, Link, Patience, now},
    names::whole_id,
    output::note,
    wallet,
};

/// A renewed certificate is dated at least this long after the client's revocation.
const RENEWAL_GAP: Duration = Duration::from_micros(1);

#[derive(clap::Args)]
pub struct Target {
    /// The client, as name@org, or its name in the wallet
    name: String,
    /// The administrator's key [default: admin.key in the organisation's folder]
    #[arg(long, value_name = "FILE")]
    key: Option<PathBuf>,
    #[command(flatten)]
    patience: Patience,
}

impl Target {
    fn admin_key(&self, context: &Context, client: &ClientId) -> Result<SecretKey> {
        let usual = || context.org_file(client.org(), ADMIN_KEY_FILE);
        Ok(read_key(&self.key.clone().unwrap_or_else(usual))?)
    }

    pub async fn revoke(self, context: &Context) -> Result<()> {
        let link = context.connect_to_govern(self.patience.options()).await?;
        let network = link.client.network();
        let client = client_named(&link, &self.name).await?;
        let key = self.admin_key(context, &client)?;
        let issued_until = latest_issue(&link, &client).await?;
        let revocation = Revocation::sign(network.id(), &key, client.clone(), issued_until);
        let link = link.outlasting(|sender| *sender == client).await?.unwrap_or(link);
        let revoked = link.client.revoke(&link.session, &revocation).await;
        let id = revoked.map_err(|error| with_lookup_advice(GOVERNANCE, error))?.id();
        if network.current().format == Format::FIRST {
            note(format_args!(
                "warning: in a network of format 1 the issuer's key alone can undo this; upgrade it, and revoke again"
            ));
        }
        let text = format!(
            "Revoked {client}. What it has committed stays; `orderless admin renew` lets it back in."
        );
        context.output.report(json!({"tx": id, "revoked": client}), text)
    }

    pub async fn renew(self, context: &Context) -> Result<()> {
        let home = context.issuing_home().await?;
        let is_whole = whole_id(home.network().current(), &self.name, "") == self.name;
        let client =
            if is_whole { home.resolve(&self.name)? } else { home.identity(&self.name)?.client().clone() };
        let revoked = self.lift(context, &client).await?;
        let was_lifted = revoked.is_some_and(|revoked| !revoked.is_lifted);
        let earliest = revoked.map_or_else(Timestamp::default, |revoked| revoked.issued_until + RENEWAL_GAP);
        if was_lifted && home.find(&client)?.is_none() {
            if earliest > now() {
                let minutes = earliest.since(now()).as_secs().div_ceil(60);
                note(format_args!(
                    "warning: by this machine's clock the revocation covers certificates for {minutes} min more; \
                     check the clocks"
                ));
            }
            let text = format!(
                "Let {client} back in. It needs a new certificate from `orderless identity certify`."
            );
            return context.output.report(json!({"id": client, "reinstated": true}), text);
        }
        let renewed = home.renew_from(&client, earliest)?;
        let mut json = wallet::describe(&renewed);
        json["reinstated"] = json!(was_lifted);
        let lifted = if was_lifted { ", and lifted its revocation" } else { "" };
        context.output.report(json, format!("Renewed the certificate of {client}{lifted}"))
    }

    /// Lifts the client's revocation. Returns it as it was before, if there is one.
    async fn lift(&self, context: &Context, client: &ClientId) -> Result<Option<Revoked>> {
        let link = match context.connect_to_govern(self.patience.options()).await {
            Err(error) if matches!(error.downcast_ref(), Some(Error::Unavailable(_))) => {
                note(format_args!("warning: if {client} is revoked it stays so, since {error}"));
                return Ok(None);
            }
            link => link?,
        };
        let network = link.client.network();
        if network.current().format == Format::FIRST {
            return Ok(None);
        }
        let found = link.client.revoked(client).await?;
        let Some(revoked) = found.filter(|revoked| !revoked.is_lifted) else {
            return Ok(found);
        };
        let key = self.admin_key(context, client);
        let key =
            key.with_context(|| format!("{client} is revoked, and only its administrator can lift that"))?;
        let reinstatement = Reinstatement::sign(network.id(), &key, client.clone(), revoked.issued_until);
        let lifted = link.client.reinstate(&link.session, &reinstatement).await;
        lifted.map_err(|error| with_lookup_advice(GOVERNANCE, error))?;
        Ok(found)
    }
}

/// The latest date that a certificate of the client is known to be able to bear, whichever clock dated it.
async fn latest_issue(link: &Link, client: &ClientId) -> Result<Timestamp> {
    let mut latest = now().max(link.client.known_time());
    if let Some(identity) = link.home.find(client)? {
        latest = latest.max(identity.credential().certificate.issued);
    }
    if link.client.network().current().format > Format::FIRST
        && let Some(earlier) = link.client.revoked(client).await?
    {
        latest = latest.max(earlier.issued_until + RENEWAL_GAP);
    }
    Ok(latest)
}
