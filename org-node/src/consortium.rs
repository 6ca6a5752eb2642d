//! `orderless consortium`: forming a network in which nobody holds another's keys.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use orderless_client::Home;
use orderless_ledger::{Hash, Network, abi::check_name};
use orderless_node::{
    DESCRIPTION_FILE, Description, NETWORK_FILE, combine, found, read_network, write_network,
};
use serde_json::json;

use crate::{
    context::{ADMIN, Context, member_named},
    init::{Terms, describe},
};

#[derive(clap::Subcommand)]
pub enum Consortium {
    /// Make your organisation's keys, and a public description to share
    Describe {
        /// The organisation's name, which follows the @ in its clients' ids
        name: String,
        /// Where the others reach its node
        #[arg(long, value_name = "HOST:PORT")]
        address: String,
    },
    /// Combine the founders' descriptions into a network file
    Combine {
        /// The descriptions; the first organisation's `admin` owns the built-in ledgers
        #[arg(required = true)]
        descriptions: Vec<PathBuf>,
        /// Where to write the network file
        #[arg(long, value_name = "FILE", default_value = NETWORK_FILE)]
        out: PathBuf,
        #[command(flatten)]
        terms: Terms,
    },
    /// Check that a network file holds your organisation's keys, and adopt it
    Join {
        /// The network file
        file: PathBuf,
        /// Your organisation
        #[arg(long)]
        org: String,
        /// Refuse the file unless it has this fingerprint
        #[arg(long)]
        fingerprint: Option<Hash>,
    },
    /// Show a network's members, terms and fingerprint
    Show {
        /// A network file [default: the one in the folder]
        file: Option<PathBuf>,
    },
}

impl Consortium {
    pub fn run(self, context: &Context) -> Result<()> {
        let (network, next) = match self {
            Self::Describe { name, address } => return make_keys(context, &name, &address),
            Self::Combine { descriptions, out, terms } => {
                ensure!(!out.exists(), "{} exists already; choose another --out", out.display());
                let descriptions = descriptions.iter().map(Description::load);
                let network = combine(&descriptions.collect::<Result<Vec<_>, _>>()?, &terms.charter()?)?;
                write_network(&out, &network)?;
                let next = format!(
                    "Send {} to every organisation. Each runs `orderless consortium join`, and all compare \
                     the fingerprint by another channel.",
                    out.display()
                );
                (network, Some(next))
            }
            Self::Join { file, org, fingerprint } => {
                let network = read_network(&file)?;
                ensure!(
                    fingerprint.is_none_or(|expected| expected == *network.id()),
                    "the fingerprint of {} is {}, not the one given; do not use this file",
                    file.display(),
                    network.id()
                );
                join(context, &network, &org)?;
                let next = format!(
                    "Compare the fingerprint with the other organisations, then run `orderless node --org {org}`."
                );
                (network, Some(next))
            }
            Self::Show { file } => (network_in(context, file.as_deref())?, None),
        };
        let (json, summary) = describe(&network);
        context.output.report(json, next.iter().fold(summary, |summary, next| format!("{summary}\n\n{next}")))
    }
}

/// The network in a file, or else the folder's.
pub fn network_in(context: &Context, file: Option<&Path>) -> Result<Network> {
    Ok(match file {
        Some(file) => read_network(file)?,
        None => Network::clone(&context.home()?.network()),
    })
}

fn make_keys(context: &Context, name: &str, address: &str) -> Result<()> {
    check_name(name)?;
    let description = found(context.dir.join(name), name, address)?;
    let file = context.org_file(name, DESCRIPTION_FILE);
    let text = format!("Made the keys of {name}. Share {} and nothing else from its folder.", file.display());
    context.output.report(json!({"file": file.to_string_lossy(), "description": description}), text)
}

/// Gives an organisation's folder its network file, and the wallet an identity of that organisation.
pub fn join(context: &Context, network: &Network, org: &str) -> Result<()> {
    let member = member_named(network.current(), org)?;
    let own = Description::load(context.org_file(org, DESCRIPTION_FILE))?;
    ensure!(
        (member.key, member.admin_key, member.issuer_key) == (own.key, own.admin_key, own.issuer_key),
        "the network file gives {org} other keys than its own description does; do not use this file"
    );
    let home = if context.has_network() { context.home()? } else { Home::create(&context.dir, network)? };
    ensure!(
        home.network().id() == network.id(),
        "{} already belongs to another network; choose another --dir",
        context.dir.display()
    );
    home.save_network(network)?;
    write_network(context.org_file(org, NETWORK_FILE), network)?;
    // A second `admin` would make that name ambiguous in a wallet that has one.
    if home.clients()?.is_empty() {
        context.home()?.enrol(org, [ADMIN])?;
    }
    Ok(())
}
