//! The terms that a seal function binds in its result certificate.

use std::fmt::Display;

use orderless_abi::{
    ClientId, Hash, HostCall, Json,
    terms::{self, Decision, Listed, Roll},
};
use sha2::{Digest, Sha256};

use crate::{Context, Seal, Time};

/// More names than this are counted, and not listed.
const MAX_LISTED: usize = 20;

/// Whose contest a scope was, under which rules, and who won. Verifiers put it into plain words.
///
/// Anyone can take a name first, so a result means little without them.
///
/// ```
/// # use orderless_sdk::{Terms, prelude::*, testing::*};
/// #[derive(State)]
/// struct Petitions {
///     signers: Scoped<Set<ClientId>>,
/// }
///
/// #[contract]
/// impl Petitions {
///     pub fn close(&self, ordered: &mut Ordered, petition: String) {
///         self.signers.seal(ordered, &petition);
///     }
///
///     pub fn outcome(&self, seal: &mut Seal, petition: String) -> u64 {
///         seal.bind(Terms::new(&seal.owner()).term("goal", 100));
///         self.signers.at(&petition).len(seal)
///     }
/// }
///
/// let mut network = TestNetwork::new::<Petitions>();
/// network.call(OWNER, "close", json!({"petition": "park"}))?;
/// assert!(network.certified("park", &[]).contains(&r#"Its goal was "100"."#.into()));
/// # Ok::<(), Refusal>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Terms(terms::Terms);

impl Terms {
    /// The terms of a scope that anyone could take part in, and that had no deadline.
    pub fn new(creator: &ClientId) -> Self {
        let mut terms = terms::Terms::default();
        terms.creator = creator.to_string();
        Self(terms)
    }

    /// What could be chosen.
    pub fn choices(mut self, choices: impl IntoIterator<Item = impl Display>) -> Self {
        self.0.choices = Some(choices.into_iter().map(|choice| choice.to_string()).collect());
        self
    }

    /// Who could take part, in order of name, each with its key if one is pinned. All of them are bound, by a hash.
    pub fn roll(mut self, roll: impl IntoIterator<Item = (ClientId, Option<Hash>)>) -> Self {
        let mut hasher = Sha256::new();
        let names = listed(roll.into_iter().map(|(name, key)| {
            hasher.update(name.as_str());
            if let Some(key) = key {
                hasher.update(format!("\t{key}"));
            }
            hasher.update("\n");
            name
        }));
        self.0.roll = Some(Roll { names, sha256: Hash(hasher.finalize().into()) });
        self
    }

    /// A roll of people who are no clients, such as voters whose signed ballots others relay: how many they are, and a
    /// hash of the contract's own that binds them, if it has one.
    ///
    /// A verifier then does not say that a transaction was counted, since
    /// only the contract knows what became of what it carried.
    pub fn unnamed_roll(mut self, count: u32, sha256: Option<Hash>) -> Self {
        let sha256 = sha256.unwrap_or_default();
        self.0.roll = Some(Roll { names: Listed { count, first: Vec::new() }, sha256 });
        self
    }

    /// The deadline, and when a call closed the scope if one did.
    pub fn closing(mut self, closes_at: Option<Time>, closed_at: Option<Time>) -> Self {
        self.0.closes_at = closes_at.map(|time| time.to_string());
        self.0.closed_at = closed_at.map(|time| time.to_string());
        self.0.closed_early = closes_at.zip(closed_at).is_some_and(|(deadline, closed)| closed < deadline);
        self
    }

    /// A term of the contract's own. It reads `Its NOUN was "VALUE".`
    pub fn term(mut self, noun: &str, value: impl Display) -> Self {
        self.0.other.push((noun.into(), value.to_string()));
        self
    }

    /// Says that the contract's own rules can void a transaction of the final set, as when a bid is struck. A verifier
    /// then says only that a transaction is in the set, and not that it was counted.
    pub fn may_void(mut self) -> Self {
        self.0.may_void = true;
        self
    }

    /// These won.
    pub fn won(self, winners: impl IntoIterator<Item = impl Display>) -> Self {
        self.decided(Decision::Won(listed(winners)))
    }

    /// Nobody won, since these are tied.
    pub fn tied(self, tied: impl IntoIterator<Item = impl Display>) -> Self {
        self.decided(Decision::Tied(listed(tied)))
    }

    /// It reads `Nobody won: WHY.`
    pub fn nobody_won(self, why: &str) -> Self {
        self.decided(Decision::Nobody(why.into()))
    }

    fn decided(mut self, decision: Decision) -> Self {
        self.0.decision = Some(decision);
        self
    }
}

fn listed(names: impl IntoIterator<Item = impl Display>) -> Listed {
    let mut listed = Listed::default();
    for name in names {
        listed.count += 1;
        if listed.first.len() < MAX_LISTED {
            listed.first.push(name.to_string());
        }
    }
    listed
}

impl Seal<'_> {
    /// Puts the scope's terms in its result certificate. On a network of format 1 this fails the seal for good, so
    /// upgrade it first.
    pub fn bind(&self, terms: Terms) {
        let terms = Json::of(&terms.0).expect("terms have only text keys");
        self.run().ask(HostCall::Bind { terms });
    }
}
