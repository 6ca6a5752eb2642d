//! The lane's part in retiring epochs: asking for reports on every ledger, and recording that one is fixed.

use orderless_abi::Json;
use serde_json::json;

use super::run::{Invoked, Run};
use crate::{
    org::seal::retirement::fix_retired,
    store::StoreError,
    types::{
        config::{Config, OrgId},
        lane::chunk::SealName,
        ordered::retirement_id,
        reported::Report,
    },
};

impl Run<'_> {
    /// Does nothing unless the next configuration retires epochs.
    pub(super) fn begin_retirement(&mut self, next: &Config) {
        if next.retired_epochs == self.batch.retired_epochs {
            return;
        }
        self.batch.retired_epochs = next.retired_epochs;
        for ledger in &next.ledgers {
            self.lane.seals.entry(SealName::of_retirement(&ledger.name)).or_default();
        }
    }

    pub(super) fn finish_retirement(
        &mut self,
        ledger: &str,
        reports: &[(OrgId, Report)],
    ) -> Result<(), StoreError> {
        fix_retired(&mut self.batch, self.certificates, ledger, reports)?;
        let config = &self.governance.config;
        let invoked = Invoked {
            id: retirement_id(&self.batch.owner().network, ledger, config.retired_epochs),
            client: config.ledger(ledger).expect("ledgers are never removed").owner.clone(),
            function: "retire-epochs".into(),
            arguments: json!({ "through": config.retired_epochs - 1 }).into(),
            places: Vec::new(),
        };
        self.record(ledger, invoked, self.outcome(Ok(Json::default())))
    }
}
