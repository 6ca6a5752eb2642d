//! Writes, and then misbehaves as asked, on either lane.

use std::hint::black_box;

use orderless_sdk::prelude::*;

#[derive(State)]
pub struct Unruly {
    calls: Sum,
    ordered_calls: Agreed<u64>,
}

#[data]
pub enum Fault {
    Panic,
    Overflow,
    Loop,
    Hoard,
    Recurse,
    Clock,
}

fn recurse(depth: u64) -> u64 {
    if black_box(depth) == u64::MAX { 0 } else { black_box(recurse(depth + 1)) }
}

fn commit(fault: Option<Fault>) {
    match fault {
        None => {}
        Some(Fault::Panic) => panic!("number {}", black_box(7)),
        Some(Fault::Overflow) => _ = black_box(black_box(u8::MAX) + 1),
        // Copying burns fuel in little time, even on an unoptimised interpreter.
        Some(Fault::Loop) => loop {
            black_box(vec![1_u8; 1 << 20]);
        },
        Some(Fault::Hoard) => loop {
            black_box(Vec::<u8>::with_capacity(1 << 20).leak());
        },
        Some(Fault::Recurse) => _ = black_box(recurse(0)),
        Some(Fault::Clock) => _ = black_box(std::time::SystemTime::now()),
    }
}

#[contract]
impl Unruly {
    pub fn call(&self, call: &mut Call, fault: Option<Fault>) {
        self.calls.add(call, 1);
        commit(fault);
    }

    pub fn ordered(&self, ordered: &mut Ordered, fault: Option<Fault>) {
        self.ordered_calls.set(ordered, &(self.ordered_calls.get(ordered).unwrap_or(0) + 1));
        commit(fault);
    }

    pub fn counts(&self, query: &Query) -> Vec<Total> {
        vec![self.calls.get(query), Total(self.ordered_calls.get(query).unwrap_or(0).into())]
    }
}
