//! `orderless call`, `query`, `lookup` and `ledgers`: one request to a contract at a time.

use std::path::PathBuf;

use anyhow::{Context as _, Result, bail};
use orderless_client::{Arguments, Client, Committed, Error, Options, TxStatus};
use orderless_ledger::{
    ContractSource, Json, TxId,
    abi::{FunctionKind, FunctionSchema},
};
use orderless_saleroom::Conclusion;
use serde_json::{Value, json};

use crate::{
    access,
    arguments::ArgumentFlags,
    context::{Context, Link, Patience},
    output::{counted, note, one_line, outline, table},
    receipt::{ProofFile, shown},
};

/// A function of a ledger's contract.
#[derive(clap::Args)]
pub struct Target {
    /// The ledger, such as voting, market or bank
    pub ledger: String,
    /// One of its functions; `orderless ledgers LEDGER` lists them
    pub function: String,
}

impl Target {
    /// The function's schema, if it is of the wanted sort.
    pub async fn schema(&self, client: &Client, want_query: bool) -> Result<FunctionSchema> {
        let Self { ledger, function } = self;
        let schema = client.function(ledger, function).await?;
        match (schema.kind == FunctionKind::Query, want_query) {
            (true, false) => bail!("{function} only reads; use `orderless query {ledger} {function}`"),
            (false, true) => bail!("{function} writes; use `orderless call {ledger} {function} --as NAME`"),
            _ => Ok(schema),
        }
    }
}

#[derive(clap::Args)]
pub struct Call {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    arguments: ArgumentFlags,
    /// The calling client, as name or name@org
    #[arg(long = "as", value_name = "NAME")]
    caller: String,
    /// Write the receipts to this file; for a close, the result certificate
    #[arg(long, value_name = "FILE")]
    receipt: Option<PathBuf>,
    /// Wait until so many organisations hold the call that any close is certain to count it
    #[arg(long)]
    certain: bool,
    #[command(flatten)]
    patience: Patience,
}

impl Call {
    pub async fn run(self, context: &Context) -> Result<()> {
        let Target { ledger, function } = &self.target;
        let words = self.arguments.words()?;
        let options = Options { certain: self.certain, ..self.patience.options() };
        let link = context.connect_as(Some(&self.caller), options)?;
        let schema = self.target.schema(&link.client, false).await?;
        let arguments = Arguments::of(&schema).read_words(&words)?;
        let file = self.receipt.as_deref().map(ProofFile::check).transpose()?;
        let warning = link.client.check_payee(link.session.client(), ledger, function, &arguments).await?;
        if let Some(warning) = &warning {
            note(format_args!("warning: {warning}"));
        }
        let made = make_call(&link, &self.target, arguments).await;
        let (committed, conclusion) = made.map_err(|error| with_lookup_advice(ledger, error))?;

        let id = committed.id();
        let result = shown(&conclusion.result);
        let mut text = format!("Committed {id}, with {}", counted(committed.receipts().len(), "receipt"));
        if !result.is_null() {
            text += &format!("\n{}", outline(&result));
        }
        if let Some(file) = file {
            let proof = conclusion.certificate.unwrap_or_else(|| committed.proof());
            let proof = link.client.complete(proof.clone()).await.unwrap_or_else(|cause| {
                note(format_args!(
                    "warning: the receipt needs `orderless receipt anchor` before it verifies: {cause}"
                ));
                proof
            });
            let written = file.write(&proof);
            let line = written.with_context(|| format!("call {id} is committed, so do not repeat it"))?;
            text += &format!("\n{line}");
        }
        let mut json = json!({"tx": id, "result": result});
        let afterwards = [committed.failed_seals(), conclusion.warnings].concat();
        afterwards.iter().for_each(|warning| note(format_args!("warning: {warning}")));
        let warnings: Vec<String> = warning.into_iter().chain(afterwards).collect();
        if !warnings.is_empty() {
            json["warnings"] = json!(warnings);
        }
        context.output.report(json, text)
    }
}

/// On a market it also waits for what the call began.
async fn make_call(link: &Link, target: &Target, arguments: Json) -> Result<(Committed, Conclusion), Error> {
    let Target { ledger, function } = target;
    let Some(saleroom) = link.saleroom(ledger) else {
        let committed = link.client.call(&link.session, ledger, function, arguments).await?;
        let result = committed.result().clone();
        return Ok((committed, Conclusion { result, certificate: None, warnings: Vec::new() }));
    };
    let committed = saleroom.call(function, arguments.clone()).await?;
    saleroom.let_spread(&committed).await;
    let mut conclusion = saleroom.conclude(function, &arguments, &committed).await?;
    if function == "bid" {
        conclusion.warnings.extend(saleroom.bid_warning(&arguments).await);
    }
    Ok((committed, conclusion))
}

/// A call whose fate is unknown must not simply be made again.
pub fn with_lookup_advice(ledger: &str, error: Error) -> anyhow::Error {
    match &error {
        Error::Unknown { id, .. } => {
            let message = format!("{error}\nBefore you call again, see `orderless lookup {ledger} {id}`");
            anyhow::Error::new(error).context(message)
        }
        _ => error.into(),
    }
}

#[derive(clap::Args)]
pub struct Query {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    arguments: ArgumentFlags,
    /// Ask this organisation and no other
    #[arg(long)]
    org: Option<String>,
    /// Accept only an answer that so many organisations give that one of them is honest
    #[arg(long, conflicts_with = "org")]
    agreed: bool,
    /// Ask as this client [default: admin]
    #[arg(long = "as", value_name = "NAME")]
    caller: Option<String>,
    #[command(flatten)]
    patience: Patience,
}

impl Query {
    pub async fn run(self, context: &Context) -> Result<()> {
        let Target { ledger, function } = &self.target;
        let words = self.arguments.words()?;
        let link = context.connect_as(self.caller.as_deref(), self.patience.options())?;
        let client = &link.client;
        let caller = link.session.client();
        let arguments = Arguments::of(&self.target.schema(client, true).await?).read_words(&words)?;
        let answer: Json = match &self.org {
            Some(org) => client.query_org(org, caller, ledger, function, arguments).await,
            None if self.agreed => client.query_agreed(caller, ledger, function, arguments).await,
            None => client.query(caller, ledger, function, arguments).await,
        }?;
        let answer =
            answer.parse().context("the organisation's answer is not JSON; ask another with --org")?;
        let text = outline(&answer);
        context.output.report(answer, text)
    }
}

#[derive(clap::Args)]
pub struct Lookup {
    /// The ledger that was called, or governance
    ledger: String,
    /// The id that the call printed
    id: TxId,
    /// Write its receipt file here
    #[arg(long, value_name = "FILE")]
    receipt: Option<PathBuf>,
    /// Ask as this client; a private ledger tells only the caller and auditors [default: admin]
    #[arg(long = "as", value_name = "NAME")]
    caller: Option<String>,
    #[command(flatten)]
    patience: Patience,
}

impl Lookup {
    pub async fn run(self, context: &Context) -> Result<()> {
        let Self { ledger, id, receipt, caller, patience } = self;
        let link = context.connect_as(caller.as_deref(), patience.options())?;
        let (mut json, mut text) = match link.client.lookup(&ledger, id).await? {
            TxStatus::Accepted { receipts } => (
                json!({"status": "committed", "receipts": receipts}),
                format!("Committed, with {}", counted(receipts, "receipt")),
            ),
            TxStatus::Executed(outcome) => match outcome.result {
                Ok(result) => {
                    let result = shown(&result);
                    let text = format!("It ran in the ordered lane\n{}", outline(&json!({"result": result})));
                    (json!({"status": "executed", "result": result}), text)
                }
                Err(refusal) => {
                    let text =
                        format!("It ran in the ordered lane and was refused: {}", one_line(&refusal.message));
                    (json!({"status": "refused", "refusal": refusal}), text)
                }
            },
            TxStatus::Late => (
                json!({"status": "late"}),
                "It came after the close or after its epoch was retired, and does not count".into(),
            ),
            TxStatus::Pending => {
                (json!({"status": "pending"}), "It waits in the ordered lane, and may still run".into())
            }
            _ => {
                context.output.report(json!({"status": "unknown", "tx": id}), "Unknown")?;
                bail!(
                    "no organisation that answered knows {id} on {ledger}; check the ledger and `orderless status`. \
                     A call that has been pruned is known only to the archive"
                );
            }
        };
        json["tx"] = json!(id);
        if let Some(path) = receipt {
            text += &format!("\n{}", ProofFile::check(&path)?.write(&link.client.proof(&ledger, id).await?)?);
        }
        context.output.report(json, text)
    }
}

#[derive(clap::Args)]
pub struct Ledgers {
    /// Show this ledger's functions
    ledger: Option<String>,
    #[command(flatten)]
    patience: Patience,
}

impl Ledgers {
    pub async fn run(self, context: &Context) -> Result<()> {
        let link = context.connect(self.patience.options())?;
        let Some(ledger) = self.ledger else {
            let network = link.client.refresh().await?;
            let config = network.current();
            let header = ["LEDGER", "POLICY", "OWNER", "CONTRACT"].map(String::from).to_vec();
            let rows = config.ledgers.iter().map(|ledger| {
                let policy = format!("{} of {}", ledger.quorum, config.members.len());
                let contract =
                    format!("{}, version {}", contract_name(&ledger.contract), ledger.contract_version);
                vec![ledger.name.clone(), policy, ledger.owner.to_string(), contract]
            });
            let mut text = table([header].into_iter().chain(rows));
            for set in &config.access {
                text += &format!("\n{} is {}", set.ledger, access::describe(set));
            }
            for ledger in &config.paused {
                text += &format!("\n{ledger} is paused");
            }
            let json = json!({"ledgers": config.ledgers, "access": config.access, "paused": config.paused});
            return context.output.report(json, text);
        };
        let schema = link.client.schema(&ledger).await?;
        let offered = schema.functions.iter().filter(|function| function.kind != FunctionKind::Seal);
        let (functions, texts): (Vec<_>, Vec<_>) = offered.map(describe_function).collect::<Result<_>>()?;
        let text = format!("{}\n\n{}", one_line(&schema.description), texts.join("\n\n"));
        context.output.report(
            json!({"ledger": ledger, "description": schema.description, "functions": functions}),
            text,
        )
    }
}

pub fn contract_name(contract: &ContractSource) -> String {
    match contract {
        ContractSource::Builtin(name) => format!("the built-in contract {}", one_line(name)),
        ContractSource::Wasm(hash) => format!("the module {hash}"),
    }
}

fn describe_function(function: &FunctionSchema) -> Result<(Value, String)> {
    let FunctionSchema { name, kind, description, .. } = function;
    let json = json!({
        "name": name,
        "kind": kind,
        "description": description,
        "arguments": function.arguments.parse::<Value>()?,
        "result": function.result.parse::<Value>()?,
    });
    let arguments = Arguments::of(function);
    let rows = arguments.iter().map(|argument| {
        let sort = argument.format().or(argument.schema["type"].as_str()).unwrap_or("JSON");
        let optional = if argument.required { "" } else { ", optional" };
        vec![
            format!("  {}", argument.name),
            format!("{sort}{optional}"),
            argument.description.replace('\n', " "),
        ]
    });
    let title = format!("{name} ({}): {}", outline(&json!(kind)), description.replace('\n', " "));
    Ok((json, table([vec![title]].into_iter().chain(rows))))
}
