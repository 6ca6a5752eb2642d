//! The four contexts. Which traits a context implements is what its kind of function may do.

use orderless_abi::{ClientId, Hash, HostCall, TxId};

use crate::{Event, Time, run::Run, stop::reply};

/// Writes CRDTs and reads agreed state. It runs on q organisations with no coordination, so it cannot read
/// CRDTs: any check on them could be overtaken by a concurrent call. The exception is [`crate::Published`].
pub struct Call<'a>(pub(crate) &'a Run<'a>);

/// Reads everything, as one organisation has it.
pub struct Query<'a>(pub(crate) &'a Run<'a>);

/// Reads and writes agreed state, reads the agreed view of CRDTs, and seals scopes. It runs on every
/// organisation in one order.
pub struct Ordered<'a>(pub(crate) &'a Run<'a>);

/// Computes the outcome of a sealed scope from its final set, and may write agreed state. The organisations
/// sign what the function returns.
pub struct Seal<'a>(pub(crate) &'a Run<'a>);

impl Run<'_> {
    /// The context of a call.
    pub fn call(&self) -> Call<'_> {
        Call(self)
    }

    /// The context of a query.
    pub fn query(&self) -> Query<'_> {
        Query(self)
    }

    /// The context of an ordered function.
    pub fn ordered(&self) -> Ordered<'_> {
        Ordered(self)
    }

    /// The context of a seal function.
    pub fn seal(&self) -> Seal<'_> {
        Seal(self)
    }
}

impl Query<'_> {
    /// On a private ledger, refuses the query unless its caller is an auditor. Use it before showing what belongs to
    /// another client. On an open ledger it does nothing, since anyone can read the blocks.
    pub fn require_auditor(&self) {
        self.0.ask(HostCall::RequireAuditor { client: self.client() });
    }
}

impl Ordered<'_> {
    /// The id of this call, which leads to its receipt. There is none if another ledger calls. On a network of format 1
    /// this fails the function.
    pub fn call_id(&self) -> Option<TxId> {
        reply!(Ids, self.0.ask(HostCall::CallId)).pop()
    }
}

/// Any context. All of them can read agreed state.
pub trait Context {
    #[doc(hidden)]
    fn run(&self) -> &Run<'_>;

    /// Who calls: a client, or `LEDGER@ledger` if another ledger does. In a seal function, the ledger's owner.
    fn client(&self) -> ClientId {
        self.run().invocation.client.clone()
    }

    /// The caller's public key. It is all zeros in a query, in a seal function, and when a ledger calls.
    fn client_key(&self) -> Hash {
        self.run().invocation.client_key
    }

    /// The client that the network's configuration names as this ledger's owner.
    fn owner(&self) -> ClientId {
        self.run().invocation.owner.clone()
    }

    /// The names of the network's organisations. Only a client of one of them can ever call. On a network of format 1
    /// this fails the function.
    fn organisations(&self) -> Vec<String> {
        reply!(Organisations, self.run().ask(HostCall::Organisations))
    }

    /// The names of the network's ledgers. On a network of format 1 this fails the function.
    fn ledgers(&self) -> Vec<String> {
        reply!(Ledgers, self.run().ask(HostCall::Ledgers))
    }

    /// In a call, the client's own clock, which it can set back at will: enforce a deadline with a seal.
    /// In a query, the organisation's clock. Otherwise the lane's time.
    fn time(&self) -> Time {
        self.run().invocation.time.into()
    }
}

/// A context that can read CRDTs.
#[diagnostic::on_unimplemented(
    message = "a call cannot read CRDT state",
    label = "a concurrent call could overtake whatever this reads",
    note = "to check state before changing it, make the function ordered: take `&mut Ordered` and keep what it \
            changes in `Agreed` or `AgreedMap`; to only read, take `&Query`"
)]
pub trait ReadsCrdts: Context {}

/// A context that can write CRDTs.
#[diagnostic::on_unimplemented(
    message = "only a call can write CRDT state",
    label = "this context cannot write CRDTs",
    note = "take `&mut Call`; an ordered or seal function writes `Agreed` and `AgreedMap` instead"
)]
pub trait WritesCrdts: Context {}

/// A context that can write agreed state.
#[diagnostic::on_unimplemented(
    message = "only an ordered or seal function can write agreed state",
    label = "this context cannot write agreed state",
    note = "take `&mut Ordered`, or keep this in a CRDT such as `Register` and write it in a call"
)]
pub trait WritesAgreed: Context {}

macro_rules! context {
    ($name:ident: $($ability:ident),*) => {
        impl Context for $name<'_> {
            fn run(&self) -> &Run<'_> {
                self.0
            }
        }
        $(impl $ability for $name<'_> {})*
    };
}

context!(Call: WritesCrdts);
context!(Query: ReadsCrdts);
context!(Ordered: ReadsCrdts, WritesAgreed);
context!(Seal: ReadsCrdts, WritesAgreed);

macro_rules! emits {
    ($($name:ident),*) => {$(
        impl $name<'_> {
            /// Tells subscribers, once this has committed. List the event in `#[contract(events(..))]`.
            pub fn emit(&mut self, event: impl Event) {
                self.0.emit(&event, None);
            }

            /// Like [`Self::emit`], for one client. A private ledger tells no other client but its auditors, and the
            /// caller of a coordination-free call, who signs its events.
            pub fn emit_to(&mut self, client: &ClientId, event: impl Event) {
                self.0.emit(&event, Some(client));
            }
        }
    )*};
}

emits!(Call, Ordered, Seal);
