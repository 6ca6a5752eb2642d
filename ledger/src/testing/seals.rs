//! How members of a test network get the sets that others report for seals.

use orderless_abi::TxId;

use super::{TestNetwork, exchange::NO_FAULT};
use crate::{GatherStep, Gathering, reported::ReportedSet};

impl TestNetwork {
    /// Lets each running member get the reported sets of all that it reaches, so that it can attest them.
    pub fn gather_reports(&self) {
        for to in self.running() {
            self.reached_by(to).into_iter().for_each(|from| self.gather_report(from, to));
        }
    }

    /// Lets `to` get the sets that `from` has reported. Its own reports must be in the log.
    pub fn gather_report(&self, from: usize, to: usize) {
        self.gather(from, to, self.org(to).lane().unattested(self.org(from).id()));
    }

    pub(super) fn gather_from_any(&self, to: usize, sets: &[ReportedSet]) {
        for from in self.reached_by(to).into_iter().filter(|&from| from != to) {
            self.gather(from, to, sets.to_vec());
        }
    }

    fn gather(&self, from: usize, to: usize, sets: Vec<ReportedSet>) {
        let mut gathering = Gathering::new(sets);
        let mut answer = None;
        loop {
            match self.org(to).lane().gather(&mut gathering, answer.take()).expect(NO_FAULT) {
                GatherStep::Ask(request) => answer = Some(self.ask(from, request)),
                GatherStep::Fetch(ledgers) => {
                    ledgers.iter().for_each(|(ledger, ids)| self.copy_transactions(from, to, ledger, ids));
                }
                GatherStep::Done => return,
            }
        }
    }

    fn copy_transactions(&self, from: usize, to: usize, ledger: &str, ids: &[TxId]) {
        let wanted = self.org(to).replication().lacking(ledger, ids).expect(NO_FAULT);
        self.fetch_bodies(from, to, ledger, wanted);
    }
}
