//! Just enough HTTP/2 for the proxies, the models, the gateway's callers and etcd's gRPC.

use std::{convert::Infallible, net::TcpListener};

use anyhow::{Context, Result};
use bytes::Bytes;
use h2::client::SendRequest;
use http::{Request, Response, StatusCode, header::CONTENT_LENGTH};
use http_body_util::{BodyExt, Full, Limited};
use hyper::{body::Incoming, service::service_fn};
use hyper_util::rt::{TokioExecutor, TokioIo};
use orderless_ledger::limits::MAX_MESSAGE_BYTES;
use orderless_link::{CONNECTION_WINDOW, STREAM_WINDOW};
use tokio::{
    io::{AsyncRead, AsyncWrite, BufReader},
    net::TcpStream,
};
use tokio_rustls::TlsAcceptor;

/// Takes many small answers in one system call.
const READ_BYTES: usize = 64 << 10;
/// How many requests go out before the server has named its own limit.
const FIRST_STREAMS: usize = 100;

/// Hands each connection to `handle`, for as long as the process lives.
pub fn accept<F>(listener: TcpListener, handle: impl Fn(TcpStream) -> F + Send + 'static) -> Result<()>
where
    F: Future<Output = ()> + Send + 'static,
{
    listener.set_nonblocking(true)?;
    let listener = tokio::net::TcpListener::from_std(listener)?;
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            let _ = stream.set_nodelay(true);
            tokio::spawn(handle(stream));
        }
    });
    Ok(())
}

/// Answers whole requests with whole responses.
pub fn serve<H, F>(listener: TcpListener, tls: Option<TlsAcceptor>, answer: H) -> Result<()>
where
    H: Fn(Request<Bytes>) -> F + Clone + Send + Sync + 'static,
    F: Future<Output = Response<Bytes>> + Send + 'static,
{
    accept(listener, move |stream| {
        let tls = tls.clone();
        let answer = answer.clone();
        async move {
            match tls {
                None => converse(stream, answer).await,
                Some(tls) => {
                    if let Ok(stream) = tls.accept(stream).await {
                        converse(stream, answer).await
                    }
                }
            }
        }
    })
}

async fn converse<H, F>(stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static, answer: H)
where
    H: Fn(Request<Bytes>) -> F + Clone + Send + Sync + 'static,
    F: Future<Output = Response<Bytes>> + Send + 'static,
{
    let service = service_fn(move |request: Request<Incoming>| {
        let answer = answer.clone();
        async move {
            let (head, body) = request.into_parts();
            let body = Limited::new(body, MAX_MESSAGE_BYTES).collect().await.ok();
            let response = match body {
                Some(body) => answer(Request::from_parts(head, body.to_bytes())).await,
                None => problem(StatusCode::PAYLOAD_TOO_LARGE, "the request is too large or broke off"),
            };
            Ok::<_, Infallible>(response.map(Full::new))
        }
    });
    let mut builder = hyper::server::conn::http2::Builder::new(TokioExecutor::new());
    builder.initial_stream_window_size(STREAM_WINDOW).initial_connection_window_size(CONNECTION_WINDOW);
    let _ = builder.serve_connection(TokioIo::new(stream), service).await;
}

pub fn problem(status: StatusCode, cause: impl ToString) -> Response<Bytes> {
    let mut response = Response::new(cause.to_string().into());
    *response.status_mut() = status;
    response
}

/// One plain connection, which any number of requests share. Unlike hyper's client, it starts no task for a request.
#[derive(Clone)]
pub struct Channel(SendRequest<Bytes>);

impl Channel {
    pub async fn connect(address: &str) -> Result<Self> {
        let stream = TcpStream::connect(address).await.with_context(|| format!("cannot reach {address}"))?;
        stream.set_nodelay(true)?;
        let mut builder = h2::client::Builder::new();
        builder
            .initial_window_size(STREAM_WINDOW)
            .initial_connection_window_size(CONNECTION_WINDOW)
            .initial_max_send_streams(FIRST_STREAMS)
            .enable_push(false);
        let (sender, connection) = builder.handshake(BufReader::with_capacity(READ_BYTES, stream)).await?;
        tokio::spawn(connection);
        Ok(Self(sender))
    }

    /// Trailers are added to the headers.
    pub async fn send(&self, request: Request<Bytes>) -> Result<Response<Bytes>> {
        let (mut head, mut body) = self.start(request)?.await?.into_parts();
        let mut parts = Vec::new();
        while let Some(part) = body.data().await.transpose()? {
            body.flow_control().release_capacity(part.len())?;
            parts.push(part);
        }
        head.headers.extend(body.trailers().await?.unwrap_or_default());
        let bytes = if parts.len() == 1 { parts.remove(0) } else { parts.concat().into() };
        Ok(Response::from_parts(head, bytes))
    }

    fn start(&self, request: Request<Bytes>) -> Result<h2::client::ResponseFuture> {
        let (mut head, body) = request.into_parts();
        if !body.is_empty() {
            head.headers.insert(CONTENT_LENGTH, body.len().into());
        }
        // A fresh clone has no request waiting to open, so it is ready.
        let (response, mut stream) =
            self.0.clone().send_request(Request::from_parts(head, ()), body.is_empty())?;
        if !body.is_empty() {
            stream.send_data(body, true)?;
        }
        Ok(response)
    }
}
