//! The protocol across several organisations, in memory.

mod access;
mod audit;
mod carriers;
mod checkpoints;
mod commit;
mod contract;
mod evidence;
mod formats;
mod fuel;
mod gossip;
mod governance;
mod host;
mod lane;
mod latest;
mod ledgers;
mod migrations;
mod node_calls;
mod outcomes;
mod pause;
mod proofs;
mod pruning;
mod rations;
mod reconcile;
mod retired_keys;
mod retirement;
mod revocation;
mod seal;
mod sequences;
mod shares;
mod side_by_side;
mod signatures;
mod staging;
mod tables;
mod time;
mod unagreed;
mod upgrades;

use std::sync::Arc;

use serde_json::{Value, json};

use crate::{
    testing::{Contracts, Endorsed, TestNetwork},
    wire::{Recorded, Request, Response},
    *,
};

const APP: &str = "app";
const CHECKING: Checking = Checking::Batched([1; 32]);

fn contracts() -> Contracts {
    Contracts([(APP.into(), Arc::new(contract::App::default()) as _)].into())
}

fn network(orgs: usize, quorum: u16) -> TestNetwork {
    TestNetwork::new(orgs, quorum, contracts())
}

fn network_in(format: Format, orgs: usize) -> TestNetwork {
    let genesis = Config { format, ..TestNetwork::genesis(orgs, 2, contracts().0.keys()) };
    TestNetwork::with_config(genesis, Arc::new(contracts()))
}

impl TestNetwork {
    /// A ballot in the scope `city`, endorsed but not sent anywhere.
    fn ballot(&mut self, voter: &str, choice: &str, endorsers: &[usize]) -> Endorsed {
        let voter = self.client(voter);
        let proposal = self.propose(&voter, APP, "vote", json!({ "scope": "city", "choice": choice }));
        self.endorse(&voter, &proposal, endorsers).unwrap()
    }

    /// A ballot, accepted by exactly these members.
    fn cast(&mut self, voter: &str, choice: &str, at: &[usize]) -> Endorsed {
        let ballot = self.ballot(voter, choice, &self.running()[..2]);
        for &index in at {
            assert_eq!(self.commit(index, &ballot), Some(Verdict::Accepted));
        }
        ballot
    }

    fn read(&self, index: usize, function: &str, scope: &str) -> Value {
        self.query(index, &self.client("reader"), (APP, function), json!({ "scope": scope }))
            .unwrap()
            .parse()
            .unwrap()
    }

    fn signed(&mut self, client: &str, function: &str, arguments: Value) -> Arc<OrderedCall> {
        self.ordered_call(self.running()[0], &self.client(client), (APP, function), arguments).unwrap()
    }

    fn record(&self, index: usize, request: Request) -> Recorded {
        match self.ask(index, request) {
            Response::Recorded(recorded) => recorded,
            other => panic!("{other:?}"),
        }
    }

    fn verdict(&self, index: usize, endorsed: &Endorsed) -> Verdict {
        self.receipt(index, APP, endorsed.transaction.id()).entry.verdict
    }

    fn proof(&self, endorsed: &Endorsed, from: &[usize]) -> Proof {
        let claim = Claim::committed(&endorsed.transaction.body, endorsed.certificate.clone()).unwrap();
        let receipts = from.iter().map(|&index| self.receipt(index, APP, endorsed.transaction.id()));
        Proof::new(self.network(), claim, receipts.collect())
    }

    /// All running members agree, give this answer, and pass an audit.
    #[track_caller]
    fn assert_all(&self, function: &str, scope: &str, expected: Value) {
        for index in self.running() {
            assert_eq!(self.read(index, function, scope), expected, "at member {index}");
            self.audit(index).unwrap();
        }
        assert!(self.converged());
    }
}
