//! `orderless consortium`: forming a network in which nobody holds another's keys.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context as _, Result, ensure};
use orderless_client::{Home, HomeError};
use orderless_ledger::{Hash, Member, Network, abi::check_name};
use orderless_link::files::{self, Access};
use orderless_node::{
    DESCRIPTION_FILE, Description, NETWORK_FILE, combine, found, held_keys, read_network, write_network,
};
use serde_json::json;

use crate::{
    context::{ADMIN, Context, member_named},
    init::{Terms, describe},
    output::note,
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
        /// Also write the description here, such as NAME.json, since every organisation's own is called org.json
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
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
            Self::Describe { name, address, out } => return make_keys(context, &name, &address, out),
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

fn make_keys(context: &Context, name: &str, address: &str, out: Option<PathBuf>) -> Result<()> {
    check_name(name)?;
    if let Some(out) = &out {
        ensure!(!out.exists(), "{} exists already; choose another --out", out.display());
    }
    let description = found(context.dir.join(name), name, address)?;
    let own = context.org_file(name, DESCRIPTION_FILE);
    if let Some(out) = &out {
        let copy = || anyhow::Ok(files::replace(out, &fs::read(&own)?, Access::Public)?);
        copy().with_context(|| format!("the keys are made, so share {} instead", own.display()))?;
    }
    let file = out.unwrap_or(own);
    let text = format!("Made the keys of {name}. Share {} and nothing else from its folder.", file.display());
    context.output.report(json!({"file": file.to_string_lossy(), "description": description}), text)
}

/// Gives an organisation's folder its network file, and the wallet an identity of that organisation.
pub fn join(context: &Context, network: &Network, org: &str) -> Result<()> {
    check_keys(context, network, org)?;
    let home = if context.has_network() { context.home()? } else { Home::create(&context.dir, network)? };
    ensure!(
        home.network().id() == network.id(),
        "{} already belongs to another network; choose another --dir",
        context.dir.display()
    );
    home.save_network(network)?;
    // The file that was given may be older than those that are here.
    let file = context.org_file(org, NETWORK_FILE);
    let latest = home.network();
    let is_newer =
        |known: Network| known.id() == latest.id() && known.current().epoch > latest.current().epoch;
    if !read_network(&file).is_ok_and(is_newer) {
        write_network(&file, &latest)?;
    }
    // A second `admin` would make that name ambiguous in a wallet that has one.
    if home.clients()?.is_empty() {
        match home.enrol(org, [ADMIN]) {
            // A node's host does without that key, and without a wallet.
            Ok(_) | Err(HomeError::NoIssuer { .. }) => {}
            Err(cause @ HomeError::WrongIssuer { .. }) => {
                note(format_args!("warning: the wallet stays empty: {cause}"))
            }
            Err(cause) => return Err(cause.into()),
        }
    }
    Ok(())
}

/// The organisation must have entered the network with the keys of its description. Amendments may have replaced them.
fn check_keys(context: &Context, network: &Network, org: &str) -> Result<()> {
    let member = member_named(network.current(), org)?;
    let file = context.org_file(org, DESCRIPTION_FILE);
    let own = Description::load(&file)?;
    let described = [own.key, own.admin_key, own.issuer_key];
    let keys_of = |member: &Member| [member.key, member.admin_key, member.issuer_key];
    let mut past = (0..=network.current().epoch).filter_map(|epoch| network.config(epoch)?.member(member.id));
    ensure!(
        past.any(|member| keys_of(member) == described),
        "the network file gives {org} other keys than its own description does; do not use this file"
    );
    let held = held_keys(&context.org_file(org, ""));
    for (kind, key) in ["node key", "administrator's key", "issuer key"].into_iter().zip(keys_of(member)) {
        if !described.contains(&key) && !held.contains(&key) {
            note(format_args!(
                "warning: an amendment has given {org} the {kind} {key}, which is not in its folder here. Unless you \
                 keep that key elsewhere, others now act as {org}"
            ));
        }
    }
    Ok(())
}
