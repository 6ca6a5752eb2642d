//! Rations: what each client's and each member's costly calls have used, as the time that paying for them takes.
//!
//! Ordinary calls cost nothing here. Large calls are rationed together, and work function by function: a client that
//! has created a long roll can still vote, pay and close.

use std::{collections::BTreeMap, time::Duration};

use orderless_abi::{ClientId, Timestamp};
use serde::{Deserialize, Serialize};

use crate::format::limits::FREE_CALL_BYTES;

/// What is rationed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Resource {
    Bytes,
    /// The fuel of the seal functions that a ledger has run.
    Seals {
        ledger: String,
    },
    Work {
        ledger: String,
        function: String,
    },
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
    ///
    /// One call can cost more than a member's whole credit. So the member's debt leaves out what its deepest debtor
    /// still owes, and no client alone holds up the others.
    pub(crate) fn owed(
        &self,
        client: &ClientId,
        resource: &Resource,
        ration: (u64, u64),
        now: Timestamp,
    ) -> Duration {
        let debt_of = |payer: &str| {
            let paid_at = self.0.get(payer).and_then(|debts| debts.get(resource));
            paid_at.map_or(Duration::ZERO, |paid_at| paid_at.since(now))
        };
        let own = debt_of(client.as_str());
        let members = debt_of(client.org());
        if members <= own {
            return own;
        }
        let is_colleague =
            |payer: &&String| payer.rsplit_once('@').is_some_and(|(_, org)| org == client.org());
        let deepest =
            self.0.keys().filter(is_colleague).map(|payer| debt_of(payer)).max().unwrap_or_default();
        let share = deepest.as_micros() * u128::from(ration.0) / u128::from(ration.1);
        own.max(members.saturating_sub(Duration::from_micros(share as u64)))
    }

    pub(crate) fn forget_paid(&mut self, now: Timestamp) {
        self.0.retain(|_, debts| {
            debts.retain(|_, paid_at| *paid_at > now);
            !debts.is_empty()
        });
    }
}
