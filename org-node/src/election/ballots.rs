//! Casting a ballot, and finding out what became of it.

use std::{collections::BTreeMap, path::PathBuf};

use anyhow::{Context as _, Result, bail, ensure};
use orderless_elections::{Fate, KeyStatus};
use orderless_ledger::Hash;
use orderless_office::{
    Elections,
    audit::{Answer, Audit, Audited},
    link::Link,
};
use serde_json::json;

use super::{caller::Reader, rehearsal::Rehearsal, words};
use crate::{
    context::Context,
    output::{note, table},
    receipt::ProofFile,
    text,
};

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
        /// Write the organisations' receipts to this file. It shows the answers, unless the election is secret
        #[arg(long, value_name = "FILE")]
        receipt: Option<PathBuf>,
        /// Cast nothing, and print the secret ballot's tracker and its audit, which shows the answers
        #[arg(long, conflicts_with = "receipt")]
        audit: bool,
        #[command(flatten)]
        relay: Reader,
    },
    /// Make an audited secret ballot again, and show its tracker and its answers
    Audit {
        /// The audit's link or its text, or @FILE
        #[arg(value_name = "LINK-OR-TEXT")]
        audit: String,
        /// Fail unless the ballot has this tracker, which the voter was shown
        #[arg(long, value_parser = tracker)]
        tracker: Option<Hash>,
        #[command(flatten)]
        reader: Reader,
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
            Self::Vote { link, answers, audit: true, relay, .. } => {
                let link: Link = link.parse()?;
                let answers = read_answers(&answers)?;
                let (tracker, audit) = relay.connect(context)?.make_audit(&link, &answers).await?;
                let text = format!(
                    "Nothing was cast. The ballot's tracker: {tracker}\n\
                     To see what it holds, run this on another machine:\norderless election audit {audit}"
                );
                let value =
                    json!({"election": link.election, "tracker": tracker, "audit": audit.to_string()});
                context.output.report(value, text)
            }
            Self::Audit { audit, tracker, reader } => {
                let audit: Audit = given_or_file(&audit)?.parse()?;
                report_audit(context, reader.connect(context)?.audit(&audit).await?, tracker)
            }
            Self::Vote { link, answers, receipt, relay, .. } => {
                let link: Link = link.parse()?;
                let answers = read_answers(&answers)?;
                let file = receipt.as_deref().map(ProofFile::check).transpose()?;
                let cast = relay.connect(context)?.vote(&link, &answers).await;
                let (tracker, committed) = cast.map_err(with_sign_in_hint)?;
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

/// The ledger cannot tell a link that needs a sign-in from one that was never made.
const SIGN_IN_HINT: &str = "If your invitation says that you must sign in, open the link in a browser.";

fn with_sign_in_hint(error: orderless_office::Error) -> orderless_office::Error {
    match error.code() {
        code @ "not_on_roll" => orderless_office::Error::refused(code, format!("{error}. {SIGN_IN_HINT}")),
        _ => error,
    }
}

/// Reads a tracker as it may have been written down, in groups.
pub fn tracker(text: &str) -> Result<Hash, &'static str> {
    let digits: String = text.chars().filter(|one| !one.is_whitespace() && *one != '-').collect();
    digits.to_lowercase().parse().map_err(|_| "a tracker has 64 characters, each of 0 to 9 or a to f")
}

fn given_or_file(given: &str) -> Result<String> {
    given.strip_prefix('@').map_or_else(|| Ok(given.into()), |file| text::read(file.as_ref()))
}

fn read_answers(given: &str) -> Result<BTreeMap<String, Vec<String>>> {
    let text = given_or_file(given)?;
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
        KeyStatus::Unknown => {
            format!("The link is not on the roll. Check that it was copied whole. {SIGN_IN_HINT}")
        }
    }];
    lines.push(voter.fate.map_or("No ballot has been cast with it.", words::fate).into());
    lines.extend(voter.latest.as_ref().map(|latest| format!("Its tracker: {}", latest.tracker)));
    let tracker = voter.latest.map(|latest| latest.tracker);
    let value = json!({"election": link.election, "status": voter.status, "weight": voter.weight, "fate": voter.fate, "tracker": tracker});
    context.output.report(value, lines.join("\n"))
}

fn report_audit(context: &Context, audited: Audited, shown: Option<Hash>) -> Result<()> {
    let Audited { election, tracker, answers } = audited;
    ensure!(
        shown.is_none_or(|shown| shown == tracker),
        "the audit gives the tracker {tracker}, which is another. If both were copied right, do not vote on the device \
         that made them, and tell the election officer"
    );
    let row = |Answer { title, choices, .. }: &Answer| {
        vec![title.clone(), if choices.is_empty() { "(abstains)".into() } else { choices.join("; ") }]
    };
    let text = format!(
        "The ballot of {election:?} with the tracker {tracker} holds:\n{}\n\
         Check that this is the tracker that you were shown, and that these are your answers. An audit casts nothing.",
        table(answers.iter().map(row))
    );
    let answers: BTreeMap<_, _> = answers.into_iter().map(|answer| (answer.id, answer.choices)).collect();
    context.output.report(json!({"election": election, "tracker": tracker, "answers": answers}), text)
}
