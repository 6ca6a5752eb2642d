//! `orderless shares`: an organisation's shares of the keys of secret elections and sealed lots, which no peer and no
//! other backup holds.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context as _, Result, ensure};
use orderless_link::files::create_private_dir;
use orderless_node::{prepare_data, shares};
use orderless_trustee::{self as trustee, Held, Name, Vault};
use serde_json::json;

use crate::{
    context::Context,
    node::Folder,
    output::{counted, note, table},
    trustees::{listed, named},
};

#[derive(clap::Subcommand)]
pub enum Shares {
    /// List the elections, and the keys of markets, that it holds a share of
    List(Folder),
    /// Copy the shares, while the node runs or not
    Backup {
        #[command(flatten)]
        folder: Folder,
        /// A new folder for the copy
        #[arg(value_name = "FOLDER")]
        to: PathBuf,
    },
    /// Put back the shares that the node lacks, while it runs or not
    Restore {
        #[command(flatten)]
        folder: Folder,
        /// A folder that `orderless shares backup` wrote
        #[arg(value_name = "FOLDER")]
        from: PathBuf,
    },
}

impl Shares {
    pub fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::List(folder) => list(context, &shares(&folder.load(context)?)),
            Self::Backup { folder, to } => backup(context, &shares(&folder.load(context)?), &to),
            Self::Restore { folder, from } => {
                let config = folder.load(context)?;
                prepare_data(&config)?;
                restore(context, &shares(&config), &from)
            }
        }
    }
}

/// What a vault holds, and how many of its files cannot be read. Each of those is named on standard error.
fn contents(vault: &Vault) -> Result<(Vec<(Name, Held)>, usize)> {
    let mut found = Vec::new();
    let mut unreadable = 0;
    for name in vault.elections().context("cannot read the shares")? {
        match name.and_then(|name| Ok(vault.load(&name)?.map(|held| (name, held)))) {
            Ok(share) => found.extend(share),
            Err(cause) => {
                note(format_args!("warning: a share cannot be read: {cause}"));
                unreadable += 1;
            }
        }
    }
    found.sort_by(|first, second| first.0.cmp(&second.0));
    Ok((found, unreadable))
}

fn check_readable(unreadable: usize) -> Result<()> {
    ensure!(
        unreadable == 0,
        "{} could not be read; another backup may have a sound copy",
        counted(unreadable, "share")
    );
    Ok(())
}

fn list(context: &Context, vault: &Vault) -> Result<()> {
    let (found, unreadable) = contents(vault)?;
    let item = |(name, held): &(Name, Held)| json!({"ledger": name.ledger, "election": name.election, "opened": held.opened});
    let row = |(name, held): &(Name, Held)| {
        let has_decrypted = match held.opened {
            Some(_) => "yes",
            // A market's key opens many lots, and its share keeps no record of them.
            None if name.market_key().is_some() => "",
            None => "no",
        };
        vec![name.election.clone(), name.ledger.clone(), has_decrypted.into()]
    };
    let heading = ["Election or key", "Ledger", "Has decrypted"].map(String::from).to_vec();
    let text = if found.is_empty() {
        "It holds no share.".into()
    } else {
        table([heading].into_iter().chain(found.iter().map(row)))
    };
    context.output.report(json!({"items": found.iter().map(item).collect::<Vec<_>>()}), text)?;
    check_readable(unreadable)
}

fn backup(context: &Context, vault: &Vault, to: &Path) -> Result<()> {
    let is_new = !to.exists() || fs::read_dir(to).is_ok_and(|mut entries| entries.next().is_none());
    ensure!(is_new, "{} exists already; name a new folder", to.display());
    create_private_dir(to)?;
    let copy = Vault::new(trustee::Folder::new(to));
    let (found, unreadable) = contents(vault)?;
    for (name, held) in &found {
        copy.save(name, held).with_context(|| format!("cannot write to {}", to.display()))?;
    }
    let names: Vec<&Name> = found.iter().map(|(name, _)| name).collect();
    let text = match names[..] {
        [] => "It holds no share, so the copy is empty.".into(),
        _ => format!(
            "Copied the shares of {} to {}. Keep the copy as you keep a key, and destroy it once those have their results: \
             enough organisations' shares decrypt every ballot and sealed bid.",
            listed(names.iter().copied()),
            to.display()
        ),
    };
    context.output.report(json!({"backup": to.to_string_lossy(), "shares": names}), text)?;
    check_readable(unreadable)
}

/// A share that the node has stays as it is, since the copy may be older than the record of a tally that it has opened.
fn restore(context: &Context, vault: &Vault, from: &Path) -> Result<()> {
    ensure!(from.is_dir(), "{} is not a folder", from.display());
    let (found, unreadable) = contents(&Vault::new(trustee::Folder::new(from)))?;
    ensure!(
        found.len() + unreadable > 0,
        "{} holds no share; `orderless shares backup` writes them",
        from.display()
    );
    let mut restored = Vec::new();
    let mut kept = Vec::new();
    for (name, copy) in found {
        let unwritable = || format!("cannot restore the share of {}", named(&name));
        match vault.load(&name) {
            Ok(Some(own)) => {
                if own.secrets.to_bytes() != copy.secrets.to_bytes() {
                    note(format_args!(
                        "warning: the copy has another share of {}; is it another organisation's?",
                        named(&name)
                    ));
                } else if own.opened.is_none() && copy.opened.is_some() {
                    vault.save(&name, &copy).with_context(unwritable)?;
                }
                kept.push(name);
            }
            Err(cause) if cause.kind() != std::io::ErrorKind::InvalidData => {
                return Err(cause).with_context(unwritable);
            }
            Ok(None) | Err(_) => {
                vault.save(&name, &copy).with_context(unwritable)?;
                restored.push(name);
            }
        }
    }
    let mut lines = Vec::new();
    if !restored.is_empty() {
        lines.push(format!("Restored the shares of {}. If one of those has ended, the node erases its share when it next starts.", listed(&restored)));
    }
    if !kept.is_empty() {
        lines.push(format!("It had the shares of {}, and keeps those.", listed(&kept)));
    }
    context.output.report(json!({"restored": restored, "kept": kept}), lines.join("\n"))?;
    check_readable(unreadable)
}
