//! The allocator of a deployed contract. Memory is wiped after each run, so the first few kilobytes are handed
//! out in sequence and never freed. Only a longer run pays for a general allocator.

// An allocator cannot be written without `unsafe`.
#![allow(unsafe_code)]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::{Cell, UnsafeCell},
};

/// Several times what a vote allocates.
const ARENA_BYTES: usize = 8 << 10;
/// As in `repr(align)` below.
const ALIGNMENT: usize = 16;

/// A fixed buffer in front of the system's allocator.
#[repr(C, align(16))]
pub struct Arena {
    bytes: UnsafeCell<[u8; ARENA_BYTES]>,
    used: Cell<usize>,
}

impl Arena {
    /// An arena with nothing handed out.
    #[allow(clippy::declare_interior_mutable_const)] // It only initialises a static.
    pub const EMPTY: Self = Self { bytes: UnsafeCell::new([0; ARENA_BYTES]), used: Cell::new(0) };
}

// SAFETY: a contract has one thread; the host refuses a module with shared memory.
unsafe impl Sync for Arena {}

// SAFETY: each block of the buffer is aligned, in bounds and handed out once. All others are the system's, and
// are told apart by their address.
unsafe impl GlobalAlloc for Arena {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let used = self.used.get();
        if layout.size() > ARENA_BYTES - used || layout.align() > ALIGNMENT {
            // SAFETY: the caller's promises are passed on.
            return unsafe { System.alloc(layout) };
        }
        self.used.set((used + layout.size() + ALIGNMENT - 1) & !(ALIGNMENT - 1));
        self.bytes.get().cast::<u8>().wrapping_add(used)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if block.addr().wrapping_sub(self.bytes.get().addr()) >= ARENA_BYTES {
            // SAFETY: a block outside the buffer came from the system.
            unsafe { System.dealloc(block, layout) }
        }
    }
}
