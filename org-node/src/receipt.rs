//! `orderless receipt`: files that prove a commit or a result to anyone who has the network file.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use orderless_ledger::{Claim, Examined, Fate, Json, Network, Proof, TxId};
use orderless_link::files::{self, Access};
use serde_json::{Value, json};

use crate::{
    consortium::network_in,
    context::{Context, Patience},
    output::{explain, outline},
    text,
};

#[derive(clap::Subcommand)]
pub enum Receipts {
    /// Check a receipt file or a result certificate, with no node running
    Verify {
        /// The file
        file: PathBuf,
        /// The network file to trust [default: the one in the folder]
        #[arg(long, value_name = "FILE")]
        network: Option<PathBuf>,
    },
    /// Fetch the result certificate of a closed election or auction, with proofs of whether given calls count
    Result {
        /// The ledger
        ledger: String,
        /// The name of the election, auction or other scope
        scope: String,
        /// Where to write the certificate
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
        /// Prove whether this ballot or bid was counted or replaced: its id, or its receipt file
        #[arg(long, value_name = "ID|FILE")]
        counted: Vec<String>,
        /// Ask as this client; a private ledger proves a call only to its caller and to auditors [default: admin]
        #[arg(long = "as", value_name = "NAME")]
        caller: Option<String>,
        #[command(flatten)]
        patience: Patience,
    },
    /// Have the present members sign that a receipt or a result certificate stands, so that old keys stop mattering
    Anchor {
        /// The file
        file: PathBuf,
        /// Where to write it with its anchors [default: in its place]
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
        #[command(flatten)]
        patience: Patience,
    },
}

impl Receipts {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Verify { file, network } => {
                let network = network_in(context, network.as_deref())?;
                // A file that cannot be read is neither valid nor not.
                let text = text::read(&file)?;
                match examine(&file, &text, &network) {
                    Ok((proof, examined)) => report(context, &proof, examined, "Valid".into()),
                    Err(error) => {
                        context
                            .output
                            .report(json!({"valid": false, "reason": explain(&error)}), "Not valid")?;
                        Err(error)
                    }
                }
            }
            Self::Result { ledger, scope, out, counted, caller, patience } => {
                let link = context.connect_as(caller.as_deref(), patience.options())?;
                // A receipt only names the transaction here, so it need not verify any more.
                let id = |text: &String| text.parse().or_else(|_| Ok(read(Path::new(text))?.entry()?.1.id));
                let counted = counted.iter().map(id).collect::<Result<Vec<TxId>>>()?;
                let file = ProofFile::check(&out)?;
                let proof = link.client.result_certificate(&ledger, &scope, &counted).await?;
                report(context, &proof, proof.examine(&link.client.network())?, file.write(&proof)?)
            }
            Self::Anchor { file, out, patience } => {
                let proof = read(&file)?;
                let out = ProofFile::check(out.as_deref().unwrap_or(&file))?;
                let link = context.connect(patience.options())?;
                link.client.refresh().await?;
                let proof = link.client.anchor(proof).await?;
                report(context, &proof, proof.examine(&link.client.network())?, out.write(&proof)?)
            }
        }
    }
}

fn proves_nothing(file: &Path) -> String {
    format!("{} proves nothing", file.display())
}

fn read(file: &Path) -> Result<Proof> {
    Proof::from_json(&text::read(file)?).with_context(|| proves_nothing(file))
}

pub fn verify(file: &Path, network: &Network) -> Result<(Proof, Examined)> {
    examine(file, &text::read(file)?, network)
}

fn examine(file: &Path, text: &str, network: &Network) -> Result<(Proof, Examined)> {
    let proof = Proof::from_json(text).with_context(|| proves_nothing(file))?;
    let examined = proof.examine(network).with_context(|| proves_nothing(file))?;
    Ok((proof, examined))
}

/// A recorded call can have arguments that are not JSON, or a result that nests too deeply to be read. Those are
/// shown as text, since the call has not failed.
pub fn shown(recorded: &Json) -> Value {
    recorded.parse().unwrap_or_else(|_| json!(recorded.as_str()))
}

fn report(context: &Context, proof: &Proof, examined: Examined, headline: String) -> Result<()> {
    let Examined { proven, epoch, terms, fates, summary, warnings, .. } = examined;
    let call = |kind: &str, function: &str, arguments: &Json| {
        json!({"kind": kind, "ledger": proven.ledger, "tx": proven.id, "client": proven.client,
               "function": function, "arguments": shown(arguments)})
    };
    let mut facts = match &proof.claim {
        Claim::Committed { proposal, .. } => call("transaction", &proposal.function, &proposal.arguments),
        Claim::Executed { call: body, .. } => call("ordered call", &body.function, &body.arguments),
        Claim::Sealed { outcome, .. } => {
            let set = outcome.final_set.as_ref().expect("a seal without one does not verify");
            json!({"kind": "result certificate", "ledger": proven.ledger, "scope": set.scope,
                   "transactions": set.size})
        }
    };
    match &proven.result {
        Ok(result) => facts["result"] = shown(result),
        Err(refusal) => facts["refusal"] = json!(refusal),
    }
    facts["signers"] = json!(proven.signers);
    let mut lines = vec![headline];
    lines.extend(warnings.iter().map(|warning| format!("Warning: {warning}")));
    lines.extend(summary.iter().cloned());
    lines.push(outline(&facts));
    if matches!(proof.claim, Claim::Committed { .. }) {
        lines.push(
            "This does not show that it counts in a result; `orderless receipt result --counted` does."
                .into(),
        );
    }

    if matches!(proof.claim, Claim::Sealed { .. }) {
        let with = |fate| fates.iter().filter(|(_, other)| *other == fate).map(|(id, _)| json!(id)).collect();
        facts["counted"] = with(Fate::Counted);
        for fate in fates.iter().map(|(_, fate)| *fate).filter(|fate| *fate != Fate::Counted) {
            facts[json!(fate).as_str().expect("a fate is a word")] = with(fate);
        }
        facts["terms"] = json!(terms);
        facts["summary"] = json!(summary);
    }
    facts["epoch"] = json!(epoch);
    facts["warnings"] = json!(warnings);
    facts["valid"] = json!(true);
    context.output.report(facts, lines.join("\n"))
}

/// A place that a proof can be written to. It is tried before the call, which cannot be taken back.
pub struct ProofFile<'a>(&'a Path);

impl<'a> ProofFile<'a> {
    pub fn check(path: &'a Path) -> Result<Self> {
        ensure!(
            !path.exists() || path.is_file(),
            "{} is not a file; name a file for the receipt",
            path.display()
        );
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        tempfile::tempfile_in(folder).with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self(path))
    }

    /// Returns a line that tells of it.
    pub fn write(&self, proof: &Proof) -> Result<String> {
        files::replace(self.0, proof.to_json().as_bytes(), Access::Public)?;
        let what = if matches!(proof.claim, Claim::Sealed { .. }) { "result certificate" } else { "receipt" };
        Ok(format!("Wrote the {what} to {}", self.0.display()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_result_that_nests_too_deeply_is_shown_as_text() {
        let deep = "[".repeat(200) + &"]".repeat(200);
        assert_eq!(shown(&Json(deep.clone())), json!(deep));
        assert_eq!(shown(&Json("[1]".into())), json!([1]));
    }
}
