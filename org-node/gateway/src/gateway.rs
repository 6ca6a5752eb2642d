//! Starts and stops a gateway.

use std::{
    fs::{File, TryLockError},
    net::{Ipv4Addr, SocketAddr, TcpListener},
    path::Path,
    sync::Arc,
};

use orderless_client::Home;
use orderless_link::files::FileError;
use tokio::{sync::watch, task::JoinHandle, time::sleep};

use crate::{
    GatewayConfig, GatewayError, STATE_FOLDER, Shared, connections, limits::REFRESH_INTERVAL, routes,
    store::blocking, tls,
};

/// Connections that the system may hold until they are accepted, so that a burst of new ones is not dropped.
const BACKLOG: u32 = 4096;

/// A running gateway. Dropping it stops it too, but without waiting.
pub struct Gateway {
    address: SocketAddr,
    scheme: &'static str,
    stop: watch::Sender<()>,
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
        let (stop, stopping) = watch::channel(());
        let opening = tokio::task::spawn_blocking(move || {
            let tls = tls::acceptor(&config, address.ip(), &home.dir().join(STATE_FOLDER))?;
            Shared::open(home, config, stopping).map(|shared| (tls, Arc::new(shared)))
        });
        let (tls, shared) = opening.await.expect("opening the stores does not panic")?;
        let scheme = if tls.is_some() { "https" } else { "http" };
        tracing::debug!(%address, scheme, network = %shared.client.network().id(), "the gateway is listening");
        let task = tokio::spawn(async move {
            tokio::select! {
                () = connections::serve(listener, tls, routes::router(&shared), shared.clone()) => {}
                _ = follow_amendments(&shared) => {}
                _ = follow_governance(&shared) => {}
                _ = shared.tend_database() => {}
            }
            shared.mail.finish().await;
            remember(&shared).await;
            let close = move || shared.stores.iter().for_each(|store| store.close());
            tokio::task::spawn_blocking(close).await.ok();
            drop(lock);
            tracing::debug!("the gateway has stopped");
        });
        Ok(Self { address, scheme, stop, task })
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
    orderless_link::files::create_private_dir(&folder)?;
    let path = folder.join("gateway.lock");
    let file = File::create(&path).map_err(FileError::io("create", &path))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(GatewayError::InUse(dir.into())),
        Err(TryLockError::Error(cause)) => Err(FileError::io("lock", &path)(cause).into()),
    }
}
