//! Casting a ballot, and finding out what became of it.

use std::{collections::BTreeMap, path::PathBuf};

use anyhow::{Context as _, Result, bail};
use orderless_elections::{Fate, KeyStatus};
use orderless_ledger::Hash;
use orderless_office::{Elections, link::Link};
use serde_json::json;

use super::{caller::Reader, rehearsal::Rehearsal, words};
use crate::{context::Context, output::note, receipt::ProofFile, text};

#[derive(clap::Subcommand)]
pub enum Ballots {
    /// Cast a ballot with a voter's link, or replace that link's ballot
    Vote {
        /// The voter's link. Other users of this machine can see a command's words, but not its environment
        #[arg(long, env = "ORDERLESS_LINK", hide_env_values = true)]
        link: String,
        /// Each question's choices, best first if ranked, as in {"mayor": ["Ann", "Bob"]}; or @FILE
        #[arg(long, value_name = "JSON")]
        answers: String,
        /// Write the organisations' receipts to this file. It shows the answers
        #[arg(long, value_name = "FILE")]
        receipt: Option<PathBuf>,
        #[command(flatten)]
        relay: Reader,
    },
    /// Cast a file's ballots, one for each link, in an election made for trying things out
    Rehearse(Box<Rehearsal>),
    /// Find out what has become of a ballot, by its link or by its tracker
    Check {
        /// The election's name, which a link holds already
        #[arg(required_unless_present = "link", conflicts_with = "link")]
        election: Option<String>,
        /// A voter's link
        #[arg(long)]
        link: Option<String>,
        /// A ballot's tracker
        #[arg(long, value_parser = tracker, required_unless_present = "link", conflicts_with = "link")]
        tracker: Option<Hash>,
        #[command(flatten)]
        reader: Reader,
    },
}

impl Ballots {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Vote { link, answers, receipt, relay } => {
                let link: Link = link.parse()?;
                let answers = read_answers(&answers)?;
                let file = receipt.as_deref().map(ProofFile::check).transpose()?;
                let (tracker, committed) = relay.connect(context)?.vote(&link, &answers).await?;
                if let Some(file) = file {
                    note(file.write(&committed.proof())?);
                }
                let text = format!("{}\nKeep its tracker: {tracker}", words::fate(Fate::Cast));
                context.output.report(json!({"election": link.election, "tracker": tracker}), text)
            }
            Self::Rehearse(rehearsal) => rehearsal.run(context).await,
            Self::Check { link: Some(link), reader, .. } => {
                check_link(context, &*reader.connect(context)?, &link.parse()?).await
            }
            Self::Check { election: Some(election), tracker: Some(tracker), reader, .. } => {
                let tracked = reader.connect(context)?.track(&election, tracker).await?;
                context.output.report(json!(tracked), words::fate(tracked.fate))
            }
            Self::Check { .. } => bail!("give --link, or an election and --tracker"),
        }
    }
}

/// Reads a tracker as it may have been written down, in groups.
pub fn tracker(text: &str) -> Result<Hash, &'static str> {
    let digits: String = text.chars().filter(|one| !one.is_whitespace() && *one != '-').collect();
    digits.to_lowercase().parse().map_err(|_| "a tracker has 64 characters, each of 0 to 9 or a to f")
}

fn read_answers(given: &str) -> Result<BTreeMap<String, Vec<String>>> {
    let text = given.strip_prefix('@').map_or_else(|| Ok(given.into()), |file| text::read(file.as_ref()))?;
    serde_json::from_str(&text).context(
        r#"--answers must give a list of choices for each question, as in '{"mayor": ["Ann", "Bob"]}'"#,
    )
}

async fn check_link(context: &Context, elections: &Elections, link: &Link) -> Result<()> {
    let notice = elections.notice(&link.election).await?;
    let voter = elections.voter(&notice, link.key().public()).await?;
    let mut lines = vec![match voter.status {
        KeyStatus::OnRoll => format!("The link is on the roll, with a weight of {}.", voter.weight),
        KeyStatus::Struck => "The link was struck from the roll.".into(),
        KeyStatus::Reissued => "The link was replaced by a new one.".into(),
        KeyStatus::Unknown => "The link is not on the roll. Check that it was copied whole.".into(),
    }];
    lines.push(voter.fate.map_or("No ballot has been cast with it.", words::fate).into());
    lines.extend(voter.latest.as_ref().map(|latest| format!("Its tracker: {}", latest.tracker)));
    let tracker = voter.latest.map(|latest| latest.tracker);
    let value = json!({"election": link.election, "status": voter.status, "weight": voter.weight, "fate": voter.fate, "tracker": tracker});
    context.output.report(value, lines.join("\n"))
}
