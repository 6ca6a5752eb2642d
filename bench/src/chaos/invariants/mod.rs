//! Compares what clients were told with what the organisations hold, and both with a plain model of the contracts.

use std::collections::{BTreeMap, BTreeSet};

use orderless_ledger::{ClientId, Timestamp};
use orderless_sdk::prelude::Money;

use super::{
    history::{Action, CLOSING_ELECTION, Record, Seen},
    holdings::{Effect, Holdings, State, Tally},
};

#[derive(Default)]
pub struct Judgement {
    pub problems: Vec<String>,
    /// Acknowledged calls that are gone, and must not be.
    pub lost: usize,
    /// Acknowledged votes that the seal left out, as it may when they have too few receipts to be certain.
    pub left_out: usize,
}

/// `certain` is the number of receipts with which a vote must be in the final set.
pub fn judge(history: &[Record], orgs: &[Holdings], certain: usize) -> Judgement {
    let mut judgement = Judgement::default();
    for org in orgs {
        judgement.check_chains(history, org);
        judgement.check_agreement(&orgs[0], org);
    }
    let state = &orgs[0].state;
    judgement.check_acknowledged(history, state, certain);
    judgement.check_submitted(history, state);
    judgement.check_bids(state);
    judgement.check_bank(state);
    judgement.check_elections(history, state);
    judgement
}

impl Judgement {
    fn count(&mut self, count: usize, what: &str) {
        self.problems.extend((count > 0).then(|| format!("{what}: {count}")));
    }

    fn require(&mut self, holds: bool, otherwise: String) {
        self.problems.extend((!holds).then_some(otherwise));
    }

    fn check_chains(
        &mut self,
        history: &[Record],
        Holdings { org, name, blocks, repeated, unlinked, .. }: &Holdings,
    ) {
        let receipts = history.iter().flat_map(|record| match &record.seen {
            Seen::Acknowledged { receipts, .. } => receipts.as_slice(),
            _ => &[],
        });
        let dangling = receipts.filter(|(signer, block)| signer == org && !blocks.contains(block)).count();
        self.count(dangling, &format!("receipts of {name} for blocks that are not on its chains"));
        self.count(*repeated, &format!("calls that {name} recorded twice"));
        self.count(*unlinked, &format!("breaks in the chains of {name}"));
    }

    fn check_agreement(&mut self, first: &Holdings, other: &Holdings) {
        let ours = &first.state;
        let theirs = &other.state;
        let parts = [
            (ours.effects == theirs.effects, "the calls that took effect"),
            (ours.order == theirs.order, "the lane's order"),
            (ours.final_sets == theirs.final_sets, "the final set"),
            (
                (&ours.tallies, &ours.bids, &ours.balances)
                    == (&theirs.tallies, &theirs.bids, &theirs.balances),
                "queries",
            ),
        ];
        for (agree, what) in parts {
            self.require(agree, format!("{} and {} differ on {what}", first.name, other.name));
        }
    }

    fn check_acknowledged(&mut self, history: &[Record], state: &State, certain: usize) {
        let mut ids = BTreeSet::new();
        let mut merged = 0;
        for Record { client, action, seen, .. } in history {
            let Seen::Acknowledged { id, receipts, .. } = seen else { continue };
            merged += usize::from(!ids.insert(id));
            match state.effects.get(id) {
                Some(effect) if (&effect.client, &effect.action) == (client, action) => {}
                None if action.is_closing_vote() && receipts.len() < certain => self.left_out += 1,
                _ => self.lost += 1,
            }
        }
        self.count(self.lost, "acknowledged calls that are lost");
        self.count(merged, "acknowledged calls that share their id with another");
    }

    /// By content, so that a call which came back under a new id counts as applied twice.
    fn check_submitted(&mut self, history: &[Record], state: &State) {
        let mut surplus = BTreeMap::<_, isize>::new();
        for Effect { client, action, .. } in state.effects.values() {
            *surplus.entry((client, action)).or_default() += 1;
        }
        for record in history.iter().filter(|record| !matches!(record.seen, Seen::Refused { .. })) {
            *surplus.entry((&record.client, &record.action)).or_default() -= 1;
        }
        surplus.retain(|_, count| *count > 0);
        if let Some((client, action)) = surplus.keys().next() {
            let what =
                format!("calls applied twice, after a refusal or unasked, such as {action:?} by {client}");
            self.count(surplus.values().sum::<isize>() as usize, &what);
        }
    }

    fn check_bids(&mut self, state: &State) {
        for (bidder, standing) in &state.bids {
            let increases = state.effects.values().filter_map(|effect| match effect.action {
                Action::Bid { increase, .. } if effect.client == *bidder => Some(increase),
                _ => None,
            });
            let sum: Money = increases.sum();
            self.require(sum == *standing, format!("{bidder} stands at {standing}, and has bid {sum}"));
        }
    }

    /// Deposits have no place in the order, so all of them count from the start.
    fn check_bank(&mut self, state: &State) {
        let mut balances = BTreeMap::<&ClientId, Money>::new();
        let deposits =
            state.effects.values().filter(|effect| matches!(effect.action, Action::Deposit { .. }));
        for Effect { client, action, .. } in
            deposits.chain(state.order.values().filter_map(|id| state.effects.get(id)))
        {
            let (payer, payee, amount) = match action {
                Action::Deposit { account, amount } => (None, Some(account), *amount),
                Action::Withdraw { amount } => (Some(client), None, *amount),
                Action::Transfer { to, amount } => (Some(client), Some(to), *amount),
                _ => continue,
            };
            if let Some(balance) = payer.map(|payer| balances.entry(payer).or_default()) {
                let Some(rest) = balance.checked_sub(amount) else {
                    return self
                        .problems
                        .push(format!("{client} overdrew: it spent {amount} of at most {balance}"));
                };
                *balance = rest;
            }
            if let Some(balance) = payee.map(|payee| balances.entry(payee).or_default()) {
                *balance = *balance + amount;
            }
        }
        for (account, balance) in &state.balances {
            let due = balances.get(account).copied().unwrap_or_default();
            self.require(due == *balance, format!("{account} has {balance}, and its calls add up to {due}"));
        }
    }

    fn check_elections(&mut self, history: &[Record], state: &State) {
        for (name, tally) in &state.tallies {
            let mut latest = BTreeMap::<&ClientId, (Timestamp, &String)>::new();
            for Effect { client, action, clock } in state.effects.values() {
                if let Action::Vote { election, choice } = action
                    && election == name
                {
                    let ballot = latest.entry(client).or_insert((*clock, choice));
                    *ballot = (*clock, choice).max(*ballot);
                }
            }
            let votes = |choice: &String| latest.values().filter(|ballot| ballot.1 == choice).count() as u64;
            let counts = tally.counts.keys().map(|choice| (choice.clone(), votes(choice))).collect();
            let due = Tally { counts, r#final: name == CLOSING_ELECTION };
            self.require(
                due == *tally,
                format!("the election {name} has {tally:?}, and its ballots give {due:?}"),
            );
        }
        let sizes: Vec<_> = state.final_sets.iter().map(|set| set.size as usize).collect();
        let counted = state.effects.values().filter(|effect| effect.action.is_closing_vote()).count();
        self.require(
            sizes == [counted],
            format!("{counted} ballots count, and the final sets have {sizes:?}"),
        );
        let told_otherwise = history.iter().filter(|record| match (&record.action, &record.seen) {
            (Action::Close { election }, Seen::Acknowledged { result, .. }) => {
                serde_json::from_value::<Tally>(result.clone()).ok().as_ref() != state.tallies.get(election)
            }
            _ => false,
        });
        self.count(told_otherwise.count(), "closes that returned another result than the final one");
    }
}

#[cfg(test)]
mod tests;
