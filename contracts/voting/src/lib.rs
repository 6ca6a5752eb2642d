//! Elections. Each voter has one counted ballot, its latest, and voting needs no coordination.
//!
//! Ballots are not secret: every organisation and client can see who voted for what.
//!
//! ```
//! use orderless_sdk::testing::*;
//!
//! let mut network = TestNetwork::new::<orderless_voting::Voting>();
//! let city = json!({"election": "city"});
//! network.call("clerk", "create", json!({"election": "city", "choices": ["a", "b"]}))?;
//! network.call("ann", "vote", json!({"election": "city", "choice": "a"}))?;
//! network.call("clerk", "close", city.clone())?;
//! assert_eq!(network.query("tally", city)?, json!({"counts": {"a": 1, "b": 0}, "spoiled": 0, "final": true}));
//! # Ok::<(), Refusal>(())
//! ```

#[cfg(test)]
mod certificate_tests;
#[cfg(test)]
mod opening_tests;
mod roll;
mod terms;
#[cfg(test)]
mod tests;
mod types;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use orderless_sdk::{
    Vote,
    abi::{Contract, Timestamp},
    prelude::*,
};
use terms::{Opening, Terms};
pub use types::{Ballot, Closed, Created, Decided, Election, Error, Named, Opened, Tally, Voted};

/// The contract as native code.
pub fn contract() -> Arc<dyn Contract> {
    orderless_sdk::native::<Voting>()
}

/// Elections with one counted ballot per voter, the latest.
#[derive(State)]
pub struct Voting {
    elections: AgreedMap<String, Terms>,
    polls: Scoped<Booth>,
    openings: Published<Opening>,
    /// For each name that was given to an opened election, its id.
    ids: AgreedMap<String, String>,
}

#[derive(State)]
struct Booth {
    /// All that a vote must know, so that it reads one small value however long the lists are.
    choices: AgreedMap<String, Choice>,
    roll: roll::Roll,
    ballots: Poll<u16>,
    /// When its creator closed it.
    closed_at: Agreed<Time>,
}

#[data]
struct Choice {
    position: u16,
    needs_roll: bool,
}

#[contract(events(Created, Voted, Closed, Decided, Opened, Named))]
impl Voting {
    /// Opens an election under a name, on the ordered lane.
    pub fn create(
        &self,
        ordered: &mut Ordered,
        /// Its name, which no other election may have.
        election: String,
        /// What can be voted for.
        choices: Vec<String>,
        /// Who may vote. Without it anyone may, and an organisation can enrol voters at will.
        roll: Option<BTreeSet<ClientId>>,
        /// Public keys that voters on the roll must use, so that their organisation cannot vote for them.
        keys: Option<BTreeMap<ClientId, Hash>>,
        /// When it closes by itself.
        closes_at: Option<Time>,
    ) -> Result<(), Refusal> {
        self.check_name(ordered, &election)?;
        let keys = keys.unwrap_or_default();
        terms::check(ordered, &choices, roll.as_ref(), &keys)?;
        if let Some(closes_at) = closes_at {
            ensure!(closes_at > ordered.time(), Error::DeadlinePassed { closes_at });
            self.polls.seal_at(ordered, &election, closes_at);
        }

        let booth = self.polls.at(&election);
        for (position, choice) in (0..).zip(&choices) {
            booth.choices.insert(ordered, choice, &Choice { position, needs_roll: roll.is_some() });
        }
        for voter in roll.iter().flatten() {
            booth.roll.insert(ordered, voter.as_str(), &keys.get(voter).copied());
        }
        let roll_size = roll.map(|roll| roll.len() as u64);
        let terms = Terms { creator: ordered.client(), choices, roll_size, closes_at };
        self.elections.insert(ordered, &election, &terms);
        ordered.emit(Created { election });
        Ok(())
    }

    /// Casts the caller's ballot, in place of any earlier one.
    pub fn vote(&self, call: &mut Call, election: String, choice: String) -> Result<(), Error> {
        let booth = self.polls.at(&election);
        let Some(Choice { position, needs_roll }) = booth.choices.get(call, &choice) else {
            return self.vote_by_terms(call, election, &choice);
        };
        if needs_roll {
            let voter = call.client();
            let lookalike = || roll::lookalike(&booth.roll, call, &voter);
            terms::admit(call, &election, booth.roll.get(call, voter.as_str()), lookalike)?;
        }
        booth.ballots.vote(call, position);
        call.emit(Voted { election, choice });
        Ok(())
    }

    /// Ends an election and fixes its result. Only its creator may; doing it again changes nothing.
    #[attach(opening)]
    pub fn close(&self, ordered: &mut Ordered, election: String) -> Result<(), Error> {
        let (scope, Terms { creator, .. }) = self.find(ordered, &election)?;
        ensure!(ordered.client() == creator, Error::NotCreator { election, creator });
        if self.polls.seal(ordered, &scope) {
            self.polls.at(&scope).closed_at.set(ordered, &ordered.time());
            ordered.emit(Closed { election: scope });
        }
        Ok(())
    }

    /// The final tally, which the organisations sign with the election's terms.
    pub fn outcome(&self, seal: &mut Seal, election: String) -> Result<Tally, Error> {
        let tally = self.count(seal, &election)?;
        seal.bind(with_decision(self.terms_to_bind(seal, &election)?, &tally));
        seal.emit(Decided { election, counts: tally.counts.clone(), spoiled: tally.spoiled });
        Ok(tally)
    }

    /// The votes for each choice. They are provisional until `final` is true.
    pub fn tally(&self, query: &Query, election: String) -> Result<Tally, Error> {
        self.count(query, &election)
    }

    /// One voter's counted ballot.
    pub fn ballot(
        &self,
        query: &Query,
        election: String,
        /// By default, the caller. A private ledger shows another's only to its auditors.
        voter: Option<ClientId>,
    ) -> Result<Ballot, Error> {
        let (scope, Terms { choices, .. }) = self.find(query, &election)?;
        let voter = shown_voter(query, voter);
        let (choice, spoiled) = match self.polls.at(&scope).ballots.ballot(query, &voter) {
            Some(Vote::For(position)) => (choices.into_iter().nth(position.into()), false),
            vote => (None, vote.is_some()),
        };
        Ok(Ballot { voter, choice, spoiled })
    }

    /// The `clock` in the receipt of one voter's counted ballot, or null. A ballot with a lower one has been replaced.
    pub fn ballot_clock(
        &self,
        query: &Query,
        election: String,
        /// By default, the caller. A private ledger shows another's only to its auditors.
        voter: Option<ClientId>,
    ) -> Result<Option<u64>, Error> {
        let (scope, _) = self.find(query, &election)?;
        let voter = shown_voter(query, voter);
        let cast_at = self.polls.at(&scope).ballots.cast_at(query, &voter);
        Ok(cast_at.map(|time| Timestamp::from(time).0))
    }

    /// An election's terms and turnout.
    pub fn election(&self, query: &Query, election: String) -> Result<Election, Error> {
        let (_, terms) = self.find(query, &election)?;
        Ok(self.describe(query, election, terms))
    }

    /// The elections that have names, in order of name.
    pub fn elections(
        &self,
        query: &Query,
        /// The `next` of the page before.
        after: Option<String>,
        /// How many to list: 100 by default, 1,000 at most.
        limit: Option<u32>,
    ) -> Page<String, Election> {
        Page::of(self.elections.iter(query, after), limit, |name, terms| self.describe(query, name, terms))
    }

    /// Opens an election with no coordination. Its id is the hash of its creator and terms, and serves wherever a name
    /// does. It has no deadline, and opening the same again changes nothing.
    pub fn open(
        &self,
        call: &mut Call,
        /// What it is about. It need not be unique.
        title: String,
        /// What can be voted for.
        choices: Vec<String>,
        /// Who may vote, at most 1,000. Without it anyone may, and an organisation can enrol voters at will.
        roll: Option<BTreeSet<ClientId>>,
        /// Public keys that voters on the roll must use, so that their organisation cannot vote for them.
        keys: Option<BTreeMap<ClientId, Hash>>,
    ) -> Result<Opened, Refusal> {
        Names::check("election", &title)?;
        let keys = keys.unwrap_or_default();
        terms::check(call, &choices, roll.as_ref(), &keys)?;
        let opening = Opening::new(call.client(), title, choices, roll, &keys)?;
        let election = self.openings.publish(call, &opening);
        // Format 1 took any name, an id included.
        ensure!(!self.elections.contains(call, &election), Error::ElectionExists { election });
        ensure!(self.polls.status(call, &election) == Status::Open, Error::AlreadyClosed { election });
        let opened = Opened { election, title: opening.title, creator: opening.creator };
        call.emit(opened.clone());
        Ok(opened)
    }

    /// Gives a name to an election that `open` has opened. Only its creator may. Its events and its certificate go
    /// by its id.
    #[attach(opening)]
    pub fn name(
        &self,
        ordered: &mut Ordered,
        /// Its id.
        election: String,
        /// A name that no other election has.
        name: String,
    ) -> Result<(), Refusal> {
        let terms = self.openings.require(ordered, &election)?.into_terms();
        ensure!(
            ordered.client() == terms.creator,
            Error::NotCreatorToName { election, creator: terms.creator }
        );
        self.check_name(ordered, &name)?;
        self.elections.insert(ordered, &name, &terms);
        self.ids.insert(ordered, &name, &election);
        ordered.emit(Named { election, name });
        Ok(())
    }

    /// The elections that `open` has opened, in order of id.
    pub fn opened(
        &self,
        query: &Query,
        /// The `next` of the page before.
        after: Option<String>,
        /// How many to list: 100 by default, 1,000 at most.
        limit: Option<u32>,
    ) -> Page<String, Opened> {
        let show = |election, Opening { title, creator, .. }| Opened { election, title, creator };
        Page::of(self.openings.iter(query, after), limit, show)
    }

    /// The transaction that opened an election, if `open` did. Clients attach it to `name` and `close`.
    pub fn opening(&self, query: &Query, election: String) -> Vec<TxId> {
        if self.openings.get(query, &election).is_some_and(|opening| opening.creator != query.client()) {
            // Whoever is given the id here may fetch the whole call.
            query.require_auditor();
        }
        self.openings.attachments(query, &election)
    }

    fn check_name(&self, ordered: &Ordered, name: &str) -> Result<(), Refusal> {
        Names::check("election", name)?;
        ensure!(!self.elections.contains(ordered, name), Error::ElectionExists { election: name.into() });
        ensure!(!self.openings.is_id(name), Error::NameIsId { name: name.into() });
        Ok(())
    }

    /// The scope of an election's ballots: its id if it has one, or else its name.
    fn scope(&self, context: &impl Context, election: &str) -> String {
        self.ids.get(context, election).unwrap_or_else(|| election.into())
    }

    /// An election's scope and terms, by its name or its id.
    fn find(&self, context: &impl Context, election: &str) -> Result<(String, Terms), Error> {
        let published = || self.openings.get(context, election).map(Opening::into_terms);
        match self.elections.get(context, election).or_else(published) {
            Some(terms) => Ok((self.scope(context, election), terms)),
            None if self.openings.is_id(election) => Err(Error::NotPublished { election: election.into() }),
            None => Err(Error::UnknownElection {
                election: election.into(),
                elections: self.elections.iter(context, None).map(|(name, _)| name).collect(),
            }),
        }
    }

    fn terms_to_bind(&self, seal: &Seal, election: &str) -> Result<orderless_sdk::Terms, Error> {
        let (_, Terms { creator, choices, roll_size, closes_at }) = self.find(seal, election)?;
        let booth = self.polls.at(election);
        // A close of format 1 left no record, but a seal before the deadline shows that there was one.
        let sealed_early = Some(seal.time()).filter(|now| closes_at > Some(*now));
        let closed_at = booth.closed_at.get(seal).or(sealed_early);
        let terms = orderless_sdk::Terms::new(&creator).choices(choices).closing(closes_at, closed_at);
        if let Some(Opening { title, roll, .. }) = self.openings.get(seal, election) {
            let terms = terms.term("title", title);
            return Ok(match roll {
                Some(roll) => terms.roll(roll),
                None => terms,
            });
        }
        let voter = |(id, key): (String, _)| (id.parse().expect("a roll holds clients' ids"), key);
        Ok(if roll_size.is_some() { terms.roll(booth.roll.iter(seal, None).map(voter)) } else { terms })
    }

    /// A ballot in an opened election, or one that spells its choice otherwise than the election does.
    fn vote_by_terms(&self, call: &mut Call, election: String, text: &str) -> Result<(), Error> {
        let scope = self.scope(call, &election);
        let Some(opening) = self.openings.get(call, &scope) else {
            let (_, Terms { choices, .. }) = self.find(call, &scope)?;
            let (_, choice) = terms::choice_meant(&choices, &election, text)?;
            return self.vote(call, election, choice);
        };
        let (position, choice) = terms::choice_meant(&opening.choices, &election, text)?;
        opening.admit(call, &election)?;
        self.polls.at(&scope).ballots.vote(call, position);
        call.emit(Voted { election: scope, choice });
        Ok(())
    }

    fn count(&self, context: &impl ReadsCrdts, election: &str) -> Result<Tally, Error> {
        let (scope, Terms { choices, .. }) = self.find(context, election)?;
        let is_final = self.polls.is_final(context, &scope);
        let ballots = self.polls.at(&scope).ballots;
        let counted: BTreeMap<u16, u64> = ballots.counts(context).collect();
        let counts = (0..).zip(choices).map(|(at, choice)| (choice, counted.get(&at).copied().unwrap_or(0)));
        Ok(Tally { counts: counts.collect(), spoiled: ballots.turnout(context).spoiled, r#final: is_final })
    }

    fn describe(&self, query: &Query, election: String, terms: Terms) -> Election {
        let Terms { creator, choices, roll_size, closes_at } = terms;
        let scope = self.scope(query, &election);
        let voters = self.polls.at(&scope).ballots.turnout(query).voters;
        let status = self.polls.status(query, &scope);
        Election { election, creator, choices, roll_size, closes_at, voters, status }
    }
}

fn with_decision(terms: orderless_sdk::Terms, tally: &Tally) -> orderless_sdk::Terms {
    let most = tally.counts.values().copied().max().unwrap_or(0);
    let leaders: Vec<&String> = tally.counts.keys().filter(|choice| tally.counts[*choice] == most).collect();
    match leaders.len() {
        _ if most == 0 => terms.nobody_won("no ballot counts for any choice"),
        1 => terms.won(leaders),
        _ => terms.tied(leaders),
    }
}

/// The voter whose ballot a query asks for, if the caller may see it.
fn shown_voter(query: &Query, named: Option<ClientId>) -> ClientId {
    let voter = named.unwrap_or_else(|| query.client());
    if voter != query.client() {
        query.require_auditor();
    }
    voter
}
