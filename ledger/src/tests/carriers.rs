//! One organisation carries the bodies of a round's calls for all.

use super::*;
use crate::{limits::FEW_BODIES, types::lane::chunk::UncheckedChunk};

impl TestNetwork {
    /// Gives these members so many calls that they share the bodies. Returns the journal that the calls make.
    fn offer_many(&mut self, members: &[usize]) -> Vec<String> {
        let texts: Vec<String> = (0..FEW_BODIES).map(|number| number.to_string()).collect();
        for text in &texts {
            let call = self.note(text);
            members.iter().for_each(|&index| drop(self.submit(index, &call)));
        }
        texts
    }

    fn chunks(&self) -> Vec<Blob> {
        (0..4).filter_map(|index| self.chunk(index)).collect()
    }
}

fn bodies(chunks: &[Blob]) -> Vec<usize> {
    chunks.iter().map(|chunk| UncheckedChunk::decode(chunk).unwrap().bodies()).collect()
}

#[test]
fn many_calls_run_in_one_block_with_one_copy_of_each_and_the_carrier_changes() {
    let mut test = network(4, 2);
    let mut journal = Vec::new();
    for expected in [[FEW_BODIES, 0, 0, 0], [0, FEW_BODIES, 0, 0]] {
        journal.extend(test.offer_many(&[0, 1, 2, 3]));
        let mut chunks = test.chunks();
        assert_eq!(bodies(&chunks), expected);
        chunks.reverse();
        test.agree(chunks);
        test.assert_all("journal", "", json!(journal));
    }
}

#[test]
fn in_format_1_and_for_a_lone_call_every_chunk_has_its_bodies() {
    let mut test = network_in(Format::FIRST, 4);
    test.offer_many(&[0, 1, 2, 3]);
    assert_eq!(bodies(&test.chunks()), [FEW_BODIES; 4]);

    let mut test = network(4, 2);
    let call = test.note("lone");
    (0..4).for_each(|index| drop(test.submit(index, &call)));
    assert_eq!(bodies(&test.chunks()), [1; 4]);
}

#[test]
fn a_carrier_that_withholds_bodies_costs_one_round_and_cannot_put_its_own_call_first() {
    let mut test = network(4, 2);
    let mut journal = test.offer_many(&[1, 2, 3]);
    let own = test.note("own");
    (1..4).for_each(|index| drop(test.submit(index, &own)));
    let mut block = test.chunks();
    assert_eq!(bodies(&block), [0; 3]);
    block.push(test.forge_calls(0, 0, &[own]));
    test.agree(block);

    assert_eq!(bodies(&test.chunks()), [FEW_BODIES; 3]);
    test.settle();
    journal.push("own".into());
    test.assert_all("journal", "", json!(journal));
}

#[test]
fn a_silent_organisation_is_passed_over_as_carrier() {
    let mut test = network(4, 2);
    test.stop(3);
    let first = test.note("first");
    test.run(0, &first).unwrap();
    for _ in 0..4 {
        test.offer_many(&[0, 1, 2]);
        let chunks: Vec<_> = (0..3).filter_map(|index| test.chunk(index)).collect();
        assert_eq!(bodies(&chunks).iter().sum::<usize>(), FEW_BODIES);
        test.agree(chunks);
        assert_eq!(test.status(0).lane.pending, 0);
    }
}
