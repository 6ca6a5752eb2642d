//! A contract's side of the WebAssembly boundary. `orderless-wasm` describes the interface and is its other side.

/// Exports a contract when it is built for WebAssembly.
#[doc(hidden)]
#[macro_export]
macro_rules! __export {
    ($contract:ty) => {
        // The host finds these by name. A second contract in one module fails to link, as it should.
        #[cfg(target_arch = "wasm32")]
        #[allow(unsafe_code)]
        const _: () = {
            #[global_allocator]
            static ALLOCATOR: $crate::__private::Arena = $crate::__private::Arena::EMPTY;

            #[unsafe(no_mangle)]
            extern "C" fn orderless_describe() {
                $crate::__private::exports::describe::<$contract>()
            }

            #[unsafe(no_mangle)]
            extern "C" fn orderless_invoke(length: usize) {
                $crate::__private::exports::invoke::<$contract>(length)
            }
        };
    };
}

/// What the exported functions do.
#[cfg(target_arch = "wasm32")]
#[allow(unsafe_code)] // Imports are foreign functions.
pub mod exports {
    use orderless_abi::{Host, HostCall, HostReply, Refusal, VERSION, WriteSet};
    use serde::{Serialize, de::DeserializeOwned};

    use crate::{Definition, definition};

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

    /// Gives the host the interface's version and the schema.
    pub fn describe<C: Definition>() -> ! {
        finish_with(&(VERSION, C::schema()))
    }

    /// Runs the invocation of this length that the host holds ready.
    pub fn invoke<C: Definition>(length: usize) -> ! {
        std::panic::set_hook(Box::new(|panic| finish(&Err(definition::panicked(panic.payload())))));
        finish(&definition::invoke::<C>(&receive(length), &mut Imports))
    }

    pub(crate) fn finish(result: &Result<WriteSet, Refusal>) -> ! {
        finish_with(result)
    }

    fn finish_with(message: &impl Serialize) -> ! {
        let bytes = encode(message);
        // SAFETY: the host only reads these bytes.
        unsafe { host::finish(bytes.as_ptr(), bytes.len()) }
    }

    fn encode(message: &impl Serialize) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(USUAL_MESSAGE_BYTES);
        bcs::serialize_into(&mut bytes, message).unwrap_or_else(|_| std::process::abort());
        bytes
    }

    fn receive<T: DeserializeOwned>(length: usize) -> T {
        let mut bytes = vec![0; length];
        // SAFETY: the host writes the message whose length it has just stated.
        unsafe { host::read(bytes.as_mut_ptr()) };
        bcs::from_bytes(&bytes).unwrap_or_else(|_| std::process::abort())
    }

    struct Imports;

    impl Host for Imports {
        /// On an error the host ends the run, so this only ever returns a reply.
        fn call(&mut self, call: HostCall) -> Result<HostReply, Refusal> {
            let bytes = encode(&call);
            // SAFETY: the host only reads these bytes.
            Ok(receive(unsafe { host::call(bytes.as_ptr(), bytes.len()) }))
        }
    }
}
