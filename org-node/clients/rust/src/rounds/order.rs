//! The ordered lane: send each call to every organisation, and wait for f+1 receipts of one outcome.

use std::sync::Arc;

use orderless_ledger::{
    OrderedCall, OrgId, Refusal, TxId,
    wire::{Recording, Request},
};

use super::Slots;
use crate::{
    Error,
    canvass::{ALL, Answer, Canvass},
    latency::RequestKind,
    limits::{ORDERED_BATCH, ORDERED_WINDOW},
    peer::Peer,
    queue::{Batched, Reply},
    receipts::{Attestations, Attested, Record, agreed_refusal},
    shared::Context,
};

pub(crate) struct Job {
    pub id: TxId,
    pub call: Arc<OrderedCall>,
    pub bytes: usize,
    pub reply: Reply<Attested>,
}

struct Open {
    job: Job,
    attestations: Attestations,
    /// From the organisations that did not let it into the lane.
    refusals: Vec<(OrgId, Refusal)>,
    /// Whether the latest word on it was that it must wait outside the lane.
    is_held_back: bool,
}

impl Open {
    /// Once the call has run somewhere, those that refused it, perhaps by a wrong clock, are asked again.
    fn has_heard(&self, peer: &Peer) -> bool {
        let has_refused = self.refusals.iter().any(|(org, _)| *org == peer.id());
        self.attestations.has(peer) || (has_refused && self.attestations.is_empty())
    }

    fn count(&mut self, context: &Context, peer: &Peer, record: Record) -> Option<Result<Attested, Error>> {
        let network = context.shared.network();
        self.refusals.retain(|(org, _)| *org != peer.id());
        self.is_held_back = matches!(record, Record::Unproven(Recording::Again));
        match record {
            Record::Executed(outcome, receipt) => self.attestations.add(&network, *outcome, receipt).map(Ok),
            Record::Unproven(Recording::Refused(refusal)) => {
                self.refusals.push((peer.id(), refusal));
                let refusals = self.refusals.iter().map(|(_, refusal)| refusal);
                // Fewer could be the members that lag behind an epoch, while the others run the call.
                let refusal = agreed_refusal(refusals, network.current().most())?;
                Some(Err(refusal.clone().into()))
            }
            _ => None,
        }
    }
}

impl Batched for Job {
    const BATCH: usize = ORDERED_BATCH;

    /// The rest of the quota is its reserve, and room for an organisation that is slower than those that have answered.
    fn window(context: &Context) -> usize {
        ORDERED_WINDOW.max(context.shared.network().current().lane_quota() * 2 / 3)
    }

    fn bytes(&self) -> usize {
        self.bytes
    }

    async fn run(context: Context, jobs: Vec<Self>) -> bool {
        let open = |job| Open {
            job,
            attestations: Attestations::default(),
            refusals: Vec::new(),
            is_held_back: false,
        };
        let mut open: Slots<Open> = jobs.into_iter().map(open).collect();
        let mut canvass = Canvass::new(&context.shared, RequestKind::Waiting, context.deadline);
        let mut ran = false;
        while !open.is_empty() {
            let ask = |peer: &Peer| {
                let unheard = open.iter().filter(|(_, open)| !open.has_heard(peer));
                let (about, calls): ((Vec<usize>, Vec<TxId>), Vec<_>) =
                    unheard.map(|(place, Open { job, .. })| ((place, job.id), job.call.clone())).unzip();
                (!calls.is_empty())
                    .then(|| (Request::Order { ledger: context.ledger.name.clone(), calls }, about))
            };
            let Answer { peer, about: (places, ids), response } = match canvass.next(ALL, ask).await {
                Ok(Some(answer)) => answer,
                Ok(None) => continue,
                Err(error) => {
                    open.into_rest().for_each(|open| give_up(open, &error));
                    return false;
                }
            };
            let records = context.records(&mut canvass, &peer, &ids, response).await;
            for (place, record) in places.into_iter().zip(records.into_iter().flatten()) {
                let unheard = open.get_mut(place).filter(|open| !open.has_heard(&peer));
                let Some(result) = unheard.and_then(|open| open.count(&context, &peer, record)) else {
                    continue;
                };
                if let Ok(attested) = &result {
                    context.note_versions(&attested.outcome).await;
                    ran = true;
                }
                open.take(place).job.reply.send(result);
            }
        }
        ran
    }
}

fn give_up(Open { job, refusals, is_held_back, .. }: Open, error: &Error) {
    let cause = match (error, refusals.first()) {
        // Those that did not answer may hold it, and so may all from an earlier sending.
        (Error::Denied(_), _) => format!("it may still run, if any organisation has taken it: {error}"),
        (_, Some((org, refusal))) => {
            format!("{org} refuses it ({:?}), but it may still run: {error}", refusal.message)
        }
        (_, None) if is_held_back => {
            "the ordered lane is full, or this client has used up its ration for costly calls; it may still run".into()
        }
        (_, None) => format!("the ordered lane has no quorum, and the call may still run: {error}"),
    };
    job.reply.send(Err(Error::Unknown { id: job.id, cause }));
}
