//! The engines that can agree on the lane's log in a run, each as a state machine that the node turns.

mod model;
mod sabr;
#[cfg(feature = "simplex")]
mod simplex;

use std::{cell::RefCell, rc::Rc, time::Duration};

use bytes::Bytes;
pub use model::Logs;
use orderless_ledger::{Blob, Seat, Timestamp};

use crate::{Engine, node::Host, plan::Lie, world::World};

/// One member's engine for one era. Dropping it is a crash.
pub trait Replica {
    /// Offers a blob in place of this member's previous one.
    fn submit(&mut self, blob: Blob);

    fn receive(&mut self, from: usize, message: Bytes);

    /// The node has run the log up to this height. It matters only to an engine that remembers what it delivered.
    fn acknowledge(&mut self, _height: u64) {}

    /// Does what is due at the true time `now`, when the host's clock shows `clock`.
    fn turn(&mut self, now: Duration, clock: Timestamp) -> Turn;
}

#[derive(Default)]
pub struct Turn {
    /// Each for the member with that index.
    pub messages: Vec<(usize, Bytes)>,
    /// The next blocks of the log, with their heights.
    pub agreed: Vec<(u64, Vec<Blob>)>,
    /// When the next turn is due if nothing arrives.
    pub next: Duration,
}

/// What one era's engine keeps on its host's disk.
#[derive(Default)]
pub struct Folder {
    sabr: Rc<RefCell<sabr::Stored>>,
    #[cfg(feature = "simplex")]
    simplex: Option<Rc<simplex::Stored>>,
}

pub fn start(world: &Rc<World>, host: &Host, seat: Seat) -> Box<dyn Replica> {
    let mut folders = host.folders.borrow_mut();
    let folder = folders.entry(seat.era).or_default();
    let lying = host.lies.contains(&Lie::Leader);
    match world.plan.engine {
        Engine::Model => Box::new(model::Model::new(world.clone(), &seat, lying)),
        Engine::Sabr => Box::new(sabr::Sabr::new(world.clone(), &seat, folder.sabr.clone())),
        #[cfg(feature = "simplex")]
        Engine::Simplex => {
            let stored = folder.simplex.get_or_insert_with(|| Rc::new(simplex::Stored::new(world))).clone();
            Box::new(simplex::Simplex::new(world.clone(), &seat, stored, lying))
        }
    }
}
