//! `voting` as epochs of format 1 run it.

mod types;

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use orderless_sdk::{Vote, abi::Contract, prelude::*};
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
    /// Each voter, with the key that it must use if one is pinned.
    roll: AgreedMap<ClientId, Option<Hash>>,
    ballots: Poll<u16>,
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
        if let Some(closes_at) = closes_at {
            ensure!(closes_at > ordered.time(), Error::DeadlinePassed { closes_at });
            self.polls.seal_at(ordered, &election, closes_at);
        }

        let booth = self.polls.at(&election);
        for (position, choice) in (0..).zip(&choices) {
            booth.choices.insert(ordered, choice, &Choice { position, needs_roll: roll.is_some() });
        }
        for voter in roll.iter().flatten() {
            booth.roll.insert(ordered, voter, &keys.get(voter).copied());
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
            let choices = self.terms(call, &election)?.choices.into_iter().collect();
            return Err(Error::UnknownChoice { election, choice, choices });
        };
        if needs_roll {
            let voter = call.client();
            let Some(pinned) = booth.roll.get(call, &voter) else {
                return Err(Error::NotOnRoll { election, voter });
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
            ordered.emit(Closed { election });
        }
        Ok(())
    }

    /// The final tally, which the organisations sign.
    pub fn outcome(&self, seal: &mut Seal, election: String) -> Result<Tally, Error> {
        let tally = self.count(seal, &election, true)?;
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
        /// By default, the caller.
        voter: Option<ClientId>,
    ) -> Result<Ballot, Error> {
        let Terms { choices, .. } = self.terms(query, &election)?;
        let voter = voter.unwrap_or_else(|| query.client());
        let (choice, spoiled) = match self.polls.at(&election).ballots.ballot(query, &voter) {
            Some(Vote::For(position)) => (choices.into_iter().nth(position.into()), false),
            vote => (None, vote.is_some()),
        };
        Ok(Ballot { voter, choice, spoiled })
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

fn check_choices(choices: &[String]) -> Result<(), Refusal> {
    let count = choices.len();
    ensure!((1..=MAX_CHOICES).contains(&count), Error::BadChoices { count, most: MAX_CHOICES });
    let mut seen = BTreeSet::new();
    for choice in choices {
        Names::check("choice", choice)?;
        ensure!(seen.insert(choice), Error::RepeatedChoice { choice: choice.clone() });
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
