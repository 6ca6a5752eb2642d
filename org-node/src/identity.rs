//! `orderless identity`: the clients in the wallet.

use anyhow::{Result, ensure};
use orderless_client::{Home, Identity};
use orderless_ledger::{ClientId, Config, PublicKey, abi::NameError};
use serde_json::{Value, json};

use crate::{context::Context, gateway::NewToken};

#[derive(clap::Subcommand)]
pub enum Identities {
    /// Enrol a client into the wallet
    New {
        /// Its name
        name: String,
        /// The organisation that certifies it [default: the first whose keys are here]
        #[arg(long)]
        org: Option<String>,
    },
    /// Certify a public key whose private key stays with its user
    Certify {
        /// The client's name
        name: String,
        /// Its Ed25519 public key, in hexadecimal
        key: PublicKey,
        /// The organisation that certifies it [default: the first whose keys are here]
        #[arg(long)]
        org: Option<String>,
    },
    /// List the clients in the wallet
    List,
    /// Give a client a new certificate; it stays the same voter and account holder
    Renew(Renew),
    /// Make a bearer token for the gateway, running or not
    Token(NewToken),
}

#[derive(clap::Args)]
pub struct Renew {
    /// The client, as name or name@org
    name: String,
}

impl Identities {
    pub fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::New { name, org } => enrol(context, &name, org.as_deref()),
            Self::Certify { name, key, org } => {
                let home = context.home()?;
                let certificate = home.certify(new_client(context, &home, &name, org.as_deref())?, key)?;
                let text = serde_json::to_string_pretty(&certificate)?;
                context.output.report(json!({"id": certificate.client, "certificate": certificate}), text)
            }
            Self::List => {
                let clients = context.home()?.clients()?;
                let text = clients.iter().map(ClientId::as_str).collect::<Vec<_>>().join("\n");
                context.output.report(json!({"identities": clients}), text)
            }
            Self::Renew(renew) => renew.run(context),
            Self::Token(token) => token.run(context),
        }
    }
}

impl Renew {
    pub fn run(self, context: &Context) -> Result<()> {
        let home = context.home()?;
        let identity = home.renew(home.identity(&self.name)?.client())?;
        context
            .output
            .report(describe(&identity), format!("Renewed the certificate of {}", identity.client()))
    }
}

fn new_client(context: &Context, home: &Home, name: &str, org: Option<&str>) -> Result<ClientId> {
    let network = home.network();
    let issuer = context.issuer(network.current(), org)?;
    let client = client_id(network.current(), name, &issuer)?;
    ensure!(
        org.is_none_or(|org| org == client.org()),
        "{client} does not belong to {issuer}; leave out --org"
    );
    Ok(client)
}

fn enrol(context: &Context, name: &str, org: Option<&str>) -> Result<()> {
    let home = context.home()?;
    let client = new_client(context, &home, name, org)?;
    let existed = home.find(&client)?.is_some();
    let identity = home.enrol(client.org(), [client.name()])?.remove(0);
    let text =
        if existed { format!("{client} is in the wallet already") } else { format!("Enrolled {client}") };
    context.output.report(describe(&identity), text)
}

/// Reads `name@org` if that is an organisation. Anything else, such as an e-mail address, is a name at `org`.
pub fn client_id(config: &Config, text: &str, org: &str) -> Result<ClientId, NameError> {
    match text.rsplit_once('@') {
        Some((_, named)) if config.member_named(named).is_some() => text.parse(),
        _ => ClientId::new(text, org),
    }
}

fn describe(identity: &Identity) -> Value {
    json!({"id": identity.client(), "key": identity.credential().certificate.key})
}
