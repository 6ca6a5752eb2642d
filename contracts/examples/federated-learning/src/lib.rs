//! Federated averaging. Trainers add updates to a round with no coordination, and a seal fixes the round.
//!
//! Training data stays with its trainer, but every organisation can see every update, and updates can reveal
//! that data. A plain mean also lets one trainer steer the model.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use orderless_sdk::prelude::*;

/// With [`MAX_TRAINERS`], a round's mean fits a seal function's fuel.
const MAX_WEIGHTS: u16 = 4096;
const MAX_TRAINERS: usize = 256;

/// One model, trained in rounds. Weights and updates are fixed-point numbers in millionths.
#[derive(State)]
pub struct FederatedLearning {
    model: Agreed<Model>,
    trainers: AgreedMap<ClientId, ()>,
    /// For each round, each trainer's latest update.
    rounds: Scoped<Map<ClientId, Register<Vec<i32>>>>,
}

/// The model at the start of a round.
#[data]
pub struct Model {
    /// The round that takes updates.
    pub round: u32,
    pub weights: Vec<i64>,
}

#[derive(Debug, Refuse)]
pub enum Error {
    #[error("only the ledger's owner, {owner}, runs the training")]
    NotOwner { owner: ClientId },
    #[error("training has already started")]
    AlreadyStarted,
    #[error("training has not started: call start first")]
    NotStarted,
    #[error("a model has 1 to {MAX_WEIGHTS} weights and 1 to {MAX_TRAINERS} trainers")]
    BadSize,
    #[error("{client} is not a trainer")]
    NotTrainer { client: ClientId },
    #[error("the current round is {current}, not {round}")]
    WrongRound { round: u32, current: u32 },
    #[error("the model has {weights} weights, but the update has {given}")]
    WrongLength { weights: usize, given: usize },
}

#[contract]
impl FederatedLearning {
    /// Starts round 1 with this many weights, all zero.
    pub fn start(
        &self,
        ordered: &mut Ordered,
        weights: u16,
        trainers: BTreeSet<ClientId>,
    ) -> Result<(), Error> {
        ensure!(ordered.client() == ordered.owner(), Error::NotOwner { owner: ordered.owner() });
        ensure!(self.model.get(ordered).is_none(), Error::AlreadyStarted);
        ensure!((1..=MAX_WEIGHTS).contains(&weights), Error::BadSize);
        ensure!((1..=MAX_TRAINERS).contains(&trainers.len()), Error::BadSize);
        for trainer in trainers {
            self.trainers.insert(ordered, trainer, &());
        }
        self.model.set(ordered, &Model { round: 1, weights: vec![0; weights.into()] });
        Ok(())
    }

    /// Offers a change to each weight, in place of the caller's earlier offer in this round.
    pub fn contribute(&self, call: &mut Call, round: u32, update: Vec<i32>) -> Result<(), Error> {
        ensure!(self.trainers.contains(call, call.client()), Error::NotTrainer { client: call.client() });
        let model = self.current(call)?;
        ensure!(round == model.round, Error::WrongRound { round, current: model.round });
        let weights = model.weights.len();
        let given = update.len();
        ensure!(given == weights, Error::WrongLength { weights, given });
        self.rounds.at(&round.to_string()).at(call.client()).set(call, &update);
        Ok(())
    }

    /// Ends a round. The mean of its updates is then added to the model.
    pub fn finish(&self, ordered: &mut Ordered, round: u32) -> Result<(), Error> {
        ensure!(ordered.client() == ordered.owner(), Error::NotOwner { owner: ordered.owner() });
        let current = self.current(ordered)?.round;
        ensure!((1..=current).contains(&round), Error::WrongRound { round, current });
        self.rounds.seal(ordered, &round.to_string());
        Ok(())
    }

    /// The next model, which the organisations sign.
    pub fn outcome(&self, seal: &mut Seal, round: String) -> Result<Model, Error> {
        let mut model = self.current(seal)?;
        let mut sums = vec![0; model.weights.len()];
        let mut count = 0;
        for update in self.rounds.at(&round).iter(seal, None).filter_map(|(_, update)| update.get(seal)) {
            sums.iter_mut().zip(update).for_each(|(sum, change)| *sum += i64::from(change));
            count += 1;
        }
        model.weights.iter_mut().zip(sums).for_each(|(weight, sum)| *weight += sum / count.max(1));
        model.round += 1;
        self.model.set(seal, &model);
        Ok(model)
    }

    /// The model to train on.
    pub fn model(&self, query: &Query) -> Result<Model, Error> {
        self.current(query)
    }

    fn current(&self, context: &impl Context) -> Result<Model, Error> {
        self.model.get(context).ok_or(Error::NotStarted)
    }
}
