//! A small secret election's export as one JSON value, which the result's page checks.

use orderless_elections::{Ballot, RollLine};
use orderless_ledger::Blob;
use serde::{Serialize, de::DeserializeOwned};

use super::{
    BALLOTS_FILE, Export, Invalid, ROLL_FILE, decryption_file, secret::MAX_OFFER_BYTES, shuffle_file,
};

/// With the terms and the certificate, all that a recount needs.
#[derive(Serialize)]
pub struct Evidence {
    roll: Vec<RollLine>,
    ballots: Vec<Ballot>,
    shuffles: Vec<Authored>,
    decryptions: Vec<Authored>,
}

#[derive(Serialize)]
struct Authored {
    org: String,
    bytes: Blob,
}

impl Export {
    /// Only once it has been verified. It is all held in memory.
    pub fn evidence(&self) -> Result<Evidence, Invalid> {
        let authors = self.authors()?;
        Ok(Evidence {
            roll: self.all(ROLL_FILE)?,
            ballots: self.all(BALLOTS_FILE)?,
            shuffles: self.authored(authors.shuffles, shuffle_file)?,
            decryptions: self.authored(authors.decryptions, decryption_file)?,
        })
    }

    fn all<T: DeserializeOwned>(&self, name: &'static str) -> Result<Vec<T>, Invalid> {
        self.lines(name)?.map(|line| line?.parse()).collect()
    }

    fn authored(&self, orgs: Vec<String>, file: fn(usize) -> String) -> Result<Vec<Authored>, Invalid> {
        let read = |(name, org): (String, String)| {
            Ok(Authored { org, bytes: Blob(self.bytes(&name, MAX_OFFER_BYTES)?) })
        };
        (1..).map(file).zip(orgs).map(read).collect()
    }
}
