//! Queries, answered by an organisation that has caught up with what this client has written and seen.

use std::collections::HashMap;

use orderless_ledger::{
    Json, OrgId, Refusal, TxId,
    limits::MAX_BATCH,
    wire::{Query, Request, Response},
};

use super::Slots;
use crate::{
    Error,
    canvass::{ALL, Answer, Canvass},
    latency::RequestKind,
    lock,
    peer::Peer,
    queue::{Batched, Reply},
    shared::Context,
};

pub(crate) struct Job {
    pub query: Query,
    pub reply: Reply<Json>,
}

impl Batched for Job {
    fn bytes(&self) -> usize {
        self.query.arguments.0.len()
    }

    async fn run(context: Context, jobs: Vec<Self>) -> bool {
        context.answer(jobs, None, &[]).await
    }
}

type Results = Vec<Result<Json, Refusal>>;

impl Context {
    /// Answers queries, at one organisation if it is named. `after` must be there. The client's own writes are
    /// waited for too, but if no organisation catches up with them, an answer without them is better than none.
    pub(crate) async fn answer(&self, jobs: Vec<Job>, org: Option<OrgId>, after: &[TxId]) -> bool {
        let mut open: Slots<Job> = jobs.into_iter().collect();
        let mut canvass = Canvass::new(&self.shared, RequestKind::Query, self.deadline).only(org);
        let mut stale: Option<(Vec<usize>, Results)> = None;
        while !open.is_empty() {
            if let Some((places, results)) = stale.take_if(|_| canvass.passes() > 0) {
                deliver(&mut open, places, results);
                continue;
            }
            // From the second pass on only `after` is waited for.
            let own_writes = canvass.passes() == 0;
            let ask = |peer: &Peer| {
                let (places, queries) = open.iter().map(|(place, job)| (place, job.query.clone())).unzip();
                let asked = own_writes.then(|| self.env().timestamp());
                Some((self.request(peer, queries, after, own_writes), (places, asked)))
            };
            match canvass.next(1, ask).await {
                Ok(Some(Answer { peer, about: (places, asked), response })) => match response {
                    Response::Answers { caught_up, results, .. } if results.len() == Vec::len(&places) => {
                        if caught_up {
                            asked.inspect(|asked| lock(&self.ledger.marks).caught_up(peer.id(), *asked));
                            deliver(&mut open, places, results);
                            canvass.repeat(&peer);
                        } else {
                            canvass.note(&peer, "it lacks what the query waits for");
                            stale = after.is_empty().then_some((places, results));
                        }
                    }
                    _ => canvass.blame_misfit(&peer),
                },
                Ok(None) => {}
                Err(error) => {
                    stale.into_iter().for_each(|(places, results)| deliver(&mut open, places, results));
                    open.into_rest().for_each(|job| job.reply.send(Err(error.clone())));
                    return false;
                }
            }
        }
        true
    }

    /// The same for one query, which waits for no batch.
    pub(crate) async fn answer_alone(
        &self,
        query: Query,
        org: Option<OrgId>,
        after: &[TxId],
    ) -> Result<Json, Error> {
        let (reply, answer) = Reply::channel();
        self.answer(vec![Job { query, reply }], org, after).await;
        answer.await
    }

    /// The answer that f+1 organisations give. While writes go on, that can take several tries.
    pub(crate) async fn answer_agreed(&self, query: Query) -> Result<Json, Error> {
        let needed = self.shared.network().current().one_honest();
        let mut canvass = Canvass::new(&self.shared, RequestKind::Query, self.deadline);
        let mut answers = HashMap::<OrgId, Vec<Result<Json, Refusal>>>::new();
        loop {
            let own_writes = canvass.passes() == 0;
            let ask = |peer: &Peer| Some((self.request(peer, vec![query.clone()], &[], own_writes), ()));
            let Some(Answer { peer, response, .. }) = canvass.next(ALL, ask).await? else { continue };
            let answer = match response {
                Response::Answers { caught_up: false, .. } => continue,
                Response::Answers { mut results, .. } if results.len() == 1 => results.remove(0),
                _ => {
                    canvass.blame_misfit(&peer);
                    continue;
                }
            };
            // An organisation's last few answers count, since the others may be a moment behind.
            let given = answers.entry(peer.id()).or_default();
            given.insert(0, answer.clone());
            given.truncate(4);
            if answers.values().filter(|given| given.contains(&answer)).count() >= needed {
                return Ok(answer?);
            }
            canvass.note(&peer, "too few others give its answer");
        }
    }

    fn request(&self, peer: &Peer, queries: Vec<Query>, after: &[TxId], own_writes: bool) -> Request {
        let epoch = self.shared.network().current().epoch;
        let marks = lock(&self.ledger.marks);
        let (epoch, version, lacking) = if own_writes {
            (epoch, marks.version, marks.lacking_at(peer.id(), self.env().timestamp()))
        } else {
            Default::default()
        };
        let after = after.iter().copied().chain(lacking.into_iter().rev()).take(MAX_BATCH).collect();
        Request::Query { ledger: self.ledger.name.clone(), epoch, version, after, queries }
    }
}

/// Answers the jobs that are still open, but for those that did not fit the answer.
fn deliver(open: &mut Slots<Job>, places: Vec<usize>, results: Results) {
    for (place, result) in places.into_iter().zip(results) {
        let fitted = !result.as_ref().is_err_and(|refusal| refusal.code == Query::AGAIN);
        if fitted && open.get_mut(place).is_some() {
            open.take(place).reply.send(result.map_err(Error::Refused));
        }
    }
}
