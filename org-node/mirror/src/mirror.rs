//! Which chains to mirror, and for how long.

use std::{
    collections::{BTreeSet, HashMap, HashSet},
    convert::Infallible,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use futures::future::{join_all, try_join_all};
use orderless_client::{Client, Error, OrgStatus};
use orderless_ledger::ClientId;
use orderless_sql::Database;
use tokio::{task::JoinSet, time::sleep};

use crate::{
    MirrorError,
    chain::{Chain, Ledger},
    limits::{CONNECTIONS, REFRESH},
    tables::{self, ChainName},
};

/// Any number may work on one schema at once, and each may be dropped or killed at any time.
pub struct Mirror {
    client: Client,
    /// Whose session the client has.
    reader: ClientId,
    database: Database,
    /// If there are none, it takes every ledger that the reader may read.
    named: Vec<String>,
    /// The ledgers whose rows would go stale unnoticed if they were left out now.
    begun: Mutex<BTreeSet<String>>,
    added: Arc<AtomicU64>,
    skips_archived: bool,
}

impl Mirror {
    /// With no ledgers named it takes all that the reader may read, also those that are created later.
    pub async fn open(
        client: Client,
        reader: ClientId,
        url: &str,
        schema: &str,
        named: Vec<String>,
    ) -> Result<Self, MirrorError> {
        let database = Database::new(url, schema, CONNECTIONS)?;
        let mut mirror = Self {
            client,
            reader,
            database,
            named,
            begun: Mutex::default(),
            added: Arc::default(),
            skips_archived: false,
        };
        mirror.refresh().await?;
        mirror.ledgers()?;
        tables::prepare(&mirror.database, mirror.client.network().id()).await?;
        mirror.begun = Mutex::new(tables::ledgers(&mirror.database.connection().await?).await?);
        Ok(mirror)
    }

    /// Whether it goes on after history that organisations have pruned. The table `gaps` then says where.
    pub fn skipping_archived(self, skips_archived: bool) -> Self {
        Self { skips_archived, ..self }
    }

    /// The ledgers to mirror, in the latest epoch known. It fails if one that is named or begun may not be read.
    pub fn ledgers(&self) -> Result<BTreeSet<String>, MirrorError> {
        let network = self.client.network();
        let config = network.current();
        let mut ledgers: BTreeSet<String> = self.named.iter().cloned().collect();
        if ledgers.is_empty() {
            let all = config.ledgers.iter().map(|ledger| ledger.name.clone());
            let mut begun = self.begun.lock().unwrap_or_else(PoisonError::into_inner);
            begun.extend(all.filter(|ledger| config.may_audit(ledger, &self.reader)));
            ledgers.clone_from(&begun);
        }
        for ledger in &ledgers {
            config.ledger(ledger).map_err(Error::from)?;
            if !config.may_audit(ledger, &self.reader) {
                return Err(MirrorError::Private { ledger: ledger.clone(), client: self.reader.clone() });
            }
        }
        Ok(ledgers)
    }

    /// How many transactions this mirror has been the first to write.
    pub fn added(&self) -> u64 {
        self.added.load(Relaxed)
    }

    /// Goes on through any outage of the database or the organisations. Dropping it stops the mirror.
    pub async fn keep_up(&self) -> Result<Infallible, MirrorError> {
        let mut ledgers: HashMap<String, Arc<Ledger>> = HashMap::new();
        let mut started = HashSet::new();
        let mut chains = JoinSet::new();
        loop {
            for name in self.chain_names()? {
                if started.insert(name.clone()) {
                    let ledger = ledgers.entry(name.ledger.clone()).or_default().clone();
                    let chain = self.chain(name, ledger);
                    chains.spawn(async move { chain.follow().await });
                }
            }
            let refreshing = async {
                sleep(REFRESH).await;
                self.refresh().await
            };
            tokio::select! {
                Some(ended) = chains.join_next() => ended.expect("a chain does not panic")?,
                refreshed = refreshing => refreshed?,
            }
        }
    }

    /// Mirrors what the organisations that answer hold now.
    pub async fn catch_up(&self) -> Result<(), MirrorError> {
        let statuses = self.client.status(false).await;
        let ledgers = self.ledgers()?;
        let passes: Vec<_> = ledgers.iter().map(|ledger| self.catch_up_with(ledger, &statuses)).collect();
        try_join_all(passes).await.map(drop)
    }

    async fn catch_up_with(&self, ledger: &str, statuses: &[OrgStatus]) -> Result<(), MirrorError> {
        let shared = Arc::new(Ledger::default());
        let passes: Vec<_> = statuses.iter().map(|org| self.read_chain(ledger, &shared, org)).collect();
        let mut failures = Vec::new();
        for (org, ended) in statuses.iter().zip(join_all(passes).await) {
            match ended {
                Ok(()) => {}
                Err(error) if error.is_fatal() => return Err(error),
                Err(error) => failures.push(format!("{}: {error}", org.name)),
            }
        }
        let cause = failures.join("; ");
        if statuses.len() - failures.len() < self.client.network().current().vouchers() {
            return Err(MirrorError::TooFewChains { ledger: ledger.into(), cause });
        }
        if !failures.is_empty() {
            tracing::warn!(ledger, cause, "some chains could not be read");
        }
        Ok(())
    }

    async fn read_chain(
        &self,
        ledger: &str,
        shared: &Arc<Ledger>,
        org: &OrgStatus,
    ) -> Result<(), MirrorError> {
        let status = org.status.as_ref().map_err(Clone::clone)?;
        let found = status.ledgers.iter().find(|chain| chain.name == ledger);
        let height =
            found.ok_or_else(|| Error::Unavailable("it does not have the ledger yet".into()))?.height;
        let name =
            ChainName { ledger: ledger.into(), org: org.name.clone(), incarnation: status.incarnation };
        let chain = self.chain(name, shared.clone());
        chain.require_history().await?;
        chain.read_up_to(height).await
    }

    fn chain_names(&self) -> Result<Vec<ChainName>, MirrorError> {
        let network = self.client.network();
        let mut names = Vec::new();
        for ledger in self.ledgers()? {
            for member in &network.current().members {
                let org = member.name.clone();
                names.push(ChainName { ledger: ledger.clone(), org, incarnation: member.incarnation });
            }
        }
        Ok(names)
    }

    fn chain(&self, name: ChainName, ledger: Arc<Ledger>) -> Chain {
        let Self { client, database, added, .. } = self;
        Chain {
            name,
            ledger,
            client: client.clone(),
            database: database.clone(),
            added: added.clone(),
            skips_archived: self.skips_archived,
        }
    }

    /// Fails only if the organisations have shut the reader out. If too few answer, the chains tell of that.
    async fn refresh(&self) -> Result<(), MirrorError> {
        match self.client.refresh().await {
            Err(denial @ Error::Denied(_)) => Err(denial.into()),
            _ => Ok(()),
        }
    }
}
