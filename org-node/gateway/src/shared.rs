//! What all of a gateway's requests share.

use std::{
    net::IpAddr,
    path::Path,
    sync::{Arc, Mutex},
    time::Instant,
};

use axum::http::StatusCode;
use orderless_client::{Client, Home, Identity, Options};
use orderless_ledger::{ClientId, Timestamp};
use orderless_office::{
    Elections,
    register::{Register, Registers, erase_links_if_over},
};
use orderless_saleroom::{KnownLots, Saleroom, is_market};
use tokio::{
    runtime::Handle,
    sync::{Semaphore, watch},
};

use crate::{
    GatewayConfig, GatewayError, STATE_FOLDER, Tokens,
    accounts::Accounts,
    allowances::Allowances,
    events::Events,
    idempotency::Keys,
    limits::{CACHED_REGISTERS, EXPLORERS, EXPORTS, ROLL_FILES, SALE_FILES, TOTAL_BODY_BYTES},
    lock,
    mail::Mail,
    metrics::Metrics,
    observed::Observed,
    oidc::Provider,
    placement::{database_of, note_database, registers_in},
    problem::Problem,
    sessions::{Admissions, own_identity},
    store::{
        Backend, CALLS_FILE, CALLS_VERSION, EVENTS_FILE, EVENTS_VERSION, Group, Leases, Records, SharedLease,
        Store, Wallet, sweep, wait,
    },
    streams::Streams,
    users::Users,
    webhooks::Endpoint,
};

pub(crate) struct Shared {
    pub config: GatewayConfig,
    pub home: Home,
    pub client: Client,
    /// The gateway's own identity, whose organisation it reads from first.
    pub own_client: ClientId,
    /// In the gateway's own name, for voters.
    pub elections: Elections,
    pub observed: Observed,
    pub admissions: Admissions,
    pub tokens: Arc<Tokens>,
    pub accounts: Accounts,
    pub strangers: Allowances<IpAddr>,
    pub sign_in: Option<Provider>,
    pub webhooks: Vec<Endpoint>,
    pub streams: Streams,
    pub users: Users,
    pub keys: Keys,
    pub events: Events,
    pub records: Records,
    pub leases: Leases,
    /// That of the calls, and that of the events.
    pub stores: [Backend; 2],
    store_checks: Group<(), ()>,
    /// The wallet in the database, if there is one, and the slot of clocks that it started with.
    wallet: Option<(Arc<Wallet>, Mutex<Option<SharedLease>>)>,
    pub body_bytes: Arc<Semaphore>,
    pub explorers: Semaphore,
    pub roll_files: Arc<Semaphore>,
    pub registers: Registers,
    /// The latest first.
    pub recent_registers: Mutex<Vec<Register>>,
    pub exports: Arc<Semaphore>,
    /// By election, the latest first.
    pub evidence: tokio::sync::Mutex<Vec<(String, bytes::Bytes)>>,
    pub known_lots: KnownLots,
    pub sale_files: Arc<Semaphore>,
    pub mail: Mail,
    pub metrics: Metrics,
    /// When the TLS certificate in use expires.
    pub tls_expires: Mutex<Option<Timestamp>>,
    stop: watch::Receiver<()>,
}

impl Shared {
    /// Returns once the gateway is told to stop.
    pub async fn stopping(&self) {
        self.stop.clone().changed().await.ok();
    }

    /// What the links to its pages start with.
    pub fn public_url(&self) -> String {
        self.config.public_url(self.client.network().current())
    }

    /// The provider of sign-in. Fails unless `gateway.toml` names one.
    pub fn provider(&self) -> Result<&Provider, Problem> {
        let detail = "this gateway offers no sign-in; its operator can add a [sign_in] table to gateway.toml";
        self.sign_in.as_ref().ok_or_else(|| Problem::new(StatusCode::CONFLICT, "no_sign_in", detail))
    }

    /// The only page through which a voter can sign in.
    pub fn voters_page(&self) -> String {
        format!("{}/vote", self.public_url())
    }

    /// An identity's dealings with a ledger, if that is a market.
    pub fn saleroom<'a>(
        &'a self,
        client: &'a Client,
        identity: &'a Identity,
        ledger: &'a str,
    ) -> Option<Saleroom<'a>> {
        let saleroom =
            Saleroom { client, identity, ledger, known: &self.known_lots, patience: self.config.timeout() };
        is_market(client.network().current(), ledger).then_some(saleroom)
    }

    /// The same register, as far as an earlier request has read it.
    pub fn register(&self, register: Register) -> Register {
        register.shared_with(&mut lock(&self.recent_registers), CACHED_REGISTERS)
    }

    /// For a request that has found an election to be over. Its answer does not depend on this.
    pub async fn erase_links(&self, election: &str) {
        if let Err(cause) = erase_links_if_over(&self.elections, &self.registers, election).await {
            tracing::warn!(%cause, "the links of an election that is over could not be erased");
        }
    }

    /// Fails unless all that the gateway keeps can be used now.
    pub async fn check_stores(&self) -> Result<(), Problem> {
        self.store_checks.run(()).await?;
        self.tokens.check_at("", Instant::now()).await.map(drop)
    }

    /// What a gateway on a database does beside answering requests.
    pub async fn tend_database(&self) -> ! {
        let (Some(database), Some((wallet, slot))) = (self.stores[0].database(), &self.wallet) else {
            loop {
                std::future::pending::<()>().await;
            }
        };
        let slot = lock(slot).take();
        tokio::select! {
            never = sweep(database) => never,
            never = wallet.keep_slot(slot) => never,
            never = self.accounts.allowances.share(database) => never,
            never = self.strangers.share(database) => never,
        }
    }

    pub fn open(
        mut home: Home,
        config: GatewayConfig,
        stop: watch::Receiver<()>,
    ) -> Result<Self, GatewayError> {
        let folder = home.dir().join(STATE_FOLDER);
        let database = database_of(&home, &config)?.map(|database| database.prepared()).transpose()?;
        let mut wallet = None;
        let [calls, events] = match &database {
            None => open_files(&folder)?.map(Backend::File),
            Some(database) => {
                note_database(home.dir(), &config.file)?;
                let shared = Arc::new(Wallet::new(database));
                home = home.sharing(shared.clone());
                home.share_wallet()?;
                wallet = Some((shared.clone(), Mutex::new(wait(shared.take_slot()))));
                [database.clone(), database.clone()].map(Backend::Postgres)
            }
        };
        let session = own_identity(&home)?;
        let tokens = Arc::new(Tokens::kept(home.dir(), database.as_ref())?);
        let client = home.client(&session, Options { timeout: config.timeout(), ..Options::default() })?;
        Ok(Self {
            admissions: Admissions::new(client.clone()),
            elections: Elections::new(&client, &session),
            client,
            own_client: session.client().clone(),
            observed: Observed::default(),
            accounts: Accounts::new(&config.limits),
            strangers: Allowances::new("addresses", config.limits.anonymous_per_second),
            sign_in: Provider::open(&config)?,
            webhooks: Endpoint::open_all(&config, &home)?,
            streams: Streams::default(),
            users: Users::new(calls.clone(), home.clone(), tokens.clone()),
            keys: Keys::new(calls.clone(), config.idempotency()),
            events: Events::new(events.clone()),
            records: Records::open(&calls, &folder)?,
            leases: Leases::new(&calls),
            store_checks: checks_of([calls.clone(), events.clone()]),
            stores: [calls, events],
            body_bytes: Arc::new(Semaphore::new(TOTAL_BODY_BYTES)),
            explorers: Semaphore::new(EXPLORERS),
            roll_files: Arc::new(Semaphore::new(ROLL_FILES)),
            registers: registers_in(&home, database.as_ref()),
            recent_registers: Mutex::default(),
            exports: Arc::new(Semaphore::new(EXPORTS)),
            evidence: Default::default(),
            known_lots: KnownLots::default(),
            sale_files: Arc::new(Semaphore::new(SALE_FILES)),
            mail: Mail::new(database),
            metrics: Metrics::new(),
            tls_expires: Mutex::default(),
            wallet,
            tokens,
            config,
            home,
            stop,
        })
    }
}

/// Anyone may probe without limit, so the probes that wait together share one check.
fn checks_of(stores: [Backend; 2]) -> Group<(), ()> {
    Group::start_on(&Handle::current(), move |probes: Vec<()>| {
        let stores = stores.clone();
        async move {
            for store in &stores {
                store.check().await?;
            }
            Ok(probes)
        }
    })
}

/// The files of the calls and of the events, of a gateway that has no database.
pub(crate) fn open_files(folder: &Path) -> Result<[Arc<Store>; 2], GatewayError> {
    let calls = Store::open(folder.join(CALLS_FILE), CALLS_VERSION, |transaction| {
        Keys::create_tables(transaction)?;
        Users::create_tables(transaction)?;
        Records::create_tables(transaction)
    })?;
    Ok([calls, Store::open(folder.join(EVENTS_FILE), EVENTS_VERSION, Events::create_tables)?])
}
