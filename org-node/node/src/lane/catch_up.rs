//! What the lane gets from its peers when the engine cannot give it: older blocks of the log, and the stretches of
//! chain that a seal counts.

use std::sync::Arc;

use futures::{StreamExt, stream::FuturesUnordered};
use orderless_ledger::{
    Need,
    wire::{LogBlock, LogPosition, Request, Response, to_message},
};

use crate::{
    gossip::Pull,
    limits::PEER_TIMEOUT,
    peers::{Peer, Trouble},
    service::Service,
};

/// The next blocks after a position on which so many peers agree that one of them is honest.
pub(super) async fn agreed_log(service: &Service, after: LogPosition) -> Vec<LogBlock> {
    let (roster, needed) = (service.peers.roster(), service.org.network().current().faults() + 1);
    let message = bytes::Bytes::from(to_message(&Request::Log { after }));
    let ask = |peer: &Arc<Peer>| {
        let (connection, message) = (peer.connection.clone(), message.clone());
        async move { connection.send_message(message, PEER_TIMEOUT).await }
    };
    let mut answers: FuturesUnordered<_> = roster.peers.values().map(ask).collect();
    let mut logs = Vec::new();
    while let Some(answer) = answers.next().await {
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

/// Tries one source for a stretch of chain. Successive attempts try its author, then each peer's copy from where
/// this node's ends, and then each from the start, in case the author has forked.
pub(super) async fn fetch_need(service: &Arc<Service>, need: &Need, attempt: usize) -> Result<(), Trouble> {
    let roster = service.peers.roster();
    let others: Vec<_> = roster.peers.values().filter(|peer| peer.id != need.org).collect();
    let pull = |peer| Pull { service, peer, ledger: &need.ledger, reliable: true };
    let Some(turn) = (attempt % (2 * others.len() + 1)).checked_sub(1) else {
        let Some(author) = roster.peers.get(&need.org) else { return Ok(()) };
        return pull(author).own_chain(need.head.height).await;
    };
    let pull = pull(others[turn % others.len()]);
    let above = if turn < others.len() {
        pull.cursor(need.org).await?.min(need.head.height.saturating_sub(1))
    } else {
        0
    };
    pull.mirror(need.org, above, need.head.height).await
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
    fn only_blocks_that_enough_peers_give_in_the_same_order_are_taken() {
        let (honest, short, lying) = (log(&["a", "b", "c"]), log(&["a", "b"]), log(&["a", "x", "c"]));
        assert!(agreed_prefix(std::slice::from_ref(&lying), 2).is_empty());
        assert_eq!(agreed_prefix(&[honest.clone(), lying.clone()], 2), log(&["a"]));
        assert_eq!(agreed_prefix(&[lying, short.clone(), honest.clone()], 2), short);
        assert!(agreed_prefix(&[log(&["b", "c"]), honest], 2).is_empty());
    }
}
