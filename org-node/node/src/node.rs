//! Starts a node, keeps it running, and stops it.
//!
//! When the disk fails the node closes its store, answers 503 with the cause, and opens the store again once it can
//! write. Any other fault ends it, since only an operator can cure that.

use std::{
    io,
    net::{SocketAddr, TcpListener},
    sync::Arc,
    time::Duration,
};

use orderless_ledger::Runtime;
use tokio::{
    net::TcpSocket,
    signal::unix::{SignalKind, signal},
    sync::{oneshot, watch},
    task::{JoinHandle, JoinSet},
    time::sleep,
};

use crate::{
    NodeConfig, NodeError, data,
    error::Result,
    gossip, lane,
    limits::{MAX_CONNECTIONS, REOPEN_INTERVAL},
    metrics::Metrics,
    pipeline,
    server::{self, Front},
    service::{Service, Stage},
};

/// How often a stopping node looks whether the last worker has let go of the store.
const RELEASE_POLL: Duration = Duration::from_millis(2);
/// `SIGXFSZ`: a file has reached the process's limit on size.
const FILE_TOO_LARGE_SIGNAL: i32 = 25;

/// Runs a node until `shutdown` resolves, and then stops it gracefully. It returns earlier only with an error that
/// an operator must cure.
pub async fn run(
    config: NodeConfig,
    runtime: Arc<dyn Runtime>,
    shutdown: impl Future<Output = ()>,
) -> Result<()> {
    // Unless it is handled, this signal ends the process before the write can fail and the node can say why.
    let _handled = signal(SignalKind::from_raw(FILE_TOO_LARGE_SIGNAL));
    let mut node = Node::start(config, runtime).await?;
    tokio::select! {
        () = shutdown => node.stop().await,
        ended = &mut node.task => ended.unwrap_or(Err(NodeError::Crashed("supervisor"))),
    }
}

/// A running node. Dropping it stops it too, but without waiting.
#[derive(Debug)]
pub struct Node {
    address: SocketAddr,
    stop: watch::Sender<bool>,
    task: JoinHandle<Result<()>>,
}

async fn blocking<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.unwrap_or(Err(NodeError::Crashed("start")))
}

impl Node {
    /// Starts a node, and returns once it serves.
    pub async fn start(config: NodeConfig, runtime: Arc<dyn Runtime>) -> Result<Self> {
        Self::launch(None, config, runtime).await
    }

    /// Like [`Self::start`], on a socket that is already bound.
    pub async fn start_on(
        listener: TcpListener,
        config: NodeConfig,
        runtime: Arc<dyn Runtime>,
    ) -> Result<Self> {
        Self::launch(Some(listener), config, runtime).await
    }

    async fn launch(
        listener: Option<TcpListener>,
        config: NodeConfig,
        runtime: Arc<dyn Runtime>,
    ) -> Result<Self> {
        let opener = Opener { config, runtime, metrics: Arc::new(Metrics::new()) };
        let first = opener.clone();
        let (lock, service) = blocking(move || {
            // A mistake in the configuration should leave no data folder behind.
            first.config.membership()?;
            data::check_format(&first.config.data)?;
            let lock = data::Lock::take(&first.config.data)?;
            data::sweep_scratch(&first.config.data);
            Ok((lock, first.open()?))
        })
        .await?;
        let (listener, address) = listen(&service, listener)?;
        let (stop, stopping) = watch::channel(false);
        let (serving, started) = oneshot::channel();
        let supervisor = Supervisor::new(opener, &service, listener, stopping);
        let task = tokio::spawn(async move {
            let _lock = lock;
            supervisor.run(service, serving).await
        });
        let node = Self { address, stop, task };
        match started.await {
            Ok(()) => Ok(node),
            Err(_) => Err(node.stop().await.err().unwrap_or(NodeError::Crashed("start"))),
        }
    }

    /// Where it listens.
    pub fn address(&self) -> SocketAddr {
        self.address
    }

    /// Answers the requests in hand, and returns once the store is closed. If the node had failed, says why.
    pub async fn stop(self) -> Result<()> {
        drop(self.stop);
        self.task.await.unwrap_or(Err(NodeError::Crashed("supervisor")))
    }
}

fn listen(service: &Service, bound: Option<TcpListener>) -> Result<(tokio::net::TcpListener, SocketAddr)> {
    let network = service.org.network();
    let address = service.config.listen_address(&service.config.member(&network)?.address);
    let listen = || {
        let listener = match bound {
            Some(bound) => {
                bound.set_nonblocking(true).and_then(|()| tokio::net::TcpListener::from_std(bound))?
            }
            None => bind(address)?,
        };
        let address = listener.local_addr()?;
        tracing::info!(org = service.config.org, %address, network = %network.id(), "listening");
        Ok((listener, address))
    };
    listen().map_err(|cause| NodeError::Listen { address, cause })
}

/// The usual backlog of 128 would make most of a crowd that connects at once wait a second.
fn bind(address: SocketAddr) -> io::Result<tokio::net::TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(true)?;
    socket.bind(address)?;
    socket.listen(MAX_CONNECTIONS as u32)
}

#[derive(Clone)]
struct Opener {
    config: NodeConfig,
    runtime: Arc<dyn Runtime>,
    metrics: Arc<Metrics>,
}

impl Opener {
    fn open(self) -> Result<Arc<Service>> {
        Service::open(self.config, self.runtime, self.metrics)
    }
}

/// Ends the service's threads even if the runtime is shut down around the supervisor.
struct StopOnDrop(Arc<Service>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.advance(Stage::Stopped);
    }
}

struct Supervisor {
    opener: Opener,
    front: Arc<Front>,
    /// Changes when the node is asked to stop.
    stopping: watch::Receiver<bool>,
    server: Option<(watch::Sender<bool>, JoinHandle<()>)>,
}

impl Supervisor {
    fn new(
        opener: Opener,
        service: &Arc<Service>,
        listener: tokio::net::TcpListener,
        stopping: watch::Receiver<bool>,
    ) -> Self {
        let (front, (close, closing)) = (Arc::new(Front::new(service)), watch::channel(false));
        let server = tokio::spawn(server::serve(listener, front.clone(), closing));
        Self { opener, front, stopping, server: Some((close, server)) }
    }

    async fn run(mut self, mut service: Arc<Service>, serving: oneshot::Sender<()>) -> Result<()> {
        let mut serving = Some(serving);
        let outcome = loop {
            let failure = match self.serve(service, &mut serving).await {
                Some(failure) if failure.is_passing() && serving.is_none() => failure,
                failure => break failure.map_or(Ok(()), Err),
            };
            self.opener.metrics.faults.inc();
            tracing::error!(cause = %failure, "stopped acknowledging; will go on once the disk can be written");
            service = match self.reopen().await {
                Ok(Some(service)) => service,
                outcome => break outcome.map(drop),
            };
            tracing::info!("the disk can be written again");
        };
        self.close_server().await;
        tracing::info!(org = self.opener.config.org, "stopped");
        outcome
    }

    /// Runs a service until it fails or the node is to stop, and closes its store.
    async fn serve(
        &mut self,
        service: Arc<Service>,
        serving: &mut Option<oneshot::Sender<()>>,
    ) -> Option<NodeError> {
        let (mut threads, mut tasks) = (JoinSet::new(), JoinSet::new());
        let running = StopOnDrop(service.clone());
        self.front.set(Ok(service.clone()));
        gossip::check_start(&service).await;
        if service.stage() == Stage::Checking {
            pipeline::start(&service, &mut threads);
            lane::start(&service, &mut threads);
            tasks.spawn(gossip::run(service.clone()));
            match data::control_socket(&service.config.data) {
                Ok(socket) => drop(tasks.spawn(data::serve_checkpoints(service.clone(), socket))),
                Err(cause) => {
                    tracing::warn!(%cause, "no control socket: audit and backup need the node stopped")
                }
            }
            service.advance(Stage::Serving);
            serving.take().map(|serving| serving.send(()));
        }
        tokio::select! {
            () = service.reached(Stage::Stopped) => {}
            _ = self.stopping.changed() => {
                service.advance(Stage::Draining);
                self.close_server().await;
            }
        }
        drop(running);
        self.front.set(Err(service.excuse()));
        tasks.shutdown().await;
        threads.join_all().await;

        let (failure, store) = (service.take_failure(), service.store.clone());
        drop(service);
        while Arc::strong_count(&store) > 1 {
            sleep(RELEASE_POLL).await;
        }
        let _ = tokio::task::spawn_blocking(move || drop(store)).await;
        failure
    }

    /// A new service once the disk works, or `None` if the node is to stop first.
    async fn reopen(&mut self) -> Result<Option<Arc<Service>>> {
        loop {
            tokio::select! {
                () = sleep(REOPEN_INTERVAL) => {}
                _ = self.stopping.changed() => return Ok(None),
            }
            let opener = self.opener.clone();
            match blocking(move || data::check_room(&opener.config.data).and_then(|()| opener.open())).await {
                Err(failure) if failure.is_passing() => self.front.set(Err(failure.to_string())),
                opened => return opened.map(Some),
            }
        }
    }

    async fn close_server(&mut self) {
        if let Some((close, server)) = self.server.take() {
            drop(close);
            let _ = server.await;
        }
    }
}
