//! What ordered functions and the seal function have in common, since either can decide a lot.

use orderless_sdk::{Event, WritesAgreed, prelude::*, serde_json::Value};

use crate::listing::BANK;

pub(crate) trait Deciding: ReadsCrdts + WritesAgreed {
    /// Emits an event for one client, or for all.
    fn tell(&mut self, client: Option<&ClientId>, event: impl Event);
    fn call_bank(&self, function: &str, arguments: Value) -> Result<Value, Refusal>;
}

macro_rules! deciding {
    ($($context:ident),*) => {$(
        impl Deciding for $context<'_> {
            fn tell(&mut self, client: Option<&ClientId>, event: impl Event) {
                match client {
                    Some(client) => self.emit_to(client, event),
                    None => self.emit(event),
                }
            }

            fn call_bank(&self, function: &str, arguments: Value) -> Result<Value, Refusal> {
                self.call_ledger(BANK, function, arguments)
            }
        }
    )*};
}

deciding!(Ordered, Seal);
