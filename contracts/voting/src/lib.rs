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
mod roll;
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
use orderless_spelling::tidy;
pub use types::{Ballot, Closed, Created, Decided, Election, Error, Tally, Voted};

/// Every tally lists them all.
const MAX_CHOICES: usize = 1000;

/// The contract as native code.
pub fn contract() -> Arc<dyn Contract> {
    orderless_sdk::native::<Voting>()
}

/// Elections with one counted ballot per voter, the latest.
#[derive(State)]
pub struct Voting {
    elections: AgreedMap<String, Terms>,
    polls: Scoped<Booth>,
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
struct Terms {
    creator: ClientId,
    choices: Vec<String>,
    roll_size: Option<u64>,
    closes_at: Option<Time>,
}

#[data]
struct Choice {
    position: u16,
    needs_roll: bool,
}

#[contract(events(Created, Voted, Closed, Decided))]
impl Voting {
    /// Opens an election.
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
        Names::check("election", &election)?;
        ensure!(!self.elections.contains(ordered, &election), Error::ElectionExists { election });
        check_choices(&choices)?;
        let keys = keys.unwrap_or_default();
        check_roll(roll.as_ref(), &keys)?;
        if let Some(roll) = &roll {
            check_orgs(ordered, roll)?;
        }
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
        let (choice, Choice { position, needs_roll }) = self.choice(call, &election, choice)?;
        if needs_roll {
            let voter = call.client();
            let Some(pinned) = booth.roll.get(call, voter.as_str()) else {
                return Err(match roll::lookalike(&booth.roll, call, &voter) {
                    Some(entry) => Error::OtherSpellingOnRoll { election, voter, entry },
                    None => Error::NotOnRoll { election, voter },
                });
            };
            ensure!(pinned.is_none_or(|key| key == call.client_key()), Error::WrongKey { election, voter });
        }
        booth.ballots.vote(call, position);
        call.emit(Voted { election, choice });
        Ok(())
    }

    /// Ends an election and fixes its result. Only its creator may; doing it again changes nothing.
    pub fn close(&self, ordered: &mut Ordered, election: String) -> Result<(), Error> {
        let Terms { creator, .. } = self.terms(ordered, &election)?;
        ensure!(ordered.client() == creator, Error::NotCreator { election, creator });
        if self.polls.seal(ordered, &election) {
            self.polls.at(&election).closed_at.set(ordered, &ordered.time());
            ordered.emit(Closed { election });
        }
        Ok(())
    }

    /// The final tally, which the organisations sign with the election's terms.
    pub fn outcome(&self, seal: &mut Seal, election: String) -> Result<Tally, Error> {
        let tally = self.count(seal, &election, true)?;
        seal.bind(with_decision(self.terms_to_bind(seal, &election)?, &tally));
        seal.emit(Decided { election, counts: tally.counts.clone(), spoiled: tally.spoiled });
        Ok(tally)
    }

    /// The votes for each choice. They are provisional until `final` is true.
    pub fn tally(&self, query: &Query, election: String) -> Result<Tally, Error> {
        self.count(query, &election, self.polls.is_final(query, &election))
    }

    /// One voter's counted ballot.
    pub fn ballot(
        &self,
        query: &Query,
        election: String,
        /// By default, the caller. A private ledger shows another's only to its auditors.
        voter: Option<ClientId>,
    ) -> Result<Ballot, Error> {
        let Terms { choices, .. } = self.terms(query, &election)?;
        let voter = shown_voter(query, voter);
        let (choice, spoiled) = match self.polls.at(&election).ballots.ballot(query, &voter) {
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
        self.terms(query, &election)?;
        let voter = shown_voter(query, voter);
        let cast_at = self.polls.at(&election).ballots.cast_at(query, &voter);
        Ok(cast_at.map(|time| Timestamp::from(time).0))
    }

    /// An election's terms and turnout.
    pub fn election(&self, query: &Query, election: String) -> Result<Election, Error> {
        let terms = self.terms(query, &election)?;
        Ok(self.describe(query, election, terms))
    }

    /// The elections, in order of name.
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

    fn terms(&self, context: &impl Context, election: &str) -> Result<Terms, Error> {
        self.elections.get(context, election).ok_or_else(|| Error::UnknownElection {
            election: election.into(),
            elections: self.elections.iter(context, None).map(|(name, _)| name).collect(),
        })
    }

    fn terms_to_bind(&self, seal: &Seal, election: &str) -> Result<orderless_sdk::Terms, Error> {
        let Terms { creator, choices, roll_size, closes_at } = self.terms(seal, election)?;
        let booth = self.polls.at(election);
        // A close of format 1 left no record, but a seal before the deadline shows that there was one.
        let sealed_early = Some(seal.time()).filter(|now| closes_at > Some(*now));
        let closed_at = booth.closed_at.get(seal).or(sealed_early);
        let terms = orderless_sdk::Terms::new(&creator).choices(choices).closing(closes_at, closed_at);
        let voter = |(id, key): (String, _)| (id.parse().expect("a roll holds clients' ids"), key);
        Ok(if roll_size.is_some() { terms.roll(booth.roll.iter(seal, None).map(voter)) } else { terms })
    }

    /// The choice that a voter's text means, in the election's own spelling.
    fn choice(&self, call: &Call, election: &str, text: String) -> Result<(String, Choice), Error> {
        let stored = self.polls.at(election).choices;
        if let Some(found) = stored.get(call, &text) {
            return Ok((text, found));
        }
        let Terms { choices, .. } = self.terms(call, election)?;
        let tidied = tidy(&text);
        let alike: Vec<&String> = choices.iter().filter(|choice| tidy(choice) == tidied).collect();
        // An election of format 1 can have one choice in two spellings, and then neither is meant.
        if let [choice] = alike[..]
            && let Some(found) = stored.get(call, choice)
        {
            return Ok((choice.clone(), found));
        }
        Err(Error::UnknownChoice {
            election: election.into(),
            choice: text,
            choices: choices.into_iter().collect(),
        })
    }

    fn count(&self, context: &impl ReadsCrdts, election: &str, is_final: bool) -> Result<Tally, Error> {
        let Terms { choices, .. } = self.terms(context, election)?;
        let ballots = self.polls.at(election).ballots;
        let counted: BTreeMap<u16, u64> = ballots.counts(context).collect();
        let counts = (0..).zip(choices).map(|(at, choice)| (choice, counted.get(&at).copied().unwrap_or(0)));
        Ok(Tally { counts: counts.collect(), spoiled: ballots.turnout(context).spoiled, r#final: is_final })
    }

    fn describe(&self, query: &Query, election: String, terms: Terms) -> Election {
        let Terms { creator, choices, roll_size, closes_at } = terms;
        let voters = self.polls.at(&election).ballots.turnout(query).voters;
        let status = self.polls.status(query, &election);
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

fn check_choices(choices: &[String]) -> Result<(), Refusal> {
    let count = choices.len();
    ensure!((1..=MAX_CHOICES).contains(&count), Error::BadChoices { count, most: MAX_CHOICES });
    let mut seen = BTreeSet::new();
    for choice in choices {
        Names::check("choice", choice)?;
        ensure!(seen.insert(tidy(choice)), Error::RepeatedChoice { choice: choice.clone() });
    }
    Ok(())
}

fn check_roll(roll: Option<&BTreeSet<ClientId>>, keys: &BTreeMap<ClientId, Hash>) -> Result<(), Error> {
    ensure!(roll.is_none_or(|roll| !roll.is_empty()), Error::EmptyRoll);
    match keys.keys().find(|voter| roll.is_none_or(|roll| !roll.contains(voter))) {
        Some(voter) => Err(Error::KeyWithoutVoter { voter: voter.clone() }),
        None => Ok(()),
    }
}

fn check_orgs(context: &impl Context, roll: &BTreeSet<ClientId>) -> Result<(), Error> {
    let orgs: BTreeSet<String> = context.organisations().into_iter().collect();
    match roll.iter().find(|voter| !orgs.contains(voter.org())) {
        Some(voter) => Err(Error::UnknownOrg { voter: voter.clone(), orgs: orgs.into_iter().collect() }),
        None => Ok(()),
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
