//! A trustee's files. They outlast a crash and a restore from a backup, and their writes fail with the disk's power.

use std::{collections::BTreeMap, io, rc::Rc};

use orderless_ledger::store::{Changes, Store};
use orderless_trustee::Shelf;
use send_wrapper::SendWrapper;
use zeroize::Zeroizing;

use crate::{disk::Cut, host::Host};

pub struct DiskShelf(SendWrapper<Rc<Host>>);

impl DiskShelf {
    pub fn new(host: Rc<Host>) -> Self {
        Self(SendWrapper::new(host))
    }

    fn change(&self, change: impl FnOnce(&mut BTreeMap<String, Vec<u8>>)) -> io::Result<()> {
        let disk = self.0.disk.borrow();
        let written = disk.write(Changes::default());
        if disk.struck() != Some(Cut::BeforeSync) {
            change(&mut self.0.shares.borrow_mut());
        }
        written.map_err(io::Error::other)
    }
}

impl Shelf for DiskShelf {
    fn names(&self) -> io::Result<Vec<String>> {
        Ok(self.0.shares.borrow().keys().cloned().collect())
    }

    fn read(&self, name: &str) -> io::Result<Option<Zeroizing<Vec<u8>>>> {
        Ok(self.0.shares.borrow().get(name).cloned().map(Zeroizing::new))
    }

    fn write(&self, name: &str, bytes: &[u8]) -> io::Result<()> {
        self.change(|files| drop(files.insert(name.into(), bytes.into())))
    }

    fn erase(&self, name: &str) -> io::Result<()> {
        self.change(|files| drop(files.remove(name)))
    }
}
