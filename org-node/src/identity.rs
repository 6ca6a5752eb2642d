//! `orderless identity`: the clients in the wallet.

use anyhow::{Result, ensure};
use orderless_client::Home;
use orderless_ledger::{ClientId, PublicKey};
use serde_json::json;

use crate::{
    certificates,
    context::Context,
    gateway::NewToken,
    names::{doubts, whole_id},
    output::note,
    wallet::{self, describe},
};

#[derive(clap::Subcommand)]
pub enum Identities {
    /// Enrol a client into the wallet
    New {
        /// Its name
        name: String,
        #[command(flatten)]
        enrolment: Enrolment,
    },
    /// Certify a public key whose private key stays with its user
    Certify {
        /// The client's name
        name: String,
        /// Its Ed25519 public key, in hexadecimal
        key: PublicKey,
        #[command(flatten)]
        enrolment: Enrolment,
    },
    /// List the clients in the wallet, with when each expires and whether it is revoked
    List(wallet::List),
    /// Give one client or all a new certificate; each stays the same voter and account holder, and revoked if it was
    Renew(wallet::Renew),
    /// Make a bearer token for the gateway, running or not
    Token(NewToken),
}

#[derive(clap::Args)]
pub struct Enrolment {
    /// The organisation that certifies it [default: the first whose keys are here]
    #[arg(long)]
    org: Option<String>,
    /// Keep the name's Unicode form and invisible characters, because it is in use so already
    #[arg(long)]
    exact: bool,
}

impl Identities {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::New { name, enrolment } => enrol(context, &name, &enrolment).await,
            Self::Certify { name, key, enrolment } => {
                let home = context.issuing_home().await?;
                let certificate = home.certify(new_client(context, &home, &name, &enrolment)?, key)?;
                let text = serde_json::to_string_pretty(&certificate)?;
                context.output.report(json!({"id": certificate.client, "certificate": certificate}), text)
            }
            Self::List(list) => list.run(context).await,
            Self::Renew(renew) => renew.run(context).await,
            Self::Token(token) => token.run(context),
        }
    }
}

/// The client that a name means, with warnings about it if the wallet does not have it.
fn new_client(context: &Context, home: &Home, name: &str, enrolment: &Enrolment) -> Result<ClientId> {
    let network = home.network();
    let org = enrolment.org.as_deref();
    let issuer = context.issuer(network.current(), org)?;
    let id = whole_id(network.current(), name, &issuer);
    let client = if enrolment.exact { id.parse()? } else { home.resolve(&id)? };
    ensure!(
        org.is_none_or(|org| org == client.org()),
        "{client} does not belong to {issuer}; leave out --org"
    );
    if home.find(&client)?.is_none() {
        if client.as_str() != id {
            note(format_args!(
                "note: {id:?} is spelt {client:?} here; if a roll, an account or a certificate has the first spelling \
                 already, add --exact"
            ));
        }
        for doubt in doubts(&client, home.lookalike(&client)?.as_ref()) {
            note(format_args!("warning: {doubt}"));
        }
    }
    Ok(client)
}

async fn enrol(context: &Context, name: &str, enrolment: &Enrolment) -> Result<()> {
    let home = context.issuing_home().await?;
    let client = new_client(context, &home, name, enrolment)?;
    let existed = home.find(&client)?.is_some();
    let identity = home.enrol_exactly(client.org(), [client.name()])?.remove(0);
    if let Err(cause) = certificates::check_valid(&identity, &home.network()) {
        note(format_args!("warning: {cause}"));
    }
    let text =
        if existed { format!("{client} is in the wallet already") } else { format!("Enrolled {client}") };
    context.output.report(describe(&identity), text)
}
