//! Turnout over time.

use std::time::Duration;

use orderless_sdk::{abi::Timestamp, prelude::*};

use crate::{answers::Point, limits::MAX_POINTS};

/// A ballot's clock as a time.
pub(crate) fn time_of(clock: u64) -> Time {
    Time::default() + Duration::from_millis(clock)
}

/// A running total of ballots at even steps from `start` to `end`. The clocks may be a sample of the `voted`.
pub(crate) fn running_total(mut clocks: Vec<u64>, voted: u64, start: Time, end: Time) -> Vec<Point> {
    clocks.sort_unstable();
    let span = Timestamp::from(end).since(start.into());
    let steps = span.as_secs().clamp(1, MAX_POINTS - 1) as u32;
    let mut points = vec![Point { time: start, voted: 0 }];
    for step in 1..steps {
        let time = start + span / steps * step;
        let cast = clocks.partition_point(|&clock| time_of(clock) <= time) as u64;
        points.push(Point { time, voted: (cast * voted).checked_div(clocks.len() as u64).unwrap_or(0) });
    }
    points.push(Point { time: end.max(start), voted });
    points
}
