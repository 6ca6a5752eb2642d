//! `orderless election`: running an election of the `elections` ledger.

mod ballots;
mod caller;
mod invitations;
mod manage;
mod rehearsal;
mod roll;
mod scrutiny;
mod trustees;
mod waiting;
mod words;

use anyhow::Result;

use crate::context::Context;

#[derive(clap::Subcommand)]
pub enum Election {
    #[command(flatten)]
    Manage(manage::Manage),
    #[command(flatten)]
    Roll(roll::Roll),
    #[command(flatten)]
    Invitations(invitations::Invitations),
    #[command(flatten)]
    Ballots(ballots::Ballots),
    #[command(flatten)]
    Scrutiny(scrutiny::Scrutiny),
    /// As an operator, let a secret election's officers make more changes to its roll
    AllowChanges(trustees::AllowChanges),
}

impl Election {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Manage(command) => command.run(context).await,
            Self::Roll(command) => command.run(context).await,
            Self::Invitations(command) => command.run(context).await,
            Self::Ballots(command) => command.run(context).await,
            Self::AllowChanges(command) => command.run(context).await,
            Self::Scrutiny(command) => command.run(context).await,
        }
    }
}
