//! Checking an export, from its certificate to its recount.

use std::collections::HashMap;

use orderless_elections::{Ballot, ElectionResult, Fate, RollLine, Terms, limits::MAX_QUESTIONS};
use orderless_ledger::{Examined, Hash, Network};
use serde_json::Value;

use super::{
    BALLOTS_FILE, Export, FORMAT, Invalid, MANIFEST_FILE, Manifest, README, README_FILE, ROLL_FILE,
    SECRET_README, blt,
    papers::{Papers, Recounted, read_terms},
};

/// An export whose ballots give its certified result.
pub struct Verified {
    /// The network that certifies it: the trusted one, or else the export's own.
    pub network: Network,
    pub certificate: Examined,
    pub result: ElectionResult,
    pub terms: Terms,
    fates: HashMap<Hash, Fate>,
}

impl Verified {
    /// What became of the ballot with this tracker. A replaced ballot is not in an export, and so is unknown.
    pub fn fate(&self, tracker: Hash) -> Fate {
        self.fates.get(&tracker).copied().unwrap_or(Fate::Unknown)
    }
}

impl Export {
    /// With no `trusted` network it shows only that the export agrees with its own network file. It uses every core.
    pub fn verify(&self, trusted: Option<&Network>) -> Result<Verified, Invalid> {
        let election = self.manifest()?.election;
        let network = self.network(trusted)?;
        let (certificate, result) = self.certified_result(&network)?;
        if result.election != election {
            return Err(Invalid::file(MANIFEST_FILE, format!("the certificate is of {:?}", result.election)));
        }
        let terms_text = self.terms_text(result.fingerprint)?;
        let terms = read_terms(&terms_text)?;
        self.derive(README_FILE, if terms.draft.secret { SECRET_README } else { README })?;
        let roll = self.rows(ROLL_FILE, result.roll_sha256, |line: &RollLine| line.voter)?;
        let Recounted { fates, blt_files } = if terms.draft.secret {
            self.check_terms_certificate(&network, &election, Terms::fingerprint(&terms_text))?;
            self.recount_secret(&terms_text, roll, &result)?
        } else {
            let ballots = self.rows(BALLOTS_FILE, result.ballots_sha256, |ballot: &Ballot| ballot.voter)?;
            Papers::new(&terms_text, roll, ballots)?.check(&result)?
        };
        for name in (1..=MAX_QUESTIONS).map(blt::name) {
            match blt_files.get(&name) {
                Some(text) => self.derive(&name, text)?,
                None if self.has(&name) => {
                    return Err(Invalid::file(
                        &name,
                        "the election has no such question whose ballots can be read",
                    ));
                }
                None => {}
            }
        }
        Ok(Verified { network, certificate, result, terms, fates })
    }

    fn manifest(&self) -> Result<Manifest, Invalid> {
        let unfit = |cause| Invalid::file(MANIFEST_FILE, cause);
        let value: Value = serde_json::from_str(&self.text(MANIFEST_FILE)?).map_err(unfit)?;
        if value["format"] != FORMAT {
            let cause =
                format!("this release reads only exports of format {FORMAT}; a later one may read this");
            return Err(Invalid::file(MANIFEST_FILE, cause));
        }
        serde_json::from_value(value).map_err(unfit)
    }
}
