//! The functions of the governance chain, and amending the configuration.

use std::{sync::Arc, time::Duration};

use orderless_abi::{Blob, Json, Refusal, TxId};
use serde::de::DeserializeOwned;
use serde_json::json;

use super::run::Run;
use crate::{
    format::{
        limits::{FREE_RESTORES, MAX_DEFERRED, RESTORE_PAUSE},
        versions::Format,
    },
    org::{fault::Fault, membership::governance::adopt},
    store::tables::AMENDMENTS,
    types::{
        amendment::{Amendment, AmendmentError},
        change::Change,
        config::{Config, Member},
        format1::{self, refusal_of_amendment},
        ordered::CallBody,
    },
};

fn arguments<T: DeserializeOwned>(call: &CallBody) -> Result<T, Refusal> {
    call.arguments.parse().map_err(|cause| Refusal::new(Refusal::BAD_ARGUMENTS, cause.to_string()))
}

fn restored<'a>(amendment: &Amendment, config: &'a Config) -> Option<&'a Member> {
    if let Change::Restore { name } = &amendment.change { config.member_named(name) } else { None }
}

/// The member that an amendment restores, unless it has the approvals of any other amendment.
fn restored_alone<'a>(amendment: &Amendment, config: &'a Config) -> Option<&'a Member> {
    restored(amendment, config).filter(|_| amendment.approvals.len() < config.most())
}

impl Run<'_> {
    /// The call's result, or `None` if it must wait for the open seals.
    pub(super) fn govern(
        &mut self,
        id: TxId,
        call: &CallBody,
    ) -> Result<Option<Result<Json, Refusal>>, Fault> {
        match call.function.as_str() {
            CallBody::AMEND => match arguments(call) {
                Ok(amendment) => self.amend(id, amendment, &call.module),
                Err(refusal) => Ok(Some(Err(refusal))),
            },
            CallBody::REVOKE => Ok(Some(arguments(call).and_then(|revocation| self.revoke(revocation)))),
            CallBody::REINSTATE if format1::needs_reinstatement(&self.governance.config) => {
                Ok(Some(arguments(call).and_then(|reinstatement| self.reinstate(reinstatement))))
            }
            CallBody::CHECKPOINT if format1::has_checkpoints(&self.governance.config) => {
                match arguments(call) {
                    Ok(order) => Ok(Some(self.order_checkpoint(order)?)),
                    Err(refusal) => Ok(Some(Err(refusal))),
                }
            }
            other => {
                let message = format!(
                    "governance has no function {other:?}; it has amend, revoke and, from format 2, reinstate and \
                     checkpoint"
                );
                Ok(Some(Err(Refusal::new(Refusal::UNKNOWN_FUNCTION, message))))
            }
        }
    }

    fn amend(
        &mut self,
        id: TxId,
        amendment: Amendment,
        module: &Blob,
    ) -> Result<Option<Result<Json, Refusal>>, Fault> {
        let config = self.governance.config.clone();
        let refuse = |code, message: String| {
            let refusal = refusal_of_amendment(&config, &amendment.change, Refusal::new(code, message));
            Ok(Some(Err(refusal)))
        };
        let next = match amendment.apply(&self.batch.owner().network, &config) {
            Ok(next) => next,
            // Nodes of a later release apply it, so refusing it would split the lane.
            Err(AmendmentError::UnspokenFormat(format)) => return Err(Fault::UnspokenFormat(format)),
            Err(cause) => return refuse("bad_amendment", format!("the amendment does not apply: {cause}")),
        };
        if let Some(pause) = self.restore_pause(&amendment) {
            let message = format!(
                "this organisation has been restored often; wait {} s, or have {} administrators approve",
                pause.as_secs() + 1,
                config.most()
            );
            return refuse("busy", message);
        }
        if next.era != config.era && self.may_defer && !self.lane.seals.is_empty() {
            if self.lane.deferred.is_empty() {
                self.lane.seals.values_mut().for_each(|seal| seal.awaited = true);
            }
            if self.find_room(id, &amendment) {
                return Ok(None);
            }
            return refuse("busy", "other amendments are waiting for a seal; submit it again later".into());
        }
        if let Err(cause) = self.install(&amendment.change, module)? {
            return refuse("bad_contract", cause);
        }
        self.batch.store.put(AMENDMENTS.with(&amendment.epoch), &amendment);
        if let Some(member) = restored(&amendment, &next) {
            self.lane.voters.entry(member.id).or_default().restored = self.lane.time;
        }
        adopt(Arc::make_mut(&mut self.governance.network), amendment)?;
        self.lane.enter(&next);
        self.begin_retirement(&next);
        let result = json!({ "epoch": next.epoch }).into();
        self.governance.config = Arc::new(next);
        Ok(Some(Ok(result)))
    }

    /// Whether an amendment may join the deferred ones. In format 1 a member's restores share the room of the rest.
    fn find_room(&mut self, id: TxId, amendment: &Amendment) -> bool {
        let config = &self.governance.config;
        let restores = &mut self.lane.shares.restores;
        match restored_alone(amendment, config).filter(|_| config.format > Format::FIRST) {
            Some(member) => *restores.entry(member.id).or_insert(id) == id,
            None => self.lane.deferred.len() - restores.len() < MAX_DEFERRED,
        }
    }

    /// How long a restore that a member makes alone must still wait.
    fn restore_pause(&self, amendment: &Amendment) -> Option<Duration> {
        let config = &self.governance.config;
        let member = restored_alone(amendment, config)?;
        let doublings = member.incarnation.checked_sub(FREE_RESTORES)?;
        let pause = RESTORE_PAUSE.0.saturating_mul(2u32.saturating_pow(doublings)).min(RESTORE_PAUSE.1);
        let until = self.lane.voters.get(&member.id)?.restored + pause;
        (self.lane.time < until).then(|| until.since(self.lane.time))
    }
}
