//! Revoking a client, and letting it back in.

use std::sync::Arc;

use orderless_abi::{ClientId, Json, Refusal};
use serde_json::json;

use super::run::Run;
use crate::{
    store::tables::{REVOKED, SHUT_OUT},
    types::{
        format1,
        revocation::{Reinstatement, Revocation, Revoked},
    },
};

impl Run<'_> {
    pub(super) fn revoke(&mut self, revocation: Revocation) -> Result<Json, Refusal> {
        let Revocation { client, issued_until, .. } = &revocation;
        if !revocation.is_authorised(&self.batch.owner().network, &self.governance.config) {
            return Err(not_administrator("revoke", client));
        }
        let shuts_out = format1::needs_reinstatement(&self.governance.config);
        let earlier =
            self.governance.revoked.get(client).filter(|earlier| earlier.issued_until >= *issued_until);
        match earlier {
            // Anyone can read a revocation on the chain, and send it again.
            Some(earlier) if earlier.is_lifted && shuts_out => {
                let message = format!(
                    "a revocation of {client} that is as late as this one has been lifted; check the clock"
                );
                return Err(Refusal::new("stale_revocation", message));
            }
            Some(_) => {}
            None => self.note_revoked(client, Revoked { issued_until: *issued_until, is_lifted: !shuts_out }),
        }
        Ok(json!({ "revoked": client }).into())
    }

    pub(super) fn reinstate(&mut self, reinstatement: Reinstatement) -> Result<Json, Refusal> {
        let Reinstatement { client, lifts, .. } = &reinstatement;
        if !reinstatement.is_authorised(&self.batch.owner().network, &self.governance.config) {
            return Err(not_administrator("reinstate", client));
        }
        if self.governance.revoked.get(client).is_none_or(|revoked| revoked.issued_until != *lifts) {
            let message = format!("it does not lift the latest revocation of {client}");
            return Err(Refusal::new("stale_reinstatement", message));
        }
        self.note_revoked(client, Revoked { issued_until: *lifts, is_lifted: true });
        Ok(json!({ "reinstated": client }).into())
    }

    fn note_revoked(&mut self, client: &ClientId, revoked: Revoked) {
        Arc::make_mut(&mut self.governance.revoked).insert(client.clone(), revoked);
        self.batch.store.put(REVOKED.with(client), &revoked.issued_until);
        if revoked.is_lifted {
            self.batch.store.delete(SHUT_OUT.with(client));
        } else {
            self.batch.store.put(SHUT_OUT.with(client), &());
        }
    }
}

fn not_administrator(verb: &str, client: &ClientId) -> Refusal {
    let message = format!("only the administrator of {} can {verb} {client}", client.org());
    Refusal::new("not_authorised", message)
}
