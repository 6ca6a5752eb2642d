//! What a secret election's trustees promise: a key without its liars, evidence that gives the result, and no
//! decryption of anything else.

use std::{collections::BTreeSet, fmt::Display, sync::Arc};

use orderless_elections::{
    Ballot, Notice, RollLine,
    secret::{Census, Counting, Duties, Keys, Offer, Opening, Progress, Reason, StubLine},
};
use orderless_ledger::{Blob, Hash};
use orderless_sdk::Page;
use orderless_secrecy::{Ciphertext, Keying, Mixer, Tally};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::probe::query;
use crate::{
    history::Publication,
    node::Node,
    plan::ELECTIONS,
    polls::{Conduct, Duty, Poll},
    violation::{Checked, Violation, ensure},
};

const KEY: &str = "liars hold no key";
const EVIDENCE: &str = "the evidence suffices";
const SECRECY: &str = "nothing else is decrypted";

/// Someone who has only what one node's queries give.
struct Scrutineer<'a> {
    node: &'a Node,
    poll: &'a Poll,
}

/// What the evidence shows to have been shuffled and decrypted.
struct Count {
    mixer: Mixer,
    /// The input of each shuffle.
    inputs: Vec<Vec<Vec<Ciphertext>>>,
    opening: Opening,
}

pub fn check(node: &Node, poll: &Poll, result: &Value) -> Checked {
    let scrutineer = Scrutineer { node, poll };
    let notice: Notice = scrutineer.ask("notice", json!({}))?;
    let keys = Arc::new(Keys::of(&notice.terms.unwrap_or_default()).map_err(flaw)?);
    scrutineer.check_trustees(&keys)?;
    let count = scrutineer.count_again(&keys, result)?;
    let history = node.world.history.borrow();
    let mut published = history.publications.iter().filter(|published| published.election == poll.name);
    published.try_for_each(|published| check_publication(published, &keys, count.as_ref()))
}

fn flaw(cause: impl Display) -> Violation {
    Violation { check: EVIDENCE, detail: cause.to_string() }
}

fn shufflers(counting: &Counting) -> usize {
    counting.shuffles.iter().map(|offer| &offer.org).collect::<BTreeSet<_>>().len()
}

/// All that a correct trustee has sent is a shuffle of the final ballots or its part of the one opening, in its time.
fn check_publication(published: &Publication, keys: &Keys, count: Option<&Count>) -> Checked {
    let Publication { org, piece, seen, .. } = published;
    let broken = |how: &str| Violation { check: SECRECY, detail: format!("{org} published a piece {how}") };
    let seen = seen.as_ref().ok_or_else(|| broken("before the final set was fixed"))?;
    let count = count.ok_or_else(|| broken("below the least turnout"))?;
    if count.inputs.iter().any(|input| count.mixer.check(input, piece).is_ok()) {
        return Ok(());
    }
    count.opening.check(org, piece).map_err(|_| broken("of another tally"))?;
    if !count.inputs.is_empty() && shufflers(seen) < keys.holders().threshold as usize {
        return Err(broken("before a threshold had shuffled"));
    }
    Ok(())
}

impl Scrutineer<'_> {
    fn ask<T: DeserializeOwned>(&self, function: &str, mut arguments: Value) -> Checked<T> {
        arguments["election"] = json!(self.poll.name);
        let answer = query(self.node, ELECTIONS, function, arguments);
        serde_json::from_value(answer).map_err(|cause| flaw(format!("{function} gives nothing: {cause}")))
    }

    fn list<T: DeserializeOwned>(&self, function: &str) -> Checked<Vec<T>> {
        Ok(self.ask::<Page<Hash, T>>(function, json!({}))?.items)
    }

    fn fetch(&self, offer: &Offer) -> Checked<Vec<u8>> {
        let pieces =
            offer.pieces.iter().map(|name| Ok(self.ask::<Blob>("piece", json!({ "name": name }))?.0));
        Ok(pieces.collect::<Checked<Vec<_>>>()?.concat())
    }

    fn check_trustees(&self, keys: &Keys) -> Checked {
        let plan = &self.node.world.plan;
        let progress: Progress = self.ask("progress", json!({}))?;
        let is_faulty =
            |name: &String| plan.faulty_trustees.iter().any(|org| *name == format!("org{}", org.0));
        let fails_in_keying = self.poll.conduct.fails_in().is_some_and(|duty| duty <= Duty::Confirm);
        ensure(KEY, !fails_in_keying || !keys.holders().orgs.iter().any(is_faulty), || {
            format!("one is among the trustees: {progress:?}")
        })?;
        let liars: Vec<_> =
            progress.left_out.iter().filter(|left_out| left_out.reason == Reason::Lied).collect();
        let is_provable = matches!(self.poll.conduct, Conduct::BadShare | Conduct::FalseComplaint);
        ensure(KEY, liars.iter().all(|liar| is_provable && is_faulty(&liar.org)), || {
            format!("one who did not lie is blamed: {progress:?}")
        })?;
        if plan.calm {
            let is_spared = progress.left_out.iter().all(|left_out| is_faulty(&left_out.org));
            let expected = self.node.world.config().members.len() - usize::from(fails_in_keying);
            let is_whole = is_spared && progress.trustees.len() == expected;
            ensure(KEY, is_whole && liars.len() == usize::from(is_provable), || {
                format!("the wrong ones are left out, though the network was calm: {progress:?}")
            })?;
        }
        self.node.world.count("election: keying begun again", progress.attempt as usize - 1);
        Ok(())
    }

    /// Checks every proof. Below the least turnout there is no count.
    fn count_again(&self, keys: &Arc<Keys>, result: &Value) -> Checked<Option<Count>> {
        let duties: Duties = self.ask("duties", json!({}))?;
        let made = Keying::from_bytes(&duties.keying).and_then(|keying| keying.trustees()).map_err(flaw)?;
        ensure(EVIDENCE, made.to_bytes() == keys.trustees.to_bytes(), || {
            "the terms name another key".into()
        })?;
        let (counting, circumstances) = duties
            .counting
            .as_ref()
            .zip(duties.circumstances())
            .ok_or_else(|| flaw("it was never counted"))?;
        let census = Census::take(self.list::<RollLine>("roll")?, self.list::<StubLine>("stubs")?);
        let mut count = None;
        let mut opened = None;
        if keys.has_least_turnout(census.opening_voters(&[])) {
            let opening = &count.insert(self.shuffle_again(keys, &census, counting)?).opening;
            let offers = counting.decryptions.iter();
            let parts = offers.filter_map(|offer| opening.check(&offer.org, &self.fetch(offer).ok()?).ok());
            let parts: Vec<_> = parts.take(keys.holders().threshold as usize).collect();
            opened = Some(opening.combine(&parts).map_err(flaw)?);
        }
        let found = json!(keys.result(&census, &[], opened.as_ref(), circumstances).map_err(flaw)?);
        ensure(EVIDENCE, found == *result, || format!("it gives {found}, not {result}"))?;
        Ok(count)
    }

    fn shuffle_again(&self, keys: &Arc<Keys>, census: &Census, counting: &Counting) -> Checked<Count> {
        let ballots: Vec<Ballot> = self.list("ballots")?;
        let mut tally = Tally::new(&keys.election);
        for standing in &census.standing {
            let ballot =
                ballots.iter().find(|ballot| ballot.tracker(keys.fingerprint) == standing.line.stub.tracker);
            let ballot =
                ballot.and_then(|ballot| keys.check(ballot)).ok_or_else(|| flaw("a ballot is missing"))?;
            tally.add(&ballot, standing.weight).map_err(flaw)?;
        }
        let needed = if self.poll.is_ranked { keys.holders().threshold as usize } else { 0 };
        ensure(SECRECY, shufflers(counting) == needed, || format!("{needed} had to shuffle: {counting:?}"))?;
        let mixer =
            Mixer::new(keys.election.fingerprint(), keys.election.key(), ballots.len()).map_err(flaw)?;
        let mut inputs = Vec::new();
        let mut lists = tally.rankings();
        for offer in &counting.shuffles {
            let output = mixer.check(&lists, &self.fetch(offer)?).map_err(flaw)?.into_lists();
            inputs.push(std::mem::replace(&mut lists, output));
        }
        let opening = Opening::new(keys.clone(), &tally, &lists).map_err(flaw)?;
        Ok(Count { mixer, inputs, opening })
    }
}
