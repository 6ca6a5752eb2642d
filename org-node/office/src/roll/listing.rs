//! Who is on a part of the roll, and who of them has voted.

use orderless_elections::{KeyStatus, limits::MAX_KEYS_PER_QUERY};
use orderless_ledger::Hash;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{part::Part, person::Person, turn::with_register};
use crate::{
    Result,
    register::{Register, SignInBy, Voter, fold},
};

/// Which voters to list.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Show {
    #[default]
    All,
    Voted,
    NotVoted,
    Struck,
}

#[derive(Clone)]
pub struct Wanted {
    /// Words that the id, name and address must hold between them, in any spelling.
    pub search: String,
    pub show: Show,
    /// The `next` of the page before.
    pub after: Option<u32>,
    pub limit: usize,
}

/// A page of an organisation's part of a roll.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "RollPage")]
pub struct Listing {
    pub items: Vec<Listed>,
    /// The `after` of the next page, or null on the last.
    pub next: Option<u32>,
    pub org: String,
    /// The voters of the whole part, without those who are struck.
    pub on_roll: usize,
    pub struck: usize,
    /// False once the links are erased, until another is made.
    pub has_links: bool,
    /// What voters sign in by; null if a link is all that they need.
    pub sign_in: Option<SignInBy>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "RollVoter")]
pub struct Listed {
    #[serde(flatten)]
    pub person: Person,
    /// The public key of their present link.
    #[schemars(with = "String")]
    pub key: Hash,
    pub struck: bool,
    /// Whether a ballot of theirs stands.
    pub voted: bool,
}

impl Part {
    /// In the order in which they were added. Weights and votes are as the ledger has them.
    pub async fn list(&self, wanted: Wanted) -> Result<Listing> {
        self.catch_up().await?;
        let Wanted { show, limit, .. } = wanted;
        let org = self.org().to_owned();
        let (mut listing, matches) =
            with_register(&self.register, move |register| search(register, &wanted, org)).await?;
        let mut last = None;
        let asked_at_once = if show == Show::All { limit.saturating_add(1) } else { MAX_KEYS_PER_QUERY };
        for voters in matches.chunks(asked_at_once) {
            let keys: Vec<Hash> = voters.iter().map(|voter| voter.key).collect();
            for (voter, found) in voters.iter().zip(self.ledger.participation(&self.election, &keys).await?) {
                let struck = voter.struck || found.status == KeyStatus::Struck;
                let voted = found.voted && found.status == KeyStatus::OnRoll;
                if (show == Show::Voted && !voted) || (show == Show::NotVoted && (voted || struck)) {
                    continue;
                }
                if listing.items.len() == limit {
                    return Ok(Listing { next: last, ..listing });
                }
                let weight = if found.status == KeyStatus::Unknown { voter.weight } else { found.weight };
                let person = Person { weight: Some(weight), ..voter.into() };
                listing.items.push(Listed { person, key: voter.key, struck, voted });
                last = Some(voter.id);
            }
        }
        Ok(listing)
    }
}

/// A listing with no items yet, and the voters who may belong in it.
fn search(register: &Register, wanted: &Wanted, org: String) -> Result<(Listing, Vec<Voter>)> {
    let book = register.book()?;
    let words: Vec<String> = wanted.search.split_whitespace().map(fold).collect();
    let fits = |voter: &&Voter| {
        let texts = [Some(&voter.voter), voter.email.as_ref(), voter.name.as_ref()];
        let holds = |word: &String| texts.iter().flatten().any(|text| fold(text).contains(word));
        (voter.struck || wanted.show != Show::Struck) && words.iter().all(holds)
    };
    let later = book.voters.iter().filter(|voter| Some(voter.id) > wanted.after);
    let needs_ledger = matches!(wanted.show, Show::Voted | Show::NotVoted);
    let most = if needs_ledger { usize::MAX } else { wanted.limit.saturating_add(1) };
    let struck = book.voters.iter().filter(|voter| voter.struck).count();
    let on_roll = book.voters.len() - struck;
    let listing = Listing {
        items: Vec::new(),
        next: None,
        org,
        on_roll,
        struck,
        has_links: register.has_links()?,
        sign_in: book.sign_in,
    };
    Ok((listing, later.filter(fits).take(most).cloned().collect()))
}
