//! Being told to stop.

use tokio::signal::unix::{SignalKind, signal};

/// Listens from now on, and resolves on Ctrl-C or a request to end.
pub fn interrupted() -> impl Future<Output = ()> {
    let kinds = [SignalKind::interrupt(), SignalKind::terminate(), SignalKind::hangup()];
    let [mut first, mut second, mut third] =
        kinds.map(|kind| signal(kind).expect("these signals can be caught"));
    async move {
        tokio::select! {
            _ = first.recv() => {}
            _ = second.recv() => {}
            _ = third.recv() => {}
        }
    }
}
