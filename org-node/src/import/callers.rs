//! Turns the names in a file into identities of the wallet.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use anyhow::Result;
use orderless_client::{Home, Identity};
use orderless_ledger::{ClientId, Config};
use unicode_normalization::UnicodeNormalization;

use crate::identity::client_id;

pub struct Callers<'a> {
    config: &'a Config,
    /// Where a bare name belongs if the wallet does not have it.
    issuer: &'a str,
    /// Whether it belongs there even if the wallet has it elsewhere.
    is_issuer_named: bool,
    may_enrol: bool,
    by_name: HashMap<String, Vec<ClientId>>,
}

impl<'a> Callers<'a> {
    pub fn new(home: &Home, config: &'a Config, issuer: (&'a str, bool), may_enrol: bool) -> Result<Self> {
        let mut by_name = HashMap::<_, Vec<_>>::new();
        for client in home.clients()? {
            by_name.entry(client.name().to_owned()).or_default().push(client);
        }
        Ok(Self { config, issuer: issuer.0, is_issuer_named: issuer.1, may_enrol, by_name })
    }

    /// The client that a cell means.
    pub fn resolve(&self, cell: &str) -> Result<ClientId, String> {
        // One letter can be encoded in two ways, which must not make two voters.
        let composed: String = cell.nfc().collect();
        let name = cell.rsplit_once('@').map_or(cell, |(name, _)| name);
        let is_known = self.by_name.contains_key(cell) || self.by_name.contains_key(name);
        let cell = if is_known { cell } else { &composed };
        let client = client_id(self.config, cell, self.issuer).map_err(|cause| cause.to_string())?;
        let namesakes = self.by_name.get(client.name()).map_or(&[][..], Vec::as_slice);
        let is_open = client.as_str() != cell && !self.is_issuer_named;
        match namesakes {
            [only] if is_open => Ok(only.clone()),
            [one, other, ..] if is_open => Err(format!(
                "{cell:?} is ambiguous: the wallet has {one} and {other}; write which, or give --org"
            )),
            _ if self.may_enrol || namesakes.contains(&client) => Ok(client),
            _ => Err(format!("the wallet has no {client}; add --enroll to enrol the file's clients")),
        }
    }

    /// The new clients whose names differ from another's only as a slip would, each with its line and that other name.
    pub fn lookalikes<'b>(
        &'b self,
        rows: impl Iterator<Item = (usize, &'b ClientId)>,
    ) -> Vec<(usize, &'b str, &'b str)> {
        let fold =
            |name: &str| name.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect::<String>();
        let mut first: HashMap<_, _> = self.by_name.keys().map(|name| (fold(name), name.as_str())).collect();
        let mut met = HashSet::new();
        rows.map(|(line, client)| (line, client.name()))
            .filter(|&(_, name)| !self.by_name.contains_key(name) && met.insert(name))
            .map(|(line, name)| (line, name, *first.entry(fold(name)).or_insert(name)))
            .filter(|(_, name, other)| name != other)
            .collect()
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
        found.extend(home.enrol(org, names)?);
    }
    Ok(found.into_iter().map(|identity| (identity.client().clone(), identity)).collect())
}
