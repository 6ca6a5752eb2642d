//! What the gateway knows of the network, and which organisation it reads from.

use std::{sync::Arc, time::Duration};

use futures::future::join_all;
use orderless_client::{Client, OrgStatus};
use orderless_ledger::{
    GOVERNANCE, Member, Network,
    wire::{LedgerStatus, Request, Response, Status},
};
use tokio::time::timeout;

use crate::{
    Shared,
    limits::{STATUS_AGE, STATUS_TIMEOUT},
    problem::Problem,
};

impl Shared {
    /// The network with its latest amendments, or as last known if the organisations do not answer.
    pub async fn fresh_network(&self) -> Arc<Network> {
        // Boxed, since every call may need it and few do.
        let refresh = Box::pin(async { drop(timeout(STATUS_TIMEOUT, self.client.refresh()).await) });
        self.observed.refreshed.get(Duration::ZERO, refresh).await;
        self.client.network()
    }

    /// Fails unless the network has this ledger.
    pub async fn check_ledger(&self, ledger: &str) -> Result<(), Problem> {
        if self.client.network().current().ledger(ledger).is_err() {
            self.fresh_network().await.current().ledger(ledger)?;
        }
        Ok(())
    }

    /// Fails unless this is a ledger or the chain of governance.
    pub async fn check_chain(&self, chain: &str) -> Result<(), Problem> {
        if chain == GOVERNANCE { Ok(()) } else { self.check_ledger(chain).await }
    }

    /// Fails unless the network has this member.
    pub fn check_org(&self, name: &str) -> Result<(), Problem> {
        let network = self.client.network();
        if network.current().member_named(name).is_some() {
            return Ok(());
        }
        let names: Vec<&str> = network.current().members.iter().map(|member| member.name.as_str()).collect();
        let detail = format!("there is no organisation {name:?}; the organisations are {}", names.join(", "));
        Err(Problem::not_found(detail))
    }

    /// The members, from the gateway's own organisation on.
    pub fn members(&self) -> Vec<Member> {
        let mut members = self.client.network().current().members.clone();
        let own = members.iter().position(|member| member.name == self.own_client.org());
        members.rotate_left(own.unwrap_or(0));
        members
    }

    pub async fn statuses(&self, digests: bool) -> Arc<Vec<OrgStatus>> {
        let ask = async {
            let network = self.client.network();
            let each = network.current().members.iter().map(async |member| OrgStatus {
                name: member.name.clone(),
                address: member.address.clone(),
                status: self.status_of(&member.name, digests).await,
            });
            Arc::new(join_all(each).await)
        };
        self.observed.statuses[usize::from(digests)].get(STATUS_AGE, ask).await
    }

    async fn status_of(&self, org: &str, digests: bool) -> Result<Status, orderless_client::Error> {
        match ask(&self.client, org, &Request::Status { digests }).await? {
            Response::Status(status) => Ok(status),
            _ => Err(orderless_client::Error::Unavailable(format!("{org} does not give its status"))),
        }
    }

    /// An organisation's incarnation and the height of one of its chains, as they are now.
    pub async fn head(&self, org: &str, chain: &str) -> Result<(u32, u64), Problem> {
        let status = self.status_of(org, false).await?;
        let height = chain_of(&status, chain).map(|chain| chain.height);
        let height =
            height.ok_or_else(|| Problem::unavailable(format!("{org} does not have {chain} yet")))?;
        Ok((status.incarnation, height))
    }
}

/// One try, for a request that an organisation answers without waiting.
pub(crate) async fn ask(
    client: &Client,
    org: &str,
    request: &Request,
) -> Result<Response, orderless_client::Error> {
    let silent = || format!("{org} gives no answer within {} s", STATUS_TIMEOUT.as_secs());
    let answer = timeout(STATUS_TIMEOUT, client.ask(org, request)).await;
    answer.unwrap_or_else(|_| Err(orderless_client::Error::Unavailable(silent())))
}

pub(crate) fn chain_of<'a>(status: &'a Status, name: &str) -> Option<&'a LedgerStatus> {
    status.ledgers.iter().find(|chain| chain.name == name)
}
