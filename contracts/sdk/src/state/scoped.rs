//! Scopes: the parts of a ledger that can be sealed.

use orderless_abi::{HostCall, ScopeStatus, TxId};
use serde::{Deserialize, Serialize};

use super::{Nestable, handle};
use crate::{Context, Describe, Ordered, Query, Time, WritesAgreed, stop::reply};

/// How far a scope is from its final set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// It takes calls.
    Open,
    /// It takes no calls, and the organisations are fixing its final set.
    Closing,
    /// Its CRDTs can no longer change.
    Final,
}

impl Describe for Status {
    fn schema() -> serde_json::Value {
        serde_json::json!({"type": "string", "enum": ["open", "closing", "final"]})
    }
}

handle! {
    /// State of type `T` for each scope, such as an election. A call writes within one scope.
    ///
    /// A scope is named by text, and two `Scoped` fields share the scopes of the same name. The scope with the
    /// empty name holds all other state and cannot be sealed.
    ///
    /// ```
    /// # use orderless_sdk::{prelude::*, testing::*};
    /// #[derive(State)]
    /// struct Petitions {
    ///     signers: Scoped<Set<ClientId>>,
    /// }
    ///
    /// #[contract]
    /// impl Petitions {
    ///     pub fn sign(&self, call: &mut Call, petition: String) {
    ///         self.signers.at(&petition).insert(call, call.client());
    ///     }
    ///
    ///     pub fn close(&self, ordered: &mut Ordered, petition: String) {
    ///         self.signers.seal(ordered, &petition);
    ///     }
    ///
    ///     pub fn outcome(&self, seal: &mut Seal, petition: String) -> u64 {
    ///         self.signers.at(&petition).len(seal)
    ///     }
    /// }
    ///
    /// let mut network = TestNetwork::new::<Petitions>();
    /// let park = json!({"petition": "park"});
    /// network.call("ann", "sign", park.clone())?;
    /// network.call(OWNER, "close", park.clone())?;
    /// assert!(network.call("bob", "sign", park).is_err());
    /// assert_eq!(network.outcome("park"), Some(json!(1)));
    /// # Ok::<(), Refusal>(())
    /// ```
    Scoped<T>:
}

impl<T> Scoped<T> {
    /// The state of a scope, whether or not it holds anything yet.
    pub fn at(&self, scope: &str) -> T
    where
        T: Nestable,
    {
        T::placed(self.place.within(scope))
    }

    /// How far a scope is from its final set.
    pub fn status(&self, context: &impl Context, scope: &str) -> Status {
        match reply!(Status, context.run().ask(HostCall::Status { scope: scope.into() })) {
            ScopeStatus::Open | ScopeStatus::ClosesAt(_) => Status::Open,
            ScopeStatus::Closing => Status::Closing,
            ScopeStatus::Final => Status::Final,
        }
    }

    /// Whether a scope's CRDTs can no longer change.
    pub fn is_final(&self, context: &impl Context, scope: &str) -> bool {
        self.status(context, scope) == Status::Final
    }

    /// Closes a scope to calls. The organisations then fix its final set and run the seal function.
    /// Returns false, and does nothing, if it was closed already.
    pub fn seal(&self, ordered: &Ordered, scope: &str) -> bool {
        let open = self.status(ordered, scope) == Status::Open;
        // Asked either way, so that the host knows which result the caller is waiting for.
        ordered.run().ask(HostCall::Seal { scope: scope.into(), at: None });
        open
    }

    /// Seals a scope when the lane's time reaches `time`. Of two such times the earlier holds.
    pub fn seal_at(&self, ordered: &Ordered, scope: &str, time: Time) {
        ordered.run().ask(HostCall::Seal { scope: scope.into(), at: Some(time.into()) });
    }

    /// Like [`Self::seal_at`], in place of any time given before, so a deadline can move later. It does nothing if the
    /// scope has closed, and needs a network of format 2. A seal function may use it only on an open scope that has a
    /// deadline.
    pub fn move_seal(&self, context: &impl WritesAgreed, scope: &str, time: Time) {
        context.run().ask(HostCall::MoveSeal { scope: scope.into(), at: time.into() });
    }

    /// A scope's transactions that ordered functions cannot see yet, at most 1,024. Return them from the query
    /// that an ordered function names in `#[attach(..)]`.
    pub fn unagreed(&self, query: &Query, scope: &str) -> Vec<TxId> {
        reply!(Ids, query.run().ask(HostCall::Unagreed { scope: scope.into() }))
    }
}
