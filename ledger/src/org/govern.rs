//! The two functions of the governance chain: amending the configuration, and revoking a client.

use std::sync::Arc;

use orderless_abi::{Blob, Json, Refusal};
use serde::de::DeserializeOwned;
use serde_json::json;

use super::{Fault, execute::Run, open::adopt};
use crate::{
    Amendment, CallBody, ContractSource, Revocation, keys::Table, limits::MAX_DEFERRED, module_hash,
    store::Records,
};

fn arguments<T: DeserializeOwned>(call: &CallBody) -> Result<T, Refusal> {
    call.arguments.parse().map_err(|cause| Refusal::new(Refusal::BAD_ARGUMENTS, cause.to_string()))
}

impl Run<'_> {
    /// The call's result, or `None` if it must wait for the open seals.
    pub(super) fn govern(&mut self, call: &CallBody) -> Result<Option<Result<Json, Refusal>>, Fault> {
        match call.function.as_str() {
            CallBody::AMEND => match arguments(call) {
                Ok(amendment) => self.amend(amendment, &call.module),
                Err(refusal) => Ok(Some(Err(refusal))),
            },
            CallBody::REVOKE => Ok(Some(arguments(call).and_then(|revocation| self.revoke(revocation)))),
            other => {
                let message = format!("governance has no function {other:?}; it has amend, revoke");
                Ok(Some(Err(Refusal::new(Refusal::UNKNOWN_FUNCTION, message))))
            }
        }
    }

    fn amend(&mut self, amendment: Amendment, module: &Blob) -> Result<Option<Result<Json, Refusal>>, Fault> {
        let refuse = |code, message: String| Ok(Some(Err(Refusal::new(code, message))));
        let next = match amendment.apply(&self.org.network_id, &self.standing.config) {
            Ok(next) => next,
            Err(cause) => return refuse("bad_amendment", format!("the amendment does not apply: {cause}")),
        };
        // A seal's thresholds must hold from its close to its final set.
        if next.era != self.standing.config.era && !self.lane.seals.is_empty() {
            if self.lane.deferred.len() < MAX_DEFERRED {
                return Ok(None);
            }
            return refuse("busy", "other amendments are waiting for a seal; submit it again later".into());
        }
        if let Some(source) = amendment.change.contract()
            && let Err(cause) = self.install(source, module)?
        {
            return refuse("bad_contract", cause);
        }
        self.batch.store.put(Table::Amendments.key().number(amendment.epoch), &amendment);
        adopt(Arc::make_mut(&mut self.standing.network), amendment)?;
        self.lane.enter(&next);
        let result = json!({ "epoch": next.epoch }).into();
        self.standing.config = Arc::new(next);
        Ok(Some(Ok(result)))
    }

    /// Makes sure that a contract loads, and stores its module if it is new.
    fn install(&mut self, source: &ContractSource, module: &Blob) -> Result<Result<(), String>, Fault> {
        let hash = match source {
            ContractSource::Builtin(name) => return Ok(self.org.builtin(name).map(drop)),
            ContractSource::Wasm(hash) => hash,
        };
        let key = Table::Modules.key().hash(hash);
        if self.batch.store.load::<Blob>(&key)?.is_some() {
            return Ok(Ok(()));
        }
        if module_hash(&self.org.network_id, module) != *hash {
            return Ok(Err("the call does not carry the module that the amendment names".into()));
        }
        Ok(self.org.runtime.compile(module).map(|_| self.batch.store.put(key, module)))
    }

    fn revoke(&mut self, revocation: Revocation) -> Result<Json, Refusal> {
        let Revocation { client, issued_until, .. } = &revocation;
        if !revocation.is_authorised(&self.org.network_id, &self.standing.config) {
            let message = format!("only the administrator of {} can revoke {client}", client.org());
            return Err(Refusal::new("not_authorised", message));
        }
        let until = Arc::make_mut(&mut self.standing.revoked).entry(client.clone()).or_default();
        *until = (*until).max(*issued_until);
        self.batch.store.put(Table::Revoked.key().part(client.as_str()), &(client, *until));
        Ok(json!({ "revoked": client }).into())
    }
}
