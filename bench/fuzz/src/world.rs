//! Four organisations that hold one of everything, and can be put back after each input.

use std::{cell::RefCell, sync::Arc};

use orderless_ledger::{
    Change, Claim, Credential, GOVERNANCE, OrderedCall, OrgId, Proof, Timestamp, TxId,
    abi::Contract,
    seal_id,
    store::MemoryStore,
    testing::{Contracts, Endorsed, TestNetwork},
    wire::{Query, Request, Response},
};
use serde_json::json;

pub struct World {
    pub test: TestNetwork,
    pub ann: Credential,
    /// Ann's ballot in the sealed election `past`.
    pub counted: Endorsed,
    /// Her ballot in the open election `city`, which is committed nowhere.
    pub unsent: Endorsed,
    /// The call that closed `past`.
    pub closed: Arc<OrderedCall>,
    /// Her withdrawal with its deposit attached, which was given to nobody.
    pub unordered: Arc<OrderedCall>,
    stores: Vec<MemoryStore>,
    now: Timestamp,
    log_length: usize,
}

impl World {
    /// Runs `check` on the world as it was first made.
    pub fn with<T>(check: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static WORLD: RefCell<World> = RefCell::new(World::new(orderless_voting::contract())));
        WORLD.with_borrow_mut(|world| {
            world.reset();
            check(world)
        })
    }

    /// A world whose ledger `voting` runs this, which must at first behave as the built-in contract does.
    pub fn new(voting: Arc<dyn Contract>) -> Self {
        let contracts = [
            ("voting", voting),
            ("auction", orderless_auction::contract()),
            ("bank", orderless_bank::contract()),
        ];
        let mut test =
            TestNetwork::new(4, 2, Contracts(contracts.map(|(name, one)| (name.into(), one)).into()));
        let (admin, ann) = (test.client("admin"), test.client("ann"));
        let policy = Change::SetPolicy { ledger: "bank".into(), quorum: 3, allow_weak_quorum: false };
        test.amend(0, &test.amendment(policy, &[0, 1, 2]), &[]).unwrap();
        for election in ["past", "city"] {
            let terms =
                json!({"election": election, "choices": ["a", "b"], "closes_at": "2030-01-01 12:00 UTC"});
            test.order(0, &admin, ("voting", "create"), terms).unwrap();
        }
        test.order(0, &admin, ("auction", "create"), json!({"auction": "lot", "reserve": "5"})).unwrap();
        test.call(0, &ann, ("auction", "bid"), json!({"auction": "lot", "increase": "12.50"})).unwrap();
        test.call(0, &admin, ("bank", "deposit"), json!({"account": "ann@org1", "amount": 100})).unwrap();
        test.call(2, &admin, ("voting", "vote"), json!({"election": "city", "choice": "b"})).unwrap();
        let counted =
            test.call(0, &ann, ("voting", "vote"), json!({"election": "past", "choice": "a"})).unwrap();
        let closed = test.ordered_call(0, &admin, ("voting", "close"), json!({"election": "past"})).unwrap();
        test.run(0, &closed).unwrap();

        let proposal = test.propose(&ann, "voting", "vote", json!({"election": "city", "choice": "a"}));
        let unsent = test.endorse(&ann, &proposal, &[0, 1]).unwrap();
        let unordered = test.ordered_call(0, &ann, ("bank", "withdraw"), json!({"amount": 60})).unwrap();
        let stores = (0..4).map(|index| MemoryStore::clone(test.store(index))).collect();
        let (now, log_length) = (test.now, test.log.len());
        Self { test, ann, counted, unsent, closed, unordered, stores, now, log_length }
    }

    /// Undoes all that has happened since [`Self::new`].
    pub fn reset(&mut self) {
        self.test.now = self.now;
        self.test.log.truncate(self.log_length);
        self.test.heal();
        for (index, store) in self.stores.iter().enumerate() {
            self.test.restart_on(index, Arc::new(store.clone()));
        }
    }

    /// At least one request of each kind.
    pub fn requests(&self) -> Vec<Request> {
        let network = self.test.network().id();
        let (ledger, id) = (|| String::from("voting"), self.counted.transaction.id());
        let ids = || vec![id, self.closed.body.id(network), seal_id(network, "voting", "past")];
        let query = |ledger: &str, function: &str, arguments: serde_json::Value| {
            let query = Query {
                client: self.ann.client().clone(),
                function: function.into(),
                arguments: arguments.into(),
            };
            Request::Query {
                ledger: ledger.into(),
                epoch: 0,
                version: 1,
                after: vec![id],
                queries: vec![query],
            }
        };
        let proposals = vec![self.unsent.transaction.body.open().unwrap().0];
        vec![
            Request::Endorse {
                ledger: ledger(),
                version: 1,
                certificates: vec![self.ann.certificate.clone()],
                proposals,
            },
            Request::Commit { ledger: ledger(), bundle: self.unsent.bundle() },
            Request::Order { ledger: "bank".into(), calls: vec![self.unordered.clone()] },
            Request::Lookup { ledger: ledger(), ids: ids(), wait: true },
            query("voting", "tally", json!({"election": "past"})),
            query("voting", "elections", json!({"limit": 2})),
            query("auction", "highest", json!({"auction": "lot"})),
            query("bank", "unagreed_deposits", json!({})),
            Request::Schema { ledger: "bank".into() },
            Request::Amendments { from: 0 },
            Request::Status { digests: true },
            Request::Counted { ledger: ledger(), scope: "past".into(), id },
            Request::Fetch { ledger: ledger(), ids: ids(), certificates: true },
            Request::Certificates { ids: vec![self.ann.certificate.id(network)] },
            Request::Blocks { ledger: ledger(), incarnation: 0, after: 0 },
            Request::Mirror { ledger: ledger(), org: OrgId(2), after: Default::default() },
            Request::Heads { org: OrgId(2), incarnation: 0 },
            Request::Explore { ledger: ledger(), after: 0, limit: 9, wait: true },
            Request::Explore { ledger: GOVERNANCE.into(), after: 0, limit: 9, wait: false },
            Request::Forks,
            Request::Log { after: Default::default() },
            Request::Announce { heights: vec![(ledger(), 3)] },
            Request::Engine { era: 0, messages: vec!["vote".into()] },
        ]
    }

    /// A receipt file for each lane, and a result certificate.
    pub fn proofs(&self) -> [Proof; 3] {
        let (test, counted) = (&self.test, self.counted.transaction.id());
        let proof = |id: TxId, claim| {
            let receipts = (0..2).map(|index| {
                let request = Request::Lookup { ledger: "voting".into(), ids: vec![id], wait: false };
                let Response::Recorded(mut recorded) = test.ask(index, request) else { unreachable!() };
                recorded.receipts.remove(0).verify(test.network()).unwrap()[0].to_receipt()
            });
            Proof::new(test.network(), claim, receipts.collect())
        };
        let outcome = |id| test.outcome(0, "voting", id).unwrap();
        let (call, seal) =
            (self.closed.body.id(test.network().id()), seal_id(test.network().id(), "voting", "past"));
        let request = Request::Counted { ledger: "voting".into(), scope: "past".into(), id: counted };
        let Response::Inclusion(Some(inclusion)) = test.ask(0, request) else { unreachable!() };
        [
            proof(
                counted,
                Claim::committed(&self.counted.transaction.body, self.ann.certificate.clone()).unwrap(),
            ),
            proof(call, Claim::Executed { call: self.closed.body.clone(), outcome: outcome(call) }),
            proof(seal, Claim::Sealed { outcome: outcome(seal), counted: vec![inclusion] }),
        ]
    }
}
