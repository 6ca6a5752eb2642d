//! Changes to a test network that all its administrators approve.

use super::{MemberKeys, TestNetwork, key};
use crate::{Change, Member};

impl TestNetwork {
    /// Applies a change.
    pub fn enact(&mut self, change: Change) {
        let members = self.network().current().members.iter().map(|member| usize::from(member.id.0) - 1);
        let amendment = self.amendment(change, &members.collect::<Vec<_>>());
        self.amend(self.running()[0], &amendment, b"").expect("the change applies");
    }

    /// Adds the member with this index, and lets it catch up.
    pub fn add_member(&mut self, index: usize) {
        let Member { name, address, key, admin_key, issuer_key, .. } = MemberKeys::of(index).member(index);
        self.enact(Change::AddOrg { name, address, key, admin_key, issuer_key });
        self.join();
        self.settle();
    }

    /// Removes a member, and stops it.
    pub fn remove_member(&mut self, index: usize) {
        self.enact(Change::RemoveOrg { name: format!("org{}", index + 1) });
        self.stop(index);
    }

    /// Gives a member a second node key, and switches to it.
    pub fn rotate_key(&mut self, index: usize) {
        let name = format!("org{}", index + 1);
        let new = key(&format!("rotated key of {name}"));
        self.add_key(index, new.clone());
        self.enact(Change::UpdateOrg {
            name,
            address: None,
            key: Some(new.public()),
            admin_key: None,
            issuer_key: None,
        });
    }
}
