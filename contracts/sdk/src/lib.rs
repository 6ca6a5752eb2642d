//! Write an Orderless contract as a struct and an `impl`.
//!
//! ```
//! use orderless_sdk::prelude::*;
//!
//! #[derive(State)]
//! pub struct Likes {
//!     posts: Map<String, Set<ClientId>>,
//! }
//!
//! #[contract]
//! impl Likes {
//!     pub fn like(&self, call: &mut Call, post: String) {
//!         self.posts.at(&post).insert(call, call.client());
//!     }
//!
//!     pub fn count(&self, query: &Query, post: String) -> u64 {
//!         self.posts.at(&post).len(query)
//!     }
//! }
//! ```
//!
//! The struct holds no data: its fields are handles on the ledger's state. A function's context ([`Call`],
//! [`Query`], [`Ordered`] or [`Seal`]) decides what it may do with them. The tutorial is `docs/contracts.md`.

#![warn(missing_docs)]

#[cfg(target_arch = "wasm32")]
mod arena;
mod arguments;
mod context;
mod definition;
mod describe;
mod event;
mod guest;
#[cfg(target_arch = "wasm32")]
mod imports;
mod layout;
mod ledgers;
mod run;
mod state;
mod stop;
mod terms;
#[cfg(feature = "testing")]
pub mod testing;
mod value;

pub use context::{Call, Context, Ordered, Query, ReadsCrdts, Seal, WritesAgreed, WritesCrdts};
pub use definition::{Definition, native};
pub use describe::Describe;
pub use event::Event;
pub use ledgers::{CallingLedger, SignedCall};
/// For hosts and the macros. It is not a stable interface.
pub use orderless_abi as abi;
pub use orderless_abi::{Blob, ClientId, Hash, Refusal, TxId};
pub use orderless_macros::{Key, Refuse, State, contract, data, event};
pub use serde;
pub use serde_json;
pub use state::*;
pub use terms::Terms;
pub use value::*;

/// All that a contract usually needs.
pub mod prelude {
    pub use crate::{
        Agreed, AgreedMap, Arrivals, Blob, Call, ClientId, Context, Counter, Hash, Key, Map, Max, Money,
        Names, Ordered, Page, PnCounter, PnSum, Poll, Published, Query, Ranked, ReadsCrdts, Refusal, Refuse,
        Register, Roles, Scoped, Scores, Seal, Set, State, Status, Sum, Time, Total, TxId, Version,
        Versioned, contract, data, debug_log, ensure, event,
    };
    pub use serde_json::json;
}

/// Returns the error unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $error:expr $(,)?) => {
        let holds: bool = $condition;
        if !holds {
            return ::std::result::Result::Err(::std::convert::From::from($error));
        }
    };
}

/// Writes a line for the contract's author, as `debug_log!(call, "sold {sold} of {seats}")`.
///
/// Tests and `orderless dev` show it. Nothing stores it, and it stays even if the function then refuses. It costs fuel
/// whether or not it is shown, and on a network of format 1 it fails the function.
#[macro_export]
macro_rules! debug_log {
    ($text:literal $($rest:tt)*) => {
        ::std::compile_error!("give the context first, as in debug_log!(call, \"sold {sold}\")")
    };
    ($context:expr, $($text:tt)+) => {{
        use $crate::Context as _;
        $context.run().log(::std::format!($($text)+))
    }};
}

/// For the macros and the `orderless` command alone; it can change in any release.
#[doc(hidden)]
pub mod __private {
    #[cfg(target_arch = "wasm32")]
    pub use crate::{arena::Arena, guest::exports};
    pub use crate::{
        definition::{describe_event, describe_result, encode_result},
        describe::{Object, describe_tuple},
        layout::{LaidOut, Migration, StoresValues, shape_before, with_migrations},
        run::Run,
        state::{
            compound::{part_from_key, part_to_key},
            place::{Place, migrate},
        },
    };

    /// Where this crate was compiled from, so that `orderless contract new` can point a new crate at it.
    pub const SOURCE_FOLDER: &str = env!("CARGO_MANIFEST_DIR");
}
