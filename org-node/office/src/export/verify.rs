//! Checking that an export's files are those that its certificate binds.

use std::fmt::Display;

use orderless_elections::{Ballot, ElectionResult, RollLine, limits::MAX_KEYS};
use orderless_ledger::{Claim, Examined, Hash, Network, Proof};
use serde::de::DeserializeOwned;
use serde_json::Value;
use sha2::{Digest, Sha256};

use super::{
    BALLOTS_FILE, CERTIFICATE_FILE, Export, FORMAT, Invalid, MANIFEST_FILE, Manifest, NETWORK_FILE, Papers,
    README, README_FILE, ROLL_FILE, TERMS_FILE, blt,
};
use crate::LEDGER;

/// An export whose ballots give its certified result.
pub struct Verified {
    /// The network that certifies it: the trusted one, or else the export's own.
    pub network: Network,
    pub certificate: Examined,
    pub result: ElectionResult,
    pub papers: Papers,
}

impl Export {
    /// With no `trusted` network it shows only that the export agrees with its own network file. It uses every core.
    pub fn verify(&self, trusted: Option<&Network>) -> Result<Verified, Invalid> {
        let election = self.manifest()?.election;
        let (network, certificate, result) = self.certificate(trusted)?;
        if result.election != election {
            return Err(Invalid::file(MANIFEST_FILE, format!("the certificate is of {:?}", result.election)));
        }
        let terms_text = self.bound(TERMS_FILE, result.fingerprint)?;
        let roll = self.rows(ROLL_FILE, result.roll_sha256, |line: &RollLine| line.voter)?;
        let ballots = self.rows(BALLOTS_FILE, result.ballots_sha256, |ballot: &Ballot| ballot.voter)?;
        let papers = Papers::new(terms_text, roll, ballots)?;
        papers.check(&result)?;
        self.check_derived_files(&papers)?;
        Ok(Verified { network, certificate, result, papers })
    }

    fn text(&self, name: &str) -> Result<&str, Invalid> {
        let bytes = self.0.get(name).ok_or_else(|| Invalid::file(name, "it is missing"))?;
        str::from_utf8(bytes).map_err(|_| Invalid::file(name, "it is not UTF-8, so it has been changed"))
    }

    fn manifest(&self) -> Result<Manifest, Invalid> {
        let unfit = |cause| Invalid::file(MANIFEST_FILE, cause);
        let value: Value = serde_json::from_str(self.text(MANIFEST_FILE)?).map_err(unfit)?;
        if value["format"] != FORMAT {
            let cause =
                format!("this release reads only exports of format {FORMAT}; a later one may read this");
            return Err(Invalid::file(MANIFEST_FILE, cause));
        }
        serde_json::from_value(value).map_err(unfit)
    }

    fn certificate(&self, trusted: Option<&Network>) -> Result<(Network, Examined, ElectionResult), Invalid> {
        let own = Network::from_json(self.text(NETWORK_FILE)?);
        let own = own.map_err(|cause| Invalid::file(NETWORK_FILE, with_sources(&cause)))?;
        if let Some(trusted) = trusted.filter(|trusted| trusted.id() != own.id()) {
            let cause = format!(
                "it is of the network {}, but the trusted network file is of {}",
                own.id(),
                trusted.id()
            );
            return Err(Invalid::file(NETWORK_FILE, cause));
        }
        let unfit = |cause: &dyn std::error::Error| Invalid::file(CERTIFICATE_FILE, with_sources(cause));
        let proof = Proof::from_json(self.text(CERTIFICATE_FILE)?).map_err(|cause| unfit(&cause))?;
        let network = trusted.cloned().unwrap_or(own);
        let examined = proof.examine(&network).map_err(|cause| unfit(&cause))?;

        let scope = match &proof.claim {
            Claim::Sealed { outcome, .. } if examined.proven.ledger == LEDGER => outcome.final_set.as_ref(),
            _ => None,
        };
        let result = examined.proven.result.as_ref().ok().and_then(|result| result.parse().ok());
        let is_its_result = |result: &ElectionResult| scope.is_some_and(|set| set.scope == result.election);
        match result.filter(is_its_result) {
            Some(result) if result.cancelled.is_none() => Ok((network, examined, result)),
            _ => Err(Invalid::file(CERTIFICATE_FILE, "it does not certify the count of an election")),
        }
    }

    /// A file whose hash is in the certificate.
    fn bound(&self, name: &str, certified: Option<Hash>) -> Result<&str, Invalid> {
        let text = self.text(name)?;
        if Some(sha256(text.as_bytes())) == certified {
            return Ok(text);
        }
        let hint =
            if text.contains('\r') { ", perhaps by a program that changes the ends of lines" } else { "" };
        Err(Invalid::file(
            name,
            format!("its SHA-256 is not the certified one, so it has been changed{hint}"),
        ))
    }

    fn rows<T: DeserializeOwned>(
        &self,
        name: &str,
        certified: Option<Hash>,
        key: impl Fn(&T) -> Hash,
    ) -> Result<Vec<T>, Invalid> {
        let mut rows: Vec<T> = Vec::new();
        for (number, line) in (1..).zip(self.bound(name, certified)?.lines()) {
            let unfit = |cause: &dyn Display| Invalid::file(name, format!("line {number}: {cause}"));
            if number > MAX_KEYS {
                return Err(unfit(&"no roll has so many keys"));
            }
            let row = serde_json::from_str(line).map_err(|cause| unfit(&cause))?;
            if rows.last().is_some_and(|last| key(last) >= key(&row)) {
                return Err(unfit(&"its key is repeated, or out of order"));
            }
            rows.push(row);
        }
        Ok(rows)
    }

    /// The files that nobody signs must be what the signed ones give.
    fn check_derived_files(&self, papers: &Papers) -> Result<(), Invalid> {
        let files = blt::files(papers);
        for (name, text) in &files {
            if self.text(name)? != text {
                return Err(Invalid::file(name, "it is not what the certified ballots give"));
            }
        }
        let is_stray =
            |name: &&String| name.ends_with(".blt") && files.iter().all(|(known, _)| known != *name);
        if let Some(name) = self.0.keys().find(is_stray) {
            return Err(Invalid::file(name, "the election has no such question"));
        }
        if self.text(README_FILE)? != README {
            return Err(Invalid::file(README_FILE, "it has been changed"));
        }
        Ok(())
    }
}

pub(super) fn sha256(bytes: &[u8]) -> Hash {
    Hash(Sha256::digest(bytes).into())
}

fn with_sources(error: &dyn std::error::Error) -> String {
    let mut message = error.to_string();
    for cause in std::iter::successors(error.source(), |cause| cause.source()).map(ToString::to_string) {
        if !message.contains(&cause) {
            message = format!("{message}: {cause}");
        }
    }
    message
}
