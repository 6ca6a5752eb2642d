//! An export's certificates, and the files whose hashes they hold.

use orderless_elections::{CertifiedTerms, ElectionResult, terms_scope};
use orderless_ledger::{Claim, Examined, Hash, Network, Proof};
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use super::{CERTIFICATE_FILE, Export, Invalid, NETWORK_FILE, TERMS_CERTIFICATE_FILE, TERMS_FILE, sha256};
use crate::LEDGER;

impl Export {
    /// The trusted one, or else the export's own.
    pub(super) fn network(&self, trusted: Option<&Network>) -> Result<Network, Invalid> {
        let own = Network::from_json(&self.text(NETWORK_FILE)?);
        let own = own.map_err(|cause| Invalid::file(NETWORK_FILE, with_sources(&cause)))?;
        if let Some(trusted) = trusted.filter(|trusted| trusted.id() != own.id()) {
            let cause = format!(
                "it is of the network {}, but the trusted network file is of {}",
                own.id(),
                trusted.id()
            );
            return Err(Invalid::file(NETWORK_FILE, cause));
        }
        Ok(trusted.cloned().unwrap_or(own))
    }

    pub(super) fn certified_result(&self, network: &Network) -> Result<(Examined, ElectionResult), Invalid> {
        let (examined, sealed) = self.certificate::<ElectionResult>(CERTIFICATE_FILE, network)?;
        let is_count = |(scope, result): &(String, ElectionResult)| {
            let is_its_scope = matches!(scope.strip_prefix(result.election.as_str()), Some("" | "/result"));
            is_its_scope && result.r#final && result.cancelled.is_none()
        };
        match sealed.filter(is_count) {
            Some((_, result)) => Ok((examined, result)),
            None => Err(Invalid::file(CERTIFICATE_FILE, "it does not certify the count of an election")),
        }
    }

    pub(super) fn check_terms_certificate(
        &self,
        network: &Network,
        election: &str,
        fingerprint: Hash,
    ) -> Result<(), Invalid> {
        let (_, sealed) = self.certificate(TERMS_CERTIFICATE_FILE, network)?;
        let wanted = CertifiedTerms { election: election.into(), terms_sha256: fingerprint };
        if sealed != Some((terms_scope(election), wanted)) {
            return Err(Invalid::file(TERMS_CERTIFICATE_FILE, "it does not certify these terms"));
        }
        Ok(())
    }

    /// With its scope and its result, if it is of a seal of the `elections` ledger.
    fn certificate<T: DeserializeOwned>(
        &self,
        name: &str,
        network: &Network,
    ) -> Result<(Examined, Option<(String, T)>), Invalid> {
        let unfit = |cause: &dyn std::error::Error| Invalid::file(name, with_sources(cause));
        let proof = Proof::from_json(&self.text(name)?).map_err(|cause| unfit(&cause))?;
        let examined = proof.examine(network).map_err(|cause| unfit(&cause))?;
        let set = match &proof.claim {
            Claim::Sealed { outcome, .. } if examined.proven.ledger == LEDGER => outcome.final_set.as_ref(),
            _ => None,
        };
        let result = examined.proven.result.as_ref().ok().and_then(|result| result.parse().ok());
        Ok((examined, set.map(|set| set.scope.clone()).zip(result)))
    }

    pub(super) fn terms_text(&self, certified: Option<Hash>) -> Result<String, Invalid> {
        let text = self.text(TERMS_FILE)?;
        if Some(sha256(text.as_bytes())) != certified {
            return Err(changed(TERMS_FILE, text.contains('\r')));
        }
        Ok(text)
    }

    pub(super) fn rows<T: DeserializeOwned>(
        &self,
        name: &'static str,
        certified: Option<Hash>,
        key: impl Fn(&T) -> Hash,
    ) -> Result<Vec<T>, Invalid> {
        let mut rows: Vec<T> = Vec::new();
        let mut hasher = Sha256::new();
        let mut has_returns = false;
        for line in self.lines(name)? {
            let line = line?;
            hasher.update(&line.bytes);
            has_returns |= line.bytes.contains(&b'\r');
            let row = line.parse()?;
            if rows.last().is_some_and(|last| key(last) >= key(&row)) {
                return Err(line.flaw("its key is repeated, or out of order"));
            }
            rows.push(row);
        }
        if Some(Hash(hasher.finalize().into())) != certified {
            return Err(changed(name, has_returns));
        }
        Ok(rows)
    }
}

fn changed(name: &str, has_returns: bool) -> Invalid {
    let hint = if has_returns { ", perhaps by a program that changes the ends of lines" } else { "" };
    Invalid::file(name, format!("its SHA-256 is not the certified one, so it has been changed{hint}"))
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
