//! Turns the names in a file into identities of the wallet.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use anyhow::{Result, bail};
use orderless_client::{Home, HomeError, Identity};
use orderless_ledger::{
    ClientId, Config,
    spelling::{fold, tidy},
};

use crate::names::{doubts, whole_id};

pub struct Callers<'a> {
    home: &'a Home,
    config: &'a Config,
    /// Where a bare name belongs if the wallet does not have it.
    issuer: &'a str,
    /// Whether it belongs there even if the wallet has it elsewhere.
    is_issuer_named: bool,
    may_enrol: bool,
    known: HashSet<ClientId>,
}

impl<'a> Callers<'a> {
    pub fn new(home: &'a Home, config: &'a Config, issuer: (&'a str, bool), may_enrol: bool) -> Result<Self> {
        let known = home.clients()?.into_iter().collect();
        Ok(Self { home, config, issuer: issuer.0, is_issuer_named: issuer.1, may_enrol, known })
    }

    /// The client that a cell means.
    pub fn resolve(&self, cell: &str) -> Result<ClientId> {
        let id = whole_id(self.config, cell, self.issuer);
        if id != cell && !self.is_issuer_named {
            match self.home.clients_named(cell)?.as_slice() {
                [] => {}
                [only] => return Ok(only.clone()),
                [one, other, ..] => {
                    bail!(
                        "{cell:?} is ambiguous: the wallet has {one} and {other}; write which, or give --org"
                    )
                }
            }
        }
        let client = match self.home.resolve(&id) {
            // An invisible character may have kept a space from being trimmed.
            Err(HomeError::Name(_)) => {
                self.home.resolve(&whole_id(self.config, tidy(cell).trim(), self.issuer))
            }
            resolved => resolved,
        }?;
        if !self.may_enrol && !self.known.contains(&client) {
            let hint = self.home.lookalike(&client)?.map(|other| format!(", though it has {other}"));
            let hint = hint.unwrap_or_default();
            bail!("the wallet has no {client}{hint}; add --enroll to enrol the file's clients");
        }
        Ok(client)
    }

    /// What may be a slip in the name of each new client, with the first line that has it.
    pub fn warnings<'b>(
        &self,
        rows: impl Iterator<Item = (usize, &'b ClientId)>,
    ) -> Result<Vec<(usize, String)>> {
        let mut first = HashMap::new();
        let mut met = HashSet::new();
        let mut warnings = Vec::new();
        for (line, client) in rows.filter(|&(_, client)| !self.known.contains(client) && met.insert(client)) {
            let in_file =
                Some(*first.entry(fold(client.as_str())).or_insert(client)).filter(|&it| it != client);
            let lookalike = self.home.lookalike(client)?.or(in_file.cloned());
            warnings.extend(doubts(client, lookalike.as_ref()).into_iter().map(|doubt| (line, doubt)));
        }
        Ok(warnings)
    }
}

/// The identities of these clients, of whom the new ones are enrolled with one sync for each organisation.
pub fn identities<'a>(home: &Home, clients: BTreeSet<&'a ClientId>) -> Result<HashMap<ClientId, Identity>> {
    let mut found = Vec::new();
    let mut new = BTreeMap::<&'a str, Vec<&'a str>>::new();
    for client in clients {
        match home.find(client)? {
            Some(identity) => found.push(identity),
            None => new.entry(client.org()).or_default().push(client.name()),
        }
    }
    for (org, names) in new {
        found.extend(home.enrol_exactly(org, names)?);
    }
    Ok(found.into_iter().map(|identity| (identity.client().clone(), identity)).collect())
}
