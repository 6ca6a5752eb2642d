//! Bringing voters their links.

use std::{path::PathBuf, time::Duration};

use anyhow::{Context as _, Result, ensure};
use orderless_elections::Language;
use orderless_gateway::GatewayConfig;
use orderless_link::files::{self, Access};
use orderless_office::{
    Elections,
    invitations::{Desk, Fate, Order, Progress, Round, RunState, Sample, Tally, is_local_url},
    register::Register,
};
use serde_json::json;

use crate::{
    context::{Context, Link, Patience},
    output::{counted, note, progress_bar, table},
    signals::Stop,
};

#[derive(clap::Subcommand)]
pub enum Invitations {
    /// Mail each voter their link; run it again to go on, and nobody gets a second copy
    Invite(Sending),
    /// Mail their link again to those who have not voted; nobody gets a second copy of a round
    Remind {
        #[command(flatten)]
        send: Sending,
        /// The next number starts a new reminder [default: the latest, or 1]
        #[arg(long, value_name = "N")]
        round: Option<u32>,
    },
    /// Show how far invitations and reminders have come, and which mails failed
    Mail {
        #[command(flatten)]
        officer: Officer,
        /// Ask the gateway or command that is sending to stop
        #[arg(long)]
        stop: bool,
    },
    /// Write letters to print, each with a voter's link as a QR code
    Letters(Letters),
}

#[derive(clap::Args)]
pub struct Officer {
    /// The election's name
    election: String,
    /// The officer; it is about the voters of that one's organisation
    #[arg(long = "as", value_name = "NAME")]
    name: Option<String>,
    /// Where `[mail]` and `public_url` are set [default: gateway.toml in --dir]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    patience: Patience,
}

#[derive(clap::Args)]
pub struct Sending {
    #[command(flatten)]
    officer: Officer,
    /// Send only a test mail to this address, with no voter's link in it
    #[arg(long, value_name = "ADDRESS", group = "sample")]
    test: Option<String>,
    /// Only show the mail
    #[arg(long, group = "sample")]
    preview: bool,
    /// Of the test or preview: en, fr, de or es [default: the election's]
    #[arg(long, value_name = "CODE", value_parser = language, requires = "sample")]
    language: Option<Language>,
    /// Also send the mails that are `refused`, or `unknown`, which may then arrive twice
    #[arg(long, value_name = "FATE", value_parser = fate, value_delimiter = ',', conflicts_with = "sample")]
    again: Vec<Fate>,
    /// Only to this voter, by id or address; can be repeated
    #[arg(long = "voter", value_name = "VOTER", conflicts_with = "sample")]
    voters: Vec<String>,
}

#[derive(clap::Args)]
pub struct Letters {
    #[command(flatten)]
    officer: Officer,
    /// The HTML file to write; whoever reads it can vote for these voters
    file: PathBuf,
    /// Only for the voters who have no address
    #[arg(long)]
    without_email: bool,
    /// Only the Nth 2,000 voters, since a browser prints a long file slowly
    #[arg(long, value_name = "N")]
    part: Option<usize>,
}

impl Invitations {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Invite(send) => send.run(context, Round::Invitations).await,
            Self::Remind { send, round } => send.run(context, Round::Reminder(round)).await,
            Self::Mail { officer, stop } => {
                let (desk, _link) = officer.desk(context).await?;
                if stop {
                    desk.stop().await?;
                }
                let progress = desk.progress().await?;
                context.output.report(json!(progress), describe(&progress))
            }
            Self::Letters(letters) => letters.run(context).await,
        }
    }
}

impl Officer {
    async fn desk(&self, context: &Context) -> Result<(Desk, Link)> {
        let config =
            self.config.as_ref().map_or_else(|| GatewayConfig::load(&context.dir), GatewayConfig::read)?;
        let link = context.connect_as(self.name.as_deref(), self.patience.options())?;
        let ledger = Elections::new(&link.client, &link.session);
        let election = ledger.as_officer(&self.election).await?;
        let register =
            Register::open(&context.registers()?, &election.election, link.session.client().org())?;
        let public_url = config.public_url(link.client.network().current());
        Ok((Desk::new(ledger, election, register, public_url, config.mail_settings()), link))
    }
}

impl Sending {
    async fn run(self, context: &Context, round: Round) -> Result<()> {
        let (desk, _link) = self.officer.desk(context).await?;
        let is_reminder = matches!(round, Round::Reminder(_));
        let sample = Sample { language: self.language, is_reminder };
        if self.preview {
            let text = desk.preview(sample).await?;
            return context
                .output
                .report(json!(text), format!("Subject: {}\n\n{}", text.subject, text.plain.trim_end()));
        }
        if let Some(email) = self.test {
            desk.test(&email, sample).await?;
            let text = format!("The mail server took a test mail for {email}");
            return context.output.report(json!({"test": email}), text);
        }
        let mailing = desk.start(Order { round, again: self.again, voters: self.voters }).await?;
        let mut stop = Stop::listen()?;
        let sent = tokio::select! {
            sent = mailing.run(stop.requested()) => sent,
            never = show_progress(&desk) => never,
        };
        let sent = sent.context("sending stopped; run this again to go on, and nobody gets a second copy")?;
        let progress = desk.progress().await?;
        let mut json = json!(progress);
        json["sent"] = sent.into();
        let mut text = format!("Sent {}.\n{}", counted(sent as usize, "mail"), describe(&progress));
        if is_reminder {
            text += &format!("\nTo remind them once more, give --round {}.", progress.reminder_round + 1);
        }
        context.output.report(json, text)?;
        let is_stopped = progress.run.is_some_and(|run| run.state == RunState::Stopped);
        ensure!(!is_stopped, "sending was stopped; run this again to go on");
        let Tally { deferred, refused, unknown, .. } =
            if is_reminder { progress.reminders } else { progress.invitations };
        let troubled = deferred + refused + unknown;
        ensure!(troubled == 0, "{} may not have reached a voter", counted(troubled, "mail"));
        Ok(())
    }
}

impl Letters {
    async fn run(self, context: &Context) -> Result<()> {
        let (desk, _link) = self.officer.desk(context).await?;
        let (html, count) = desk.letters(self.without_email, self.part).await?;
        files::replace(&self.file, html.as_bytes(), Access::Private)?;
        if is_local_url(desk.public_url()) {
            note(format_args!(
                "warning: the letters lead to {}, which works only on this machine; set `public_url` in gateway.toml",
                desk.public_url()
            ));
        }
        let text = format!(
            "Wrote {} to {}. Print it from a browser, and then delete it.",
            counted(count, "letter"),
            self.file.display()
        );
        context.output.report(json!({"letters": count}), text)
    }
}

async fn show_progress(desk: &Desk) -> ! {
    let bar = progress_bar(0, "mails");
    while !bar.is_hidden() {
        if let Some(run) = desk.progress().await.ok().and_then(|progress| progress.run) {
            bar.set_length(run.due as u64);
            bar.set_position(run.done as u64);
        }
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
    std::future::pending().await
}

fn describe(progress: &Progress) -> String {
    let Progress { voters, without_email, uninvited, erased, invitations, reminder_round, .. } = progress;
    let mut lines = vec![
        format!("Voters: {voters}, of whom {without_email} have no address"),
        format!("Invitations: {}, {uninvited} not yet tried", figures(invitations)),
    ];
    if *erased > 0 {
        lines.push(format!("Never mailed, and their links are erased: {erased}"));
    }
    if *reminder_round > 0 {
        lines.push(format!("Reminder {reminder_round}: {}", figures(&progress.reminders)));
    }
    if let Some(run) = progress.run.as_ref().filter(|run| run.state != RunState::Finished) {
        let state = format!("{:?}", run.state).to_lowercase();
        let cause = run.failure.as_ref().map(|failure| format!(": {failure}")).unwrap_or_default();
        lines.push(format!("Last run: {state}, at {} of {}{cause}", run.done, run.due));
    }
    if !progress.troubles.is_empty() {
        lines.push(format!("\n{}\n", troubles(progress)));
        lines.push(
            "Deferred mails go with the next run, and others only with --again refused or --again unknown."
                .into(),
        );
    }
    lines.join("\n")
}

fn figures(Tally { sent, deferred, refused, unknown }: &Tally) -> String {
    format!("{sent} sent, {deferred} deferred, {refused} refused, {unknown} unknown")
}

fn troubles(progress: &Progress) -> String {
    let rows = progress.troubles.iter().map(|trouble| {
        let mail =
            if trouble.round == 0 { "invitation".into() } else { format!("reminder {}", trouble.round) };
        let fate = format!("{:?}", trouble.fate).to_lowercase();
        vec![trouble.voter.clone(), trouble.email.clone(), mail, fate, trouble.cause.clone()]
    });
    let header = ["VOTER", "ADDRESS", "MAIL", "FATE", "CAUSE"].map(String::from).to_vec();
    table([header].into_iter().chain(rows))
}

fn language(text: &str) -> Result<Language, &'static str> {
    serde_json::from_value(text.to_lowercase().into()).map_err(|_| "give en, fr, de or es")
}

fn fate(text: &str) -> Result<Fate, &'static str> {
    serde_json::from_value(text.into()).map_err(|_| "give unknown or refused")
}
