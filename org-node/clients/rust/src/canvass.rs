//! Which organisations to ask, and when.
//!
//! A round says how many more answers it wants. The canvass keeps that many requests open, goes to another
//! organisation when one fails or is slow, and comes back to each with growing pauses until the deadline.

use std::{sync::Arc, time::Duration};

use bytes::Bytes;
use futures::{StreamExt, future::BoxFuture, stream::FuturesUnordered};
use orderless_ledger::{
    ARCHIVED, Epoch, OrgId, Refusal,
    wire::{Request, Response, to_message},
};
use orderless_link::{
    LinkError,
    environment::{Instant, Task},
};

use crate::{
    Error,
    latency::RequestKind,
    limits::{BACKOFF, PROMPT_REPEATS, REQUEST_TIMEOUT, UNREACHABLE},
    lock,
    peer::Peer,
    shared::Shared,
};

/// As many answers as there are organisations.
pub(crate) const ALL: usize = usize::MAX;

/// One organisation's answer, with what the round noted when it asked.
pub(crate) struct Answer<T> {
    pub peer: Arc<Peer>,
    pub about: T,
    pub response: Response,
}

/// A request as it is sent.
#[derive(Clone)]
pub(crate) struct Message(Bytes);

impl From<Request> for Message {
    fn from(request: Request) -> Self {
        Self(to_message(&request).into())
    }
}

/// One organisation's part in a canvass.
struct Target {
    peer: Arc<Peer>,
    avoided: bool,
    /// Requests that have ended, but for prompt repeats.
    turns: u32,
    repeats: u32,
    /// Turns that ended with a 429 which is worth waiting out.
    put_off: u32,
    not_before: Instant,
    /// When the open request was sent, and when it is overdue.
    open: Option<(Instant, Instant)>,
    /// What went wrong with the last request.
    trouble: Option<Trouble>,
}

enum Trouble {
    Link(LinkError),
    Answer(String),
    /// The ledger is private, and the answer not for this session.
    Private(Refusal),
    /// It has pruned what was asked for, which another may still have.
    Archived(Refusal),
}

type Ended<T> = (Arc<Peer>, T, Result<Response, LinkError>);

pub(crate) struct Canvass<T = ()> {
    shared: Arc<Shared>,
    kind: RequestKind,
    only: Option<OrgId>,
    epoch: Option<Epoch>,
    started: Instant,
    deadline: Instant,
    answered: bool,
    has_refreshed: bool,
    targets: Vec<Target>,
    /// Tasks of their own: an ordered call must reach everyone, even once enough have answered.
    open: FuturesUnordered<Task<Ended<T>>>,
}

impl<T: Send + 'static> Canvass<T> {
    pub fn new(shared: &Arc<Shared>, kind: RequestKind, deadline: Instant) -> Self {
        Self {
            shared: shared.clone(),
            kind,
            only: None,
            epoch: None,
            started: shared.env.now(),
            deadline,
            answered: false,
            has_refreshed: false,
            targets: Vec::new(),
            open: FuturesUnordered::new(),
        }
    }

    /// Asks no other organisation than this one, if there is one.
    pub fn only(mut self, org: Option<OrgId>) -> Self {
        self.only = org;
        self
    }

    /// Brings the deadline forward.
    pub fn hurry(&mut self, within: Duration) {
        self.deadline = self.deadline.min(self.shared.env.now() + within);
    }

    /// How often every organisation has answered or failed. Rounds make do with fewer answers after a pass, so
    /// a brief overload is no failure: it would leave the word to a liar, who is never busy.
    pub fn passes(&self) -> u32 {
        self.targets.iter().map(|target| target.turns.saturating_sub(target.put_off)).min().unwrap_or(0)
    }

    /// The cause that each organisation gave which has denied the session.
    pub fn denials(&self) -> Vec<&String> {
        let causes = self.targets.iter().filter_map(|target| match &target.trouble {
            Some(Trouble::Link(LinkError::Denied(cause))) => Some(cause),
            _ => None,
        });
        causes.collect()
    }

    /// Lets an organisation keep its turn: it needs a certificate, or had more to say than fits an answer.
    /// Returns whether it had a repeat left.
    pub fn repeat(&mut self, peer: &Peer) -> bool {
        let now = self.shared.env.now();
        let Some(target) = self.target(peer).filter(|target| target.repeats < PROMPT_REPEATS) else {
            return false;
        };
        target.turns = target.turns.saturating_sub(1);
        target.repeats += 1;
        target.not_before = now;
        true
    }

    /// Notes why an answer was of no use, for the error if the time runs out.
    pub fn note(&mut self, peer: &Peer, trouble: impl Into<String>) {
        if let Some(target) = self.target(peer) {
            target.trouble = Some(Trouble::Answer(trouble.into()));
        }
    }

    /// Notes an answer that no honest organisation gives.
    pub fn blame(&mut self, peer: &Peer, trouble: impl Into<String>) {
        self.shared.blame(peer);
        self.note(peer, trouble);
    }

    /// For an answer that does not fit the request.
    pub fn blame_misfit(&mut self, peer: &Peer) {
        self.blame(peer, "its answer does not fit the request");
    }

    /// Waits for the next request to end, with `wanted` of them open and not overdue. `ask` gives the request for
    /// an organisation, unless there is nothing to ask it. A request that failed yields `None`, and so does a new epoch.
    pub async fn next<R: Into<Message>>(
        &mut self,
        wanted: usize,
        mut ask: impl FnMut(&Peer) -> Option<(R, T)>,
    ) -> Result<Option<Answer<T>>, Error> {
        loop {
            let now = self.shared.env.now();
            if self.follow_epoch(now, |peer| ask(peer).is_some()) {
                return Ok(None);
            }
            self.check(now)?;
            let wake = self.launch(now, wanted.max(1), &mut ask)?;
            tokio::select! {
                biased;
                Some(ended) = self.open.next() => {
                    let answer = self.receive(ended.map_err(|_| Error::shutting_down())?);
                    self.look_for_missed_access().await;
                    return Ok(answer);
                }
                () = self.shared.env.sleep_until(wake) => {}
            }
        }
    }

    /// The first refusal for privacy may mean that an amendment was missed, and that the round should ask otherwise.
    async fn look_for_missed_access(&mut self) {
        let is_refused = |target: &Target| matches!(target.trouble, Some(Trouble::Private(_)));
        if self.has_refreshed || !self.targets.iter().any(is_refused) {
            return;
        }
        self.has_refreshed = true;
        refresh(self.shared.clone(), self.deadline).await;
    }

    fn target(&mut self, peer: &Peer) -> Option<&mut Target> {
        self.targets.iter_mut().find(|target| std::ptr::eq(&*target.peer, peer))
    }

    /// Takes the members of the latest epoch as targets. Returns whether they replace those of another.
    fn follow_epoch(&mut self, now: Instant, mut is_wanted: impl FnMut(&Peer) -> bool) -> bool {
        let view = self.shared.view();
        let former_epoch = self.epoch.replace(view.network.current().epoch);
        if former_epoch == self.epoch {
            return false;
        }
        let mut former = std::mem::take(&mut self.targets);
        let avoid = self.shared.options.avoid;
        for peer in view.peers.iter().filter(|peer| self.only.is_none_or(|only| only == peer.id())) {
            self.targets.push(match former.iter().position(|target| Arc::ptr_eq(&target.peer, peer)) {
                Some(place) => former.swap_remove(place),
                None => Target {
                    peer: peer.clone(),
                    avoided: avoid && peer.is_avoided(now),
                    // One that answered under its old key or address is not asked again, and must not hold up a pass.
                    turns: u32::from(former_epoch.is_some() && !is_wanted(peer)),
                    repeats: 0,
                    put_off: 0,
                    not_before: now,
                    open: None,
                    trouble: None,
                },
            });
        }
        if !avoid {
            self.targets.sort_by_cached_key(|_| self.shared.env.random());
        }
        former_epoch.is_some()
    }

    /// Fails if the time is up, or if waiting will not help.
    fn check(&self, now: Instant) -> Result<(), Error> {
        let failures = || {
            self.targets.iter().filter_map(|target| match &target.trouble {
                Some(Trouble::Link(error)) => Some(error),
                _ => None,
            })
        };
        let denials = self.denials();
        // A member that lags behind an epoch may deny in good faith, so all get to answer first.
        let enough = || self.shared.network().current().one_honest().min(self.targets.len());
        if let Some(cause) = denials.first()
            && (self.passes() > 0 || now >= self.deadline)
            // One wrong clock denies too, and three organisations must outlast that.
            && denials.len() >= enough().max(self.targets.len().div_ceil(2))
            && !self.answered
        {
            return Err(Error::Denied(String::clone(cause)));
        }
        let refusals = self.targets.iter().filter_map(|target| match &target.trouble {
            // The first time it may have lagged behind an epoch, or this client may have.
            Some(Trouble::Private(refusal)) if target.turns > 1 => Some(refusal),
            _ => None,
        });
        if let Some(refusal) = refusals.clone().next()
            && refusals.count() >= enough()
        {
            return Err(Error::Refused(refusal.clone()));
        }
        let archived = self.targets.iter().filter_map(|target| match &target.trouble {
            Some(Trouble::Archived(refusal)) => Some(refusal),
            _ => None,
        });
        if let Some(refusal) = archived.clone().next()
            && self.passes() > 0
            && self.open.is_empty()
            && archived.count() >= enough()
        {
            return Err(Error::Refused(refusal.clone()));
        }
        let unreachable = failures().filter(|error| matches!(error, LinkError::Unreachable { .. })).count();
        // What has been signed is worth the whole wait.
        let patient = self.answered || matches!(self.kind, RequestKind::Commit | RequestKind::Waiting);
        let down = unreachable == self.targets.len() && !patient && now >= self.started + UNREACHABLE;
        if down || now >= self.deadline { Err(self.unavailable(down)) } else { Ok(()) }
    }

    fn unavailable(&self, down: bool) -> Error {
        let troubles = self.targets.iter().filter_map(|target| {
            let trouble = match &target.trouble {
                Some(Trouble::Link(error)) => error.to_string(),
                Some(Trouble::Answer(trouble)) => trouble.clone(),
                Some(Trouble::Private(refusal) | Trouble::Archived(refusal)) => refusal.message.clone(),
                None => target.open.filter(|_| target.turns == 0).map(|_| "no answer".into())?,
            };
            Some(format!("{}: {trouble}", target.peer.member().name))
        });
        let troubles = troubles.collect::<Vec<_>>().join("; ");
        let summary = match (down, self.only) {
            (true, None) => "no organisation can be reached; check that the network is running",
            (true, Some(_)) => "the organisation cannot be reached; check that its node is running",
            (false, None) => "too few organisations answered in time",
            (false, Some(_)) => "the organisation did not answer in time",
        };
        Error::Unavailable(if troubles.is_empty() {
            summary.into()
        } else {
            format!("{summary} ({troubles})")
        })
    }

    /// Opens the requests that are due, and returns when to look again.
    fn launch<R: Into<Message>>(
        &mut self,
        now: Instant,
        wanted: usize,
        ask: &mut impl FnMut(&Peer) -> Option<(R, T)>,
    ) -> Result<Instant, Error> {
        let sheds =
            !self.shared.options.retry_busy && matches!(self.kind, RequestKind::Endorse | RequestKind::Query);
        let due = || {
            self.targets.iter().filter_map(|target| target.open.map(|(_, due)| due)).filter(|due| *due > now)
        };
        let mut fresh = due().count();
        let mut wake = due().fold(self.deadline, Instant::min);
        let mut idle: Vec<&mut Target> =
            self.targets.iter_mut().filter(|target| target.open.is_none()).collect();
        idle.sort_by_key(|target| (target.turns, target.avoided));
        let mut overloaded = false;
        for target in idle {
            if fresh >= wanted {
                break;
            }
            if sheds && matches!(target.trouble, Some(Trouble::Link(LinkError::Busy { .. }))) {
                overloaded = true;
                continue;
            }
            let ready = target.peer.busy_until().filter(|_| !sheds).unwrap_or(now).max(target.not_before);
            if ready > now {
                wake = wake.min(ready);
                continue;
            }
            let Some((request, about)) = ask(&target.peer) else { continue };
            let peer = target.peer.clone();
            let Message(message) = request.into();
            self.open.push(self.shared.env.spawn(async move {
                let result = peer.link.send_message(message, REQUEST_TIMEOUT).await;
                (peer, about, result)
            }));
            lock(&self.shared.statistics).requests += 1;
            let due = now + self.shared.latencies.patience(self.kind);
            target.open = Some((now, due));
            fresh += 1;
            wake = wake.min(due);
        }
        if overloaded && self.open.is_empty() { Err(Error::Busy) } else { Ok(wake) }
    }

    fn receive(&mut self, (peer, about, result): Ended<T>) -> Option<Answer<T>> {
        let now = self.shared.env.now();
        // An organisation that says it is busy holds up a pass no longer than one that is silent.
        let patient_until = self.started + REQUEST_TIMEOUT;
        let jitter = 0.75 + (self.shared.env.random() % 500) as f64 / 1000.0;
        let target = self.target(&peer)?;
        let (sent, due) = target.open.take()?;
        // Counted from the sending, so that a request which the node held is renewed at once.
        let pause = BACKOFF.0.saturating_mul(1 << target.turns.min(16)).min(BACKOFF.1);
        target.turns += 1;
        target.not_before = sent + pause.mul_f64(jitter);
        match result {
            Ok(Response::Refused(Refusal { code, message })) => {
                let message = message.replace(char::is_control, " ");
                if code == Refusal::PRIVATE_LEDGER {
                    target.trouble = Some(Trouble::Private(Refusal { code, message }));
                } else if code == ARCHIVED {
                    target.trouble = Some(Trouble::Archived(Refusal { code, message }));
                } else {
                    self.blame(&peer, message);
                }
                None
            }
            Ok(response) => {
                target.trouble = None;
                // The quickest answer shows what is usual, and an overdue one that still won shows what is not slow.
                if !std::mem::replace(&mut self.answered, true) || now > due {
                    self.shared.latencies.observe(self.kind, now - sent);
                }
                Some(Answer { peer, about, response })
            }
            Err(error) => {
                target.trouble = Some(Trouble::Link(error.clone()));
                if let LinkError::Busy { retry_after } = error {
                    target.put_off += u32::from(now + retry_after < patient_until);
                    peer.set_busy(now + retry_after);
                    lock(&self.shared.statistics).busy += 1;
                } else {
                    self.shared.blame(&peer);
                }
                None
            }
        }
    }
}

/// Boxed, since a refresh is a canvass too.
fn refresh(shared: Arc<Shared>, deadline: Instant) -> BoxFuture<'static, ()> {
    Box::pin(async move { shared.refresh(deadline).await.unwrap_or_default() })
}

impl<T> Drop for Canvass<T> {
    fn drop(&mut self) {
        let now = self.shared.env.now();
        let overtaken = self.targets.iter().filter(|target| target.open.is_some_and(|(_, due)| due <= now));
        if self.answered && self.kind != RequestKind::Waiting {
            overtaken.for_each(|target| self.shared.blame(&target.peer));
        }
    }
}
