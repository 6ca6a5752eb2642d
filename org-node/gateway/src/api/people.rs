//! How an application's users stand, and shutting one out of the network.

use std::path::PathBuf;

use futures::future::join_all;
use orderless_ledger::{ClientId, Revocation, Timestamp, TxId};
use orderless_link::files::read_key;
use schemars::JsonSchema;
use serde::Serialize;
use tokio::time::timeout;

use super::identities::{has_rights, own_user};
use crate::{
    Grant, Shared,
    answer::Answer,
    callers::Caller,
    extract::Path,
    limits::{LISTED_TOKENS, STATUS_TIMEOUT},
    now,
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

/// The key that revokes a user, unless that is for the administrator in person.
fn admin_key_file(shared: &Shared, user: &ClientId) -> Result<PathBuf, Problem> {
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

/// A revocation that the network has recorded.
#[derive(Serialize, JsonSchema)]
pub(crate) struct UserRevoked {
    /// The call's id, in the chain of governance.
    #[schemars(with = "String")]
    tx: TxId,
}

/// No route lifts a revocation, or an application could undo its administrator's.
pub(crate) async fn revoke(caller: Caller, Path(id): Path<String>) -> Result<Answer<UserRevoked>, Problem> {
    let shared = caller.shared();
    let user = own_user(&caller, id).await?;
    let sender = caller.admitted().await?;
    let network = shared.fresh_network().await;
    let file = admin_key_file(shared, &user)?;
    let key = blocking(move || read_key(&file).map_err(Problem::storage)).await?;
    let revocation = Revocation::sign(network.id(), &key, user.clone(), now());
    let tx = shared.client.revoke(&sender.identity, &revocation).await?.id();
    tracing::info!(by = caller.grant.client.as_str(), user = user.as_str(), "a user was revoked");
    Ok(Answer(UserRevoked { tx }))
}
