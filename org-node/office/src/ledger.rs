//! The `elections` ledger, as one identity calls and reads it.

use orderless_client::{Client, Committed, Identity};
use orderless_elections::{
    Election, Notice, Participation,
    limits::{MAX_KEYS, MAX_KEYS_PER_QUERY},
    secret::Progress,
    terms_scope,
};
use orderless_ledger::{Hash, Json, Proof};
use orderless_sdk::Page;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::{Error, Result};

/// The ledger's name.
pub const LEDGER: &str = "elections";

const PAGE_ROWS: u32 = 1000;

/// One identity's way to the ledger. It is cheap to clone.
#[derive(Clone)]
pub struct Elections {
    client: Client,
    identity: Identity,
}

impl Elections {
    pub fn new(client: &Client, identity: &Identity) -> Self {
        Self { client: client.with_certain(false), identity: identity.clone() }
    }

    pub fn client(&self) -> &Client {
        &self.client
    }

    pub fn identity(&self) -> &Identity {
        &self.identity
    }

    /// Calls a function. Each of an officer's is safe to repeat.
    pub async fn call(&self, function: &str, arguments: Value) -> Result<Committed> {
        Ok(self.client.call(&self.identity, LEDGER, function, arguments.into()).await?)
    }

    /// One organisation's answer, which sees what this client has done.
    pub async fn query<T: DeserializeOwned>(&self, function: &str, arguments: Value) -> Result<T> {
        read(&self.reader().query(self.identity.client(), LEDGER, function, arguments.into()).await?)
    }

    /// An answer that f+1 organisations give.
    pub async fn query_agreed<T: DeserializeOwned>(&self, function: &str, arguments: Value) -> Result<T> {
        read(&self.reader().query_agreed(self.identity.client(), LEDGER, function, arguments.into()).await?)
    }

    /// One named organisation's answer.
    pub(crate) async fn query_org<T: DeserializeOwned>(
        &self,
        org: &str,
        function: &str,
        arguments: Value,
    ) -> Result<T> {
        read(&self.reader().query_org(org, self.identity.client(), LEDGER, function, arguments.into()).await?)
    }

    /// The named organisation's answer, or else any one's.
    pub(crate) async fn query_any<T: DeserializeOwned>(
        &self,
        org: Option<&str>,
        function: &str,
        arguments: Value,
    ) -> Result<T> {
        match org {
            Some(org) => self.query_org(org, function, arguments).await,
            None => self.query(function, arguments).await,
        }
    }

    /// Hands over each row of a listing by key, up to as many as a roll can have.
    pub(crate) async fn list<T: DeserializeOwned>(
        &self,
        org: Option<&str>,
        election: &str,
        function: &str,
        mut take: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        let mut rows = 0;
        let mut after: Option<Hash> = None;
        loop {
            let arguments = json!({"election": election, "after": after, "limit": PAGE_ROWS});
            let page: Page<Hash, T> = self.query_any(org, function, arguments).await?;
            rows += page.items.len() as u64;
            after = page.next.filter(|_| !page.items.is_empty());
            page.items.into_iter().try_for_each(&mut take)?;
            if after.is_none() || rows > MAX_KEYS {
                return Ok(());
            }
        }
    }

    /// How far the trustees of a secret election have come. It refuses a draft.
    pub async fn progress(&self, election: &str) -> Result<Progress> {
        self.query("progress", json!({"election": election})).await
    }

    pub async fn election(&self, election: &str) -> Result<Election> {
        self.query("election", json!({"election": election})).await
    }

    /// The election, if this identity is one of its officers. It guards names and links, so one organisation's word is
    /// not enough.
    pub async fn as_officer(&self, election: &str) -> Result<Election> {
        let found: Election = self.query_agreed("election", json!({"election": election})).await?;
        let client = self.identity.client();
        if !found.officers.contains(client) {
            return Err(Error::refused("not_officer", format!("{client} is not an officer of {election:?}")));
        }
        Ok(found)
    }

    /// For each key, whether it can vote and whether it has.
    pub async fn participation(&self, election: &str, voters: &[Hash]) -> Result<Vec<Participation>> {
        let mut all = Vec::with_capacity(voters.len());
        for part in voters.chunks(MAX_KEYS_PER_QUERY) {
            let answer: Vec<Participation> =
                self.query("voters", json!({"election": election, "voters": part})).await?;
            if answer.len() != part.len() {
                return Err(misfit("it is of another length than the question"));
            }
            all.extend(answer);
        }
        Ok(all)
    }

    /// The certificate of a final or cancelled election's result. Until there is one it refuses with `not_final`.
    pub async fn certificate(&self, election: &str) -> Result<Proof> {
        let Notice { result_scope, .. } = self.query_agreed("notice", json!({"election": election})).await?;
        let missing = || Error::refused("not_final", format!("the result of {election:?} is not final yet"));
        self.certificate_of(&result_scope).await?.ok_or_else(missing)
    }

    /// The certificate of a secret election's terms, once the trustees have made its key.
    pub async fn terms_certificate(&self, election: &str) -> Result<Option<Proof>> {
        self.certificate_of(&terms_scope(election)).await
    }

    async fn certificate_of(&self, scope: &str) -> Result<Option<Proof>> {
        match self.reader().result_certificate(LEDGER, scope, &[]).await {
            Err(error) if error.code() == "not_sealed" => Ok(None),
            certificate => Ok(Some(certificate?)),
        }
    }

    fn reader(&self) -> Client {
        self.client.reader_for(&self.identity, LEDGER)
    }
}

fn read<T: DeserializeOwned>(answer: &Json) -> Result<T> {
    answer.parse().map_err(misfit)
}

pub(crate) fn misfit(cause: impl std::fmt::Display) -> Error {
    let message = format!("an organisation's answer does not fit the contract `elections`: {cause}");
    orderless_client::Error::Unavailable(message).into()
}
