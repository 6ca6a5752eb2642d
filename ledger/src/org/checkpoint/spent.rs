//! The ids of calls that have run, which outlast their entries so that none runs again.
//!
//! One is kept until a checkpoint finds its certificate expired. From then on no call with such a certificate enters
//! the log.

use orderless_abi::Timestamp;

use crate::{
    format::encoding::NetworkId,
    org::{commit::writes::Writes, fault::Fault},
    store::{
        View,
        calls::calls_in,
        chains::Chains,
        reading::Records,
        records::{Cut, Spent, Unspent},
        tables::{LOG, SPENT},
    },
    types::chain::Verdict,
};

/// Takes note of the calls that have run since the previous checkpoint. Only the log has their certificates.
pub(super) fn note_spent(
    network: &NetworkId,
    view: &dyn View,
    writes: &mut Writes<'_>,
    previous: Option<&Cut>,
    now: Timestamp,
) -> Result<(), Fault> {
    view.try_each(&SPENT.key().range(), |(ledger, id), spent| match spent.expires <= now {
        true => writes.delete(SPENT.with(&ledger).with(&id).bytes()),
        false => Ok(()),
    })?;
    let mut log = LOG.key().range();
    if let Some(Cut { position, waiting, .. }) = previous {
        waiting.iter().try_for_each(|call| note_if_run(view, writes, call, now))?;
        log = log.after(LOG.with(&position.era).with(&position.height));
    }
    view.try_each(&log, |_, blobs| {
        for call in calls_in(&blobs) {
            let body = &call.body;
            let call = Unspent {
                ledger: body.ledger.clone(),
                id: body.id(network),
                expires: body.certificate.expires,
            };
            note_if_run(view, writes, &call, now)?;
        }
        Ok(())
    })
}

fn note_if_run(
    view: &dyn View,
    writes: &mut Writes<'_>,
    Unspent { ledger, id, expires }: &Unspent,
    now: Timestamp,
) -> Result<(), Fault> {
    let key = SPENT.with(ledger).with(id);
    if *expires <= now || view.has(&key)? {
        return Ok(());
    }
    let Some(at) = view.location(ledger, id)?.filter(|at| matches!(at.verdict, Verdict::Executed(_))) else {
        return Ok(());
    };
    let execution = view.execution(ledger, at.height, at.index)?;
    let turn_of = execution.outcome.has_had_its_turn().then_some(execution.client);
    writes.put(key, &Spent { expires: *expires, turn_of })
}
