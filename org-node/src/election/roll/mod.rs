//! An election's roll.

mod links;
mod load;
mod officer;
mod sign_in;
mod voters;

use anyhow::Result;

use crate::context::Context;

#[derive(clap::Subcommand)]
pub enum Roll {
    /// Add the voters of a CSV file or an xlsx workbook; running it again adds only those who are missing
    #[command(name = "roll")]
    Load(load::Load),
    /// Choose, before the first voter is added, whether your organisation's voters must sign in to use their links
    SignIn(sign_in::Require),
    /// List or search your organisation's voters, and see who has voted
    Voters(voters::List),
    /// Add one voter, or put back one who was struck, and print their link
    Add(voters::Add),
    /// Strike a voter from the roll; any ballot of theirs does not count
    Strike(voters::Strike),
    /// Change a voter's weight
    Reweigh(voters::Reweigh),
    /// Give a voter a new link; any ballot cast with the old one does not count
    Reissue(voters::Reissue),
    /// Write your organisation's voters and their links to a CSV file
    Links(links::Write),
    /// Forget the links for good; they still work for the voters who have them
    EraseLinks(links::Erase),
}

impl Roll {
    pub async fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Load(command) => command.run(context).await,
            Self::SignIn(command) => command.run(context).await,
            Self::Voters(command) => command.run(context).await,
            Self::Add(command) => command.run(context).await,
            Self::Strike(command) => command.run(context).await,
            Self::Reweigh(command) => command.run(context).await,
            Self::Reissue(command) => command.run(context).await,
            Self::Links(command) => command.run(context).await,
            Self::EraseLinks(command) => command.run(context).await,
        }
    }
}
