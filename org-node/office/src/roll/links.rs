//! Voters' links as a CSV file.

use orderless_sheet::csv::cell;

use super::{part::Part, turn::with_register};
use crate::{
    Result,
    link::Link,
    register::{Register, Voter},
};

/// Voters with their links, or with none where that is erased.
pub struct Links(Vec<(Voter, Option<String>)>);

impl Part {
    /// Those of the voters with these ids, or of all. Whoever is struck is left out.
    pub async fn links(&self, ids: Option<Vec<u32>>, public_url: String) -> Result<Links> {
        self.catch_up().await?;
        let election = self.election.clone();
        let read = move |register: &Register| {
            let book = register.book()?;
            let mut voters = match ids {
                Some(ids) => ids.iter().filter_map(|&id| book.voters.get(id as usize)).cloned().collect(),
                None => book.voters.clone(),
            };
            drop(book);
            voters.retain(|voter| !voter.struck);
            let url = |code| Link { election: election.clone(), code }.url(&public_url);
            let urls = register.codes(&voters)?.into_iter().map(|code| code.map(url));
            Ok(Links(voters.into_iter().zip(urls).collect()))
        };
        with_register(&self.register, read).await
    }
}

impl Links {
    pub fn held(&self) -> usize {
        self.0.len() - self.erased()
    }

    pub fn erased(&self) -> usize {
        self.0.iter().filter(|(_, url)| url.is_none()).count()
    }

    /// The columns `voter` and `link`.
    pub fn csv(&self) -> String {
        self.write("voter,link", |_| String::new())
    }

    /// With what a mail merge needs too.
    pub fn full_csv(&self) -> String {
        let optional = |text: &Option<String>| cell(text.as_deref().unwrap_or_default());
        let details =
            |voter: &Voter| format!(",{},{},{}", optional(&voter.name), optional(&voter.email), voter.weight);
        self.write("voter,link,name,email,weight", details)
    }

    fn write(&self, header: &str, details: impl Fn(&Voter) -> String) -> String {
        let mut text = format!("{header}\n");
        for (voter, url) in &self.0 {
            text +=
                &format!("{},{}{}\n", cell(&voter.voter), url.as_deref().unwrap_or_default(), details(voter));
        }
        text
    }
}
