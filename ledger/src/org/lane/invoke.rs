//! Running one ordered call, when its turn has come.

use std::sync::Arc;

use orderless_abi::{FunctionKind, Invocation, Json, TxId};

use super::{
    attach::Attachments,
    run::{Invoked, Run},
};
use crate::{
    format::versions::Format,
    org::{
        contracts::{frame::Runner, meter::Meter},
        fault::Fault,
    },
    types::{
        config::GOVERNANCE,
        format1,
        identity::{Certificate, Denied},
        ordered::{CallBody, Outcome, Place},
    },
};

impl Run<'_> {
    pub(super) fn call(&mut self, id: TxId, places: Vec<Place>) -> Result<(), Fault> {
        let call = self.calls[&id].clone();
        let CallBody { ledger, function, arguments, certificate, .. } = &call.body;
        let outcome = match self.admit(certificate) {
            Err(denied) => self.outcome(Err(denied.into())),
            Ok(()) if ledger == GOVERNANCE => match self.govern(id, &call.body)? {
                Some(result) => {
                    // An amendment applies once, and is free. Anyone can send a revocation again, with any padding.
                    if result.is_err() || function != CallBody::AMEND {
                        self.charge_bytes(&call.body, 0);
                    }
                    self.outcome(result)
                }
                None => {
                    self.lane.deferred.push((id, places));
                    return Ok(());
                }
            },
            Ok(()) => self.invoke(id, &call.body)?,
        };
        if outcome.has_had_its_turn() {
            self.had_their_turn.insert(id);
        }
        let invoked = Invoked {
            id,
            client: certificate.client.clone(),
            function: function.clone(),
            arguments: arguments.clone(),
            places,
        };
        self.record(ledger, invoked, outcome)?;
        self.executed.push(id);
        Ok(self.fire_timers()?)
    }

    /// A deferred amendment was let in when its turn came. Format 1 asks again, so that amendments from certificates
    /// about to expire could take the room of one that would apply.
    fn admit(&self, certificate: &Arc<Certificate>) -> Result<(), Denied> {
        if !self.may_defer && self.governance.config.format > Format::FIRST {
            return Ok(());
        }
        self.certificates.check(&self.governance.config, certificate)?;
        self.governance.admits(certificate, self.lane.time)
    }

    fn invoke(&mut self, id: TxId, call: &CallBody) -> Result<Outcome, Fault> {
        let config = self.governance.config.clone();
        let ledger =
            config.ledger(&call.ledger).expect("a call for an unknown ledger does not enter the log");
        if let Err(refusal) = self.check_rations(call) {
            return Ok(self.outcome(Err(refusal)));
        }
        if let Some(refusal) = self.refusal_of_sequence(call)? {
            self.charge_bytes(call, 0);
            return Ok(self.outcome(Err(refusal)));
        }
        let mut attached_bytes = 0;
        if let Some(mut attachments) = self.attachments.remove(&id) {
            // An amendment earlier in this block may have made more of them valid.
            if attachments.epoch != self.lane.epoch {
                attachments =
                    Attachments::check_all(&self.governance, self.certificates, &[call], self.checking)
                        .remove(0);
            }
            attached_bytes = attachments.attach(&mut self.batch)?;
        }
        self.charge_bytes(call, attached_bytes);
        if call.function == CallBody::ATTACH && format1::has_attach_call(&config) {
            return Ok(self.outcome(Ok(Json::default())));
        }
        let invocation = Invocation {
            kind: FunctionKind::Ordered,
            function: call.function.clone(),
            arguments: call.arguments.clone(),
            client: call.certificate.client.clone(),
            client_key: call.certificate.key.0,
            owner: ledger.owner.clone(),
            time: self.lane.time,
        };
        let program = self.contracts.program(&self.batch.store, config.format, ledger)?;
        let runner = Runner { contracts: self.contracts, config: &config, call: Some(id) };
        let mut meter = Meter::default();
        let ran = runner.run_metered(&program, &self.batch.store, &invocation, &mut meter, |_| ())?;
        self.charge_work(call, meter.work());
        Ok(self.take_effects(id, &ledger.name, &invocation, ran)?)
    }
}
