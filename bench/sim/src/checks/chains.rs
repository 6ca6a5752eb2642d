//! What an honest node has on its chains: only what is valid, each thing once, all that it gave a receipt for, and
//! the calls in the same order as everyone else.

use std::collections::{BTreeMap, BTreeSet};

use orderless_ledger::{
    Blob, Execution, Header, Slot, TxId, Verdict,
    abi::LEDGERS_ORG,
    wire::{Content, ExploredBlock, Request, Response},
};

use crate::{
    cluster::Cluster,
    history::RETIREMENT,
    node::Node,
    plan::BANK,
    violation::{Checked, ensure},
};

#[derive(Default)]
pub struct Holdings {
    /// The latest for each transaction, call and seal.
    pub verdicts: BTreeMap<TxId, Verdict>,
    /// The transactions, each ledger's in the order in which it accepted them.
    pub accepted: Vec<TxId>,
    /// The calls and seals, in the order in which they ran.
    pub executions: Vec<(TxId, Execution)>,
    /// The ledger and the scope of each transaction.
    scopes: BTreeMap<TxId, (String, String)>,
    /// By ledger and height.
    headers: BTreeMap<(String, u64), Header>,
}

impl Holdings {
    pub fn read(node: &Node) -> Checked<Self> {
        Self::of_ledgers(node, node.org().membership().config().chains())
    }

    pub fn of_ledgers<'a>(node: &Node, ledgers: impl IntoIterator<Item = &'a str>) -> Checked<Self> {
        let mut holdings = Self::default();
        for ledger in ledgers {
            let mut after = 0;
            while let Some(Response::Explored(blocks)) =
                node.answer(Request::Explore { ledger: ledger.into(), after, limit: u32::MAX, wait: false })
                && !blocks.is_empty()
            {
                after += blocks.len() as u64;
                blocks.into_iter().try_for_each(|block| holdings.add(node, block))?;
            }
        }
        holdings.executions.sort_by_key(|(_, execution)| execution.sequence);
        Ok(holdings)
    }

    fn add(&mut self, node: &Node, ExploredBlock { block, contents }: ExploredBlock) -> Checked {
        let history = node.world.history.borrow();
        let header = block.signed.header;
        for (entry, content) in block.entries.into_iter().zip(contents) {
            let found =
                |what: &str| format!("{} has {entry:?} on {}, {what}", node.host.name(), header.ledger);
            let valid = match content {
                Content::Rejected => continue,
                Content::Transaction { write_set, .. } => {
                    self.scopes.insert(entry.id, (header.ledger.clone(), write_set.scope));
                    history.transactions.contains_key(&entry.id)
                }
                Content::Execution(execution) => {
                    let valid = execution.outcome.final_set.is_some()
                        || execution.function == RETIREMENT
                        || execution.client.org() == LEDGERS_ORG
                        || history.calls.contains_key(&entry.id);
                    self.executions.push((entry.id, execution));
                    valid
                }
            };
            ensure("nothing invalid", valid, || found("which is a forgery"))?;
            let once = match self.verdicts.insert(entry.id, entry.verdict) {
                None => true,
                Some(Verdict::Executed(_)) => false,
                Some(earlier) => earlier != entry.verdict,
            };
            ensure("exactly once", once, || found("for the second time"))?;
            self.accepted.extend((entry.verdict == Verdict::Accepted).then_some(entry.id));
        }
        self.headers.insert((header.ledger.clone(), header.height), header);
        Ok(())
    }

    /// Every header that this incarnation has shown is on its chain, and it accuses only liars of forks.
    pub fn keeps_its_word(&self, node: &Node) -> Checked {
        let world = &node.world;
        let org = node.org();
        for receipt in &world.history.borrow().receipts {
            let header = &receipt.signed.header;
            let own = (header.org, header.incarnation) == (org.id(), org.incarnation());
            let kept = self.headers.get(&(header.ledger.clone(), header.height)) == Some(header);
            ensure("receipts hold", kept || !own, || {
                format!("{} has lost its {receipt:?}", node.host.name())
            })?;
        }
        let Some(Response::Forks(forks)) = node.answer(Request::Forks) else { return Ok(()) };
        world.count("forks proven", forks.len());
        forks.iter().try_for_each(|fork| {
            let proven =
                fork.is_proven(&org.membership().network()) && !world.plan.is_honest(fork.0.header.org);
            ensure("only liars fork", proven, || format!("{} holds {fork:?}", node.host.name()))
        })
    }

    /// Those that were sealed before its latest checkpoint, with their ledgers.
    fn settled_scopes(&self, node: &Node) -> BTreeSet<(String, String)> {
        let Some(Response::Checkpoint { latest: Some(signed), .. }) = node.answer(Request::Checkpoint) else {
            return BTreeSet::new();
        };
        let before =
            self.executions.iter().filter(|(_, execution)| execution.sequence < signed.checkpoint.executed);
        let sets = before.filter_map(|(_, execution)| execution.outcome.final_set.clone());
        sets.map(|set| (set.ledger, set.scope)).collect()
    }

    /// The trees that peers compare have all that it has ever accepted in other scopes, and nothing else.
    pub fn lists_what_it_accepted(&self, node: &Node) -> Checked {
        while node.org().replication().update_trees() == Ok(false) {}
        let mut listed = BTreeSet::new();
        for ledger in node.org().membership().config().chains() {
            let mut prefixes = vec![Blob::default()];
            while let Some(prefix) = prefixes.pop() {
                let request = Request::Slots { ledger: ledger.into(), prefixes: vec![prefix] };
                let Some(Response::Slots(mut slots)) = node.answer(request) else { return Ok(()) };
                match slots.remove(0) {
                    (_, Slot::Leaf(leaf)) => listed.extend(leaf.iter().map(|one| one.id)),
                    (prefix, Slot::Branch(parts)) => {
                        let digits = (0..).zip(*parts).filter_map(|(digit, part)| part.and(Some(digit)));
                        prefixes.extend(digits.map(|digit| Blob([&prefix[..], &[digit]].concat())));
                    }
                }
            }
        }
        let settled = self.settled_scopes(node);
        let accepted: BTreeSet<TxId> =
            self.accepted.iter().filter(|id| !settled.contains(&self.scopes[id])).copied().collect();
        ensure("all is listed", listed == accepted, || {
            format!("the tree and the chain of {} differ in {:?}", node.host.name(), &listed ^ &accepted)
        })
    }

    /// As far as both have come, they have run the same calls and seals in the same order, with the same outcomes.
    pub fn runs_the_order_of(&self, node: &Node, other: &Self) -> Checked {
        self.executions.iter().zip(&other.executions).try_for_each(|(ours, theirs)| {
            ensure("one order", ours == theirs, || {
                format!("{} ran {ours:?}, not {theirs:?}", node.host.name())
            })
        })
    }

    /// What was acknowledged stands, and so does what one honest organisation has receipted and not lost in a
    /// restore. Transactions of a sealed scope or a retired epoch have their own check.
    pub fn loses_nothing(&self, cluster: &Cluster) -> Checked {
        let world = &cluster.world;
        let history = world.history.borrow();
        let nodes = cluster.honest_nodes();
        for receipt in &history.receipts {
            let header = &receipt.signed.header;
            let entry = receipt.entry;
            let binds = match entry.verdict {
                Verdict::Executed(_) => world.plan.is_honest(header.org),
                _ => {
                    let signer = |node: &Node| {
                        (node.org().id(), node.org().incarnation()) == (header.org, header.incarnation)
                    };
                    header.ledger == BANK
                        && !world.is_retired(&entry.id)
                        && nodes.iter().any(|node| signer(node))
                }
            };
            let stands = self.verdicts.get(&entry.id) == Some(&entry.verdict);
            ensure("nothing lost", stands || !binds, || format!("{receipt:?} does not stand"))?;
        }
        Ok(())
    }
}
