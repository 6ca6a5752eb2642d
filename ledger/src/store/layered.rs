//! Several views read as one, such as a store and the parts of its archive.

use std::{collections::VecDeque, ops::ControlFlow};

use super::backend::{StoreError, View, Visitor};

/// A scan reads ahead in each view by twice as many records each time, up to the last of these.
const AHEAD_RECORDS: (usize, usize) = (4, 4096);
const AHEAD_BYTES: usize = 1 << 20;

/// Of two that have a key, the earlier counts.
pub(crate) struct Layered<'a>(pub(crate) Vec<&'a dyn View>);

/// A scan of one view, as far as it has come.
struct Cursor<'a> {
    view: &'a dyn View,
    ahead: VecDeque<(Vec<u8>, Vec<u8>)>,
    room: usize,
    /// The first key that has not been read, if there may be one.
    next: Option<Vec<u8>>,
}

impl Cursor<'_> {
    fn read_ahead(&mut self, prefix: &[u8]) -> Result<(), StoreError> {
        let Some(from) = self.next.take_if(|_| self.ahead.is_empty()) else { return Ok(()) };
        let mut bytes = 0;
        self.view.scan(prefix, &from, &mut |key, value| {
            if self.ahead.len() >= self.room || bytes >= AHEAD_BYTES {
                self.next = Some(key.to_vec());
                return ControlFlow::Break(());
            }
            bytes += value.len();
            self.ahead.push_back((key.to_vec(), value.to_vec()));
            ControlFlow::Continue(())
        })?;
        self.room = AHEAD_RECORDS.1.min(2 * self.room);
        Ok(())
    }
}

impl View for Layered<'_> {
    fn get(&self, key: &[u8]) -> Result<Option<Vec<u8>>, StoreError> {
        self.0.iter().find_map(|view| view.get(key).transpose()).transpose()
    }

    fn scan(&self, prefix: &[u8], from: &[u8], visit: &mut Visitor<'_>) -> Result<(), StoreError> {
        if let [only] = self.0[..] {
            return only.scan(prefix, from, visit);
        }
        let start =
            |&view| Cursor { view, ahead: VecDeque::new(), room: AHEAD_RECORDS.0, next: Some(from.to_vec()) };
        let mut cursors: Vec<Cursor<'_>> = self.0.iter().map(start).collect();
        loop {
            cursors.iter_mut().try_for_each(|cursor| cursor.read_ahead(prefix))?;
            let fronts = cursors.iter().filter_map(|cursor| cursor.ahead.front());
            let Some((key, value)) = fronts.min_by(|one, other| one.0.cmp(&other.0)) else { return Ok(()) };
            if visit(key, value).is_break() {
                return Ok(());
            }
            let visited = key.clone();
            for cursor in &mut cursors {
                cursor.ahead.pop_front_if(|(key, _)| *key == visited);
            }
        }
    }
}
