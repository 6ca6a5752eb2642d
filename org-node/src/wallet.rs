//! `orderless identity list` and `renew`: how the wallet's certificates stand, and new ones for them.

use std::{collections::BTreeSet, time::Duration};

use anyhow::{Context as _, Result, ensure};
use futures::{StreamExt, TryStreamExt, stream};
use orderless_client::{Home, Identity, Options, Validity};
use orderless_ledger::{ClientId, Format, Network};
use orderless_node::ISSUER_KEY_FILE;
use orderless_office::definition::time;
use serde_json::{Value, json};

use crate::{
    context::{Context, Patience, member_named, now},
    gateway::lifetime,
    output::{counted, explain, note, table},
};

/// How many clients the organisations are asked about at once.
const QUESTIONS: usize = 32;

#[derive(clap::Args)]
pub struct List {
    /// Do not ask the organisations who is revoked
    #[arg(long)]
    offline: bool,
    #[command(flatten)]
    patience: Patience,
}

impl List {
    pub async fn run(self, context: &Context) -> Result<()> {
        let home = if self.offline { context.home()? } else { context.issuing_home().await? };
        let identities = identities_in(&home)?;
        let mut revoked = None;
        if !self.offline && !identities.is_empty() {
            match revoked_among(context, &identities, self.patience.options()).await {
                Ok(found) => revoked = Some(found),
                Err(cause) => note(format_args!("warning: who is revoked is not known: {}", explain(&cause))),
            }
        }
        // The asking may have brought later epochs.
        let network = context.home()?.network();
        let mut rows = vec![["CLIENT", "STATE", "EXPIRES"].map(String::from).to_vec()];
        let mut certificates = Vec::new();
        for identity in &identities {
            let certificate = &identity.credential().certificate;
            let is_revoked = revoked.as_ref().map(|revoked| revoked.contains(identity.client()));
            let state = state_of(identity, &network, is_revoked == Some(true));
            rows.push(vec![
                identity.client().to_string(),
                state.into(),
                time::show(certificate.expires.into(), None),
            ]);
            certificates.push(
                json!({"id": certificate.client, "state": state, "expires": certificate.expires, "revoked": is_revoked}),
            );
        }
        let clients: Vec<_> = identities.iter().map(Identity::client).collect();
        context.output.report(json!({"identities": clients, "certificates": certificates}), table(rows))
    }
}

fn state_of(identity: &Identity, network: &Network, is_revoked: bool) -> &'static str {
    match Validity::of(identity, network) {
        _ if is_revoked => "revoked",
        Validity::Valid => "valid",
        Validity::Expired => "expired",
        _ => "void",
    }
}

fn identities_in(home: &Home) -> Result<Vec<Identity>> {
    let found = home.clients()?.into_iter().filter_map(|client| home.find(&client).transpose());
    Ok(found.collect::<Result<_, _>>()?)
}

/// Those whose present certificates the organisations have revoked.
async fn revoked_among(
    context: &Context,
    identities: &[Identity],
    options: Options,
) -> Result<BTreeSet<ClientId>> {
    let link = context.connect_to_govern(options).await?;
    let ask = async |identity: &Identity| {
        let issued = identity.credential().certificate.issued;
        let revocation = link.client.revoked(identity.client()).await?;
        let covers = revocation.is_some_and(|it| !it.is_lifted || issued <= it.issued_until);
        anyhow::Ok(covers.then(|| identity.client().clone()))
    };
    let answers: Vec<_> = stream::iter(identities).map(ask).buffer_unordered(QUESTIONS).try_collect().await?;
    Ok(answers.into_iter().flatten().collect())
}

#[derive(clap::Args)]
pub struct Renew {
    /// The client, as name or name@org
    #[arg(required_unless_present = "all")]
    name: Option<String>,
    /// Every client in the wallet whose organisation's issuer key is here
    #[arg(long, conflicts_with = "name")]
    all: bool,
    /// With --all: only this organisation's
    #[arg(long, conflicts_with = "name")]
    org: Option<String>,
    /// With --all: only those that are void or expire within this time, such as 90d
    #[arg(long, value_name = "TIME", conflicts_with = "name", value_parser = lifetime)]
    expiring: Option<Duration>,
    /// Replace the private keys too, because the wallet may have been read. A roll that pins a key needs the new one
    #[arg(long)]
    new_keys: bool,
    #[command(flatten)]
    patience: Patience,
}

impl Renew {
    pub async fn run(self, context: &Context) -> Result<()> {
        let home = context.issuing_home().await?;
        let Some(name) = &self.name else { return self.renew_all(context, &home).await };
        let identity = self.renew(&home, &[home.identity(name)?.client().clone()])?.remove(0);
        let revocation = match home.network().current().format {
            Format::FIRST => "In a network of format 1 this also undoes a revocation",
            _ => "This lifts no revocation; `orderless admin renew` does",
        };
        let text = format!("Renewed the certificate of {}. {revocation}.", identity.client());
        context.output.report(describe(&identity), text)
    }

    fn renew(&self, home: &Home, clients: &[ClientId]) -> Result<Vec<Identity>> {
        Ok(if self.new_keys { home.replace_keys(clients) } else { home.renew_all(clients) }?)
    }

    async fn renew_all(&self, context: &Context, home: &Home) -> Result<()> {
        let network = home.network();
        let config = network.current();
        let orgs = match &self.org {
            Some(org) => vec![member_named(config, org)?],
            None => context.members_with(config, ISSUER_KEY_FILE),
        };
        ensure!(
            !orgs.is_empty(),
            "renewing needs an organisation's {ISSUER_KEY_FILE}, and {} has none",
            context.dir.display()
        );
        let is_due = |identity: &Identity| {
            let expires = identity.credential().certificate.expires;
            self.expiring.is_none_or(|within| expires.since(now()) <= within)
                || Validity::of(identity, &network) == Validity::Void
        };
        let is_ours = |identity: &Identity| orgs.iter().any(|org| org.name == identity.client().org());
        let (mut due, others): (Vec<_>, Vec<_>) =
            identities_in(home)?.into_iter().filter(is_due).partition(is_ours);
        let mut revoked = BTreeSet::new();
        if config.format == Format::FIRST && !due.is_empty() {
            revoked = revoked_among(context, &due, self.patience.options()).await.context(
                "in a network of format 1 a renewal undoes a revocation, and who is revoked is not known; renew one \
                 client by name first, or start the network",
            )?;
            due.retain(|identity| !revoked.contains(identity.client()));
        }
        let clients: Vec<_> = due.iter().map(|identity| identity.client().clone()).collect();
        self.renew(home, &clients)?;
        let mut text =
            format!("Renewed {}. Whoever is revoked stays so.", counted(clients.len(), "certificate"));
        if !others.is_empty() {
            text += &format!(" Left {} of other organisations.", counted(others.len(), "certificate"));
        }
        let left: Vec<_> = others.iter().map(Identity::client).chain(&revoked).collect();
        context.output.report(json!({"renewed": clients, "left": left}), text)
    }
}

pub fn describe(identity: &Identity) -> Value {
    json!({"id": identity.client(), "key": identity.credential().certificate.key})
}
