//! Exporting and recounting.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use orderless_elections::Fate;
use orderless_ledger::{Hash, Network};
use orderless_office::export::{Export, Verified};
use serde_json::json;

use super::{ballots::tracker, caller::Reader, words};
use crate::{
    consortium::network_in,
    context::{Context, names},
    output::{explain, note},
};

#[derive(clap::Subcommand)]
pub enum Scrutiny {
    /// Write all that a scrutineer needs to recount an election whose result is final
    Export {
        /// The election's name
        election: String,
        /// A new folder
        folder: PathBuf,
        #[command(flatten)]
        reader: Reader,
    },
    /// Check an export and count it again, with no node running
    Verify {
        /// The export's folder
        folder: PathBuf,
        /// The network file to trust [default: the one in the network's folder, if there is one]
        #[arg(long, value_name = "FILE")]
        network: Option<PathBuf>,
        /// Also say whether the ballot with this tracker was counted
        #[arg(long, value_parser = tracker)]
        tracker: Option<Hash>,
    },
}

impl Scrutiny {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Export { election, folder, reader } => export(context, &election, &folder, &reader).await,
            Self::Verify { folder, network, tracker } => {
                let export = Export::read(&folder).context("nothing was checked")?;
                let has_trusted = network.is_some() || context.has_network();
                let trusted = has_trusted.then(|| network_in(context, network.as_deref())).transpose()?;
                let source = has_trusted.then(|| network.unwrap_or_else(|| context.dir.clone()));
                match verify(&export, &folder, trusted.as_ref()) {
                    Ok(verified) => report(context, &verified, source.as_deref(), tracker),
                    Err(error) => {
                        if let Some(source) = source {
                            note(format_args!(
                                "note: the network that is trusted is that of {}",
                                source.display()
                            ));
                        }
                        context
                            .output
                            .report(json!({"valid": false, "reason": explain(&error)}), "Not valid")?;
                        Err(error)
                    }
                }
            }
        }
    }
}

fn verify(export: &Export, folder: &Path, trusted: Option<&Network>) -> Result<Verified> {
    export.verify(trusted).with_context(|| format!("{} is not a valid export", folder.display()))
}

/// An export that does not verify stays, since it is the evidence.
async fn export(context: &Context, election: &str, folder: &Path, reader: &Reader) -> Result<()> {
    let elections = reader.connect(context)?;
    let verified = elections.export(election, folder).await?.verify(Some(&elections.client().network()));
    let result = verified.with_context(|| format!("{} is not a valid export", folder.display()))?.result;
    let text = format!(
        "Wrote {folder}, and checked it: a recount gives the certified result.\n\
         It holds every voter's last ballot, and no names. To recount it: orderless election verify {folder}",
        folder = folder.display()
    );
    let value =
        json!({"election": result.election, "folder": folder.to_string_lossy(), "figures": result.figures});
    context.output.report(value, text)
}

/// `source` is where the trusted network file came from.
fn report(
    context: &Context,
    verified: &Verified,
    source: Option<&Path>,
    tracker: Option<Hash>,
) -> Result<()> {
    let Verified { network, certificate, result, terms, .. } = verified;
    let members = &network.config(certificate.epoch).unwrap_or(network.current()).members;
    let signers = &certificate.proven.signers;
    let mut warnings = certificate.warnings.clone();
    let mut trust = vec![format!("Network {}", network.id())];
    trust.push(format!(
        "Its members are {}, and the result is signed by {}.",
        names(members),
        signers.join(", ")
    ));
    match source {
        Some(source) => trust.push(format!("It is the network of {}.", source.display())),
        None => warnings.push(
            "The network file came with the export, and anyone can make one up. Compare the fingerprint above with \
             one that you know, or give --network FILE."
                .into(),
        ),
    }
    trust.extend(warnings.iter().map(|warning| format!("Warning: {warning}")));
    let left_open = "The export does not show, and you take on trust:\n\
        - from the signers, that no ballot was left out, none came late, and each is its voter's last; and the times \
        and the number of replaced ballots\n\
        - from the officers, that each key on the roll is one entitled voter's, and that nobody else used its link";
    let (trusted_too, verdict) = if terms.draft.secret {
        (
            "\n- from the trustees, that too few of them colluded to read a ballot, and that each shuffle is its named author's",
            "Valid: every ballot is signed by a key of the roll, the proofs of the key and of all that was counted hold, and \
             a recount gives the certified result.",
        )
    } else {
        ("", "Valid: every ballot is signed by a key of the roll, and a recount gives the certified result.")
    };
    let mut parts = vec![
        words::terms(&terms.election, &terms.draft, result.closes_at, terms.trustees.as_ref()),
        words::result(result, &terms.draft),
        trust.join("\n"),
        format!("{left_open}{trusted_too}"),
        verdict.into(),
    ];
    let mut value = json!({
        "valid": true,
        "election": terms.election,
        "network": {"fingerprint": network.id(), "trusted": source.is_some(), "members": members.iter().map(|member| &member.name).collect::<Vec<_>>()},
        "signers": signers,
        "warnings": warnings,
        "terms": terms,
        "result": result,
    });
    if let Some(tracker) = tracker {
        let fate = verified.fate(tracker);
        value["tracker"] = json!({"tracker": tracker, "fate": fate, "counted": fate == Fate::Counted});
        let unknown = "No ballot here has that tracker, so it was not counted. An export holds only each voter's \
                       last ballot, so a later one may have replaced it.";
        parts.push(format!(
            "Tracker {tracker}\n{}",
            if fate == Fate::Unknown { unknown } else { words::fate(fate) }
        ));
    }
    context.output.report(value, parts.join("\n\n"))
}
