//! What a request takes from its batch. Most organisations are sent the same, so it is packed and encoded once.

use std::collections::HashSet;

use orderless_ledger::{Hash, wire::Request};

use crate::canvass::Message;

/// Jobs of a batch, by their places.
#[derive(Default, PartialEq)]
pub(super) struct Selection {
    pub places: Vec<usize>,
    /// Those among them whose certificates go along.
    pub with_certificate: Vec<usize>,
    carried: HashSet<Hash>,
}

impl Selection {
    /// Adds a job, with the id of its certificate if the organisation may lack that.
    pub fn add(&mut self, place: usize, lacking: Option<Hash>) {
        self.places.push(place);
        if lacking.is_some_and(|certificate| self.carried.insert(certificate)) {
            self.with_certificate.push(place);
        }
    }
}

/// The request that a round made last.
#[derive(Default)]
pub(super) struct LastRequest(Option<(Selection, Message)>);

impl LastRequest {
    /// The message for a selection, and its places. `make` is called unless the selection is the last one.
    pub fn get_or_make(
        &mut self,
        selection: Selection,
        make: impl FnOnce(&Selection) -> Request,
    ) -> Option<(Message, Vec<usize>)> {
        if selection.places.is_empty() {
            return None;
        }
        self.0.take_if(|(last, _)| *last != selection);
        let (selection, message) = self.0.get_or_insert_with(|| {
            let message = make(&selection).into();
            (selection, message)
        });
        Some((message.clone(), selection.places.clone()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_request_is_made_again_only_for_other_jobs_or_certificates() {
        let mut last = LastRequest::default();
        let mut made_for = |jobs: &[(usize, Option<Hash>)]| {
            let mut selection = Selection::default();
            jobs.iter().for_each(|&(place, lacking)| selection.add(place, lacking));
            let mut made = None;
            last.get_or_make(selection, |selection| {
                made = Some(selection.with_certificate.clone());
                Request::Status { digests: false }
            });
            made
        };
        let lacking = Some(Hash::default());
        assert_eq!(made_for(&[(0, None), (1, None)]), Some(vec![]));
        assert_eq!(made_for(&[(0, None), (1, None)]), None);
        assert_eq!(made_for(&[(0, lacking), (1, lacking)]), Some(vec![0]));
        assert_eq!(made_for(&[(1, lacking)]), Some(vec![1]));
        assert_eq!(made_for(&[]), None);
    }
}
