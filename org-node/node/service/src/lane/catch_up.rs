//! What the lane gets from its peers when the engine cannot give it: older blocks of the log, and the stretches of
//! chain that a seal counts.

use std::{collections::BTreeSet, sync::Arc, time::Duration};

use futures::{StreamExt, future::try_join_all, stream::FuturesUnordered};
use orderless_ledger::{
    Need,
    wire::{LogBlock, LogPosition, Request, Response},
};
use orderless_link::environment::Environment;

use crate::{error::Halted, exchange::Trouble, gossip::Pull, service::Service};

/// The next blocks after a position on which so many peers agree that one of them is honest.
pub(super) async fn agreed_log(service: &Arc<Service>, after: LogPosition) -> Vec<LogBlock> {
    let roster = service.peers.roster();
    let needed = service.org.membership().network().current().faults() + 1;
    let request = Request::Log { after };
    let mut answers: FuturesUnordered<_> =
        roster.peers.values().map(|peer| peer.ask(service, &request)).collect();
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

/// Reads all authors' chains at once and within one period. A liar chooses how many stretches its reports name,
/// so a period for each would let it hold up the lane for as long as it likes.
pub(super) async fn fetch_within(
    env: &Environment,
    patience: Duration,
    needs: &[Need],
    fetch: impl AsyncFn(&Need) -> Result<(), Halted>,
) -> Result<(), Halted> {
    let authors = needs.iter().map(|need| need.org).collect::<BTreeSet<_>>();
    let fetch = &fetch;
    let chains = authors.into_iter().map(|author| async move {
        for need in needs.iter().filter(|need| need.org == author) {
            fetch(need).await?;
        }
        Ok::<(), Halted>(())
    });
    env.timeout(patience, try_join_all(chains)).await.map_or(Ok(()), |fetched| fetched.map(drop))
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
    use std::cell::RefCell;

    use orderless_ledger::{BlockId, OrgId};

    use super::*;

    #[tokio::test]
    async fn a_source_that_stalls_is_waited_for_once_and_holds_up_no_other_chain() {
        let need = |org| Need { ledger: "app".into(), org: OrgId(org), head: BlockId::default() };
        let asked = RefCell::new(Vec::new());
        let fetch = async |need: &Need| {
            asked.borrow_mut().push(need.org.0);
            if need.org == OrgId(1) {
                std::future::pending::<()>().await;
            }
            Ok::<(), Halted>(())
        };
        fetch_within(&Environment::system(), Duration::ZERO, &[1, 1, 2, 1, 2].map(need), fetch)
            .await
            .unwrap();
        assert_eq!(*asked.borrow(), [1, 2, 2]);
    }

    fn log(blobs: &[&str]) -> Vec<LogBlock> {
        let block = |(blob, height): (&&str, u64)| LogBlock {
            position: LogPosition { era: 0, height },
            blobs: vec![(*blob).into()],
        };
        blobs.iter().zip(1..).map(block).collect()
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
