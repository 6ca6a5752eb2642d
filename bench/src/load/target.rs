//! Makes one call on whichever system is measured.

use std::sync::Arc;

use orderless_client::{Client, Error, Identity};
use orderless_ledger::{ClientId, Json, TxId};

use super::once::call_once;
use crate::{
    baseline::IS_VALID,
    etcd,
    failure::Failure,
    gateway,
    workload::{Call, Kind},
};

/// A system, and the clients that call it.
pub enum Target {
    /// Orderless, or a model that speaks its protocol. `session` is the name under which the client authenticates.
    Ledger {
        /// The callers are dealt to these in turn.
        clients: Arc<[Client]>,
        retries: bool,
        session: ClientId,
        identities: Arc<[Identity]>,
    },
    Gateway(gateway::Callers),
    Etcd(etcd::Member, u32),
}

impl Target {
    pub fn callers(&self) -> usize {
        match self {
            Self::Ledger { identities, .. } => identities.len(),
            Self::Gateway(callers) => callers.count(),
            Self::Etcd(_, callers) => *callers as usize,
        }
    }

    /// A caller's name, where the worker knows it.
    pub fn name(&self, caller: usize) -> Option<&ClientId> {
        match self {
            Self::Ledger { identities, .. } => Some(identities[caller].client()),
            Self::Gateway(_) | Self::Etcd(..) => None,
        }
    }

    /// How many answers of 429 the client has had.
    pub fn busy(&self) -> u64 {
        match self {
            Self::Ledger { clients, .. } => clients.iter().map(|client| client.statistics().busy).sum(),
            Self::Gateway(callers) => callers.busy(),
            Self::Etcd(..) => 0,
        }
    }

    /// Asks the model of execute-order-validate whether a transaction with receipts was valid.
    pub async fn validate(&self, caller: usize, call: &Call, id: TxId) -> Result<Option<TxId>, Failure> {
        let Self::Ledger { clients, identities, .. } = self else { return Ok(Some(id)) };
        let client = &clients[caller % clients.len()];
        let answer =
            client.query(identities[caller].client(), call.ledger, IS_VALID, Json(format!("\"{id}\""))).await;
        let (cause, message) = match &answer {
            Ok(Json(text)) if text == "true" => return Ok(Some(id)),
            Ok(_) => ("version_conflict", "a key that the call read was written before its turn".into()),
            Err(error) => (error.code(), error.to_string()),
        };
        Err(Failure { cause: cause.into(), message, unknown: answer.is_err(), id: Some(id) })
    }

    /// Returns the id of a write, where the system has ids.
    pub async fn call(&self, caller: usize, call: &Call) -> Result<Option<TxId>, Failure> {
        match self {
            Self::Ledger { clients, retries, session, identities } => {
                let client = &clients[caller % clients.len()];
                let identity = &identities[caller];
                if !retries {
                    return Box::pin(call_once(client, identity, call)).await;
                }
                let arguments = call.arguments.clone();
                let result = if call.kind == Kind::Read {
                    let is_private = client.network().current().is_private(call.ledger);
                    let asker = if is_private { session } else { identity.client() };
                    client.query(asker, call.ledger, call.function, arguments).await.map(|_| None)
                } else {
                    let committed = client.call(identity, call.ledger, call.function, arguments).await;
                    committed.map(|committed| Some(committed.id()))
                };
                result.map_err(|error| Failure {
                    cause: error.code().into(),
                    message: error.to_string(),
                    unknown: matches!(error, Error::Unknown { .. }),
                    id: error.id(),
                })
            }
            // Boxed so that these larger futures do not weigh on every call of the Rust client.
            Self::Gateway(callers) => Box::pin(callers.call(caller, call)).await,
            Self::Etcd(member, _) => Box::pin(member.call(caller, call)).await.map(|()| None),
        }
    }
}
