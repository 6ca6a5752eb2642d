//! `orderless receipt`: files that prove a commit or a result to anyone who has the network file.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use orderless_ledger::{Claim, Json, Network, Proof, Proven, TxId};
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
    /// Fetch the result certificate of a closed election or auction, with proofs that given calls were counted
    Result {
        /// The ledger
        ledger: String,
        /// The name of the election, auction or other scope
        scope: String,
        /// Where to write the certificate
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
        /// Prove that this ballot or bid was counted: its id, or its receipt file
        #[arg(long, value_name = "ID|FILE")]
        counted: Vec<String>,
        #[command(flatten)]
        patience: Patience,
    },
}

impl Receipts {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Verify { file, network } => {
                let network = network_in(context, network.as_deref())?;
                match verify(&file, &network) {
                    Ok((proof, proven)) => report(context, &proof, proven, "Valid".into()),
                    Err(error) => {
                        context
                            .output
                            .report(json!({"valid": false, "reason": explain(&error)}), "Not valid")?;
                        Err(error)
                    }
                }
            }
            Self::Result { ledger, scope, out, counted, patience } => {
                let link = context.connect(patience.options())?;
                let network = link.client.network();
                let id =
                    |text: &String| text.parse().or_else(|_| Ok(verify(Path::new(text), &network)?.1.id));
                let counted = counted.iter().map(id).collect::<Result<Vec<TxId>>>()?;
                let file = ProofFile::check(&out)?;
                let proof = link.client.result_certificate(&ledger, &scope, &counted).await?;
                report(context, &proof, proof.verify(&link.client.network())?, file.write(&proof)?)
            }
        }
    }
}

pub fn verify(file: &Path, network: &Network) -> Result<(Proof, Proven)> {
    let checked = Proof::from_json(&text::read(file)?).and_then(|proof| {
        let proven = proof.verify(network)?;
        Ok((proof, proven))
    });
    checked.with_context(|| format!("{} proves nothing", file.display()))
}

/// A recorded call can have arguments that are not JSON, or a result that nests too deeply to be read. Those are
/// shown as text, since the call has not failed.
pub fn shown(recorded: &Json) -> Value {
    recorded.parse().unwrap_or_else(|_| json!(recorded.as_str()))
}

fn report(context: &Context, proof: &Proof, proven: Proven, headline: String) -> Result<()> {
    let call = |kind: &str, function: &str, arguments: &Json| {
        json!({"kind": kind, "ledger": proven.ledger, "tx": proven.id, "client": proven.client,
               "function": function, "arguments": shown(arguments)})
    };
    let mut facts = match &proof.claim {
        Claim::Committed { proposal, .. } => call("transaction", &proposal.function, &proposal.arguments),
        Claim::Executed { call: body, .. } => call("ordered call", &body.function, &body.arguments),
        Claim::Sealed { outcome, counted } => {
            let set = outcome.final_set.as_ref().expect("a seal without one does not verify");
            let counted: Vec<TxId> = counted.iter().map(|inclusion| inclusion.id).collect();
            json!({"kind": "result certificate", "ledger": proven.ledger, "scope": set.scope,
                   "transactions": set.size, "counted": counted})
        }
    };
    match &proven.result {
        Ok(result) => facts["result"] = shown(result),
        Err(refusal) => facts["refusal"] = json!(refusal),
    }
    facts["signers"] = json!(proven.signers);
    let text = format!("{headline}\n{}", outline(&facts));
    facts["valid"] = json!(true);
    context.output.report(facts, text)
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
