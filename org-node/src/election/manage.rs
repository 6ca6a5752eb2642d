//! An election's life.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use orderless_elections::{ElectionResult, Stage, Summary};
use orderless_gateway::GatewayConfig;
use orderless_ledger::Refusal;
use orderless_office::{
    Elections,
    definition::{Definition, time::show},
    link::{result_url, vote_url},
    register::erase_links_if_over,
};
use orderless_sdk::Page;
use orderless_sdk::Time;
use serde_json::json;

use super::{
    caller::{Officer, Reader},
    waiting, words,
};
use crate::{
    context::{Context, Patience, now},
    output::{note, one_line, table},
    receipt::ProofFile,
    text,
};

#[derive(clap::Subcommand)]
pub enum Manage {
    /// Create a draft from a JSON or TOML file
    Create {
        /// The election's file
        file: PathBuf,
        /// Only show what was understood
        #[arg(long)]
        preview: bool,
        /// The client who becomes its first officer, as name or name@org
        #[arg(long = "as", value_name = "NAME", required_unless_present = "preview")]
        caller: Option<String>,
        #[command(flatten)]
        patience: Patience,
    },
    /// Replace a draft by the file's, of the same name
    Revise {
        /// The election's file
        file: PathBuf,
        /// Only show what was understood
        #[arg(long)]
        preview: bool,
        #[command(flatten)]
        officer: Officer,
    },
    /// List the elections
    List(Reader),
    /// Show an election's terms, its turnout, and how far its trustees have come
    Show {
        /// The election's name
        election: String,
        #[command(flatten)]
        reader: Reader,
    },
    /// Appoint or dismiss an election's officers
    #[command(group = clap::ArgGroup::new("changes").args(["appoint", "dismiss"]).required(true).multiple(true))]
    Officers {
        /// The election's name
        election: String,
        /// Make this client an officer. It can be repeated
        #[arg(long, value_name = "NAME")]
        appoint: Vec<String>,
        /// Take this officer's rights away. It can be repeated
        #[arg(long, value_name = "NAME")]
        dismiss: Vec<String>,
        #[command(flatten)]
        officer: Officer,
    },
    /// Fix an election's questions and rules, and wait until it takes ballots
    Open {
        /// The election's name
        election: String,
        #[command(flatten)]
        officer: Officer,
    },
    /// Move the deadline later, or set one
    Extend {
        /// The election's name
        election: String,
        /// Such as 2027-03-01 18:00 Europe/Berlin; with no zone it is read in the election's
        #[arg(required = true, value_name = "TIME")]
        closes_at: Vec<String>,
        /// Only show what was understood, since a deadline cannot be moved back
        #[arg(long)]
        preview: bool,
        #[command(flatten)]
        officer: Officer,
    },
    /// End an election for good, with no result
    Cancel {
        /// The election's name
        election: String,
        /// One line, which voters are shown
        #[arg(long, value_name = "TEXT")]
        reason: String,
        #[command(flatten)]
        officer: Officer,
    },
    /// End voting, and wait for the final result
    Close {
        /// The election's name
        election: String,
        /// Write the result certificate to this file
        #[arg(long, value_name = "FILE")]
        receipt: Option<PathBuf>,
        #[command(flatten)]
        officer: Officer,
    },
    /// Show the result, which is provisional until the election has closed
    Result {
        /// The election's name
        election: String,
        #[command(flatten)]
        reader: Reader,
    },
}

impl Manage {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Create { file, preview, caller, patience } => {
                let Some(caller) = caller.filter(|_| !preview) else {
                    let definition = read_definition(&file, now().into())?;
                    return report_draft(context, &definition, "A preview: nothing was created.");
                };
                let link = context.connect_as(Some(&caller), patience.options())?;
                let elections = link.elections();
                let mut definition = read_definition(&file, elections.now().await?)?;
                elections.create(&definition).await?;
                definition.warnings.extend(elections.network_warning(&definition.draft));
                let next = "Created the draft. Add its voters with `orderless election roll`, then open it.";
                report_draft(context, &definition, next)
            }
            Self::Revise { file, preview, officer } => {
                if preview {
                    let definition = read_definition(&file, now().into())?;
                    return report_draft(context, &definition, "A preview: nothing was changed.");
                }
                let elections = officer.connect(context)?;
                let mut definition = read_definition(&file, elections.now().await?)?;
                elections.revise(&definition).await?;
                definition.warnings.extend(elections.network_warning(&definition.draft));
                report_draft(context, &definition, "Replaced the draft.")
            }
            Self::List(reader) => list(context, &*reader.connect(context)?).await,
            Self::Show { election, reader } => describe(context, &*reader.connect(context)?, &election).await,
            Self::Officers { election, appoint, dismiss, officer } => {
                let elections = officer.connect(context)?;
                elections.change_officers(&election, &appoint, &dismiss).await?;
                let found = elections.election(&election).await?;
                context.output.report(json!(found), format!("Officers: {}", words::officers(&found)))
            }
            Self::Open { election, officer } => {
                let elections = officer.connect(context)?;
                waiting::open(&elections, &officer, &election).await?;
                let found = elections.election(&election).await?;
                context.output.report(json!(found), words::standing(&found))
            }
            Self::Extend { election, closes_at, preview, officer } => {
                extend(context, &*officer.connect(context)?, &election, &closes_at.join(" "), preview).await
            }
            Self::Cancel { election, reason, officer } => {
                let elections = officer.connect(context)?;
                elections.cancel(&election, &reason).await?;
                erase_links(context, &elections, &election).await;
                let found = elections.election(&election).await?;
                context.output.report(json!(found), words::standing(&found))
            }
            Self::Close { election, receipt, officer } => {
                let file = receipt.as_deref().map(ProofFile::check).transpose()?;
                let elections = officer.connect(context)?;
                let (result, certificate) = waiting::close(&elections, &officer, &election).await?;
                if let Some(file) = file {
                    note(file.write(&certificate)?);
                }
                report_result(context, &elections, &result).await
            }
            Self::Result { election, reader } => {
                let elections = reader.connect(context)?;
                report_result(context, &elections, &elections.result(&election).await?).await
            }
        }
    }
}

fn read_definition(file: &Path, now: Time) -> Result<Definition> {
    let text = text::read(file)?;
    Definition::read(&text, None, now).with_context(|| format!("cannot use {}", file.display()))
}

fn report_draft(context: &Context, definition: &Definition, outcome: &str) -> Result<()> {
    let Definition { election, draft, warnings, officers } = definition;
    let mut parts = vec![words::terms(election, draft, draft.closes_at, None)];
    parts.extend(officers.as_ref().map(|names| format!("Other officers: {}", one_line(&names.join(", ")))));
    parts.push(outcome.into());
    context
        .output
        .report(json!({"election": election, "draft": draft, "warnings": warnings}), parts.join("\n\n"))?;
    waiting::warn(warnings);
    Ok(())
}

async fn list(context: &Context, elections: &Elections) -> Result<()> {
    let mut all: Vec<Summary> = Vec::new();
    let mut after = None;
    loop {
        let page: Page<String, Summary> = elections.query("elections", json!({"after": after})).await?;
        all.extend(page.items);
        let Some(next) = page.next else { break };
        ensure!(after.as_ref() < Some(&next), "an organisation's list of elections goes round in a circle");
        after = Some(next);
    }
    let row = |one: &Summary| {
        let closes_at = one.closes_at.map_or("none".into(), |time| show(time, None));
        vec![
            one.election.clone(),
            words::word(&one.stage),
            one.on_roll.to_string(),
            closes_at,
            one.title.clone(),
        ]
    };
    let heading = ["Election", "Stage", "On the roll", "Deadline", "Title"].map(String::from).to_vec();
    let text = match all[..] {
        [] => "There is no election yet. `orderless election create` makes one.".into(),
        _ => table([heading].into_iter().chain(all.iter().map(row))),
    };
    context.output.report(json!({"items": all}), text)
}

async fn describe(context: &Context, elections: &Elections, election: &str) -> Result<()> {
    let found = elections.election(election).await?;
    let turnout = elections.turnout(election).await?;
    let public_url = GatewayConfig::load(&context.dir)?.public_url(elections.client().network().current());
    let vote_url = vote_url(&public_url, &found.election);
    let result_url = result_url(&public_url, &found.election);
    let addresses = table([
        vec!["Officers".into(), words::officers(&found)],
        vec!["Voters' page".into(), vote_url.clone()],
        vec!["Result page".into(), result_url.clone()],
    ]);
    let is_withheld = found.stage == Stage::Final && elections.result(election).await?.withheld;
    let mut parts = vec![
        words::terms(&found.election, &found.draft, found.closes_at, found.trustees.as_ref()),
        addresses,
        words::standing(&found),
        words::figures(&turnout.figures, &found.roll, found.stage == Stage::Final, is_withheld),
    ];
    let mut value = json!(found);
    value["turnout"] = json!(turnout);
    value["vote_url"] = json!(vote_url);
    value["result_url"] = json!(result_url);
    if found.draft.secret && found.opened_at.is_some() {
        let progress = elections.progress(election).await?;
        parts.push(waiting::progress(&progress));
        if matches!(found.stage, Stage::Scheduled | Stage::Open) {
            let made = found.roll.late_changes();
            parts.push(format!(
                "Strikes, new links and additions: {made} of the {} allowed",
                progress.changes_allowed
            ));
        }
        value["progress"] = json!(progress);
    }
    if found.stage == Stage::Draft {
        let warnings = match elections.warnings(&found).await {
            Err(error) if error.code() == Refusal::PRIVATE_LEDGER => Vec::new(),
            warnings => warnings?,
        };
        waiting::warn(&warnings);
        value["warnings"] = json!(warnings);
    }
    context.output.report(value, parts.join("\n\n"))
}

async fn extend(
    context: &Context,
    elections: &Elections,
    election: &str,
    typed: &str,
    preview: bool,
) -> Result<()> {
    let (closes_at, zone) = elections.deadline(election, typed, None, elections.now().await?).await?;
    let shown = show(closes_at, zone.as_ref());
    let value = json!({"closes_at": closes_at});
    if preview {
        return context.output.report(value, format!("That is {shown}. Nothing was changed."));
    }
    let extended = elections.call("extend", json!({"election": election, "closes_at": closes_at})).await;
    extended.with_context(|| format!("cannot move the deadline to {shown}"))?;
    context.output.report(value, format!("Voting now closes on {shown}."))
}

async fn report_result(context: &Context, elections: &Elections, result: &ElectionResult) -> Result<()> {
    erase_links(context, elections, &result.election).await;
    let draft = elections.election(&result.election).await?.draft;
    context.output.report(json!(result), words::result(result, &draft))
}

/// If the election is over. The command's own result does not depend on this.
async fn erase_links(context: &Context, elections: &Elections, election: &str) {
    let erase = async { anyhow::Ok(erase_links_if_over(elections, &context.registers()?, election).await?) };
    if let Err(cause) = erase.await {
        note(format_args!("warning: the voters' links are still kept here: {cause}"));
    }
}
