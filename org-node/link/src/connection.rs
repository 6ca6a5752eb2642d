//! One HTTP/2 connection to one organisation. It is opened on first use, and again whenever it has broken.

use std::{
    error::Error,
    fmt,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
    time::{Duration, SystemTime},
};

use bytes::Bytes;
use http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::{
    body::Incoming,
    client::conn::http2::{Builder, SendRequest},
};
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use orderless_ledger::{
    Format, Malformed, Member, Timestamp,
    limits::MAX_MESSAGE_BYTES,
    wire::{Request, Response, from_message, to_message},
};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpStream,
    time::Instant,
};
use tokio_rustls::TlsConnector;

use crate::{
    CONNECTION_WINDOW, Caller, FORMAT_PARAMETER, Moment, READY_PATH, RPC_PATH, Reading, STREAM_WINDOW,
    session::Authorization,
    tls::{SERVER_NAME, client_tls, needs_tls},
};

/// A host that drops packets would otherwise hold up the next attempt for minutes.
const DIAL_TIMEOUT: Duration = Duration::from_secs(5);
/// With requests open and nothing heard for this long a ping goes out, which gets as long again.
const KEEP_ALIVE: Duration = Duration::from_secs(10);
/// Lets a batch travel in a few frames.
const FRAME_BYTES: u32 = 256 << 10;
/// The text of an error is for people.
const MAX_TEXT_BYTES: usize = 4096;
/// A server cannot park its clients for longer than this.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(30);
/// A proof that was dated further than this from the organisation's clock may have been denied for that.
const MISDATED: Duration = Duration::from_secs(10 * 60);
/// What the first release says of a later node's session proof. It reads as if the later node were at fault.
const FIRST_RELEASES_DENIAL: &str = "session proof: it is not of format 1";

/// Why a request got no [`Response`]. Only after `Broken`, `TimedOut`, `Status`, `TooLarge` and `Malformed` may
/// it have been served.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum LinkError {
    #[error("cannot connect to {address}: {cause}")]
    Unreachable { address: String, cause: String },
    #[error("the server at {address} does not hold the node key that the network file gives for it")]
    WrongKey { address: String },
    #[error("the connection broke: {0}")]
    Broken(String),
    #[error("no answer within {:.1} s", .0.as_secs_f64())]
    TimedOut(Duration),
    #[error("it is overloaded, and asks to be tried again in {} s", retry_after.as_secs())]
    Busy { retry_after: Duration },
    #[error("it denies access: {0}")]
    Denied(String),
    #[error("it answers with HTTP status {status}: {text}")]
    Status { status: u16, text: String },
    #[error("the request or its answer is larger than {MAX_MESSAGE_BYTES} bytes")]
    TooLarge,
    #[error("its answer is a {0}")]
    Malformed(Malformed),
}

/// Bytes of messages, without HTTP's and TLS's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    /// In requests.
    pub sent: u64,
    /// In answers.
    pub received: u64,
}

/// What a node says of its own fitness for work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Readiness {
    /// Whether it endorses and commits.
    pub is_ready: bool,
    /// What is wrong with it, if anything.
    pub trouble: Option<String>,
}

/// The way to one organisation. Clones share a socket, and any number of requests may be open at once.
#[derive(Clone)]
pub struct Connection {
    shared: Arc<Shared>,
    authorization: Arc<Mutex<Authorization>>,
}

type Sender = SendRequest<Full<Bytes>>;

struct Shared {
    member: Member,
    address: String,
    uri: Uri,
    tls: Option<TlsConnector>,
    /// Held while dialling, so that a burst of requests opens one socket. The number counts sockets.
    socket: tokio::sync::Mutex<(u64, Option<Sender>)>,
    sent: AtomicU64,
    received: AtomicU64,
    reading: Mutex<Option<Reading>>,
}

impl Connection {
    /// A connection to the member's own address. Nothing is dialled yet.
    pub fn new(member: &Member, caller: Caller) -> Self {
        Self::via(member, caller, &member.address)
    }

    /// A connection through a proxy or a tunnel at `address`. It is TLS if either address is off loopback.
    pub fn via(member: &Member, caller: Caller, address: &str) -> Self {
        let is_tls = needs_tls(&member.address) || needs_tls(address);
        let path = format!("{RPC_PATH}?{FORMAT_PARAMETER}={}", Format::LATEST.0);
        let shared = Arc::new(Shared {
            member: member.clone(),
            address: address.into(),
            uri: uri_of(is_tls, &path),
            tls: is_tls.then(|| client_tls(&member.key).into()),
            socket: Default::default(),
            sent: AtomicU64::new(0),
            received: AtomicU64::new(0),
            reading: Mutex::default(),
        });
        Self::over(shared, caller)
    }

    /// A connection over the same socket, whose requests are another caller's.
    pub fn with_caller(&self, caller: Caller) -> Self {
        Self::over(self.shared.clone(), caller)
    }

    fn over(shared: Arc<Shared>, caller: Caller) -> Self {
        let authorization = Arc::new(Mutex::new(Authorization::new(caller, shared.member.id)));
        Self { shared, authorization }
    }

    /// The organisation.
    pub fn member(&self) -> &Member {
        &self.shared.member
    }

    /// What has passed so far.
    pub fn traffic(&self) -> Traffic {
        Traffic { sent: self.shared.sent.load(Relaxed), received: self.shared.received.load(Relaxed) }
    }

    /// What the node's answers have said of its clock.
    pub fn reading(&self) -> Option<Reading> {
        self.shared.reading()
    }

    /// Sends a request and reads its answer, all within `timeout`.
    pub async fn send(&self, request: &Request, timeout: Duration) -> Result<Response, LinkError> {
        self.send_message(to_message(request).into(), timeout).await
    }

    /// Like [`Self::send`], for a request that was encoded once for several organisations.
    pub async fn send_message(&self, message: Bytes, timeout: Duration) -> Result<Response, LinkError> {
        if message.len() > MAX_MESSAGE_BYTES {
            return Err(LinkError::TooLarge);
        }
        let answer = tokio::time::timeout(timeout, self.shared.exchange(message, &self.authorization));
        let answer = answer.await.map_err(|_| LinkError::TimedOut(timeout))??;
        from_message(&answer).map_err(LinkError::Malformed)
    }

    /// Asks whether the node is ready. It answers that even to a caller whom it does not let in.
    pub async fn readiness(&self, timeout: Duration) -> Result<Readiness, LinkError> {
        tokio::time::timeout(timeout, self.shared.readiness())
            .await
            .map_err(|_| LinkError::TimedOut(timeout))?
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Connection({} at {})", self.shared.member.name, self.shared.address)
    }
}

impl Shared {
    async fn exchange(
        &self,
        message: Bytes,
        authorization: &Mutex<Authorization>,
    ) -> Result<Bytes, LinkError> {
        let mut retried = false;
        let mut redated = false;
        loop {
            let (number, mut sender, fresh) = self.sender().await?;
            self.sent.fetch_add(message.len() as u64, Relaxed);
            let sent = this_moment();
            let dated = self.proof_time(authorization, sent);
            let proof = authorization.lock().unwrap_or_else(PoisonError::into_inner).header(dated);
            let cause = match sender.send_request(self.request(message.clone(), proof)).await {
                Ok(response) => {
                    self.note_time(response.headers(), sent);
                    let error = || self.proof_time(authorization, sent).0.abs_diff(dated.0);
                    let is_misdated = response.status() == StatusCode::UNAUTHORIZED
                        && Duration::from_micros(error()) > MISDATED;
                    if is_misdated && !std::mem::replace(&mut redated, true) {
                        continue;
                    }
                    return self.read(response).await;
                }
                Err(cause) => cause,
            };
            let mut socket = self.socket.lock().await;
            if socket.0 == number {
                socket.1 = None;
            }
            // The server may have closed an idle socket just now, and every request is safe to repeat.
            if fresh || std::mem::replace(&mut retried, true) {
                return Err(LinkError::Broken(deepest(&cause)));
            }
        }
    }

    async fn readiness(&self) -> Result<Readiness, LinkError> {
        let (_, mut sender, _) = self.sender().await?;
        let request = http::Request::get(uri_of(self.tls.is_some(), READY_PATH)).body(Full::default());
        let response = sender.send_request(request.expect("its parts are valid")).await;
        let (head, body) = response.map_err(|cause| LinkError::Broken(deepest(&cause)))?.into_parts();
        let text = read_text(body).await;
        match head.status {
            StatusCode::OK => {
                let trouble = text.strip_prefix("ready, but ").map(String::from);
                Ok(Readiness { is_ready: true, trouble })
            }
            StatusCode::SERVICE_UNAVAILABLE => Ok(Readiness { is_ready: false, trouble: Some(text) }),
            status => Err(LinkError::Status { status: status.as_u16(), text }),
        }
    }

    fn request(&self, message: Bytes, proof: HeaderValue) -> http::Request<Full<Bytes>> {
        http::Request::post(self.uri.clone())
            .header(header::AUTHORIZATION, proof)
            .body(Full::new(message))
            .expect("its parts are valid")
    }

    fn reading(&self) -> Option<Reading> {
        *self.reading.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note_time(&self, headers: &HeaderMap, sent: Moment) {
        let mut reading = self.reading.lock().unwrap_or_else(PoisonError::into_inner);
        *reading = Reading::of(headers, sent, Instant::now(), *reading).or(*reading);
    }

    /// A client dates its proof by the organisation's clock. That needs no trust, since no other accepts the proof.
    /// A node keeps to its own, so that one with a wrong clock is shut out and says so.
    fn proof_time(&self, authorization: &Mutex<Authorization>, now: Moment) -> Timestamp {
        let is_of_client = authorization.lock().unwrap_or_else(PoisonError::into_inner).is_of_client();
        let lead = self.reading().filter(|_| is_of_client).map_or(0, |reading| reading.lead);
        Timestamp(now.time.0.saturating_add_signed(lead))
    }

    async fn read(&self, response: http::Response<Incoming>) -> Result<Bytes, LinkError> {
        let (head, body) = response.into_parts();
        if head.status == StatusCode::TOO_MANY_REQUESTS {
            let seconds =
                head.headers.get(header::RETRY_AFTER).and_then(|value| value.to_str().ok()?.parse().ok());
            return Err(LinkError::Busy {
                retry_after: Duration::from_secs(seconds.unwrap_or(1)).min(MAX_RETRY_AFTER),
            });
        }
        if head.status != StatusCode::OK {
            let text = read_text(body).await;
            return Err(match head.status {
                StatusCode::UNAUTHORIZED if text.ends_with(FIRST_RELEASES_DENIAL) => LinkError::Denied(
                    "it runs a release that speaks only format 1, and needs an upgrade".into(),
                ),
                StatusCode::UNAUTHORIZED => LinkError::Denied(text),
                status => LinkError::Status { status: status.as_u16(), text },
            });
        }
        let bytes = match Limited::new(body, MAX_MESSAGE_BYTES).collect().await {
            Ok(collected) => collected.to_bytes(),
            Err(cause) if cause.is::<LengthLimitError>() => return Err(LinkError::TooLarge),
            Err(cause) => return Err(LinkError::Broken(deepest(&*cause))),
        };
        self.received.fetch_add(bytes.len() as u64, Relaxed);
        Ok(bytes)
    }

    /// The socket's number, its sender, and whether it was opened for this request.
    async fn sender(&self) -> Result<(u64, Sender, bool), LinkError> {
        let mut socket = self.socket.lock().await;
        if let (number, Some(sender)) = &*socket
            && !sender.is_closed()
        {
            return Ok((*number, sender.clone(), false));
        }
        let dialled = tokio::time::timeout(DIAL_TIMEOUT, self.dial()).await;
        let sender = dialled.map_err(|elapsed| self.unreachable(&elapsed))??;
        *socket = (socket.0 + 1, Some(sender.clone()));
        Ok((socket.0, sender, true))
    }

    async fn dial(&self) -> Result<Sender, LinkError> {
        let stream = TcpStream::connect(&self.address).await.map_err(|cause| self.unreachable(&cause))?;
        stream.set_nodelay(true).map_err(|cause| self.unreachable(&cause))?;
        let Some(tls) = &self.tls else { return self.handshake(stream).await };
        match tls.connect(SERVER_NAME.try_into().expect("it is a host name"), stream).await {
            Ok(stream) => self.handshake(stream).await,
            Err(cause) => Err(match cause.get_ref().and_then(|inner| inner.downcast_ref()) {
                Some(rustls::Error::InvalidCertificate(_)) => {
                    LinkError::WrongKey { address: self.address.clone() }
                }
                _ => self.unreachable(&cause),
            }),
        }
    }

    async fn handshake(
        &self,
        stream: impl AsyncRead + AsyncWrite + Send + Unpin + 'static,
    ) -> Result<Sender, LinkError> {
        let (sender, driver) = Builder::new(TokioExecutor::new())
            .timer(TokioTimer::new())
            .initial_stream_window_size(STREAM_WINDOW)
            .initial_connection_window_size(CONNECTION_WINDOW)
            .max_send_buf_size(STREAM_WINDOW as usize)
            .max_frame_size(FRAME_BYTES)
            .keep_alive_interval(KEEP_ALIVE)
            .keep_alive_timeout(KEEP_ALIVE)
            .handshake(TokioIo::new(stream))
            .await
            .map_err(|cause| self.unreachable(&cause))?;
        tokio::spawn(driver);
        Ok(sender)
    }

    fn unreachable(&self, cause: &dyn Error) -> LinkError {
        LinkError::Unreachable { address: self.address.clone(), cause: deepest(cause) }
    }
}

fn this_moment() -> Moment {
    Moment { time: SystemTime::now().into(), instant: Instant::now() }
}

fn uri_of(is_tls: bool, path: &str) -> Uri {
    let scheme = if is_tls { "https" } else { "http" };
    format!("{scheme}://{SERVER_NAME}{path}").parse().expect("its parts are fixed")
}

/// It will reach terminals and logs.
async fn read_text(body: Incoming) -> String {
    let text = Limited::new(body, MAX_TEXT_BYTES).collect().await.unwrap_or_default().to_bytes();
    String::from_utf8_lossy(&text).trim().replace(char::is_control, " ")
}

/// The outer layers only say that there was an error.
fn deepest(mut error: &dyn Error) -> String {
    while let Some(source) = error.source() {
        error = source;
    }
    error.to_string()
}
