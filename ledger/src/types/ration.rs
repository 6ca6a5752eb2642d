//! Rations: what each client's and each member's costly calls have used, as the time that paying for them takes.
//!
//! Ordinary calls cost nothing here, so no debt holds them up. Large calls are rationed together, and work function by
//! function: a client that has created a long roll can still vote, pay and close.

use std::{collections::BTreeMap, time::Duration};

use orderless_abi::{ClientId, Timestamp};
use serde::{Deserialize, Serialize};

use crate::format::limits::FREE_CALL_BYTES;

/// What is rationed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Resource {
    Bytes,
    Work { ledger: String, function: String },
}

/// The bytes of a call that its ration is charged.
pub(crate) fn excess_bytes(size: usize) -> u64 {
    (size as u64).saturating_sub(FREE_CALL_BYTES)
}

/// When each debt is paid, by a client's id or a member's name. A member's name has no `@`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Debts(BTreeMap<String, BTreeMap<Resource, Timestamp>>);

impl Debts {
    /// Charges a client and its member, who earn `ration.0` and `ration.1` a second.
    pub(crate) fn charge(
        &mut self,
        client: &ClientId,
        resource: &Resource,
        cost: u64,
        ration: (u64, u64),
        now: Timestamp,
    ) {
        if cost == 0 {
            return;
        }
        for (payer, rate) in [(client.as_str(), ration.0), (client.org(), ration.1)] {
            let paid_at = self.0.entry(payer.into()).or_default().entry(resource.clone()).or_default();
            *paid_at = now.max(*paid_at) + Duration::from_micros(cost.saturating_mul(1_000_000) / rate);
        }
    }

    /// The longer of the client's debt and its member's.
    pub(crate) fn owed(&self, client: &ClientId, resource: &Resource, now: Timestamp) -> Duration {
        let debts =
            [client.as_str(), client.org()].into_iter().filter_map(|payer| self.0.get(payer)?.get(resource));
        debts.map(|paid_at| paid_at.since(now)).max().unwrap_or_default()
    }

    pub(crate) fn forget_paid(&mut self, now: Timestamp) {
        self.0.retain(|_, debts| {
            debts.retain(|_, paid_at| *paid_at > now);
            !debts.is_empty()
        });
    }
}
