//! Listing a roll's voters, and changing one of them.

use anyhow::Result;
use orderless_office::roll::{Changed, Listed, NewVoter, Show, Wanted};

use super::officer::Officer;
use crate::{
    context::Context,
    output::{counted, note, one_line, table},
};

#[derive(clap::Args)]
pub struct List {
    #[command(flatten)]
    officer: Officer,
    /// Only those whose id, name or address holds these words
    search: Vec<String>,
    /// Only those who have voted
    #[arg(long, group = "show")]
    voted: bool,
    /// Only those who can vote and have not
    #[arg(long, group = "show")]
    not_voted: bool,
    /// Only those who were struck
    #[arg(long, group = "show")]
    struck: bool,
}

#[derive(clap::Args)]
pub struct Add {
    #[command(flatten)]
    officer: Officer,
    /// The voter's address, or an id such as a member's number
    voter: String,
    /// Their address, if VOTER is an id
    #[arg(long, value_name = "ADDRESS")]
    email: Option<String>,
    /// Their name
    #[arg(long)]
    name: Option<String>,
    /// How many votes their ballot counts as [default: 1]
    #[arg(long)]
    weight: Option<u64>,
    /// en, fr, de or es [default: the election's]
    #[arg(long)]
    language: Option<String>,
}

#[derive(clap::Args)]
pub struct Strike {
    #[command(flatten)]
    officer: Officer,
    /// The voter's id or address
    voter: String,
}

#[derive(clap::Args)]
pub struct Reweigh {
    #[command(flatten)]
    officer: Officer,
    /// The voter's id or address
    voter: String,
    /// How many votes their ballot counts as, also if it is cast already
    weight: u64,
}

#[derive(clap::Args)]
pub struct Reissue {
    #[command(flatten)]
    officer: Officer,
    /// The voter's id or address
    voter: String,
    /// Their right address, if the old link went to a wrong one
    #[arg(long, value_name = "ADDRESS")]
    email: Option<String>,
}

impl List {
    pub async fn run(self, context: &Context) -> Result<()> {
        let flags =
            [(self.voted, Show::Voted), (self.not_voted, Show::NotVoted), (self.struck, Show::Struck)];
        let show = flags.into_iter().find(|(is_set, _)| *is_set).map_or(Show::All, |(_, show)| show);
        let wanted = Wanted { search: self.search.join(" "), show, after: None, limit: usize::MAX };
        let listing = self.officer.open(context).await?.part.list(wanted).await?;
        let header = ["VOTER", "NAME", "EMAIL", "WEIGHT", "STATUS"].map(String::from).to_vec();
        let rows = table([header].into_iter().chain(listing.items.iter().map(row)));
        let on_roll = counted(listing.on_roll, "voter");
        let text = format!(
            "{rows}\n{} listed. {}'s part of the roll has {on_roll}, and {} struck.",
            listing.items.len(),
            listing.org,
            listing.struck
        );
        context.output.report(serde_json::to_value(&listing)?, text)
    }
}

fn row(Listed { person, struck, voted, .. }: &Listed) -> Vec<String> {
    let status = match (struck, voted) {
        (true, _) => "struck",
        (false, true) => "voted",
        (false, false) => "not voted",
    };
    let [name, email] = [&person.name, &person.email].map(|text| text.clone().unwrap_or_default());
    vec![person.voter.clone(), name, email, person.weight.unwrap_or(1).to_string(), status.into()]
}

impl Add {
    pub async fn run(self, context: &Context) -> Result<()> {
        let Self { officer, voter, email, name, weight, language } = self;
        let opened = officer.open(context).await?;
        let public_url = opened.public_url()?;
        let added = opened
            .part
            .add(NewVoter { voter: Some(voter), email, name, weight, language }, &public_url)
            .await?;
        report(context, &added, if added.changed { "is on the roll" } else { "is on the roll already" })
    }
}

impl Strike {
    pub async fn run(self, context: &Context) -> Result<()> {
        let struck = self.officer.open(context).await?.part.strike(&self.voter).await?;
        report(
            context,
            &struck,
            "is struck. Their link no longer works, and any ballot of theirs does not count",
        )
    }
}

impl Reweigh {
    pub async fn run(self, context: &Context) -> Result<()> {
        let reweighed = self.officer.open(context).await?.part.reweigh(&self.voter, self.weight).await?;
        report(context, &reweighed, &format!("has the weight {}", self.weight))
    }
}

impl Reissue {
    pub async fn run(self, context: &Context) -> Result<()> {
        let opened = self.officer.open(context).await?;
        let reissued =
            opened.part.reissue(&self.voter, self.email.as_deref(), None, &opened.public_url()?).await?;
        report(
            context,
            &reissued,
            "has a new link. The old one no longer works, and any ballot cast with it does not count",
        )
    }
}

fn report(context: &Context, changed: &Changed, outcome: &str) -> Result<()> {
    let link = changed.link.as_ref().map(|link| format!("\n{link}")).unwrap_or_default();
    let text = format!("{} {outcome}.{link}", one_line(&changed.person.voter));
    context.output.report(serde_json::to_value(changed)?, text)?;
    if changed.changed && changed.link.is_some() {
        note(match changed.person.email {
            Some(_) => {
                "No mail was sent. Once the election is open, `orderless election invite` mails this link, also if \
                 you have run it before. Nobody gets a second copy."
            }
            None => "They have no address, so hand them this link, or print their letter.",
        });
    }
    Ok(())
}
