//! Some events in a row, as they are sent. Subscribers who are at the same place share one.

use std::{collections::BTreeSet, io};

use bytes::Bytes;
use orderless_ledger::ClientId;

use super::notice::{is_about, restrict_to};

/// The id of each event, and its `event` and `data` lines.
pub(super) type Rows = Vec<(u64, Vec<u8>)>;

#[derive(Default)]
pub(super) struct Chunk {
    frames: Bytes,
    places: Vec<Place>,
}

/// Where an event's frame is.
struct Place {
    id: u64,
    start: usize,
    lines: std::ops::Range<usize>,
}

fn add_frame(frames: &mut Vec<u8>, id: u64, lines: &[u8]) -> Place {
    let start = frames.len();
    frames.extend_from_slice(format!("id: {id}\n").as_bytes());
    let place = Place { id, start, lines: frames.len()..frames.len() + lines.len() };
    frames.extend_from_slice(lines);
    frames.push(b'\n');
    place
}

impl Chunk {
    pub fn of(rows: &Rows) -> Self {
        let mut frames = Vec::new();
        let places = rows.iter().map(|(id, lines)| add_frame(&mut frames, *id, lines)).collect();
        Self { frames: frames.into(), places }
    }

    /// The id of its last event. It has none if the log had no more.
    pub fn last(&self) -> Option<u64> {
        self.places.last().map(|place| place.id)
    }

    /// The frames after an id. With `restricted`, only what that client may read of a private ledger. With any `lots`,
    /// only the events of those.
    pub fn frames(
        &self,
        after: u64,
        restricted: Option<&ClientId>,
        lots: &BTreeSet<String>,
    ) -> io::Result<Bytes> {
        let places = &self.places[self.places.partition_point(|place| place.id <= after)..];
        if restricted.is_none() && lots.is_empty() {
            return Ok(places.first().map(|first| self.frames.slice(first.start..)).unwrap_or_default());
        }
        let mut frames = Vec::new();
        for place in places {
            let lines = &self.frames[place.lines.clone()];
            if !lots.is_empty() && !is_about(lines, lots)? {
                continue;
            }
            let shown = match restricted {
                Some(reader) => restrict_to(lines, reader)?,
                None => Some(lines.to_vec()),
            };
            if let Some(shown) = shown {
                add_frame(&mut frames, place.id, &shown);
            }
        }
        Ok(frames.into())
    }
}
