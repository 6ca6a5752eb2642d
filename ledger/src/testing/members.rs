//! Starting, stopping and partitioning the members of a test network.

use std::sync::Arc;

use super::{
    MemoryArchive, TestNetwork,
    member::{MemberKeys, TestMember},
};
use crate::{OrgId, Organisation, SecretKey, Setup, store::MemoryStore};

impl TestNetwork {
    /// Starts the next member, which the configuration must have, with an empty store. Returns its index.
    pub fn join(&mut self) -> usize {
        let index = self.members.len();
        let keys = MemberKeys::of(index);
        self.members.push(TestMember {
            keyring: keys.node.clone().into(),
            keys,
            store: Arc::default(),
            archive: Arc::default(),
            running: None,
            side: 0,
        });
        self.restart(index);
        index
    }

    /// A member's keys.
    pub fn keys(&self, index: usize) -> &MemberKeys {
        &self.members[index].keys
    }

    /// The node key that a running member signs with.
    pub fn node_key(&self, index: usize) -> SecretKey {
        let public = self.org(index).public_key();
        self.members[index].keyring.secret(&public).expect("it signs with a key of its ring")
    }

    /// Gives a member another node key.
    pub fn add_key(&mut self, index: usize, key: SecretKey) {
        let member = &mut self.members[index];
        member.keyring.add(key.clone());
        member.keys.node.push(key);
    }

    /// A member's store.
    pub fn store(&self, index: usize) -> &Arc<MemoryStore> {
        &self.members[index].store
    }

    /// A member's archive.
    pub fn archive(&self, index: usize) -> &Arc<MemoryArchive> {
        &self.members[index].archive
    }

    /// Stops a member, which forgets all that is not in its store.
    pub fn stop(&mut self, index: usize) {
        self.members[index].running = None;
    }

    /// Opens a member from its store again.
    pub fn restart(&mut self, index: usize) {
        self.restart_on(index, self.members[index].store.clone());
    }

    /// Opens a member from another store.
    pub fn restart_on(&mut self, index: usize, store: Arc<MemoryStore>) {
        self.members[index].store = store;
        let org = Organisation::open(self.setup(index)).expect("the store opens");
        org.set_archive(self.archive(index).clone());
        self.members[index].running = Some(org);
    }

    /// What a member is opened from.
    pub fn setup(&self, index: usize) -> Setup {
        let member = &self.members[index];
        Setup {
            network: self.network.clone(),
            org: OrgId(index as u16 + 1),
            keys: member.keyring.clone(),
            store: member.store.clone(),
            runtime: self.runtime.clone(),
        }
    }

    /// The indices of the running members.
    pub fn running(&self) -> Vec<usize> {
        (0..self.members.len()).filter(|&index| self.members[index].running.is_some()).collect()
    }

    /// Cuts the network so that each of these groups reaches only itself, as do all the others together.
    pub fn partition(&mut self, groups: &[&[usize]]) {
        for (index, member) in self.members.iter_mut().enumerate() {
            member.side = groups.iter().position(|group| group.contains(&index)).map_or(0, |side| side + 1);
        }
    }

    /// Lets all reach each other. Nothing is exchanged until [`Self::settle`].
    pub fn heal(&mut self) {
        self.partition(&[]);
    }

    /// The running members that a member reaches, itself included.
    pub fn reached_by(&self, index: usize) -> Vec<usize> {
        let side = self.members[index].side;
        self.running().into_iter().filter(|&other| self.members[other].side == side).collect()
    }
}
