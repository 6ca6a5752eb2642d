//! Which clocks are off. Nothing here knows the true time, so each clock is compared with the median of all.

use std::fmt;

use orderless_client::{Client, OrgStatus};
use serde::Serialize;

/// Well above the time that an answer travels, and below what shortens a ballot's last minute noticeably.
const TOLERANCE_SECONDS: f64 = 5.0;

/// A clock that differs from the others.
#[derive(Debug, PartialEq, Serialize)]
pub struct WrongClock {
    /// Its organisation, or `None` for this machine.
    org: Option<String>,
    /// Negative if it is behind.
    seconds_ahead: i64,
}

/// Among this machine and the organisations that have just answered the client.
pub fn wrong_clocks(client: &Client, orgs: &[OrgStatus]) -> Vec<WrongClock> {
    compare(orgs.iter().filter_map(|org| Some((org.name.as_str(), client.clock_lead(&org.name)?))))
}

/// `leads` are the seconds by which organisations are ahead of this machine.
fn compare<'a>(leads: impl IntoIterator<Item = (&'a str, f64)>) -> Vec<WrongClock> {
    let mut clocks: Vec<_> = leads.into_iter().map(|(org, lead)| (Some(org), lead)).collect();
    clocks.push((None, 0.0));
    let mut sorted: Vec<f64> = clocks.iter().map(|(_, lead)| *lead).collect();
    sorted.sort_by(f64::total_cmp);
    // This machine breaks a tie.
    let median = 0f64.clamp(sorted[(sorted.len() - 1) / 2], sorted[sorted.len() / 2]);
    clocks.retain(|(_, lead)| (lead - median).abs() > TOLERANCE_SECONDS);
    let describe = |(org, lead): (Option<&str>, f64)| WrongClock {
        org: org.map(String::from),
        seconds_ahead: (lead - median).round() as i64,
    };
    clocks.into_iter().map(describe).collect()
}

impl fmt::Display for WrongClock {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let owner = self.org.as_deref().unwrap_or("this machine");
        let side = if self.seconds_ahead > 0 { "ahead of" } else { "behind" };
        let amount = match self.seconds_ahead.unsigned_abs() {
            seconds @ ..120 => format!("{seconds} s"),
            seconds @ ..7170 => format!("{} minutes", (seconds + 30) / 60),
            seconds @ ..172_800 => format!("{} hours", (seconds + 1800) / 3600),
            seconds => format!("{} days", (seconds + 43_200) / 86_400),
        };
        write!(formatter, "the clock of {owner} is {amount} {side} the others; set it right")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn warnings(leads: &[f64]) -> Vec<String> {
        let names = ["org1", "org2", "org3", "org4"];
        compare(names.into_iter().zip(leads.iter().copied())).iter().map(WrongClock::to_string).collect()
    }

    #[test]
    fn the_clock_that_differs_is_named_also_if_it_is_this_machines() {
        assert_eq!(warnings(&[]), [""; 0]);
        assert_eq!(warnings(&[0.2, -1.0, 3.0]), [""; 0]);
        assert_eq!(
            warnings(&[0.0, 30.0, 0.0]),
            ["the clock of org2 is 30 s ahead of the others; set it right"]
        );
        assert_eq!(
            warnings(&[0.0, 0.0, 0.0, -864_000.0]),
            ["the clock of org4 is 10 days behind the others; set it right"]
        );
        assert_eq!(
            warnings(&[7200.0, 7201.0, 7199.0]),
            ["the clock of this machine is 2 hours behind the others; set it right"]
        );
    }
}
