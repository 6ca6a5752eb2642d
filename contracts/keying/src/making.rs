//! The making of a key, in attempts. A trustee that lies is left out for good, and one that falls silent for
//! as long as there are enough without it.

use std::time::Duration;

use orderless_sdk::prelude::*;
use orderless_secrecy::{Keying, Step};
use sha2::{Digest, Sha256};

use crate::terms::{Error, TrusteeTerms, faults, vouchers};

/// How long a step waits for a trustee. It grows with each attempt, so a slow network gets there too.
const PATIENCE: Duration = Duration::from_secs(10);
const MOST_PATIENCE: Duration = Duration::from_secs(300);

/// Why an organisation is no trustee.
#[data]
#[derive(Copy, Eq)]
pub enum Reason {
    /// It dealt a false share, or complained of a true one.
    Lied,
    /// It joined, and then did not answer in time.
    Silent,
}

/// An organisation that the key is made without.
#[data]
pub struct LeftOut {
    /// Its name.
    pub org: String,
    /// Why.
    pub reason: Reason,
}

/// How far a key has got.
#[data]
pub struct KeyMaking {
    /// The present attempt.
    pub record: Blob,
    /// When its present step began.
    pub since: Time,
    /// The latest comes last.
    pub left_out: Vec<LeftOut>,
    wanted_threshold: Option<u32>,
    /// As of the close of joining.
    vouchers: u32,
}

impl KeyMaking {
    /// `purpose` and `name` tell this key from all others, and are short.
    pub fn begin(ordered: &Ordered, purpose: &str, name: &str, wanted_threshold: Option<u32>) -> Self {
        let context = json!([purpose, name, ordered.time()]).to_string();
        let keying = Keying::new(&context, 1).expect("the name is short");
        Self {
            record: Blob(keying.to_bytes()),
            since: ordered.time(),
            left_out: Vec::new(),
            wanted_threshold,
            vouchers: 0,
        }
    }

    pub fn keying(&self) -> Keying {
        Keying::from_checked_bytes(&self.record).expect("the contract wrote it")
    }

    /// When the present step stops waiting.
    pub fn patient_until(&self) -> Time {
        self.since + (PATIENCE * self.keying().attempt()).min(MOST_PATIENCE)
    }

    /// The organisations that the present step waits for.
    pub fn awaited(&self, orgs: &[String]) -> Vec<String> {
        let keying = self.keying();
        if keying.step() != Step::Join {
            return keying.awaited().into_iter().map(String::from).collect();
        }
        let joined = keying.names();
        self.eligible(orgs).filter(|org| !joined.contains(&org.as_str())).cloned().collect()
    }

    pub fn receive(&mut self, ordered: &Ordered, org: &str, message: &[u8]) -> Result<(), Error> {
        let orgs = ordered.organisations();
        ensure!(self.eligible(&orgs).any(|eligible| eligible == org), Error::NotTrustee { org: org.into() });
        let mut keying = self.keying();
        let before = keying.step();
        keying.receive(org, message).map_err(|cause| Error::BadKeyMessage { cause: cause.to_string() })?;
        self.record = Blob(keying.to_bytes());
        match keying.step() {
            Step::Failed { liar } => self.restart(ordered, vec![liar], Reason::Lied),
            Step::Join if self.awaited(&orgs).is_empty() => self.close_joining(ordered),
            step if step != before => self.since = ordered.time(),
            _ => {}
        }
        Ok(())
    }

    /// Goes on without those that the present step has waited for too long.
    pub fn hurry(&mut self, ordered: &Ordered) {
        let keying = self.keying();
        if ordered.time() < self.patient_until() {
            return;
        }
        let orgs = ordered.organisations();
        match keying.step() {
            Step::Join if keying.names().len() >= self.fewest_trustees(orgs.len()) => {
                self.close_joining(ordered)
            }
            Step::Join => {
                self.left_out.retain(|left_out| left_out.reason == Reason::Lied);
                self.since = ordered.time();
            }
            Step::Commit | Step::Reveal | Step::Confirm => {
                self.restart(ordered, self.awaited(&orgs), Reason::Silent)
            }
            Step::Done | Step::Failed { .. } => {}
        }
    }

    /// Who holds the key, once it is made.
    pub fn trustees(&self) -> Option<TrusteeTerms> {
        let keying = self.keying();
        let trustees = keying.trustees().ok()?;
        let orgs = keying.names().into_iter().map(String::from).collect();
        Some(TrusteeTerms {
            orgs,
            threshold: trustees.threshold().into(),
            vouchers: self.vouchers,
            keys: Blob(trustees.to_bytes()),
            record_sha256: Hash(Sha256::digest(&self.record[..]).into()),
        })
    }

    fn eligible<'a>(&self, orgs: &'a [String]) -> impl Iterator<Item = &'a String> {
        orgs.iter().filter(|org| self.left_out.iter().all(|left_out| left_out.org != **org))
    }

    fn fewest_trustees(&self, organisations: usize) -> usize {
        let wanted = self.wanted_threshold.unwrap_or(0) as usize;
        (organisations - faults(organisations)).max(vouchers(organisations)).max(wanted)
    }

    fn close_joining(&mut self, ordered: &Ordered) {
        let organisations = ordered.organisations().len();
        let mut keying = self.keying();
        let joined = keying.names().len();
        if joined < self.fewest_trustees(organisations) {
            return;
        }
        let usual = joined - faults(organisations);
        let threshold =
            self.wanted_threshold.map_or(usual, |wanted| wanted as usize).max(vouchers(organisations));
        keying.close_joining(threshold as u16).expect("enough have joined");
        self.vouchers = vouchers(organisations) as u32;
        self.record = Blob(keying.to_bytes());
        self.since = ordered.time();
    }

    fn restart(&mut self, ordered: &Ordered, culprits: Vec<String>, reason: Reason) {
        self.left_out.extend(culprits.into_iter().map(|org| LeftOut { org, reason }));
        let orgs = ordered.organisations();
        while self.eligible(&orgs).count() < self.fewest_trustees(orgs.len())
            && let Some(earliest) =
                self.left_out.iter().position(|left_out| left_out.reason == Reason::Silent)
        {
            self.left_out.remove(earliest);
        }
        let failed = self.keying();
        let keying =
            Keying::new(failed.context(), failed.attempt() + 1).expect("the context was taken before");
        self.record = Blob(keying.to_bytes());
        self.since = ordered.time();
    }
}
