//! Fair shares: a greedy client's backlog of seals does not go ahead of a contest's.

use std::collections::BTreeMap;

use orderless_ledger::{OrgId, limits::SEAL_SLOTS};

use crate::{
    chunk::{Chunk, Note},
    plan::BULK,
    violation::{Checked, ensure},
    world::World,
};

/// The greedy client's seals that are under way at the close, and those that get a slot along with the contest's.
const AHEAD: usize = 2 * SEAL_SLOTS;

/// Counts the other seals that each honest organisation reported between a contest's close and its own report of it.
pub fn check(world: &World) -> Checked {
    let history = world.history.borrow();
    for (ledger, closed_at) in &history.closed_at {
        // A new era starts the open seals again.
        let later = history.log.range(closed_at..).skip(1).take_while(|(at, _)| at.era == closed_at.era);
        let mut ahead = BTreeMap::<OrgId, usize>::new();
        for chunk in later.flat_map(|(_, blobs)| blobs).map(|blob| Chunk::read(blob)) {
            let count = ahead.entry(chunk.org).or_default();
            for note in chunk.notes.iter().filter(|_| world.plan.is_honest(chunk.org)) {
                match note {
                    Note::Report { seal, .. } if seal.0 == BULK => *count += 1,
                    Note::Report { seal, .. } if seal.0 == *ledger => {
                        ensure("fair shares", *count <= AHEAD, || {
                            format!("{} reported {count} other seals before that of {ledger}", chunk.org)
                        })?;
                    }
                    _ => {}
                }
            }
        }
    }
    Ok(())
}
