//! Changes to one voter. Each is safe to repeat.

use orderless_elections::limits::MAX_WEIGHT;
use orderless_ledger::Hash;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{cells, part::Part, person::Person, plan::plan, report::Report, turn::Turn};
use crate::{
    Error, Result,
    link::Link,
    register::{Book, Line, Register, Step, Voter, fold},
};

/// As many as are named when an address stands for several voters.
const NAMED_SHARERS: usize = 10;

/// One voter to add. It needs `email`, `voter` or both.
#[derive(Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NewVoter {
    /// An id, such as a member's number.
    pub voter: Option<String>,
    pub email: Option<String>,
    pub name: Option<String>,
    /// By default 1.
    pub weight: Option<u64>,
    /// `en`, `fr`, `de` or `es`. By default the election's.
    pub language: Option<String>,
}

/// A voter after a change.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "RollChange")]
pub struct Changed {
    #[serde(flatten)]
    pub person: Person,
    /// False if there was nothing to do.
    pub changed: bool,
    /// Their link, after adding or reissuing, unless it is erased.
    pub link: Option<String>,
}

impl NewVoter {
    fn read(self) -> Result<Person> {
        let [voter, email, name] = [self.voter, self.email, self.name].map(Option::unwrap_or_default);
        let mut person = Person::read(&voter, &email, &name).map_err(Error::invalid)?;
        let unknown = || Error::invalid_field("language", "a voter's language is en, fr, de or es");
        person.language = self.language.map(|text| cells::language(&text).ok_or_else(unknown)).transpose()?;
        person.weight = self.weight.map(check_weight).transpose()?;
        Ok(person)
    }
}

fn check_weight(weight: u64) -> Result<u64> {
    let unfit =
        || Error::invalid_field("weight", format!("a weight is a whole number from 1 to {MAX_WEIGHT}"));
    Some(weight).filter(|weight| (1..=MAX_WEIGHT).contains(weight)).ok_or_else(unfit)
}

impl Part {
    /// A voter who is on the roll keeps their link. One who was struck comes back with a new one.
    pub async fn add(&self, new: NewVoter, public_url: &str) -> Result<Changed> {
        let person = new.read()?;
        let turn = self.turn().await?;
        turn.finish_open_step().await?;
        let (id, absent) = turn.with(|register| place(register, person)).await?;
        let is_new = absent.is_some();
        if let Some(person) = absent {
            self.enrol(&turn, vec![(id, person)]).await?;
        }
        self.changed(&turn, id, is_new, Some(public_url)).await
    }

    /// Their link stops working, and any ballot cast with it does not count.
    pub async fn strike(&self, who: &str) -> Result<Changed> {
        let (turn, Voter { id, key, struck, .. }, _) = self.turn_for(who).await?;
        if !struck {
            turn.make(Step::Strike { key, id }).await?;
        }
        self.changed(&turn, id, !struck, None).await
    }

    pub async fn reweigh(&self, who: &str, weight: u64) -> Result<Changed> {
        check_weight(weight)?;
        let (turn, voter, _) = self.turn_for(who).await?;
        check_not_struck(&voter)?;
        let is_new = weight != voter.weight;
        if is_new {
            turn.make(Step::Reweigh { key: voter.key, id: voter.id, weight }).await?;
        }
        self.changed(&turn, voter.id, is_new, None).await
    }

    /// The old link stops working, and any ballot cast with it does not count. `old_key` is the link to replace: if
    /// that has been done, no further link is made.
    pub async fn reissue(
        &self,
        who: &str,
        email: Option<&str>,
        old_key: Option<Hash>,
        public_url: &str,
    ) -> Result<Changed> {
        let mailbox = cells::mailbox(email.unwrap_or_default())
            .map_err(|cause| Error::invalid_field("email", cause))?;
        let (turn, before, finished) = self.turn_for(who).await?;
        check_not_struck(&before)?;
        let id = before.id;
        let email =
            mailbox.map(|mailbox| mailbox.address).filter(|email| Some(email) != before.email.as_ref());
        let was_just_done = matches!(finished, Some(Step::Reissue { voter, .. }) if voter.id == id);
        if email.is_none() && (was_just_done || old_key.is_some_and(|key| key != before.key)) {
            return self.changed(&turn, id, was_just_done, Some(public_url)).await;
        }
        let election = self.election.clone();
        let issue = move |register: &Register| {
            let old_key = before.key;
            let moved = match email {
                Some(email) => with_address(&*register.book()?, before, email)?,
                None => before,
            };
            let (voter, link) = moved.with_link(register.vault()?.issue(&election, register.sign_in()?));
            Ok(Step::Reissue { key: old_key, voter, link })
        };
        turn.make(turn.with(issue).await?).await?;
        self.changed(&turn, id, true, Some(public_url)).await
    }

    /// With the step that it had to finish first, if any.
    async fn turn_for(&self, who: &str) -> Result<(Turn<'_>, Voter, Option<Step>)> {
        let turn = self.turn().await?;
        let finished = turn.finish_open_step().await?;
        let who = Person::read(who, "", "").map_err(|cause| Error::invalid_field("voter", cause))?.voter;
        let org = self.org().to_owned();
        let voter = turn.with(move |register| only_named(&*register.book()?, &who, &org)).await?;
        Ok((turn, voter, finished))
    }

    /// With the link, if there is an address for it to start with.
    async fn changed(
        &self,
        turn: &Turn<'_>,
        id: u32,
        changed: bool,
        public_url: Option<&str>,
    ) -> Result<Changed> {
        let read = move |register: &Register| {
            let voter = register.book()?.voters[id as usize].clone();
            Ok((Person::from(&voter), register.codes(&[voter])?.pop().flatten()))
        };
        let (person, code) = turn.with(read).await?;
        let url = |(code, public_url)| Link { election: self.election.clone(), code }.url(public_url);
        Ok(Changed { person, changed, link: code.zip(public_url).map(url) })
    }
}

/// A person's id, and what to enrol under it unless they are on the roll.
fn place(register: &Register, person: Person) -> Result<(u32, Option<Person>)> {
    let mut report = Report::default();
    let book = register.book()?;
    let mut plan = plan(&book, vec![(1, person.clone())], &mut report);
    if let Some(error) = report.errors.pop() {
        return Err(Error::refused(error.code, error.message));
    }
    if let Some((id, person)) = plan.new.pop() {
        return Ok((id, Some(person)));
    }
    if let Some(id) = plan.struck.pop() {
        let before = Person::from(&book.voters[id as usize]);
        let again = Person {
            voter: before.voter,
            email: before.email.or(person.email),
            name: person.name.or(before.name),
            language: person.language.or(before.language),
            weight: person.weight.or(before.weight),
        };
        return Ok((id, Some(again)));
    }
    drop(book);
    register.append(plan.details.into_iter().map(Line::Details))?;
    Ok((plan.named[0], None))
}

fn only_named(book: &Book, who: &str, org: &str) -> Result<Voter> {
    match book.named(who).as_slice() {
        [only] => Ok((*only).clone()),
        [] => Err(Error::refused("unknown_voter", format!("{who:?} is not on {org}'s part of the roll"))),
        several => {
            let ids: Vec<&str> =
                several.iter().take(NAMED_SHARERS).map(|voter| voter.voter.as_str()).collect();
            Err(Error::refused(
                "shared_address",
                format!("{ids:?} share the address {who:?}; name one by id"),
            ))
        }
    }
}

fn check_not_struck(voter: &Voter) -> Result<()> {
    if voter.struck {
        return Err(Error::refused("struck", format!("{:?} was struck; add them again first", voter.voter)));
    }
    Ok(())
}

/// A voter with no id is known by the address, so for them it must be nobody else's.
fn with_address(book: &Book, mut voter: Voter, email: String) -> Result<Voter> {
    if !Person::from(&voter).has_id() && fold(&email) != fold(&voter.voter) {
        if book.named(&email).iter().any(|other| other.id != voter.id) {
            let message = format!("{email:?} is another voter's; if the two are one person, strike one");
            return Err(Error::invalid_field("email", message));
        }
        voter.voter = email.clone();
    }
    Ok(Voter { email: Some(email), ..voter })
}
