//! Bearer tokens. Only their hashes are kept, in a `file` that processes share or in the database.
//!
//! A token that another process has issued or revoked counts from the very next request.

mod file;
mod grant;
mod sql;

use std::{
    path::Path,
    sync::Arc,
    time::{Duration, Instant},
};

use orderless_client::Home;
use orderless_ledger::{ClientId, Hash};

pub use self::grant::{Grant, Issued, Role};
use self::{file::TokenFile, grant::hash, sql::TokenTable};
use crate::{
    GatewayError,
    config::CONFIG_FILE,
    limits::{MAX_TOKEN_LIFETIME, TOKEN_LIFETIME},
    now,
    placement::{is_on_database, note_database, settings_for},
    problem::Problem,
    store::{Postgres, Wallet, wait},
};

/// Lets people and secret scanners recognise a token.
const PREFIX: &str = "orderless_";

/// The tokens of the gateway that runs, or will run, on a folder. Its public methods block.
///
/// ```
/// use orderless_gateway::{Role, Tokens};
///
/// let dir = tempfile::tempdir()?;
/// let tokens = Tokens::open(&dir)?;
/// let issued = tokens.issue(&["bob@org1".parse()?], Role::User, Tokens::LIFETIME)?.remove(0);
/// assert_eq!(tokens.check(&issued.token)?, Some(issued.grant));
/// tokens.revoke(|grant| grant.client.name() == "bob")?;
/// assert_eq!(tokens.check(&issued.token)?, None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Tokens(Kept);

enum Kept {
    File(Box<TokenFile>),
    Table(TokenTable),
}

impl Tokens {
    /// A token's usual life: 30 days.
    pub const LIFETIME: Duration = TOKEN_LIFETIME;

    /// Opens the tokens in a network's folder, or in the database if its gateway has one. That then gets the identities
    /// which only the folder has, so that their tokens work at every gateway.
    pub fn open(dir: impl AsRef<Path>) -> Result<Self, GatewayError> {
        let dir = dir.as_ref();
        let Some(settings) = settings_for(dir)? else { return Self::kept(dir, None) };
        let home = Home::open(dir)?;
        let database = Postgres::new(&settings, *home.network().id())?.prepared()?;
        if !is_on_database(dir) {
            note_database(dir, &dir.join(CONFIG_FILE))?;
        }
        home.sharing(Arc::new(Wallet::new(&database))).share_wallet()?;
        Self::kept(dir, Some(&database))
    }

    pub(crate) fn kept(dir: &Path, database: Option<&Postgres>) -> Result<Self, GatewayError> {
        Ok(Self(match database {
            Some(database) => Kept::Table(TokenTable::new(database)),
            None => Kept::File(Box::new(TokenFile::open(dir)?)),
        }))
    }

    /// Copies a folder's tokens to a database, and counts them.
    pub(crate) fn copy(dir: &Path, database: &Postgres) -> Result<usize, GatewayError> {
        let grants = TokenFile::open(dir)?.select(|_| true)?;
        wait(TokenTable::new(database).add(&grants))?;
        Ok(grants.len())
    }

    /// Issues one token for each client, with one sync for all. The gateway needs their keys in its wallet.
    pub fn issue(
        &self,
        clients: &[ClientId],
        role: Role,
        lifetime: Duration,
    ) -> Result<Vec<Issued>, GatewayError> {
        self.issue_each(clients.iter().map(|client| (client.clone(), role, lifetime)))
    }

    pub(crate) fn issue_each(
        &self,
        wanted: impl Iterator<Item = (ClientId, Role, Duration)>,
    ) -> Result<Vec<Issued>, GatewayError> {
        let issued = wanted.map(|(client, role, lifetime)| {
            if !(Duration::from_secs(1)..=MAX_TOKEN_LIFETIME).contains(&lifetime) {
                return Err(GatewayError::Lifetime);
            }
            let token = format!("{PREFIX}{}", Hash(rand::random()));
            Ok(Issued { grant: Grant { hash: hash(&token), client, role, expires: now() + lifetime }, token })
        });
        let issued = issued.collect::<Result<Vec<_>, _>>()?;
        let grants: Vec<_> = issued.iter().map(|issued| issued.grant.clone()).collect();
        match &self.0 {
            Kept::File(file) => file.add(grants)?,
            Kept::Table(table) => wait(table.add(&grants))?,
        }
        Ok(issued)
    }

    /// The grant of a token, unless it is unknown, expired or revoked.
    pub fn check(&self, token: &str) -> Result<Option<Grant>, GatewayError> {
        match &self.0 {
            Kept::File(file) => file.live(&hash(token), Instant::now()),
            Kept::Table(table) => Ok(wait(table.live_alone(hash(token)))?),
        }
    }

    /// The same for a request that has waited since it `arrived`, and need not see later changes.
    pub(crate) async fn check_at(&self, token: &str, arrived: Instant) -> Result<Option<Grant>, Problem> {
        self.live(hash(token), arrived).await
    }

    /// For a stream, which asks again and again. A database is asked for the token only if any has been revoked since
    /// the count in `revocations`.
    pub(crate) async fn still_holds(&self, grant: &Grant, revocations: &mut Option<i64>) -> bool {
        if let Kept::Table(table) = &self.0 {
            let Ok(count) = table.revocations().await else { return false };
            if revocations.replace(count) == Some(count) {
                return grant.expires > now();
            }
        }
        self.live(grant.hash, Instant::now()).await.is_ok_and(|grant| grant.is_some())
    }

    async fn live(&self, hash: Hash, moment: Instant) -> Result<Option<Grant>, Problem> {
        match &self.0 {
            Kept::File(file) => Ok(file.live(&hash, moment)?),
            Kept::Table(table) => table.live(hash).await,
        }
    }

    /// The tokens that work, by client and then by expiry.
    pub fn list(&self) -> Result<Vec<Grant>, GatewayError> {
        Ok(sorted(match &self.0 {
            Kept::File(file) => file.select(|_| true)?,
            Kept::Table(table) => wait(table.all())?,
        }))
    }

    /// The same of some clients.
    pub(crate) fn list_of(&self, clients: &[ClientId]) -> Result<Vec<Grant>, GatewayError> {
        Ok(sorted(match &self.0 {
            Kept::File(file) => file.select(|grant| clients.contains(&grant.client))?,
            Kept::Table(table) => wait(table.of(clients))?,
        }))
    }

    /// Revokes the chosen tokens, and returns their grants.
    pub fn revoke(&self, chosen: impl Fn(&Grant) -> bool) -> Result<Vec<Grant>, GatewayError> {
        self.revoke_among(|| self.list(), chosen)
    }

    /// The same among one client's.
    pub(crate) fn revoke_of(
        &self,
        client: &ClientId,
        chosen: impl Fn(&Grant) -> bool,
    ) -> Result<Vec<Grant>, GatewayError> {
        let own = || self.list_of(std::slice::from_ref(client));
        self.revoke_among(own, |grant| grant.client == *client && chosen(grant))
    }

    /// A database is asked only for the `candidates`.
    fn revoke_among(
        &self,
        candidates: impl FnOnce() -> Result<Vec<Grant>, GatewayError>,
        chosen: impl Fn(&Grant) -> bool,
    ) -> Result<Vec<Grant>, GatewayError> {
        match &self.0 {
            Kept::File(file) => file.revoke(chosen),
            Kept::Table(table) => {
                let mut grants = candidates()?;
                grants.retain(chosen);
                Ok(wait(table.delete(&grants))?)
            }
        }
    }
}

fn sorted(mut grants: Vec<Grant>) -> Vec<Grant> {
    grants.sort_by(|first, second| (&first.client, first.expires).cmp(&(&second.client, second.expires)));
    grants
}
