//! An organisation's part in the ordered lane.
//!
//! A call's way, in the order to read it: `receive` puts it in the `inbox`, and `report` in a chunk for the engine.
//! Once a block is agreed, `execute` has `intake` count its chunks, `sealing` runs the seals that are ready,
//! and `invoke` each call.

mod attach;
mod checkpoint;
mod closing;
pub(crate) mod committee;
mod effects;
pub(crate) mod evidence;
pub(crate) mod execute;
mod govern;
mod inbox;
mod install;
mod intake;
mod invoke;
pub(crate) mod log;
mod quota;
mod rations;
mod receive;
mod report;
mod retire;
mod revoke;
mod run;
mod sealing;
mod sequence;
pub(crate) mod state;
