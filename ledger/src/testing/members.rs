//! The members of a test network: their keys, their stores, whether they run and whom they reach.

use std::sync::Arc;

use super::{TestNetwork, key};
use crate::{Member, OrgId, Organisation, SecretKey, Setup, store::MemoryStore};

/// All keys of one member.
#[derive(Clone, Debug)]
pub struct MemberKeys {
    /// Its node keys, the first one first.
    pub node: Vec<SecretKey>,
    /// Its administrator's.
    pub admin: SecretKey,
    /// Its issuer's.
    pub issuer: SecretKey,
}

pub(super) fn name(index: usize) -> String {
    format!("org{}", index + 1)
}

impl MemberKeys {
    /// The keys that the member with this index starts with.
    pub fn of(index: usize) -> Self {
        let key = |role: &str| key(&format!("{role} of {}", name(index)));
        Self { node: vec![key("node")], admin: key("admin"), issuer: key("issuer") }
    }

    /// How the others know it.
    pub fn member(&self, index: usize) -> Member {
        Member {
            id: OrgId(index as u16 + 1),
            name: name(index),
            address: format!("127.0.0.1:{}", 7101 + index),
            key: self.node[0].public(),
            admin_key: self.admin.public(),
            issuer_key: self.issuer.public(),
            incarnation: 0,
        }
    }
}

pub(super) struct TestMember {
    keys: MemberKeys,
    store: Arc<MemoryStore>,
    pub(super) running: Option<Organisation>,
    /// Members reach each other when they are on the same side.
    side: usize,
}

impl TestNetwork {
    /// Starts the next member, which the configuration must have, with an empty store. Returns its index.
    pub fn join(&mut self) -> usize {
        let index = self.members.len();
        self.members.push(TestMember {
            keys: MemberKeys::of(index),
            store: Arc::default(),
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

    /// Gives a member another node key.
    pub fn add_key(&mut self, index: usize, key: SecretKey) {
        let member = &mut self.members[index];
        member.running.iter().for_each(|org| org.add_key(key.clone()));
        member.keys.node.push(key);
    }

    /// A member's store.
    pub fn store(&self, index: usize) -> &Arc<MemoryStore> {
        &self.members[index].store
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
        let (network, runtime, member) =
            (self.network.clone(), self.runtime.clone(), &mut self.members[index]);
        let (org, keys) = (OrgId(index as u16 + 1), member.keys.node.clone());
        let setup = Setup { network, org, keys, store: store.clone(), runtime };
        member.running = Some(Organisation::open(setup).expect("the store opens"));
        member.store = store;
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
