//! `orderless identity`: the clients in the wallet.

use anyhow::{Result, ensure};
use orderless_client::{Home, Identity};
use orderless_ledger::{ClientId, Format, PublicKey};
use serde_json::{Value, json};

use crate::{
    context::Context,
    gateway::NewToken,
    names::{doubts, whole_id},
    output::note,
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
    /// List the clients in the wallet
    List,
    /// Give a client a new certificate; it stays the same voter and account holder, and revoked if it was
    Renew {
        /// The client, as name or name@org
        name: String,
    },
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
    pub fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::New { name, enrolment } => enrol(context, &name, &enrolment),
            Self::Certify { name, key, enrolment } => {
                let home = context.home()?;
                let certificate = home.certify(new_client(context, &home, &name, &enrolment)?, key)?;
                let text = serde_json::to_string_pretty(&certificate)?;
                context.output.report(json!({"id": certificate.client, "certificate": certificate}), text)
            }
            Self::List => {
                let clients = context.home()?.clients()?;
                let text = clients.iter().map(ClientId::as_str).collect::<Vec<_>>().join("\n");
                context.output.report(json!({"identities": clients}), text)
            }
            Self::Renew { name } => renew(context, &name),
            Self::Token(token) => token.run(context),
        }
    }
}

fn renew(context: &Context, name: &str) -> Result<()> {
    let home = context.home()?;
    let identity = home.renew(home.identity(name)?.client())?;
    let revocation = match home.network().current().format {
        Format::FIRST => "In a network of format 1 this also undoes a revocation",
        _ => "This lifts no revocation; `orderless admin renew` does",
    };
    let text = format!("Renewed the certificate of {}. {revocation}.", identity.client());
    context.output.report(describe(&identity), text)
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

fn enrol(context: &Context, name: &str, enrolment: &Enrolment) -> Result<()> {
    let home = context.home()?;
    let client = new_client(context, &home, name, enrolment)?;
    let existed = home.find(&client)?.is_some();
    let identity = home.enrol_exactly(client.org(), [client.name()])?.remove(0);
    let text =
        if existed { format!("{client} is in the wallet already") } else { format!("Enrolled {client}") };
    context.output.report(describe(&identity), text)
}

pub fn describe(identity: &Identity) -> Value {
    json!({"id": identity.client(), "key": identity.credential().certificate.key})
}
