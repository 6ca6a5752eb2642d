//! Four organisations that hold one of everything, and can be put back after each input.

use std::{cell::RefCell, sync::Arc};

use orderless_ledger::{
    Access, CallBody, ChainEntry, Change, Claim, Credential, GOVERNANCE, OrderedCall, OrgId, Proof,
    ReadPolicy, Restriction, Revocation, Timestamp, TxId, Verdict,
    abi::Contract,
    reported::{Listed, Report, ReportedSet, outline},
    seal_id,
    store::MemoryStore,
    testing::{Contracts, Endorsed, TestNetwork},
    wire::{Query, Request},
};
use serde_json::json;

pub struct World {
    pub test: TestNetwork,
    pub ann: Credential,
    /// Ann's ballot in the sealed election `past`.
    pub counted: Endorsed,
    /// The earlier one that it replaced.
    pub replaced: Endorsed,
    /// The revocation of bob, which stands.
    pub revocation: Revocation,
    /// Her ballot in the open election `city`, which is committed nowhere.
    pub unsent: Endorsed,
    /// The call that closed `past`.
    pub closed: Arc<OrderedCall>,
    /// Her withdrawal with its deposit attached, which was given to nobody.
    pub unordered: Arc<OrderedCall>,
    deposit: TxId,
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
        test.enact(Change::SetAccess(Access {
            ledger: "voting".into(),
            read: ReadPolicy::Private,
            auditors: vec![admin.client().clone()],
            restrictions: vec![Restriction {
                function: "create".into(),
                callers: vec![admin.client().clone()],
            }],
        }));
        test.enact(Change::RetireEpochs { through: 0 });
        let bob = test.client("bob").client().clone();
        let revocation = Revocation::sign(test.network().id(), &test.keys(0).admin, bob, test.now);
        let revoke =
            CallBody::revoke(&admin, test.tick(), &revocation).sign(test.network().id(), &admin.secret);
        test.run(0, &Arc::new(revoke)).unwrap().result.unwrap();
        for (election, roll) in [("past", json!(["ann@org1", "Zo\u{eb}@org2"])), ("city", json!(null))] {
            let closes_at = "2030-01-01 12:00 UTC";
            let terms =
                json!({"election": election, "choices": ["a", "b"], "roll": roll, "closes_at": closes_at});
            test.order(0, &admin, ("voting", "create"), terms).unwrap();
        }
        test.order(0, &admin, ("auction", "create"), json!({"auction": "lot", "reserve": "5"})).unwrap();
        test.call(0, &ann, ("auction", "bid"), json!({"auction": "lot", "increase": "12.50"})).unwrap();
        let deposit =
            test.call(0, &admin, ("bank", "deposit"), json!({"account": "ann@org1", "amount": 100}));
        let deposit = deposit.unwrap().transaction.id();
        test.call(2, &admin, ("voting", "vote"), json!({"election": "city", "choice": "b"})).unwrap();
        let [replaced, counted] = ["b", "a"].map(|choice| {
            test.call(0, &ann, ("voting", "vote"), json!({"election": "past", "choice": choice})).unwrap()
        });
        let closed = test.ordered_call(0, &admin, ("voting", "close"), json!({"election": "past"})).unwrap();
        test.run(0, &closed).unwrap();

        let proposal = test.propose(&ann, "voting", "vote", json!({"election": "city", "choice": "a"}));
        let unsent = test.endorse(&ann, &proposal, &[0, 1]).unwrap();
        let unordered = test.ordered_call(0, &ann, ("bank", "withdraw"), json!({"amount": 60})).unwrap();
        let stores = (0..4).map(|index| MemoryStore::clone(test.store(index))).collect();
        let (now, log_length) = (test.now, test.log.len());
        Self {
            test,
            ann,
            counted,
            replaced,
            revocation,
            unsent,
            closed,
            unordered,
            deposit,
            stores,
            now,
            log_length,
        }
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

    /// The set that all have reported for `past`.
    pub fn past_set(&self) -> ReportedSet {
        let network = self.test.network().id();
        let mut ids = [&self.counted, &self.replaced].map(|ballot| ballot.transaction.id());
        ids.sort();
        let listed = ids.into_iter().map(|id| Listed { id, height: 0 });
        let report = Report::new(network, 2, &outline(network, 2, listed));
        ReportedSet { ledger: "voting".into(), scope: "past".into(), report }
    }

    /// At least one request of each kind.
    pub fn requests(&self) -> Vec<Request> {
        let network = self.test.network().id();
        let (ledger, id) = (|| String::from("voting"), self.counted.transaction.id());
        let ids = || vec![id, self.closed.body.id(network), seal_id(network, "voting", "past")];
        let by_ann = |function: &str, arguments: serde_json::Value| Query {
            client: self.ann.client().clone(),
            function: function.into(),
            arguments: arguments.into(),
        };
        let query = |ledger: &str, function, arguments| Request::Query {
            ledger: ledger.into(),
            epoch: self.test.network().current().epoch,
            version: 1,
            after: vec![id],
            queries: vec![by_ann(function, arguments)],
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
            query("voting", Query::CLIENTS, json!(["ANN@org1", "Zoe\u{308}@org2"])),
            Request::Schema { ledger: "bank".into() },
            Request::Amendments { from: 0 },
            Request::Status { digests: true },
            Request::Counted { ledger: ledger(), scope: "past".into(), id },
            Request::Counted { ledger: ledger(), scope: "past".into(), id: self.replaced.transaction.id() },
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
            Request::Formats,
            Request::Outlines { sets: vec![self.past_set()] },
            Request::Pages { pages: vec![(self.past_set(), vec![0])] },
            Request::Survey { heights: vec![(ledger(), 1)], third: OrgId(3) },
            Request::Slots { ledger: ledger(), prefixes: vec![Default::default(), vec![0, 0, 0, 6].into()] },
            Request::Anchor { ledger: ledger(), entry: self.counted_entry() },
            Request::Latest { ledger: ledger(), clients: vec![(self.ann.client().clone(), Timestamp(0))] },
            Request::Events { ledger: ledger(), after: 0, limit: 9, wait: true },
            Request::Attachments {
                ledger: "bank".into(),
                queries: vec![by_ann("unagreed_deposits", json!({}))],
                ids: vec![self.deposit],
            },
            Request::Revoked { client: self.revocation.client.clone() },
            Request::Module { hash: id },
            Request::Call { ledger: ledger(), id },
            Request::Executions { ledger: ledger(), ids: ids() },
            Request::Emitted { ledger: ledger(), ids: ids() },
        ]
    }

    /// What the chains say of [`Self::counted`].
    pub fn counted_entry(&self) -> ChainEntry {
        ChainEntry { id: self.counted.transaction.id(), verdict: Verdict::Accepted }
    }

    /// A receipt file for each lane, and a result certificate with terms and two fates. Two have anchors.
    pub fn proofs(&self) -> [Proof; 3] {
        let test = &self.test;
        let proof = |id: TxId, claim| {
            Proof::new(test.network(), claim, [0, 1].map(|index| test.receipt(index, "voting", id)).into())
        };
        let ballots = [&self.counted, &self.replaced].map(|ballot| ballot.transaction.id());
        let committed =
            Claim::committed(&self.counted.transaction.body, self.ann.certificate.clone()).unwrap();
        let call = self.closed.body.id(test.network().id());
        let outcome = test.outcome(0, "voting", call).unwrap();
        [
            test.anchored(&proof(ballots[0], committed), &[2]),
            proof(call, Claim::Executed { call: self.closed.body.clone(), outcome }),
            test.anchored(&test.result_certificate("voting", "past", &ballots, &[0]), &[1, 2]),
        ]
    }
}
