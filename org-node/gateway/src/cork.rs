//! Sends the answers that are ready together in one write.
//!
//! HTTP/2's library flushes after each answer, which costs a system call and wakes the reader. Here a flush only takes
//! effect once the other tasks that are ready have had a turn, so it waits for no timer.

use std::{
    future::poll_fn,
    io::{self, IoSlice},
    pin::{Pin, pin},
    sync::{Arc, Mutex},
    task::{Context, Poll, ready},
};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use crate::{limits::CORKED_BYTES, lock};

/// A stream whose small writes wait for each other.
pub(crate) struct Corked<S>(Arc<Mutex<Held<S>>>);

struct Held<S> {
    stream: S,
    /// Has no capacity while the connection is idle.
    bytes: Vec<u8>,
    needs_flush: bool,
}

/// Runs `serve` on a stream until it returns or the stream breaks. It must write only from its own task.
pub(crate) async fn serve_corked<S: AsyncWrite + Unpin, F: Future<Output = ()>>(
    stream: S,
    serve: impl FnOnce(Corked<S>) -> F,
) {
    let held = Arc::new(Mutex::new(Held { stream, bytes: Vec::new(), needs_flush: false }));
    let mut serving = pin!(serve(Corked(held.clone())));
    let mut has_yielded = false;
    let step = |context: &mut Context<'_>| {
        let served = serving.as_mut().poll(context);
        let mut held = lock(&held);
        // Each handler that ends wakes this task ahead of the others, so it would find only one answer.
        if served.is_pending() && held.needs_flush && !has_yielded {
            has_yielded = true;
            context.waker().wake_by_ref();
            return Poll::Pending;
        }
        let flushed = held.poll_flush(context);
        has_yielded = flushed.is_pending();
        match flushed {
            Poll::Ready(Err(_)) => Poll::Ready(()),
            _ => served,
        }
    };
    poll_fn(step).await;
}

impl<S: AsyncWrite + Unpin> Held<S> {
    fn poll_send(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        while !self.bytes.is_empty() {
            match ready!(Pin::new(&mut self.stream).poll_write(context, &self.bytes))? {
                0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                sent => drop(self.bytes.drain(..sent)),
            }
        }
        Poll::Ready(Ok(()))
    }

    fn poll_flush(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.needs_flush {
            ready!(self.poll_send(context))?;
            self.bytes = Vec::new();
            ready!(Pin::new(&mut self.stream).poll_flush(context))?;
            self.needs_flush = false;
        }
        Poll::Ready(Ok(()))
    }
}

impl<S: AsyncRead + Unpin> AsyncRead for Corked<S> {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut lock(&self.0).stream).poll_read(context, buffer)
    }
}

impl<S: AsyncWrite + Unpin> AsyncWrite for Corked<S> {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let held = &mut *lock(&self.0);
        held.needs_flush = true;
        let size = slices.iter().map(|slice| slice.len()).sum::<usize>();
        if held.bytes.len() + size > CORKED_BYTES {
            ready!(held.poll_send(context))?;
        }
        if size > CORKED_BYTES {
            return Pin::new(&mut held.stream).poll_write_vectored(context, slices);
        }
        held.bytes.reserve_exact(CORKED_BYTES - held.bytes.len());
        slices.iter().for_each(|slice| held.bytes.extend_from_slice(slice));
        Poll::Ready(Ok(size))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let held = &mut *lock(&self.0);
        ready!(held.poll_flush(context))?;
        Pin::new(&mut held.stream).poll_shutdown(context)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use futures::FutureExt;
    use tokio::io::{AsyncReadExt, AsyncWriteExt, duplex};

    use super::*;

    #[tokio::test]
    async fn small_writes_leave_together_once_the_server_waits() {
        let (near, mut far) = duplex(1024);
        let serving = serve_corked(near, |mut stream| async move {
            let mut received = [0; 16];
            for answer in [b"one", b"two"] {
                stream.write_all(answer).await.unwrap();
                stream.flush().await.unwrap();
                assert!(far.read(&mut received).now_or_never().is_none());
            }
            let size = far.read(&mut received).await.unwrap();
            assert_eq!(&received[..size], b"onetwo");
        });
        serving.await;
    }

    #[tokio::test]
    async fn a_slow_reader_gets_everything_in_order_and_little_is_held_for_it() {
        let sizes = [1, CORKED_BYTES, 3, 2 * CORKED_BYTES, CORKED_BYTES - 1, 2, 500];
        let parts: Vec<Vec<u8>> = (0..).zip(sizes).map(|(byte, size)| vec![byte; size]).collect();
        let expected = parts.concat();
        let (near, mut far) = duplex(100);
        let serving = serve_corked(near, |mut stream| async move {
            for part in parts {
                stream.write_all(&part).await.unwrap();
                assert!(lock(&stream.0).bytes.capacity() <= CORKED_BYTES);
            }
            stream.shutdown().await.unwrap();
        });
        let mut received = Vec::new();
        tokio::join!(serving, far.read_to_end(&mut received)).1.unwrap();
        assert!(received == expected);
    }

    #[tokio::test]
    async fn serving_ends_when_the_reader_has_gone() {
        let (near, far) = duplex(100);
        drop(far);
        let serving = serve_corked(near, |mut stream| async move {
            stream.write_all(b"one").await.unwrap();
            std::future::pending().await
        });
        assert!(tokio::time::timeout(Duration::from_secs(60), serving).await.is_ok());
    }

    #[tokio::test(flavor = "multi_thread", worker_threads = 1)]
    async fn the_answers_of_handlers_that_are_ready_together_leave_together() {
        let (near, mut far) = duplex(1024);
        let serving = serve_corked(near, |mut stream| async move {
            let (answers, mut answered) = tokio::sync::mpsc::unbounded_channel();
            for _ in 0..10 {
                let answers = answers.clone();
                tokio::spawn(async move { answers.send(b"one") });
            }
            while let Some(answer) = answered.recv().await {
                stream.write_all(answer).await.unwrap();
            }
        });
        let first_read = tokio::spawn(async move {
            tokio::spawn(serving);
            far.read(&mut [0; 1024]).await.unwrap()
        });
        assert_eq!(first_read.await.unwrap(), 30);
    }
}
