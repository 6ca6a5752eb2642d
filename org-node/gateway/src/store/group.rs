//! Lets the requests that wait together share one sync, or one round trip to the database.

use std::sync::Arc;

use tokio::{
    runtime::Handle,
    sync::{mpsc, oneshot},
};

use crate::{limits::GROUP_WRITES, problem::Problem};

/// Runs work that blocks off the async workers.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Problem> + Send + 'static,
) -> Result<T, Problem> {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|cause| Err(Problem::storage(cause)))
}

type Waiting<I, O> = (I, oneshot::Sender<Result<O, Problem>>);

/// Hands whatever queued during one round of work to the next. An idle group adds no wait, and no item is answered by
/// a round that began before it came.
pub(crate) struct Group<I, O>(mpsc::Sender<Waiting<I, O>>);

impl<I: Send + 'static, O: Send + 'static> Group<I, O> {
    /// `work` blocks, and gives one result for each item.
    pub fn start(work: impl Fn(Vec<I>) -> Result<Vec<O>, Problem> + Send + Sync + 'static) -> Self {
        let work = Arc::new(work);
        Self::start_on(&Handle::current(), move |items| {
            let work = work.clone();
            blocking(move || work(items))
        })
    }

    /// The same for work that does not block.
    pub fn start_on<F>(runtime: &Handle, work: impl Fn(Vec<I>) -> F + Send + 'static) -> Self
    where
        F: Future<Output = Result<Vec<O>, Problem>> + Send,
    {
        let (sender, mut queue) = mpsc::channel::<Waiting<I, O>>(GROUP_WRITES);
        runtime.spawn(async move {
            let mut waiting = Vec::new();
            while queue.recv_many(&mut waiting, GROUP_WRITES).await > 0 {
                let (items, replies): (Vec<_>, Vec<_>) = waiting.drain(..).unzip();
                let round = work(items);
                let results: Vec<_> = match round.await {
                    Ok(results) => results.into_iter().map(Ok).collect(),
                    Err(problem) => replies.iter().map(|_| Err(problem.clone())).collect(),
                };
                for (reply, result) in replies.into_iter().zip(results) {
                    reply.send(result).ok();
                }
            }
        });
        Self(sender)
    }

    pub async fn run(&self, item: I) -> Result<O, Problem> {
        let (reply, result) = oneshot::channel();
        self.0.send((item, reply)).await.ok();
        result.await.unwrap_or_else(|_| Err(Problem::unavailable("the gateway is stopping")))
    }
}
