//! State types. Each is a handle that knows its place in the ledger and holds no data.

mod aggregates;
mod agreed;
mod arrivals;
pub(crate) mod compound;
mod counters;
mod key;
mod layouts;
mod maps;
pub(crate) mod place;
mod published;
mod range;
mod ranked;
mod register;
mod roles;
mod scoped;

pub use aggregates::{Highest, Max, Poll, Scores, Turnout, Vote};
pub use agreed::{Agreed, AgreedMap};
pub use arrivals::{Arrival, Arrivals};
pub use compound::StartsWith;
pub use counters::{Amount, Counter, PnCounter, PnSum, Sum};
pub use key::{AsKey, Key};
pub use maps::{Map, Set};
pub use published::Published;
pub use ranked::Ranked;
pub use register::{Register, Version, Versioned};
pub use roles::Roles;
pub use scoped::{Scoped, Status};

/// One of the SDK's state types, or a struct of them with `#[derive(State)]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a state type",
    note = "keep a plain value in `Register<{Self}>` (written by calls) or `Agreed<{Self}>` (written by ordered \
            functions); put #[derive(State)] on a struct of state types"
)]
pub trait State {
    #[doc(hidden)]
    const DESCRIPTION: &'static str = "";

    #[doc(hidden)]
    fn placed(place: place::Place) -> Self;
}

/// State that can lie inside a [`Map`] or a [`Scoped`]: anything that holds no `Scoped`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot lie inside a `Map` or a `Scoped`",
    note = "scopes do not nest, so make each `Scoped` a field of the contract; keep a plain value in a `Register`"
)]
pub trait Nestable: State {}

/// State that a [`Map`] can remove: registers, sets, ranked maps, removable counters, and maps and structs of those.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be removed",
    note = "`Sum`, `PnSum`, `Max`, `Poll` and `Scores` keep only totals, and a call cannot change agreed state; \
            use `Counter`, `PnCounter` or `Register` in what you remove"
)]
pub trait Removable: State {}

/// Declares a handle, with the marker traits that it has whatever its parameters.
macro_rules! handle {
    ($(#[$doc:meta])* $name:ident $(<$($parameter:ident $(= $default:ty)?),+>)?: $($marker:ident),*) => {
        $(#[$doc])*
        pub struct $name $(<$($parameter $(= $default)?),+>)? {
            place: $crate::state::place::Place,
            holds: std::marker::PhantomData<($($($parameter,)+)?)>,
        }

        impl $(<$($parameter),+>)? $crate::State for $name $(<$($parameter),+>)? {
            fn placed(place: $crate::state::place::Place) -> Self {
                Self { place, holds: std::marker::PhantomData }
            }
        }

        handle!(@mark $name [$($($parameter),+)?] $($marker)*);
    };
    (@mark $name:ident $parameters:tt) => {};
    (@mark $name:ident [$($parameter:ident),*] $marker:ident $($rest:ident)*) => {
        impl<$($parameter),*> $crate::$marker for $name<$($parameter),*> {}
        handle!(@mark $name [$($parameter),*] $($rest)*);
    };
}
use handle;
