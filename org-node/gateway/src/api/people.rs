//! How an application's users stand.

use std::path::PathBuf;

use futures::future::join_all;
use orderless_ledger::{Access, ClientId, Config, Timestamp};
use schemars::JsonSchema;
use serde::Serialize;
use tokio::time::timeout;

use crate::{
    Grant, Shared,
    limits::{LISTED_TOKENS, STATUS_TIMEOUT},
    problem::Problem,
    store::blocking,
};

const ADMIN_KEY_FILE: &str = "admin.key";

/// One of an application's users.
#[derive(Serialize, JsonSchema)]
pub(crate) struct UserDetails {
    /// As `name@org`.
    id: String,
    /// How many of its tokens work.
    token_count: usize,
    /// Up to 20 of those, the longest-lived first.
    tokens: Vec<UserTokenId>,
    /// Whether its organisation has revoked it in the network; null if too few organisations answer.
    revoked: Option<bool>,
    /// Whether this gateway can revoke it in the network.
    revocable: bool,
}

/// A token, without its secret.
#[derive(Serialize, JsonSchema)]
struct UserTokenId {
    /// As in `orderless token list`.
    id: String,
    /// In microseconds since 1970.
    #[schemars(with = "u64")]
    expires: Timestamp,
}

pub(super) async fn details(shared: &Shared, ids: &[String]) -> Result<Vec<UserDetails>, Problem> {
    let users: Vec<ClientId> = ids.iter().filter_map(|id| id.parse().ok()).collect();
    let tokens = shared.tokens.clone();
    let clients = users.clone();
    let grants = blocking(move || Ok(tokens.list_of(&clients)?)).await?;
    let asked = users.iter().map(|user| timeout(STATUS_TIMEOUT, shared.client.revoked(user)));
    let answers = join_all(asked).await;
    let described = users.iter().zip(answers).map(|(user, answer)| {
        let own: Vec<&Grant> = grants.iter().rev().filter(|grant| grant.client == *user).collect();
        let listed = own.iter().map(|grant| UserTokenId { id: grant.id(), expires: grant.expires });
        let answer = answer.ok().and_then(Result::ok);
        UserDetails {
            id: user.to_string(),
            token_count: own.len(),
            tokens: listed.take(LISTED_TOKENS).collect(),
            revoked: answer.map(|revoked| revoked.is_some_and(|revoked| !revoked.is_lifted)),
            revocable: admin_key_file(shared, user).is_ok(),
        }
    });
    Ok(described.collect())
}

/// Whether governance has given a name special rights. Its key may be kept elsewhere than in the wallet.
pub(super) fn has_rights(config: &Config, client: &ClientId) -> bool {
    let owners = config.ledgers.iter().map(|ledger| &ledger.owner);
    owners.chain(config.access.iter().flat_map(Access::clients)).any(|named| named == client)
}

/// The key that revokes a user, unless that is for the administrator in person.
pub(super) fn admin_key_file(shared: &Shared, user: &ClientId) -> Result<PathBuf, Problem> {
    let refuse = |why: String| {
        Problem::forbidden(format!("{why}; its administrator can revoke it with `orderless admin revoke`"))
    };
    if has_rights(shared.client.network().current(), user) {
        return Err(refuse(format!("governance has given {user} a right")));
    }
    let file = shared.home.dir().join(user.org()).join(ADMIN_KEY_FILE);
    if !file.exists() {
        return Err(refuse(format!("this gateway does not hold the administrator's key for {user}")));
    }
    Ok(file)
}
