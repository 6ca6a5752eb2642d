//! Just enough HTTP/2 for the proxies, the models, the gateway's callers and etcd's gRPC.

use std::{convert::Infallible, net::TcpListener};

use anyhow::{Context, Result};
use bytes::Bytes;
use http::{Request, Response, StatusCode};
use http_body_util::{BodyExt, Full, Limited};
use hyper::{body::Incoming, client::conn::http2::SendRequest, service::service_fn};
use hyper_util::rt::{TokioExecutor, TokioIo};
use orderless_ledger::limits::MAX_MESSAGE_BYTES;
use orderless_link::{CONNECTION_WINDOW, STREAM_WINDOW};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::TcpStream,
};
use tokio_rustls::TlsAcceptor;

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

/// One plain connection, which any number of requests share.
#[derive(Clone)]
pub struct Channel(SendRequest<Full<Bytes>>);

impl Channel {
    pub async fn connect(address: &str) -> Result<Self> {
        let stream = TcpStream::connect(address).await.with_context(|| format!("cannot reach {address}"))?;
        stream.set_nodelay(true)?;
        let mut builder = hyper::client::conn::http2::Builder::new(TokioExecutor::new());
        builder.initial_stream_window_size(STREAM_WINDOW).initial_connection_window_size(CONNECTION_WINDOW);
        let (sender, connection) = builder.handshake(TokioIo::new(stream)).await?;
        tokio::spawn(connection);
        Ok(Self(sender))
    }

    /// Trailers are added to the headers.
    pub async fn send(&self, request: Request<Bytes>) -> Result<Response<Bytes>> {
        let (mut head, body) = self.0.clone().send_request(request.map(Full::new)).await?.into_parts();
        let body = body.collect().await?;
        head.headers.extend(body.trailers().cloned().unwrap_or_default());
        Ok(Response::from_parts(head, body.to_bytes()))
    }
}
