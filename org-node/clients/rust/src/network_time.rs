//! The network's time, for a machine whose own clock may be wrong.
//!
//! Every answer tells its organisation's clock. The machine's is corrected only as far as most of those heard agree,
//! and never on the word of as few as may lie. All are asked only if the answers so far leave a doubt.

use std::time::Duration;

use futures::{StreamExt, stream::FuturesUnordered};
use orderless_ledger::{Timestamp, wire::Request};

use crate::shared::{Context, Shared};

/// Clocks that differ by no more microseconds than this agree.
const TOLERANCE: u64 = 2_000_000;
/// How long all organisations get to tell their time.
const SURVEY_TIMEOUT: Duration = Duration::from_secs(3);
/// A doubt that asking has not settled does not hold up calls again for this long.
const SURVEY_PAUSE: Duration = Duration::from_secs(60);

/// What the organisations have said of their clocks.
struct Heard {
    /// The microseconds by which each is ahead of this machine, in rising order.
    leads: Vec<i64>,
    /// Whether some were last heard before this machine's clock jumped. They are left out.
    has_outdated: bool,
}

impl Heard {
    /// The furthest lead that more than half have reached, and at least `needed`. None if fewer were heard.
    fn lead(&self, needed: usize) -> Option<i64> {
        let backers = needed.max(self.leads.len() / 2 + 1);
        let ahead = self.leads[self.leads.len().checked_sub(backers)?];
        let behind = self.leads[backers - 1];
        let lead = if ahead > 0 { ahead } else { behind.min(0) };
        Some(if lead.unsigned_abs() > TOLERANCE { lead } else { 0 })
    }

    /// Whether something speaks against the lead, and fewer than `needed` for it.
    fn is_in_doubt(&self, needed: usize) -> bool {
        let lead = self.lead(needed).unwrap_or(0);
        let agreeing = self.leads.iter().filter(|other| other.abs_diff(lead) <= TOLERANCE).count();
        agreeing < needed && (self.has_outdated || agreeing < self.leads.len())
    }
}

impl Shared {
    fn heard(&self) -> Heard {
        let readings: Vec<_> = self.view().peers.iter().filter_map(|peer| peer.link.reading()).collect();
        let now = self.env.moment();
        let current = readings.iter().filter(|reading| reading.taken.runs_on_to(now));
        let mut leads: Vec<_> = current.map(|reading| reading.lead).collect();
        leads.sort_unstable();
        Heard { has_outdated: leads.len() < readings.len(), leads }
    }

    fn time_with(&self, lead: i64) -> Timestamp {
        Timestamp(self.env.timestamp().0.saturating_add_signed(lead))
    }

    /// The network's time by the answers so far, or else this machine's.
    pub(crate) fn known_time(&self) -> Timestamp {
        self.time_with(self.heard().lead(self.network().current().vouchers()).unwrap_or(0))
    }

    /// Asks all organisations something small, until their clocks leave no doubt. Concurrent callers share one asking.
    async fn survey(&self, needed: usize) {
        let mut surveyed = self.surveyed.lock().await;
        let now = self.env.moment();
        if surveyed.is_some_and(|last| last.runs_on_to(now) && now.instant < last.instant + SURVEY_PAUSE) {
            return;
        }
        let view = self.view();
        let request = Request::Amendments { from: view.network.current().epoch };
        let mut open: FuturesUnordered<_> =
            view.peers.iter().map(|peer| peer.link.send(&request, SURVEY_TIMEOUT)).collect();
        while self.heard().is_in_doubt(needed) {
            if open.next().await.is_none() {
                // If none was reached, the next call must try again.
                *surveyed = (!self.heard().leads.is_empty()).then_some(now);
                return;
            }
        }
    }
}

impl Context {
    /// The network's time, if enough organisations have told it. With few in reach, the ledger's witnesses are enough.
    pub(crate) async fn time(&self) -> Option<Timestamp> {
        let shared = self.shared.base();
        let network = shared.network();
        let vouchers = network.current().vouchers();
        if shared.heard().is_in_doubt(vouchers) {
            self.env().timeout_at(self.deadline, Box::pin(shared.survey(vouchers))).await;
        }
        let heard = shared.heard();
        let lead = heard.lead(vouchers).or_else(|| heard.lead(self.witnesses(network.current())))?;
        Some(shared.time_with(lead))
    }

    /// The network's time, if this process's ticks are off it.
    pub(crate) async fn corrected_time(&self) -> Option<Timestamp> {
        let time = self.time().await?;
        (time.0.abs_diff(self.env().tick().0) > TOLERANCE).then_some(time)
    }
}
