//! Presents the node's transport as commonware's channels, translating between members' indices and keys.

use std::{
    fmt, io,
    num::NonZeroUsize,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::SystemTime,
};

use bytes::Bytes;
use commonware_actor::{Feedback, Unreliable};
use commonware_codec::DecodeExt;
use commonware_cryptography::ed25519::PublicKey;
use commonware_p2p::{BlockedSubscription, Blocker, CheckedSender, LimitedSender, Receiver, Recipients};
use commonware_runtime::{Clock, IoBuf, IoBufs};
use commonware_utils::{channel::ring, ordered::Set};
use orderless_engine::{
    EngineError,
    host::{Inbox, Link, MAX_QUEUED_MESSAGES},
};

use crate::limits::MUTE_PERIOD;

/// The members' keys in the node's order, which is not commonware's sorted one.
#[derive(Clone, Debug)]
pub struct Members(pub Arc<[PublicKey]>);

impl Members {
    pub fn new(keys: &[[u8; 32]]) -> Result<Self, EngineError> {
        let decode = |(member, key): (usize, &[u8; 32])| {
            PublicKey::decode(Bytes::copy_from_slice(key))
                .map_err(|_| EngineError::Setup(format!("member {member}'s key is not an ed25519 key")))
        };
        keys.iter().enumerate().map(decode).collect::<Result<_, _>>().map(Self)
    }

    pub fn sorted(&self) -> Set<PublicKey> {
        Set::from_iter_dedup(self.0.iter().cloned())
    }

    fn index(&self, key: &PublicKey) -> Option<usize> {
        self.0.iter().position(|member| member == key)
    }
}

/// Makes the channels, and mutes members that commonware catches lying.
#[derive(Clone)]
pub struct Network {
    members: Members,
    me: usize,
    muted: Arc<Mutex<Muted>>,
    now: Arc<dyn Fn() -> SystemTime + Send + Sync>,
}

impl fmt::Debug for Network {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Network").field("me", &self.me).finish_non_exhaustive()
    }
}

struct Muted {
    since: Vec<Option<SystemTime>>,
    /// Kept open but silent: to the resolvers a muted member is one that does not answer.
    subscribers: Vec<ring::Sender<Set<PublicKey>>>,
}

impl Network {
    pub fn new(members: Members, me: usize, clock: impl Clock) -> Self {
        let muted = Muted { since: vec![None; members.0.len()], subscribers: Vec::new() };
        Self { members, me, muted: Arc::new(Mutex::new(muted)), now: Arc::new(move || clock.current()) }
    }

    pub fn channel(&self, link: &Arc<Link>, channel: u8, inbox: Inbox) -> (Outgoing, Incoming) {
        let outgoing = Outgoing { network: self.clone(), link: link.clone(), channel };
        (outgoing, Incoming { network: self.clone(), inbox })
    }

    fn muted(&self) -> MutexGuard<'_, Muted> {
        self.muted.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn is_muted(&self, member: usize) -> bool {
        self.muted().since[member].is_some_and(|since| (since..since + MUTE_PERIOD).contains(&(self.now)()))
    }
}

impl Blocker for Network {
    type PublicKey = PublicKey;

    fn block(&mut self, key: PublicKey) -> Feedback {
        if let Some(member) = self.members.index(&key) {
            tracing::warn!(member, "ignoring a member for a while: it sent an invalid consensus message");
            self.muted().since[member] = Some((self.now)());
        }
        Feedback::Ok
    }

    fn blocked(&mut self) -> BlockedSubscription<PublicKey> {
        let (sender, receiver) = ring::channel(NonZeroUsize::MIN);
        self.muted().subscribers.push(sender);
        receiver
    }
}

#[derive(Clone)]
pub struct Outgoing {
    network: Network,
    link: Arc<Link>,
    channel: u8,
}

impl LimitedSender for Outgoing {
    type PublicKey = PublicKey;
    type Checked<'a> = Addressed<'a>;

    fn check(&mut self, recipients: Recipients<PublicKey>) -> Result<Addressed<'_>, SystemTime> {
        let Network { members, me, .. } = &self.network;
        let mut to: Vec<usize> = match recipients {
            Recipients::All => (0..members.0.len()).collect(),
            Recipients::Some(keys) => keys.iter().filter_map(|key| members.index(key)).collect(),
            Recipients::One(key) => members.index(&key).into_iter().collect(),
        };
        to.retain(|member| member != me);
        Ok(Addressed { outgoing: self, to })
    }
}

pub struct Addressed<'a> {
    outgoing: &'a Outgoing,
    to: Vec<usize>,
}

impl CheckedSender for Addressed<'_> {
    type PublicKey = PublicKey;

    fn recipients(&self) -> Vec<PublicKey> {
        self.to.iter().map(|member| self.outgoing.network.members.0[*member].clone()).collect()
    }

    fn send(self, message: impl Into<IoBufs> + Send, _priority: bool) -> Unreliable<Feedback> {
        let body = Bytes::from(message.into().coalesce());
        self.outgoing.link.send(self.to, self.outgoing.channel, &[&body]);
        Unreliable::new(Feedback::Ok)
    }
}

#[derive(Debug)]
pub struct Incoming {
    network: Network,
    inbox: Inbox,
}

impl Receiver for Incoming {
    type Error = io::Error;
    type PublicKey = PublicKey;

    async fn recv(&mut self) -> io::Result<(PublicKey, IoBuf)> {
        loop {
            let (from, message) = self.inbox.next().await.ok_or(io::ErrorKind::BrokenPipe)?;
            if !self.network.is_muted(from) {
                return Ok((self.network.members.0[from].clone(), message.into()));
            }
        }
    }

    fn capacity(&self) -> NonZeroUsize {
        NonZeroUsize::new(MAX_QUEUED_MESSAGES * self.network.members.0.len()).unwrap_or(NonZeroUsize::MIN)
    }
}
