//! The engines that can agree on the lane's log in a run.

mod driver;
mod model;
mod replica;
mod sabr;
#[cfg(feature = "simplex")]
mod simplex;

use std::{cell::RefCell, rc::Rc};

use orderless_ledger::{Committee, SecretKey};

pub use self::driver::drive;
use self::replica::Replica;
use crate::{plan::Engine, world::World};

/// What one era's engine keeps on its host's disk.
#[derive(Default)]
pub struct Folder {
    sabr: Rc<RefCell<sabr::Stored>>,
    #[cfg(feature = "simplex")]
    simplex: Option<Rc<simplex::Stored>>,
}

/// A member's replica, on what its folder holds. A `lying` one misbehaves as the leader.
pub fn replica(
    world: &Rc<World>,
    committee: &Committee,
    #[cfg_attr(not(feature = "simplex"), expect(unused_variables))] secret: &SecretKey,
    folder: &mut Folder,
    lying: bool,
) -> Box<dyn Replica> {
    match world.plan.engine {
        Engine::Model => Box::new(model::Model::new(world.clone(), committee, lying)),
        Engine::Sabr => Box::new(sabr::Sabr::new(world.clone(), committee, folder.sabr.clone())),
        #[cfg(feature = "simplex")]
        Engine::Simplex => {
            let stored = folder.simplex.get_or_insert_with(|| Rc::new(simplex::Stored::new(world))).clone();
            Box::new(simplex::Simplex::new(world.clone(), committee, secret, stored, lying))
        }
    }
}
