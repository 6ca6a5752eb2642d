//! Fixing a scope's final set, bringing the chain and the state in line with it, and proving what was counted.
//!
//! Every transaction on a reported stretch of chain is held here, so the final set is a subset of what this
//! organisation holds of the scope. Without faults it is all of that, and nothing is read or applied again.

use std::collections::HashMap;

use orderless_abi::{FunctionKind, Hash, Invocation, Json, ScopeStatus, TxId};
use serde_json::json;

use super::{
    Fault, Organisation,
    execute::Run,
    host,
    records::{Chains, Held, Location},
};
use crate::{
    BlockId, FinalSet, Inclusion, OrgId, Verdict,
    crdt::{Author, Scope},
    encode,
    keys::Table,
    lane::SealName,
    merkle::Tree,
    seal_id,
    store::{Changes, Records, StoreError},
};

/// Ids in one stored page of a final set. As a power of two, the pages' roots are nodes of the set's tree.
const PAGE_IDS: usize = 1024;
/// Transactions read back at a time, to bound the memory that they take.
const REPLAY_IDS: usize = 8192;

impl Run<'_> {
    pub(super) fn seal(&mut self, name: &SealName, reports: &[(OrgId, BlockId)]) -> Result<(), Fault> {
        let SealName { ledger, scope } = name;
        self.batch.end_block(ledger);
        let held = self.batch.store.held_in(ledger, scope)?;
        let counted = self.counted(name, &held, reports)?;
        self.settle(name, &held, &counted)?;
        let ids = held.into_iter().zip(counted).filter_map(|(held, counts)| counts.then_some(held.id));
        let final_set = self.keep_final_set(name, ids);

        Scope::new(Table::AgreedView, ledger, scope).clear(&mut self.batch.store)?;
        self.batch.store.delete_all(&Table::Attached.of(ledger).part(scope))?;
        self.batch.store.put(Table::Scopes.of(ledger).part(scope), &ScopeStatus::Final);

        let config = self.standing.config.clone();
        let config = config.ledger(ledger).expect("ledgers are never removed");
        let contract = self.org.contract(&self.batch.store, &config.contract)?;
        let function =
            contract.schema().functions.iter().find(|function| function.kind == FunctionKind::Seal);
        let invocation = Invocation {
            kind: FunctionKind::Seal,
            function: function.map_or("seal", |function| &function.name).into(),
            arguments: json!({ "scope": scope }).into(),
            client: config.owner.clone(),
            client_key: Hash::default(),
            owner: config.owner.clone(),
            time: self.lane.time,
        };
        let mut outcome = match function {
            Some(_) => {
                let ran = host::run(&*contract, &self.batch.store, ledger, &invocation)?;
                self.take_effects(ledger, ran)?
            }
            None => self.outcome(Ok(Json::default())),
        };
        outcome.final_set = Some(final_set);
        let what = (&invocation.client, invocation.function.as_str(), &invocation.arguments);
        Ok(self.record((ledger, seal_id(&self.org.network_id, ledger, scope)), what, Vec::new(), outcome)?)
    }

    /// For each transaction held: whether it was attached, or is accepted on a reported stretch of chain.
    fn counted(
        &self,
        name: &SealName,
        held: &[Held],
        reports: &[(OrgId, BlockId)],
    ) -> Result<Vec<bool>, StoreError> {
        let (store, SealName { ledger, scope }) = (&self.batch.store, name);
        let mut own_height = 0;
        let mut others = Vec::new();
        for &(org, head) in reports.iter().filter(|(_, head)| head.height > 0) {
            let own = store.load::<crate::Block>(&Table::Blocks.of(ledger).number(head.height))?;
            match own.is_some_and(|own| {
                org == self.org.id && own.signed.header.hash(&self.org.network_id) == head.hash
            }) {
                true => own_height = head.height,
                false => others.push((org, head)),
            }
        }
        let mut counted: Vec<bool> = held.iter().map(|held| held.accepted_at <= own_height).collect();
        let undecided = held.iter().enumerate().filter(|(place, _)| !counted[*place]);
        let mut undecided: HashMap<TxId, usize> = undecided.map(|(place, held)| (held.id, place)).collect();
        let attached = store.all::<()>(&Table::Attached.of(ledger).part(scope))?;
        for id in attached.into_iter().filter_map(|(id, ())| id.try_into().ok()) {
            undecided.remove(&Hash(id)).into_iter().for_each(|place| counted[place] = true);
        }
        for (org, mut next) in others {
            let oldest = undecided.values().map(|&place| held[place].first_height).min().unwrap_or(u64::MAX);
            while next.height > 0 && !undecided.is_empty() {
                let lost =
                    || StoreError::Damaged(format!("block {} of {org} on {ledger} is missing", next.height));
                let mirrored = self.org.held_block(store, (ledger, org), next)?.ok_or_else(lost)?;
                if mirrored.stored_at < oldest {
                    break;
                }
                let found = mirrored.block.accepted().filter_map(|id| undecided.remove(&id));
                found.for_each(|place| counted[place] = true);
                next = BlockId { height: next.height - 1, hash: mirrored.block.signed.header.previous };
            }
        }
        Ok(counted)
    }

    /// Overrides the verdicts that differ from the final set. CRDTs cannot take a transaction back, so if one is
    /// dropped, the view is built again.
    fn settle(
        &mut self,
        SealName { ledger, scope }: &SealName,
        held: &[Held],
        counted: &[bool],
    ) -> Result<(), Fault> {
        let verdicts = || held.iter().zip(counted.iter().copied());
        let rebuild = verdicts().any(|(held, counts)| held.accepted && !counts);
        let mut replay: Vec<&Held> = verdicts()
            .filter(|(held, counts)| *counts && (rebuild || !held.accepted))
            .map(|(held, _)| held)
            .collect();
        replay.sort_by_key(|held| held.first_height);
        let view = Scope::new(Table::LocalView, ledger, scope);
        if rebuild {
            view.clear(&mut self.batch.store)?;
        }
        for part in replay.chunks(REPLAY_IDS) {
            let (ids, mut transactions) = (part.iter().map(|held| held.id).collect::<Vec<_>>(), Vec::new());
            self.batch.store.each_transaction(&self.org.network_id, ledger, &ids, |transaction| {
                transactions.push(transaction);
                Ok(true)
            })?;
            for transaction in transactions {
                let damaged =
                    |cause| StoreError::Damaged(format!("transaction {}: {cause}", transaction.id()));
                let (proposal, write_set) = transaction.body.open().map_err(damaged)?;
                let certificate = self.org.stored_certificate(&proposal.certificate)?;
                let author =
                    Author { id: transaction.id(), client: &certificate.client, clock: proposal.clock };
                view.apply(&mut self.batch.store, author, &write_set.operations)?;
            }
        }
        let overridden = verdicts().filter(|(held, counts)| held.accepted != *counts);
        let (ids, mut sizes) = (overridden.map(|(held, _)| held.id).collect::<Vec<_>>(), Vec::new());
        self.batch.store.each_transaction(&self.org.network_id, ledger, &ids, |transaction| {
            sizes.push((transaction.id(), transaction.body.bytes().len()));
            Ok(true)
        })?;
        for (id, size) in sizes {
            let earlier: Location = self.batch.store.require(&Table::Index.of(ledger).hash(&id))?;
            self.batch.judge((ledger, scope), id, earlier.verdict == Verdict::Late, Some(earlier))?;
            self.batch.weigh(ledger, size)?;
        }
        Ok(())
    }

    fn keep_final_set(
        &mut self,
        SealName { ledger, scope }: &SealName,
        mut ids: impl Iterator<Item = TxId>,
    ) -> FinalSet {
        let (mut pages, mut size): (Vec<(TxId, Hash)>, u32) = (Vec::new(), 0);
        for number in 0u64.. {
            let page: Vec<TxId> = ids.by_ref().take(PAGE_IDS).collect();
            if page.is_empty() {
                break;
            }
            size += page.len() as u32;
            // A page is just over a power of two, so its buffer is half empty. Shrinking in place gives nothing back.
            let bytes = encode(&page).as_slice().to_vec();
            let key = Table::FinalPages.of(ledger).part(scope).number(number);
            self.batch.store.extend(Changes::from([(key.into(), Some(bytes))]));
            pages.push((page[0], Tree::new(page.iter().copied()).root()));
        }
        self.batch.store.put(Table::FinalRoots.of(ledger).part(scope), &pages);
        let root = Tree::new(pages.iter().map(|(_, root)| *root)).root();
        FinalSet { ledger: ledger.clone(), scope: scope.clone(), size, root }
    }
}

impl Organisation {
    pub(super) fn inclusion(
        &self,
        ledger: &str,
        scope: &str,
        id: TxId,
    ) -> Result<Option<Inclusion>, StoreError> {
        let pages: Vec<(TxId, Hash)> =
            self.store.load(&Table::FinalRoots.of(ledger).part(scope))?.unwrap_or_default();
        let Some(number) = pages.partition_point(|(first, _)| *first <= id).checked_sub(1) else {
            return Ok(None);
        };
        let page: Vec<TxId> =
            self.store.require(&Table::FinalPages.of(ledger).part(scope).number(number as u64))?;
        Ok(page.binary_search(&id).ok().map(|place| {
            let mut path = Tree::new(page.iter().copied()).prove(vec![place as u32]);
            path.extend(Tree::new(pages.iter().map(|(_, root)| *root)).prove(vec![number as u32]));
            Inclusion { id, index: (number * PAGE_IDS + place) as u32, path }
        }))
    }
}
