//! Shutting one of an application's users out of the network.

use orderless_ledger::{Revocation, TxId};
use orderless_link::files::read_key;
use schemars::JsonSchema;
use serde::Serialize;

use super::{identities::own_user, people::admin_key_file};
use crate::{answer::Answer, callers::Caller, extract::Path, now, problem::Problem, store::blocking};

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
    // This machine dated the certificate, and its clock may be wrong either way.
    let issued_until = now().max(shared.client.known_time());
    let revocation = Revocation::sign(network.id(), &key, user.clone(), issued_until);
    let tx = shared.client.revoke(&sender.identity, &revocation).await?.id();
    tracing::info!(by = caller.grant.client.as_str(), user = user.as_str(), "a user was revoked");
    Ok(Answer(UserRevoked { tx }))
}
