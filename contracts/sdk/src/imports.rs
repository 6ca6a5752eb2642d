//! The functions that a WebAssembly host gives a contract, and the messages that pass through them.

#![allow(unsafe_code)] // Imports are foreign functions.

use orderless_abi::{Host, HostCall, HostReply, Refusal, WriteSet};
use serde::{Serialize, de::DeserializeOwned};

/// Holds most messages without growing.
const USUAL_MESSAGE_BYTES: usize = 256;

mod host {
    #[link(wasm_import_module = "orderless")]
    unsafe extern "C" {
        pub fn read(to: *mut u8);
        pub fn call(from: *const u8, length: usize) -> usize;
        pub fn finish(from: *const u8, length: usize) -> !;
    }
}

pub(crate) fn finish(result: &Result<WriteSet, Refusal>) -> ! {
    finish_with(result)
}

pub(crate) fn finish_with(message: &impl Serialize) -> ! {
    let bytes = encode(message);
    // SAFETY: the host only reads these bytes.
    unsafe { host::finish(bytes.as_ptr(), bytes.len()) }
}

fn encode(message: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(USUAL_MESSAGE_BYTES);
    bcs::serialize_into(&mut bytes, message).unwrap_or_else(|_| std::process::abort());
    bytes
}

pub(crate) fn receive<T: DeserializeOwned>(length: usize) -> T {
    let mut bytes = vec![0; length];
    // SAFETY: the host writes the message whose length it has just stated.
    unsafe { host::read(bytes.as_mut_ptr()) };
    bcs::from_bytes(&bytes).unwrap_or_else(|_| std::process::abort())
}

pub(crate) struct Imports;

impl Host for Imports {
    /// On an error the host ends the run, so this only ever returns a reply.
    fn call(&mut self, call: HostCall) -> Result<HostReply, Refusal> {
        let bytes = encode(&call);
        // SAFETY: the host only reads these bytes.
        Ok(receive(unsafe { host::call(bytes.as_ptr(), bytes.len()) }))
    }
}
