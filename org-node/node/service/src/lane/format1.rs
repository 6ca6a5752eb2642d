//! Fetching the stretches of chain that a seal of format 1 counts.

use std::{collections::BTreeSet, sync::Arc, time::Duration};

use futures::future::try_join_all;
use orderless_ledger::ChainNeed;
use orderless_link::environment::Environment;

use crate::{error::Halted, exchange::Trouble, gossip::Pull, service::Service};

/// Reads all authors' chains at once and within one period. A liar chooses how many stretches its reports name,
/// so a period for each would let it hold up the lane for as long as it likes.
pub(super) async fn fetch_within(
    env: &Environment,
    patience: Duration,
    needs: &[ChainNeed],
    fetch: impl AsyncFn(&ChainNeed) -> Result<(), Halted>,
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
pub(super) async fn fetch_need(
    service: &Arc<Service>,
    need: &ChainNeed,
    attempt: usize,
) -> Result<(), Trouble> {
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
        let need = |org| ChainNeed { ledger: "app".into(), org: OrgId(org), head: BlockId::default() };
        let asked = RefCell::new(Vec::new());
        let fetch = async |need: &ChainNeed| {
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
}
