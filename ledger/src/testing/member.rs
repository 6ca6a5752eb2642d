//! One member of a test network: its keys, its store, whether it runs and whom it reaches.

use std::sync::Arc;

use orderless_abi::Hash;

use super::archive::MemoryArchive;
use crate::{Keyring, Member, OrgId, Organisation, SecretKey, format::encoding::Purpose, store::MemoryStore};

/// A key that depends on its label alone.
pub fn key(label: &str) -> SecretKey {
    SecretKey::from_seed(Purpose::Digest.hash(&Hash::default(), label).0)
}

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
    pub(super) keys: MemberKeys,
    pub(super) keyring: Keyring,
    pub(super) store: Arc<MemoryStore>,
    pub(super) archive: Arc<MemoryArchive>,
    pub(super) running: Option<Organisation>,
    /// Members reach each other when they are on the same side.
    pub(super) side: usize,
}
