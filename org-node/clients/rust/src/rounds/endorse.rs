//! The first phase: gather q equal write-sets for each proposal, and sign them.
//!
//! Nothing is signed before q endorsers agree, so until then a proposal can be made again in a later epoch.

use std::{collections::HashMap, sync::Arc};

use futures::future::{join, join_all};
use orderless_ledger::{
    Body, Config, Endorsement, Json, NetworkId, OrgId, Proposal, Refusal, Timestamp, Transaction, TxId,
    wire::{self, Endorsing, Request, Response},
};
use orderless_link::environment::Task;

use super::{
    Slots, commit,
    selection::{LastRequest, Selection},
    stamp::{Stamp, fix_for_certain},
};
use crate::{
    Committed, Error, Identity, Prepared,
    canvass::{Answer, Canvass},
    clock_file::Used,
    latency::RequestKind,
    limits::INLINE_SIGNATURES,
    lock,
    peer::Peer,
    prepared::{Endorsed, Signed},
    queue::{Batched, Reply},
    receipts::agreed_refusal,
    shared::Context,
};

/// Endorsers that read the same state and differ this often will go on differing.
const HOPELESS_PASSES: u32 = 3;

pub(crate) struct Job {
    pub identity: Identity,
    pub stamp: Stamp,
    pub function: String,
    pub arguments: Json,
    pub then: Then,
}

/// What to do with the signed transaction.
pub(crate) enum Then {
    Return(Reply<Prepared>),
    Commit { certain: bool, reply: Reply<Committed> },
}

impl Then {
    fn fail(self, error: Error) {
        match self {
            Self::Return(reply) => reply.send(Err(error)),
            Self::Commit { reply, .. } => reply.send(Err(error)),
        }
    }
}

impl Batched for Job {
    fn bytes(&self) -> usize {
        self.function.len() + self.arguments.0.len()
    }

    async fn run(context: Context, jobs: Vec<Self>) -> bool {
        let corrected = context.corrected_time().await;
        let clocks = &context.shared.clocks;
        clocks.forget_spent(context.env());
        let used = match clocks.used(context.env()).await {
            Ok(used) => used,
            Err(error) => return fail_all(jobs, &error),
        };
        let mut in_doubt = Vec::new();
        let mut stamped = Vec::with_capacity(jobs.len());
        for mut job in jobs {
            job.stamp.correct(corrected);
            if job.stamp.is_in_doubt() {
                in_doubt.push(job);
            } else {
                job.stamp.fix(job.identity.client(), &used, Timestamp::default());
                stamped.push(job);
            }
        }
        let after_asking = async {
            let stamps = in_doubt.iter_mut().map(|job| (job.identity.client(), &mut job.stamp)).collect();
            match fix_for_certain(&context, stamps, &used).await {
                Ok(()) => endorse_all(&context, in_doubt).await,
                Err(error) => fail_all(in_doubt, &error),
            }
        };
        join(endorse_all(&context, stamped), after_asking).await != (false, false)
    }
}

/// Returns whether any call went its whole way.
async fn endorse_all(context: &Context, mut jobs: Vec<Job>) -> bool {
    // Calls that are ready go on to the second phase together, and do not wait for the stragglers.
    let mut onward = Vec::new();
    while !jobs.is_empty() {
        jobs = Round::new(context, jobs).run(&mut onward).await;
    }
    join_all(onward).await.contains(&Ok(true))
}

/// Returns false, since none went its whole way.
fn fail_all(jobs: impl IntoIterator<Item = Job>, error: &Error) -> bool {
    jobs.into_iter().for_each(|job| job.then.fail(error.clone()));
    false
}

/// One call, and each organisation's latest answer to its proposal.
struct Open {
    job: Job,
    votes: Vec<Vote>,
}

struct Vote {
    org: OrgId,
    /// Of the agreed state that it read.
    version: u64,
    says: Result<(Arc<Draft>, Endorsement), Refusal>,
}

/// A body that is not signed yet. Endorsers that give the same write-set share one.
#[derive(Clone)]
struct Draft {
    body: Body,
    write_set_bytes: usize,
}

impl Draft {
    fn new(network: &NetworkId, proposal: &Proposal, write_set: &[u8]) -> Arc<Self> {
        Arc::new(Self { body: Body::new(network, proposal, write_set), write_set_bytes: write_set.len() })
    }

    fn id(&self) -> TxId {
        self.body.id()
    }

    fn has(&self, write_set: &[u8]) -> bool {
        self.write_set_bytes == write_set.len() && self.body.bytes().ends_with(write_set)
    }
}

impl Vote {
    /// Whether it lacks a published value, which is no sign of a fault: the value may be on its way.
    fn lacks_value(&self) -> bool {
        self.says.as_ref().is_err_and(|refusal| refusal.code == Refusal::NOT_PUBLISHED)
    }

    fn agrees(&self, other: &Self) -> bool {
        match (&self.says, &other.says) {
            (Ok((own, _)), Ok((other, _))) => own.id() == other.id(),
            (Err(own), Err(other)) => own.code == other.code,
            _ => false,
        }
    }
}

impl Open {
    fn backers(&self, vote: &Vote) -> usize {
        self.votes.iter().filter(|other| other.agrees(vote)).count()
    }

    /// The draft with this write-set, if an endorser has given that already.
    fn draft_with(&self, write_set: &[u8]) -> Option<Arc<Draft>> {
        let mut drafts = self.votes.iter().filter_map(|vote| vote.says.as_ref().ok()).map(|(draft, _)| draft);
        drafts.find(|draft| draft.has(write_set)).cloned()
    }

    /// An organisation is asked again only to settle a difference.
    fn wants(&self, org: OrgId) -> bool {
        let own = self.votes.iter().find(|vote| vote.org == org);
        own.is_none_or(|own| self.backers(own) < self.votes.len())
    }
}

type Ready = (Job, Body, Vec<Endorsement>);

/// The proposals of one batch in one epoch.
struct Round<'a> {
    context: &'a Context,
    config: Arc<Config>,
    quorum: usize,
    /// So many refusals include an honest one, and leave too few others for a quorum or are one themselves.
    refusers: usize,
    version: u64,
    /// They outlive their jobs, since one signature covers all that an endorser was asked.
    proposals: Vec<Proposal>,
    open: Slots<Open>,
    last_request: LastRequest,
    canvass: Canvass<Vec<usize>>,
}

impl<'a> Round<'a> {
    fn new(context: &'a Context, mut jobs: Vec<Job>) -> Self {
        let config = context.shared.network().current().clone();
        let contract_version =
            config.ledger(&context.ledger.name).map_or(0, |ledger| ledger.contract_version);
        let proposals = jobs.iter_mut().map(|job| Proposal {
            epoch: config.epoch,
            ledger: context.ledger.name.clone(),
            contract_version,
            function: std::mem::take(&mut job.function),
            arguments: std::mem::take(&mut job.arguments),
            certificate: job.identity.certificate_id(),
            clock: job.stamp.clock,
        });
        let quorum = context.quorum(&config);
        Self {
            context,
            quorum,
            refusers: quorum.min(config.members.len() - quorum + 1).max(context.witnesses(&config)),
            version: lock(&context.ledger.marks).version,
            proposals: proposals.collect(),
            open: jobs.into_iter().map(|job| Open { job, votes: Vec::with_capacity(quorum) }).collect(),
            last_request: LastRequest::default(),
            canvass: Canvass::new(&context.shared, RequestKind::Endorse, context.deadline),
            config,
        }
    }

    /// Returns the jobs that must start again, if the epoch changes.
    async fn run(mut self, onward: &mut Vec<Task<bool>>) -> Vec<Job> {
        while !self.open.is_empty() && self.context.shared.network().current().epoch == self.config.epoch {
            let agreeing = |open: &Open| open.votes.iter().map(|vote| open.backers(vote)).max().unwrap_or(0);
            let wanted = self
                .quorum
                .saturating_sub(self.open.iter().map(|(_, open)| agreeing(open)).min().unwrap_or(0));
            let ask = |peer: &Peer| {
                let make = |selection: &Selection| {
                    request(self.context, self.version, &self.proposals, &self.open, selection)
                };
                self.last_request.get_or_make(select(&self.open, peer.id()), make)
            };
            match self.canvass.next(wanted, ask).await {
                Ok(Some(Answer { peer, about, response: Response::Endorsed(answer) }))
                    if answer.results.len() == about.len() =>
                {
                    self.count(&peer, &about, answer).await;
                    self.pass_on(&about, onward);
                }
                Ok(Some(Answer { peer, .. })) => self.canvass.blame_misfit(&peer),
                Ok(None) => {
                    let lacking =
                        self.open.iter().filter(|(_, open)| open.votes.iter().any(Vote::lacks_value));
                    let places: Vec<usize> = lacking.map(|(place, _)| place).collect();
                    self.pass_on(&places, onward);
                }
                Err(error) => {
                    self.open.into_rest().for_each(|open| open.job.then.fail(error.clone()));
                    return Vec::new();
                }
            }
        }
        let again = |(open, Proposal { function, arguments, .. }): (Option<Open>, Proposal)| {
            Some(Job { function, arguments, ..open?.job })
        };
        self.open.slots.into_iter().zip(self.proposals).filter_map(again).collect()
    }

    fn pass_on(&mut self, places: &[usize], onward: &mut Vec<Task<bool>>) {
        let ready = self.decide(places);
        if !ready.is_empty() {
            onward.push(self.context.env().spawn(go_on(self.context.clone(), ready)));
        }
    }

    async fn count(&mut self, peer: &Peer, places: &[usize], answer: wire::Endorsed) {
        let shared = &self.context.shared;
        let org = peer.id();
        let version = answer.version;
        if answer.epoch != self.config.epoch {
            let behind = answer.epoch < self.config.epoch;
            if behind || !shared.catch_up(answer.epoch, self.context.deadline).await {
                self.canvass
                    .blame(peer, format!("it is in epoch {}, not {}", answer.epoch, self.config.epoch));
            }
            return;
        }
        let mut drafts = Vec::with_capacity(places.len());
        let mut votes = Vec::new();
        let mut unanswered = false;
        for (&place, result) in places.iter().zip(answer.results) {
            match result {
                Endorsing::WriteSet(bytes) => {
                    let known = self.open.get(place).and_then(|open| open.draft_with(&bytes));
                    let draft =
                        known.unwrap_or_else(|| Draft::new(&shared.id, &self.proposals[place], &bytes));
                    drafts.push((place, draft));
                }
                // It may only lack what the client has seen, such as the election that was just created.
                Endorsing::Refused(_) if version < self.version => {
                    self.canvass.note(peer, "it lags behind the ordered lane");
                }
                Endorsing::Refused(refusal) => {
                    if refusal.code == Refusal::NOT_PUBLISHED {
                        self.canvass.note(peer, "it does not hold the id that the call names");
                    }
                    votes.push((place, Err(refusal)));
                }
                Endorsing::UnknownCertificate => {
                    self.open.get_mut(place).inspect(|open| open.job.identity.set_known_at(org, false));
                    unanswered = true;
                }
                Endorsing::Again | Endorsing::OtherEpoch => unanswered = true,
            }
        }
        if !drafts.is_empty() {
            let ids: Vec<_> = drafts.iter().map(|(_, draft)| draft.id()).collect();
            let signer = (org, &peer.member().key);
            let opened =
                answer.signature.and_then(|signature| Endorsement::open(&shared.id, signer, &ids, signature));
            let Some(endorsements) = opened else {
                return self.canvass.blame(peer, "its endorsement is not signed with its key");
            };
            votes.extend(
                drafts.into_iter().zip(endorsements).map(|((place, draft), one)| (place, Ok((draft, one)))),
            );
        }
        for (place, says) in votes {
            if let Some(open) = self.open.get_mut(place) {
                open.votes.retain(|vote| vote.org != org);
                open.votes.push(Vote { org, version, says });
            }
        }
        if unanswered && !self.canvass.repeat(peer) {
            self.canvass.blame(peer, "it keeps putting proposals off");
        }
    }

    /// Takes out the proposals that are endorsed, and fails those that are refused.
    fn decide(&mut self, places: &[usize]) -> Vec<Ready> {
        let mut ready = Vec::with_capacity(places.len());
        let mut verdicts = Verdicts::default();
        let mut reached = 0;
        let has_asked_all = self.canvass.passes() > 0;
        for &place in places {
            let Some(open) = self.open.get_mut(place) else { continue };
            let may_be_held = || !has_asked_all || open.votes.iter().any(|vote| vote.says.is_ok());
            let needs = |vote: &Vote| match vote.says {
                Ok(_) => self.quorum,
                // q organisations hold a value that was published, so all the others may lack it.
                Err(_) if vote.lacks_value() && may_be_held() => {
                    self.refusers.max(self.config.members.len() - self.quorum + 1)
                }
                Err(_) => self.refusers,
            };
            let Some(winner) = open.votes.iter().find(|vote| open.backers(vote) >= needs(vote)) else {
                let same_state = open.votes.iter().all(|vote| vote.version == open.votes[0].version);
                if open.votes.len() == self.config.members.len()
                    && same_state
                    && self.canvass.passes() >= HOPELESS_PASSES
                {
                    let message = format!(
                        "no {} endorsers give the same result; too many lie, or the contract is not deterministic",
                        self.quorum
                    );
                    self.open.take(place).job.then.fail(Error::refused("endorsers_disagree", message));
                }
                continue;
            };
            reached = reached.max(verdicts.judge(&open.votes, winner));
            let id = winner.says.as_ref().ok().map(|(draft, _)| draft.id());
            let is_lacking = winner.lacks_value();
            let Open { job, votes } = self.open.take(place);
            let Some(id) = id else {
                let refusals = votes
                    .iter()
                    .filter(|vote| vote.lacks_value() == is_lacking)
                    .filter_map(|vote| vote.says.as_ref().err());
                let refusal = agreed_refusal(refusals, self.refusers).expect("enough have refused");
                job.then.fail(refusal.clone().into());
                continue;
            };
            let mut agreeing =
                votes.into_iter().filter_map(|vote| vote.says.ok()).filter(|(draft, _)| draft.id() == id);
            let (draft, first) = agreeing.next().expect("the winner is among them");
            let mut endorsements = Vec::with_capacity(self.quorum);
            endorsements.push(first);
            endorsements.extend(agreeing.map(|(_, endorsement)| endorsement).take(self.quorum - 1));
            ready.push((job, Arc::unwrap_or_clone(draft).body, endorsements));
        }
        lock(&self.context.ledger.marks).reach(reached);
        verdicts.pronounce(self.context);
        ready
    }
}

/// How each endorser compared with the quorum, at its worst.
#[derive(Default)]
struct Verdicts(Vec<(OrgId, Conduct)>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Conduct {
    Agreed,
    /// It read another version of the agreed state, or only one of them holds a published value.
    Stale,
    Differed,
}

impl Verdicts {
    /// Returns a version that all of the winners have reached.
    fn judge(&mut self, votes: &[Vote], winner: &Vote) -> u64 {
        let winners = || votes.iter().filter(|vote| vote.agrees(winner));
        for vote in votes {
            let conduct = match vote.agrees(winner) {
                true => Conduct::Agreed,
                false if vote.lacks_value() || winner.lacks_value() => Conduct::Stale,
                false if winners().all(|winner| winner.version == vote.version) => Conduct::Differed,
                false => Conduct::Stale,
            };
            match self.0.iter_mut().find(|(org, _)| *org == vote.org) {
                Some((_, worst)) => *worst = conduct.max(*worst),
                None => self.0.push((vote.org, conduct)),
            }
        }
        winners().map(|vote| vote.version).min().unwrap_or(0)
    }

    fn pronounce(self, context: &Context) {
        let conduct: HashMap<_, _> = self.0.into_iter().collect();
        for peer in context.shared.view().peers.iter() {
            match conduct.get(&peer.id()) {
                None => {}
                Some(Conduct::Agreed) => peer.agreed(),
                Some(Conduct::Stale) if peer.tolerate_stale() => {}
                Some(_) => context.shared.blame(peer),
            }
        }
    }
}

fn select(open: &Slots<Open>, org: OrgId) -> Selection {
    let mut selection = Selection::default();
    for (place, Open { job, .. }) in open.iter().filter(|(_, open)| open.wants(org)) {
        selection.add(place, (!job.identity.is_known_at(org)).then(|| job.identity.certificate_id()));
    }
    selection
}

fn request(
    context: &Context,
    version: u64,
    all: &[Proposal],
    open: &Slots<Open>,
    selection: &Selection,
) -> Request {
    let certified = selection.with_certificate.iter().filter_map(|&place| open.get(place));
    Request::Endorse {
        ledger: context.ledger.name.clone(),
        version,
        certificates: certified.map(|open| open.job.identity.credential().certificate.clone()).collect(),
        proposals: selection.places.iter().map(|&place| all[place].clone()).collect(),
    }
}

/// Signs the transactions, and commits those that are wanted committed.
async fn go_on(context: Context, ready: Vec<Ready>) -> bool {
    let mut used = Used::default();
    for (Job { identity, stamp, .. }, ..) in &ready {
        used.add(identity.client(), stamp.clock, stamp.machine);
    }
    if let Err(error) = context.shared.clocks.keep(context.env(), used).await {
        return fail_all(ready.into_iter().map(|(job, ..)| job), &error);
    }
    let network = context.shared.id;
    let commits = if ready.len() <= INLINE_SIGNATURES {
        sign(network, ready)
    } else {
        context.env().spawn_blocking(move || sign(network, ready)).await.unwrap_or_default()
    };
    commits.is_empty() || commit::Job::run(context, commits).await
}

fn sign(network: NetworkId, ready: Vec<Ready>) -> Vec<commit::Job> {
    let mut commits = Vec::with_capacity(ready.len());
    for (Job { identity, then, .. }, body, endorsements) in ready {
        let credential = identity.credential();
        let transaction = Transaction::sign(body, endorsements, &credential.secret);
        let endorsed = Endorsed::new(network, transaction, credential.certificate.clone(), Some(identity));
        match (endorsed.map(Arc::new), then) {
            (Err(cause), then) => then.fail(Error::refused(Refusal::CONTRACT_FAILED, cause.to_string())),
            (Ok(endorsed), Then::Return(reply)) => reply.send(Ok(Prepared(Signed::Transaction(endorsed)))),
            (Ok(endorsed), Then::Commit { certain, reply }) => {
                commits.push(commit::Job { endorsed, certain, reply })
            }
        }
    }
    commits
}
