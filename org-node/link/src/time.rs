//! What an organisation's answers say of its clock.

use std::time::Duration;

use http::{HeaderMap, header};
use orderless_ledger::Timestamp;
use tokio::time::Instant;

use crate::TIME_HEADER;

/// The machine's two clocks part by more than this only if one is set, or the machine sleeps.
const JUMP: Duration = Duration::from_secs(1);
/// The `Date` header counts whole seconds.
const DATE_STEP: Duration = Duration::from_secs(1);

/// One moment, by both of this machine's clocks.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    /// By the wall clock.
    pub time: Timestamp,
    /// By the monotonic clock.
    pub instant: Instant,
}

impl Moment {
    /// Whether the wall clock has run evenly from this moment to a later one.
    pub fn runs_on_to(self, later: Self) -> bool {
        let expected = self.time + later.instant.saturating_duration_since(self.instant);
        expected.0.abs_diff(later.time.0) <= JUMP.as_micros() as u64
    }
}

/// How an organisation's clock stands to this machine's, on its own word.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// The microseconds by which it is ahead.
    pub lead: i64,
    /// When it was asked. The lead holds until this machine's clock jumps.
    pub taken: Moment,
}

impl Reading {
    /// Reads an answer to a request that was open from `sent` to `received`.
    ///
    /// The organisation read its clock at some time in between. So the lead moves from the `earlier` one, or from zero,
    /// only as far as it must, and neither a slow answer nor one that was held makes a right clock look wrong.
    pub(crate) fn of(
        headers: &HeaderMap,
        sent: Moment,
        received: Instant,
        earlier: Option<Self>,
    ) -> Option<Self> {
        let (told, step) = time_in(headers)?;
        let least = lead_of(told, sent.time + received.saturating_duration_since(sent.instant));
        let most = lead_of(told + step, sent.time);
        let earlier = earlier.filter(|earlier| earlier.taken.runs_on_to(sent));
        let lead = earlier.map_or(0, |earlier| earlier.lead).clamp(least, most);
        Some(Self { lead, taken: sent })
    }
}

/// The time that an answer tells, and by how much that may be rounded down. The first release tells only a `Date`.
fn time_in(headers: &HeaderMap) -> Option<(Timestamp, Duration)> {
    if let Some(micros) = headers.get(TIME_HEADER) {
        return Some((Timestamp(micros.to_str().ok()?.parse().ok()?), Duration::ZERO));
    }
    let date = httpdate::parse_http_date(headers.get(header::DATE)?.to_str().ok()?).ok()?;
    Some((date.into(), DATE_STEP))
}

fn lead_of(theirs: Timestamp, ours: Timestamp) -> i64 {
    let lead = i128::from(theirs.0) - i128::from(ours.0);
    lead.clamp(i64::MIN.into(), i64::MAX.into()) as i64
}
