//! What the lane gets from its peers when the engine cannot give it: older blocks of the log, and the evidence
//! that a seal counts.

use std::{sync::Arc, time::Duration};

use futures::{StreamExt, stream::FuturesUnordered};
use orderless_ledger::{
    ARCHIVED, ChainNeed, Lack,
    wire::{LogBlock, LogPosition, Request, Response},
};

use super::{evidence::gather, format1};
use crate::{
    error::Halted, exchange::Trouble, limits::PEER_TIMEOUT, lock, readiness::LEFT_BEHIND, service::Service,
};

/// While the peers are away, further complaints about a seal would only fill the log.
const LOGGED_ATTEMPTS: usize = 16;
/// One source of a seal's evidence gets at most this many more peer timeouts than the first.
const MAX_PATIENCE_STEPS: usize = 60;
/// A peer that takes longer over a block's sets is not the first to be asked for the next block's.
const PROMPT: Duration = Duration::from_secs(1);

/// Which peer is asked for the sets that seals count. It stays the same from block to block while it serves them
/// promptly. If each block began with the same peer, one that stalls would keep this node from ever catching up.
#[derive(Default)]
pub(super) struct SetSource {
    turn: usize,
    /// How long it took when it was last asked.
    took: Duration,
}

impl SetSource {
    /// The peer for this attempt at a block.
    fn pick<T>(&mut self, peers: impl Iterator<Item = T>, attempt: usize) -> Option<T> {
        if attempt > 0 || self.took > PROMPT {
            self.turn += 1;
        }
        let peers: Vec<T> = peers.collect();
        let place = self.turn.checked_rem(peers.len())?;
        peers.into_iter().nth(place)
    }
}

/// The next blocks after a position on which so many peers agree that one of them is honest.
pub(super) async fn agreed_log(service: &Arc<Service>, after: LogPosition) -> Vec<LogBlock> {
    let roster = service.peers.roster();
    let needed = service.org.membership().network().current().faults() + 1;
    let request = Request::Log { after };
    let mut answers: FuturesUnordered<_> =
        roster.peers.values().map(|peer| peer.ask(service, &request)).collect();
    let mut logs = Vec::new();
    let mut pruned = 0;
    while let Some(answer) = answers.next().await {
        pruned += usize::from(matches!(&answer, Err(Trouble::Refused(refusal)) if refusal.code == ARCHIVED));
        if let Ok(Response::Log(log)) = answer {
            logs.push(log);
            let agreed = agreed_prefix(&logs, needed);
            // Waiting for the last f peers would let any of them stall the lane.
            if !agreed.is_empty()
                || logs.iter().filter(|log| log.is_empty()).count() + needed > roster.peers.len()
            {
                return agreed.to_vec();
            }
        }
    }
    if pruned >= needed && lock(&service.lane.left_behind).replace(after) != Some(after) {
        tracing::error!("{LEFT_BEHIND}");
    }
    Vec::new()
}

/// The longest start of the last log that `needed` of the logs share.
fn agreed_prefix(logs: &[Vec<LogBlock>], needed: usize) -> &[LogBlock] {
    let Some(last) = logs.last() else { return &[] };
    let shared = |log: &Vec<LogBlock>| log.iter().zip(last).take_while(|(one, other)| one == other).count();
    let mut lengths: Vec<usize> = logs.iter().map(shared).collect();
    lengths.sort_unstable();
    &last[..lengths.iter().rev().nth(needed - 1).copied().unwrap_or(0)]
}

/// Tries one source for what a block's seals lack. What has come is kept.
pub(super) async fn fetch_lack(
    service: &Arc<Service>,
    source: &mut SetSource,
    lack: Lack,
    attempt: usize,
) -> Result<(), Halted> {
    // A liar could serve pages without end, and an honest source gets longer next time.
    let patience = |steps: usize| PEER_TIMEOUT * (1 + steps.min(MAX_PATIENCE_STEPS)) as u32;
    let report = |fetched| match fetched {
        Err(Trouble::Halted(halted)) => Err(halted),
        Err(cause) if attempt < LOGGED_ATTEMPTS => {
            tracing::warn!(%cause, "a peer did not serve what a seal counts");
            Ok(())
        }
        _ => Ok(()),
    };
    match lack {
        Lack::Sets(sets) => {
            let roster = service.peers.roster();
            let Some(peer) = source.pick(roster.peers.values(), attempt) else { return Ok(()) };
            let rounds = attempt / roster.peers.len();
            let start = service.env.now();
            let gathered = service.env.timeout(patience(rounds * rounds), gather(service, peer, sets)).await;
            source.took = service.env.now() - start;
            gathered.map_or(Ok(()), report)
        }
        Lack::Chains(needs) => {
            let fetch = async |need: &ChainNeed| report(format1::fetch_need(service, need, attempt).await);
            format1::fetch_within(&service.env, patience(attempt), &needs, fetch).await
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn log(blobs: &[&str]) -> Vec<LogBlock> {
        let block = |(blob, height): (&&str, u64)| LogBlock {
            position: LogPosition { era: 0, height },
            blobs: vec![(*blob).into()],
        };
        blobs.iter().zip(1..).map(block).collect()
    }

    #[test]
    fn a_source_of_sets_is_kept_until_it_fails_or_is_slow() {
        let mut source = SetSource::default();
        let mut ask = |attempt, took| {
            let peer = source.pick("abc".chars(), attempt).unwrap();
            source.took = took;
            peer
        };
        assert_eq!([ask(0, PEER_TIMEOUT), ask(1, PROMPT), ask(0, PROMPT)], ['a', 'b', 'b']);
        assert_eq!([ask(0, PROMPT * 2), ask(0, PROMPT), ask(1, PROMPT)], ['b', 'c', 'a']);
        assert_eq!(source.pick("".chars(), 0), None);
    }

    #[test]
    fn only_blocks_that_enough_peers_give_in_the_same_order_are_taken() {
        let honest = log(&["a", "b", "c"]);
        let short = log(&["a", "b"]);
        let lying = log(&["a", "x", "c"]);
        assert!(agreed_prefix(std::slice::from_ref(&lying), 2).is_empty());
        assert_eq!(agreed_prefix(&[honest.clone(), lying.clone()], 2), log(&["a"]));
        assert_eq!(agreed_prefix(&[lying, short.clone(), honest.clone()], 2), short);
        assert!(agreed_prefix(&[log(&["b", "c"]), honest], 2).is_empty());
    }
}
