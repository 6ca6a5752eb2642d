//! What all of a gateway's requests share.

use std::sync::{Arc, Mutex};

use orderless_client::{Client, Home, Identity, Options};
use orderless_ledger::ClientId;
use orderless_office::{
    Elections,
    register::{Register, erase_links_if_over},
};
use orderless_saleroom::{KnownLots, Saleroom, is_market};
use tokio::sync::{Semaphore, watch};

use crate::{
    GatewayConfig, GatewayError, STATE_FOLDER, Tokens,
    accounts::Accounts,
    events::Events,
    idempotency::Keys,
    limits::{CACHED_REGISTERS, EXPLORERS, EXPORTS, ROLL_FILES, SALE_FILES, TOTAL_BODY_BYTES},
    lock,
    mail::Mail,
    metrics::Metrics,
    observed::Observed,
    sessions::{Admissions, own_identity},
    store::{Backend, CALLS_VERSION, DatabaseSettings, EVENTS_VERSION, Leases, Postgres, Records, Store},
    streams::Streams,
    users::Users,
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
    pub streams: Streams,
    pub users: Users,
    pub keys: Keys,
    pub events: Events,
    #[allow(dead_code)]
    pub records: Records,
    #[allow(dead_code)]
    pub leases: Leases,
    pub stores: [Arc<Store>; 2],
    pub body_bytes: Arc<Semaphore>,
    pub explorers: Semaphore,
    pub roll_files: Arc<Semaphore>,
    /// The latest first.
    pub registers: Mutex<Vec<Register>>,
    pub exports: Arc<Semaphore>,
    /// By election, the latest first.
    pub evidence: tokio::sync::Mutex<Vec<(String, bytes::Bytes)>>,
    pub known_lots: KnownLots,
    pub sale_files: Arc<Semaphore>,
    pub mail: Mail,
    pub metrics: Metrics,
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
        register.shared_with(&mut lock(&self.registers), CACHED_REGISTERS)
    }

    /// For a request that has found an election to be over. Its answer does not depend on this.
    pub async fn erase_links(&self, election: &str) {
        if let Err(cause) = erase_links_if_over(&self.elections, self.home.dir(), election).await {
            tracing::warn!(%cause, "the links of an election that is over could not be erased");
        }
    }

    pub fn open(home: Home, config: GatewayConfig, stop: watch::Receiver<()>) -> Result<Self, GatewayError> {
        let folder = home.dir().join(STATE_FOLDER);
        let calls = Store::open(folder.join("calls.redb"), CALLS_VERSION, |transaction| {
            Keys::create_tables(transaction)?;
            Users::create_tables(transaction)?;
            Records::create_tables(transaction)
        })?;
        let events = Store::open(folder.join("events.redb"), EVENTS_VERSION, Events::create_tables)?;
        let backend = match DatabaseSettings::of(config.database.as_ref(), &config.file)? {
            Some(settings) => Backend::Postgres(Postgres::new(&settings, *home.network().id())?.prepared()?),
            None => Backend::File(calls.clone()),
        };
        let session = own_identity(&home)?;
        let tokens = Arc::new(Tokens::open(home.dir())?);
        let client = home.client(&session, Options { timeout: config.timeout(), ..Options::default() })?;
        Ok(Self {
            admissions: Admissions::new(client.clone()),
            elections: Elections::new(&client, &session),
            client,
            own_client: session.client().clone(),
            observed: Observed::default(),
            accounts: Accounts::default(),
            streams: Streams::default(),
            users: Users::new(calls.clone(), home.clone(), tokens.clone()),
            keys: Keys::new(calls.clone(), config.idempotency()),
            events: Events::new(events.clone()),
            records: Records::open(&backend, &folder)?,
            leases: Leases::new(&backend),
            stores: [calls, events],
            body_bytes: Arc::new(Semaphore::new(TOTAL_BODY_BYTES)),
            explorers: Semaphore::new(EXPLORERS),
            roll_files: Arc::new(Semaphore::new(ROLL_FILES)),
            registers: Mutex::default(),
            exports: Arc::new(Semaphore::new(EXPORTS)),
            evidence: Default::default(),
            known_lots: KnownLots::default(),
            sale_files: Arc::new(Semaphore::new(SALE_FILES)),
            mail: Mail::new(),
            metrics: Metrics::new(),
            tokens,
            config,
            home,
            stop,
        })
    }
}
