//! Starts and stops a gateway.

use std::{
    fs::{File, TryLockError},
    net::{Ipv4Addr, SocketAddr, TcpListener},
    path::Path,
    sync::Arc,
};

use orderless_client::{Home, Options};
use orderless_link::{
    files::{self, FileError},
    server::serve_monitoring,
};
use tokio::{
    sync::{Notify, watch},
    task::JoinHandle,
    time::sleep,
};

use crate::{
    GatewayConfig, GatewayError, STATE_FOLDER, Shared, connections,
    limits::{REFRESH_INTERVAL, STATUS_TIMEOUT},
    monitoring, own_session, routes,
    store::blocking,
    tls,
    tls_renewal::Renewal,
    webhook_sender,
};

/// Connections that the system may hold until they are accepted, so that a burst of new ones is not dropped.
const BACKLOG: u32 = 4096;

/// A running gateway. Dropping it stops it too, but without waiting.
pub struct Gateway {
    address: SocketAddr,
    scheme: &'static str,
    stop: watch::Sender<()>,
    reload: Arc<Notify>,
    task: JoinHandle<()>,
}

impl Gateway {
    /// Starts a gateway for a folder's network and wallet. The organisations need not be running yet.
    pub async fn start(home: Home, config: GatewayConfig) -> Result<Self, GatewayError> {
        let address = config.listen_address(home.network().current());
        let lock = lock_folder(home.dir())?;
        let listener = bind(address).map_err(|cause| GatewayError::Listen { address, cause })?;
        Self::serve(listener, lock, home, config).await
    }

    /// Like [`Self::start`], on a socket that is already bound.
    pub async fn start_on(
        listener: TcpListener,
        home: Home,
        config: GatewayConfig,
    ) -> Result<Self, GatewayError> {
        let listener = listener.set_nonblocking(true).and_then(|()| listener.try_into());
        let listener = listener.map_err(FileError::io("serve", home.dir()))?;
        Self::serve(listener, lock_folder(home.dir())?, home, config).await
    }

    async fn serve(
        listener: tokio::net::TcpListener,
        lock: File,
        home: Home,
        mut config: GatewayConfig,
    ) -> Result<Self, GatewayError> {
        config.check()?;
        let address = listener.local_addr().map_err(FileError::io("serve", home.dir()))?;
        config.listen = Some(address);
        let monitor =
            |address| bind(address).map_err(|cause| GatewayError::ListenForMetrics { address, cause });
        let monitor = config.metrics_listen.map(monitor).transpose()?;
        home.follow_issuer_keys(Options { timeout: STATUS_TIMEOUT, ..Options::default() }).await?;
        let (stop, stopping) = watch::channel(());
        let opening = tokio::task::spawn_blocking(move || {
            let tls = tls::acceptor(&config, address.ip(), &home.dir().join(STATE_FOLDER))?;
            Shared::open(home, config, stopping).map(|shared| (tls, Arc::new(shared)))
        });
        let (tls, shared) = opening.await.expect("opening the stores does not panic")?;
        let scheme = if tls.is_some() { "https" } else { "http" };
        tracing::debug!(%address, scheme, network = %shared.client.network().id(), "the gateway is listening");
        let renewal = tls.map(|first| Renewal::new(&shared, first));
        let tls = renewal.as_ref().map(Renewal::acceptors);
        let reload = Arc::new(Notify::new());
        let asked = reload.clone();
        let task = tokio::spawn(async move {
            tokio::select! {
                () = connections::serve(listener, tls, routes::router(&shared), shared.clone()) => {}
                _ = follow_amendments(&shared) => {}
                _ = follow_governance(&shared) => {}
                _ = shared.tend_database() => {}
                _ = look_after(&shared, monitor, renewal, &asked) => {}
                () = webhook_sender::send_all(&shared) => {}
            }
            shared.mail.finish().await;
            remember(&shared).await;
            let close = move || shared.stores.iter().for_each(|store| store.close());
            tokio::task::spawn_blocking(close).await.ok();
            drop(lock);
            tracing::debug!("the gateway has stopped");
        });
        Ok(Self { address, scheme, stop, reload, task })
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Its URL as seen from this machine, with no slash at the end.
    pub fn url(&self) -> String {
        let mut address = self.address;
        if address.ip().is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        format!("{}://{address}", self.scheme)
    }

    /// A link that opens the console with this token. It travels in the fragment, which reaches no server's log.
    pub fn sign_in_link(&self, token: &str) -> String {
        format!("{}/#token={token}", self.url())
    }

    /// Has it read its TLS certificate again now, which it otherwise does within a few seconds.
    pub fn reload(&self) {
        self.reload.notify_one();
    }

    /// Ends the streams, gives open requests a few seconds, and lets go of the folder.
    pub async fn stop(self) {
        drop(self.stop);
        self.task.await.ok();
    }
}

/// Keeps what the client has learnt for the next start.
async fn remember(shared: &Shared) {
    let home = shared.home.clone();
    let client = shared.client.clone();
    blocking(move || Ok(home.remember(&client)?)).await.ok();
}

/// Keeps its certificates good and its metrics fresh.
async fn look_after(
    shared: &Arc<Shared>,
    monitor: Option<tokio::net::TcpListener>,
    renewal: Option<Renewal>,
    reload: &Notify,
) {
    let renew_tls = async {
        if let Some(renewal) = renewal {
            renewal.run(reload).await;
        }
    };
    tokio::join!(
        serve_monitoring(monitor, monitoring::router(shared), shared.stopping()),
        monitoring::watch_network(shared),
        monitoring::watch_wallet(shared),
        own_session::keep_good(shared),
        renew_tls,
    );
}

async fn follow_amendments(shared: &Shared) -> ! {
    let mut epoch = shared.client.network().current().epoch;
    loop {
        sleep(REFRESH_INTERVAL).await;
        let latest = shared.fresh_network().await.current().epoch;
        if std::mem::replace(&mut epoch, latest) != latest {
            tracing::info!(epoch, "the network has been amended");
            remember(shared).await;
        }
    }
}

async fn follow_governance(shared: &Shared) -> ! {
    loop {
        sleep(REFRESH_INTERVAL).await;
        shared.admissions.observe(&shared.statuses(false).await);
    }
}

fn bind(address: SocketAddr) -> std::io::Result<tokio::net::TcpListener> {
    use tokio::net::TcpSocket;
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

pub(crate) fn lock_folder(dir: &Path) -> Result<File, GatewayError> {
    let folder = dir.join(STATE_FOLDER);
    files::check_not_intruding(&folder)?;
    files::create_private_dir(&folder)?;
    let path = folder.join("gateway.lock");
    let file = File::create(&path).map_err(FileError::io("create", &path))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(GatewayError::InUse(dir.into())),
        Err(TryLockError::Error(cause)) => Err(FileError::io("lock", &path)(cause).into()),
    }
}
