//! An organisation's side of reconciling sets: showing its own trees, and comparing a peer's with them.

use std::collections::HashSet;

use orderless_abi::{Blob, Hash, ScopeStatus, TxId};

use super::{
    state::{Replication, not_held},
    stretch::GossipError,
    tree::{Tree, Unsaved},
    walk::Walk,
};
use crate::{
    org::{commit::batch::Batch, fault::Fault},
    store::{
        StoreError,
        chains::Chains,
        reading::Records,
        tables::{CUT, TRIMMED},
    },
    sync::lock,
    types::{
        bundle::Bundle,
        format1::reports_chains,
        gossip::{Dated, Slot},
    },
};

impl Replication {
    /// Whether the members copy each other's chains, on which seals of format 1 rest. Otherwise they push and reconcile.
    pub fn follows_chains(&self) -> bool {
        reports_chains(self.membership.network().current())
    }

    fn tree<'a>(&'a self, ledger: &'a str, unsaved: &'a mut Unsaved) -> Tree<'a> {
        Tree { network: &self.owner.network, ledger, view: &*self.store, unsaved }
    }

    /// Brings the trees up to the chains, by a bounded amount of work. Says whether they have got there.
    pub fn update_trees(&self) -> Result<bool, Fault> {
        let mut unsaved = lock(&self.unsaved);
        // Read before the heights, which then reach at least as far.
        let checkpoint = self.store.load(&CUT.key())?.map(|cut| cut.checkpoint.number);
        for (ledger, height) in self.chains.heights() {
            let reached = self.tree(&ledger, &mut unsaved).grow_to(height)?;
            if unsaved.is_full() {
                let mut batch = Batch::begin(&self.chains)?;
                unsaved.save(&mut batch.store);
                batch.finish(|| ())?;
            }
            if !reached {
                return Ok(false);
            }
        }
        if let Some(checkpoint) = checkpoint
            && self.store.load(&TRIMMED.key())? != Some(checkpoint)
        {
            self.trim_trees(&mut unsaved, checkpoint)?;
        }
        Ok(true)
    }

    /// The fingerprint of each set that is not empty.
    pub(crate) fn roots(&self) -> Result<Vec<(String, Hash)>, Fault> {
        self.update_trees()?;
        let mut unsaved = lock(&self.unsaved);
        let mut roots = Vec::new();
        for (ledger, _) in self.chains.heights() {
            let root = self.tree(&ledger, &mut unsaved).root()?;
            roots.extend(root.map(|root| (ledger, root)));
        }
        Ok(roots)
    }

    pub(crate) fn slots(&self, ledger: &str, prefixes: Vec<Blob>) -> Result<Vec<(Blob, Slot)>, StoreError> {
        let mut unsaved = lock(&self.unsaved);
        let tree = self.tree(ledger, &mut unsaved);
        let narrowest = |prefix: Blob| tree.narrowest(prefix.0).map(|(prefix, slot)| (Blob(prefix), slot));
        prefixes.into_iter().map(narrowest).collect()
    }

    /// A walk for each known ledger of which a peer's set may have something that is lacking here.
    pub fn walks(&self, roots: &[(String, Hash)]) -> Result<Vec<Walk>, Fault> {
        let own = self.roots()?;
        let network = self.membership.network();
        let mut covered = lock(&self.covered);
        let differs = |ledger: &&str| {
            let theirs = roots.iter().find(|(name, _)| name == ledger);
            theirs.is_some_and(|theirs| !own.contains(theirs) && !covered.has(&theirs.1))
        };
        Ok(network.current().chains().filter(differs).map(Walk::new).collect())
    }

    /// Takes the peer's answer to [`Walk::request`]. Returns the transactions to fetch, in order of key.
    pub fn advance(
        &self,
        walk: &mut Walk,
        slots: Vec<(Blob, Slot)>,
    ) -> Result<Result<Vec<TxId>, GossipError>, Fault> {
        if let Err(problem) = walk.check(&slots) {
            return Ok(Err(problem));
        }
        let ledger = walk.ledger().to_owned();
        let mut unsaved = lock(&self.unsaved);
        let own = self.tree(&ledger, &mut unsaved);
        let lacking = |listed: &[Dated]| self.worth_fetching(&ledger, listed);
        Ok(Ok(walk.step(&own, &mut lock(&self.covered), slots, lacking)?))
    }

    /// All that counts in a final scope is held already.
    fn worth_fetching(&self, ledger: &str, listed: &[Dated]) -> Result<Vec<TxId>, StoreError> {
        let ids: Vec<TxId> = listed.iter().map(|listed| listed.id).collect();
        let unseen: HashSet<TxId> = self.not_just_accepted(ledger, &ids).into_iter().collect();
        let unseen: Vec<&Dated> = listed.iter().filter(|listed| unseen.contains(&listed.id)).collect();
        let mut open = Vec::new();
        for run in unseen.chunk_by(|one, next| one.scope == next.scope) {
            if self.store.status(ledger, &run[0].scope)? != ScopeStatus::Final {
                open.extend(run.iter().map(|listed| listed.id));
            }
        }
        not_held(&*self.store, ledger, open)
    }

    /// The ids of the certificates that a bundle needs, and that neither it nor this organisation has.
    pub fn lacking_certificates(&self, bundle: &Bundle) -> Result<Vec<Hash>, Fault> {
        let mut needed = bundle.certificate_ids();
        for carried in &bundle.certificates {
            needed.remove(&carried.id(&self.owner.network));
        }
        let mut lacking = Vec::new();
        for id in needed {
            if self.membership.certificates.get(&id)?.is_none() {
                lacking.push(id);
            }
        }
        Ok(lacking)
    }
}
