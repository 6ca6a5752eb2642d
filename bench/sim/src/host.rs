//! What an organisation's machine keeps from one start of its node to the next.

use std::{
    cell::{Cell, RefCell},
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
    sync::Arc,
};

use orderless_ledger::{Network, OrgId, SecretKey, TxId, testing::MemberKeys};

use crate::{disk::Disk, engines::Folder, machine::Machine, plan::Lie};

pub struct Host {
    pub machine: Rc<Machine>,
    pub org: OrgId,
    pub lies: BTreeSet<Lie>,
    /// The node keys in its folder, the oldest first.
    pub keys: RefCell<Vec<SecretKey>>,
    pub network_file: RefCell<Arc<Network>>,
    pub disk: RefCell<Arc<Disk>>,
    /// The engine's data, by era.
    pub folders: RefCell<BTreeMap<u32, Folder>>,
    /// Its trustee's files, by name.
    pub shares: RefCell<BTreeMap<String, Vec<u8>>>,
    /// Whether its operator keeps it from starting.
    pub switched_off: Cell<bool>,
    /// The ordered calls in the order in which it first met them.
    pub received: RefCell<Vec<TxId>>,
    /// Calls whose place in that order it may have forgotten in a crash.
    pub forgotten: RefCell<BTreeSet<TxId>>,
}

impl Host {
    /// The member with this index, on an empty disk.
    pub fn new(machine: Rc<Machine>, index: usize) -> Self {
        let world = machine.world.clone();
        let org = OrgId(index as u16 + 1);
        Self {
            machine,
            org,
            lies: world.plan.victim(org).map(|victim| victim.lies.clone()).unwrap_or_default(),
            keys: RefCell::new(MemberKeys::of(index).node),
            network_file: RefCell::new(world.network()),
            disk: RefCell::default(),
            folders: RefCell::default(),
            shares: RefCell::default(),
            switched_off: Cell::default(),
            received: RefCell::default(),
            forgotten: RefCell::default(),
        }
    }

    pub fn name(&self) -> String {
        format!("org{}", self.org.0)
    }

    pub fn is_honest(&self) -> bool {
        self.lies.is_empty()
    }

    pub fn has_received(&self, id: TxId) -> bool {
        self.received.borrow().contains(&id)
    }

    pub fn receive(&self, id: TxId) {
        if !self.has_received(id) {
            self.received.borrow_mut().push(id);
        }
    }
}
