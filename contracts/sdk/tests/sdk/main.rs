//! The SDK as a contract's author meets it.

mod checker;
mod functions;
mod misuse;
mod state;
mod values;
