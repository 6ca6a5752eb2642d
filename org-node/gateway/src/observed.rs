//! What the organisations last said of themselves.

use std::{sync::Arc, time::Duration};

use orderless_client::OrgStatus;
use tokio::{sync::Mutex, time::Instant};

/// An answer that those who want it at about the same time share, so that many askers make few requests.
pub(crate) struct Recent<T>(Mutex<Option<(Instant, T)>>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<T: Clone> Recent<T> {
    /// An answer that was asked for at most `age` before this call.
    pub async fn get(&self, age: Duration, ask: impl Future<Output = T>) -> T {
        let wanted = Instant::now();
        let mut recent = self.0.lock().await;
        match &*recent {
            Some((asked, answer)) if *asked + age >= wanted => answer.clone(),
            _ => recent.insert((Instant::now(), ask.await)).1.clone(),
        }
    }
}

#[derive(Default)]
pub(crate) struct Observed {
    pub refreshed: Recent<()>,
    /// Without digests, and with.
    pub statuses: [Recent<Arc<Vec<OrgStatus>>>; 2],
}
